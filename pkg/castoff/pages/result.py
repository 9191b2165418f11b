"""A pagination, with every block in its place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from types import MappingProxyType
from typing import Literal

from castoff.exact import ZERO, total
from castoff.pages.galley import FORCED, Galley
from castoff.pages.graph import Box, Edge, Gap, Piece, extent, split
from castoff.pages.model import Address, Text
from castoff.pages.rules import ColumnRules

# The paper's grades: a column is good below the first badness, and ugly from the second on.
_BAD = 2000
_UGLY = 4000


@dataclass(frozen=True, slots=True)
class Placed:
    """A text block in its column. `y` is its top, and its baseline lies `height` below that."""

    address: Address
    block: Text
    y: Fraction
    height: Fraction


@dataclass(frozen=True, slots=True)
class Column:
    """One column. `height` is the room it has, its `spread` applied, and `natural` what its material wants.

    `ratio` is the share of its stretch, or if negative of its shrink, that is used. A `badness` of None is
    infinite. `end` is the address of the break that ends it, or None for the last column. A column that
    the rules do not allow is flagged: `overfull` if it has too much material, and otherwise `underfull`.
    """

    page: int
    position: int
    height: Fraction
    spread: int
    natural: Fraction
    ratio: Fraction
    badness: Fraction | None
    penalty: Fraction
    demerits: Fraction
    overfull: bool
    underfull: bool
    end: Address | None
    blocks: tuple[Placed, ...]

    @property
    def side(self) -> Literal["left", "right"]:
        """The side of its spread that the column's page is on. The first page is a right-hand one."""
        return "left" if self.page % 2 else "right"

    @property
    def quality(self) -> Literal["good", "bad", "ugly"]:
        """Good below a badness of 2000, and ugly from 4000 on."""
        if self.badness is None or self.badness >= _UGLY:
            return "ugly"
        return "good" if self.badness < _BAD else "bad"


@dataclass(frozen=True, slots=True)
class Pagination:
    """A galley in columns.

    `choices` gives the path taken through each set of variants that is reached, and `demerits` includes
    their cost. `live_states` is the most partial solutions that the search held at any one point.
    """

    demerits: Fraction
    columns: tuple[Column, ...]
    columns_per_page: int
    choices: Mapping[Address, int]
    live_states: int

    @property
    def breaks(self) -> tuple[Address, ...]:
        """The break that ends each column but the last."""
        return tuple(column.end for column in self.columns if column.end is not None)

    @property
    def page_count(self) -> int:
        """The number of pages."""
        return -(-len(self.columns) // self.columns_per_page)


def pagination(
    rules: ColumnRules, edges: Sequence[Edge], ends: Sequence[tuple[Gap, int]], live_states: int
) -> Pagination:
    """Set the material of `edges`, given the gap that ends each column and the column's spread."""
    material = split([piece for edge in edges for piece in edge.pieces], [gap for gap, _ in ends])
    columns: list[Column] = []
    for number, (pieces, (gap, spread)) in enumerate(zip(material, ends, strict=True)):
        before = columns[-1].spread if columns else 0
        columns.append(
            _column(rules, number, pieces, None if number == len(ends) - 1 else gap, spread, before)
        )
    return Pagination(
        demerits=total([column.demerits for column in columns] + [edge.cost for edge in edges]),
        columns=tuple(columns),
        columns_per_page=rules.settings.columns_per_page,
        choices=MappingProxyType(dict(sorted((e.place[:-1], e.place[-1]) for e in edges if e.place))),
        live_states=live_states,
    )


def _column(
    rules: ColumnRules, number: int, pieces: Sequence[Piece], end: Gap | None, spread: int, before: int
) -> Column:
    galley, last = rules.galley, end is None
    kind = FORCED if end is None else end.kind
    height = rules.height(number, spread)
    natural, stretch, shrink = extent(pieces)
    shape = natural, stretch, shrink, False
    badness = rules.badness(height, shape, kind, last, spread)
    demerits, allowed = rules.demerits(height, shape, kind, last, spread, before)

    # Infinite stretch takes all the spare height, and leaves none for the rest.
    grain = galley.infinite if natural < height and stretch >= galley.infinite else 1
    gives = [piece.shrink if natural > height else piece.stretch // grain for piece in pieces]
    ragged = last and natural < height and rules.settings.last_column == "ragged"
    ratio = ZERO if ragged or not any(gives) else Fraction(max(height - natural, -shrink), sum(gives))
    page, position = divmod(number, rules.settings.columns_per_page)
    return Column(
        page=page,
        position=position,
        height=Fraction(height, galley.unit),
        spread=spread,
        natural=Fraction(natural, galley.unit),
        ratio=ratio if stretch < galley.infinite else min(ratio, ZERO),
        badness=None if badness is None else Fraction(*badness),
        penalty=galley.penalties[kind],
        demerits=Fraction(*demerits),
        overfull=not allowed and natural > height,
        underfull=not allowed and natural <= height,
        end=None if end is None else end.place,
        blocks=_place(galley, pieces, gives, ratio),
    )


def _place(
    galley: Galley, pieces: Sequence[Piece], gives: Sequence[int], ratio: Fraction
) -> tuple[Placed, ...]:
    rise, run = ratio.as_integer_ratio()
    placed, y, unit = [], 0, run * galley.unit
    for piece, give in zip(pieces, gives, strict=True):
        height = piece.height * run + give * rise
        if isinstance(piece, Box):
            block = galley.block(piece.place)
            assert isinstance(block, Text)
            set_height = Fraction(height, unit) if give else block.height
            placed.append(Placed(piece.place, block, Fraction(y, unit), set_height))
            y += piece.depth * run
        y += height
    return tuple(placed)
