"""The lyrics document: notes with syllables in, lines of positioned notes and syllables out."""

from collections.abc import Mapping
from functools import partial

from castoff.choices import one_of
from castoff.documents.fields import Json, each, fields
from castoff.documents.font import FONT_KEYS, Font
from castoff.documents.paragraph import METHODS, line_json
from castoff.errors import InputError, quoted
from castoff.exact import exact_text
from castoff.lines.breaking import greedy
from castoff.lines.lyrics import Lyric, SungLine, break_lyrics, lyric_items, sung
from castoff.lines.notes import MAX_NOTES, MAX_VERSES, Melody, Note, Syllable
from castoff.lines.paragraph import Paragraph

_SPACING = (
    "head_width", "barline_space", "preamble", "word_space", "hyphen_width", "mid_bar_penalty",
    "hyphen_penalty", "last_line",
)  # fmt: skip
_CONTROLS = ("tolerance", "flagged_demerits", "fitness_demerits", "looseness", "overflow")
_KEYS = ("notes", "width", *FONT_KEYS, *_SPACING, *_CONTROLS, "method")
_NOTE_KEYS = ("min", "ideal", "syllables", "barline", "break", "penalty")


def solve_lyrics(raw: object) -> Json:
    """The result for a lyrics document."""
    given = fields(raw, _KEYS, ("notes", "width"))
    method = one_of(given.pop("method", "optimal"), "method", METHODS)
    font = Font(given)
    for key, character in (("word_space", " "), ("hyphen_width", "-")):
        if key not in given and font.knows(character):
            given[key] = font.measure(character)
    notes = each(given.pop("notes"), "notes", "Note", partial(_note, font), MAX_NOTES)
    melody = Melody(notes, **{key: given.pop(key) for key in _SPACING if key in given})
    if method == "greedy":
        song = sung(melody, greedy(Paragraph(lyric_items(melody), **given)))
    else:
        song = break_lyrics(melody, **given)
    return {
        "breaks": song.breaks,
        "demerits": exact_text(song.demerits),
        "looseness": song.looseness,
        "lines": [_line_json(melody, line) for line in song.lines],
    }


def _note(font: Font, raw: object) -> Note:
    given = fields(raw, _NOTE_KEYS, ("min", "ideal"))
    syllables = each(given.pop("syllables", ()), "syllables", "verse", partial(_syllable, font), MAX_VERSES)
    return Note(syllables=syllables, break_=given.pop("break", None), **given)


def _syllable(font: Font, raw: object) -> Syllable | None:
    if raw is None or raw == "":
        return None
    if isinstance(raw, str):
        text = raw.removesuffix("-") or raw
        return Syllable(text, font.measure(text), hyphen=text != raw)
    if not isinstance(raw, Mapping):
        raise InputError(f'a syllable must be text such as "Glo-", an object or null, not {quoted(raw)}')
    given = fields(raw, ("text", "width", "hyphen", "overhang"), ("text",))
    if "width" not in given:
        given["width"] = font.measure(given["text"]) if isinstance(given["text"], str) else 0
    return Syllable(**given)


def _line_json(melody: Melody, line: SungLine) -> Json:
    return {
        "start": line.start,
        "end": line.end,
        **line_json(line.line),
        "preamble": exact_text(melody.preamble),
        "notes": [{"note": note, "x": exact_text(x)} for note, x in enumerate(line.notes, line.start)],
        "syllables": [_lyric_json(syllable) for syllable in line.syllables],
        "hyphens": [_lyric_json(hyphen) for hyphen in line.hyphens],
        "barlines": [exact_text(x) for x in line.barlines],
    }


def _lyric_json(lyric: Lyric) -> Json:
    return {
        "note": lyric.note,
        "verse": lyric.verse,
        "text": lyric.text,
        "x": exact_text(lyric.x),
        "width": exact_text(lyric.width),
    }
