"""Plain text to pages, in Mittelbach's phases: paragraph variants, a galley, columns, positioned lines."""

from castoff.text.model import Passage, Style
from castoff.text.result import Book, SetPassage, TextColumn, TextLine
from castoff.text.typesetting import typeset

__all__ = ["Book", "Passage", "SetPassage", "Style", "TextColumn", "TextLine", "typeset"]
