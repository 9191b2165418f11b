"""The last phase: every line of the chosen variants in its place in a column."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from castoff.exact import ZERO
from castoff.lines import Breaking, Line, Word, words
from castoff.pages import Column, Pagination
from castoff.text.composing import Composed
from castoff.text.galley import Galley
from castoff.text.model import Passage

# How far down its height a line's baseline lies.
_ASCENT = Fraction(3, 4)


@dataclass(frozen=True, slots=True)
class TextLine:
    """Line `number` of a passage. `y` is its baseline, measured down from the top of its column."""

    passage: int
    number: int
    y: Fraction
    line: Line

    @property
    def words(self) -> list[Word]:
        """The words, with their positions."""
        return words(self.line)


@dataclass(frozen=True, slots=True)
class TextColumn:
    """The lines in a column. `column` says where it stands and how well it is filled."""

    lines: tuple[TextLine, ...]
    column: Column


@dataclass(frozen=True, slots=True)
class SetPassage:
    """The variant that a passage is set in. `options` holds the looseness of each one that was on offer."""

    passage: Passage
    scale: Fraction
    breaking: Breaking
    extra_demerits: Fraction
    options: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Book:
    """Text in columns. `demerits` are the pagination's, and include what its variants cost."""

    passages: tuple[SetPassage, ...]
    columns: tuple[TextColumn, ...]
    demerits: Fraction

    @property
    def breaks(self) -> list[tuple[int, int]]:
        """The passage and the line that start each column."""
        return [(column.lines[0].passage, column.lines[0].number) for column in self.columns]

    @property
    def page_count(self) -> int:
        """The number of pages."""
        return self.columns[-1].column.page + 1 if self.columns else 0


def book(composed: Sequence[Composed], galley: Galley, pagination: Pagination | None) -> Book:
    """The text as `pagination` sets it. A text without words has none."""
    chosen = [0] * len(composed)
    columns = []
    for column in pagination.columns if pagination else ():
        lines = []
        for placed in column.blocks:
            passage, chosen[passage], number = galley.line_at(placed.address)
            line = composed[passage].variants[chosen[passage]].breaking.lines[number]
            lines.append(TextLine(passage, number, placed.y + placed.height * _ASCENT, line))
        columns.append(TextColumn(tuple(lines), column))
    passages = tuple(map(_set_passage, composed, chosen))
    return Book(passages, tuple(columns), pagination.demerits if pagination else ZERO)


def _set_passage(composed: Composed, choice: int) -> SetPassage:
    variant = composed.variants[choice]
    options = tuple(other.breaking.looseness for other in composed.variants)
    return SetPassage(composed.passage, composed.scale, variant.breaking, variant.extra_demerits, options)
