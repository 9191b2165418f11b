"""Boxes, glue and penalties to lines: Knuth and Plass's algorithm, exact, with break-dependent widths."""

from castoff.lines.breaking import Variant, break_lines, greedy, nearby, optimal
from castoff.lines.items import FORBIDDEN, FORCED, PARAGRAPH_END, Box, Discretionary, Glue, Item, Penalty
from castoff.lines.lyrics import Lyric, Song, SungLine, break_lyrics, lyric_items
from castoff.lines.notes import Melody, Note, Syllable
from castoff.lines.paragraph import Paragraph
from castoff.lines.plain import plain_items
from castoff.lines.prose import Word, text_items, words
from castoff.lines.result import Breaking, Line, Placed

__all__ = [
    "FORBIDDEN",
    "FORCED",
    "PARAGRAPH_END",
    "Box",
    "Breaking",
    "Discretionary",
    "Glue",
    "Item",
    "Line",
    "Lyric",
    "Melody",
    "Note",
    "Paragraph",
    "Penalty",
    "Placed",
    "Song",
    "SungLine",
    "Syllable",
    "Variant",
    "Word",
    "break_lines",
    "break_lyrics",
    "greedy",
    "lyric_items",
    "nearby",
    "optimal",
    "plain_items",
    "text_items",
    "words",
]
