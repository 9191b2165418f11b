"""What a page of systems costs, and which pages the controls allow.

demerits = (percent of the page that is empty, or squeezed in)² + page_cost + turn + stray
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from castoff.exact import ZERO, scaled
from castoff.pages.front import FINISHED
from castoff.pages.graph import Gap
from castoff.pages.sweep import Shape
from castoff.pages.trail import Step
from castoff.score.galley import PERCENT_SQUARED, ScoreGalley
from castoff.score.page import Page
from castoff.score.turns import is_timed, rest_before, turn_cost
from castoff.systems import Score

# A slot is these flags + _NEXT_PAGE × the page's number, which stops at 1 unless pages are counted.
_RIGHT, _AFTER_FORCED, _NEXT_PAGE = 1, 2, 4


@dataclass(frozen=True, slots=True)
class Limits:
    """The hard controls, where they are set."""

    min_systems: int | None = None
    max_systems: int | None = None
    min_pages: int | None = None
    max_pages: int | None = None


def limits_of(page: Page) -> Limits:
    """The limits that a page's controls come to."""
    return Limits(
        page.systems_per_page or page.min_systems,
        page.systems_per_page or page.max_systems,
        page.page_count,
        page.page_count or page.max_pages,
    )


def closes_section(score: Score, barline: int) -> bool:
    """Whether a page that ends here is a last page: of the score, or of a section before a forced break."""
    if barline == len(score.stacks):
        return True
    return score.stacks[barline].section is not None and score.stacks[barline].page_break == "force"


class _Kind(NamedTuple):
    """All that a page's price needs to know of the barline that ends it."""

    time: Fraction
    forced: bool
    closes: bool
    pages_to_come: int


class PageRules:
    """The rules for `pages.sweep`. Making them sorts the galley's gaps into kinds, for this search alone."""

    loosest: Fraction | None = None

    def __init__(self, galley: ScoreGalley, limits: Limits, starts_right: bool, emergency: bool) -> None:
        self._page = page = galley.frame.page
        self._limits = limits
        self._timed = is_timed(galley.score)
        self.emergency = emergency
        self.start = _AFTER_FORCED + _RIGHT * (starts_right and self._timed)
        self.tallest = scaled(page.room, galley.unit)
        self.shortest = self.tallest - scaled(page.title_height, galley.unit)
        self._extra = cache(self._work_out_extra)
        self._kinds = self._sort_gaps(galley)

    def room(self, slot: int) -> int:
        """The height that a page in this slot has for systems."""
        return self.shortest if slot < _NEXT_PAGE else self.tallest

    def price(self, slot: int, shape: Shape, kind: int, last: bool) -> list[Step]:
        """The one way to end a page, if it is allowed."""
        natural, gaps, shrink, unbreakable = shape
        room, barline, limits = self.room(slot), self._kinds[kind], self._limits
        overflow, pages = natural - shrink - room, slot // _NEXT_PAGE + 1
        ragged = barline.closes and self._page.last_page == "ragged"
        may_be_short = ragged or (barline.forced and not barline.closes)
        if (
            (overflow > 0 and not unbreakable)
            or (limits.max_systems and gaps + 1 > limits.max_systems)
            or (limits.min_systems and gaps + 1 < limits.min_systems and not may_be_short)
            or (limits.max_pages and pages + barline.pages_to_come > limits.max_pages)
            or (limits.min_pages and last and pages < limits.min_pages)
        ):
            return []
        empty = 0 if ragged and natural < room else room - natural
        stray = barline.closes and not gaps and not slot & _AFTER_FORCED and limits.max_systems != 1
        extra, unit = self._extra(kind, bool(slot & _RIGHT) and not last, stray)
        onward = _NEXT_PAGE * (pages if limits.max_pages else 1) + _AFTER_FORCED * barline.forced
        onward += _RIGHT * (self._timed and not slot & _RIGHT)
        cost = PERCENT_SQUARED * empty * empty * unit + extra * room * room
        return [Step(cost, room * room * unit, FINISHED if last else onward, max(overflow, 0))]

    def _work_out_extra(self, kind: int, turns: bool, stray: bool) -> tuple[int, int]:
        extra = self._page.page_cost + (self._page.stray_cost if stray else ZERO)
        return (extra + turn_cost(self._page, self._kinds[kind].time) if turns else extra).as_integer_ratio()

    def _sort_gaps(self, galley: ScoreGalley) -> list[_Kind]:
        score, kinds = galley.score, dict[_Kind, int]()
        to_come = least_pages(galley, self._limits)[1] if self._limits.max_pages else {}
        for gap in (piece for edge in galley.edges for piece in edge.pieces if isinstance(piece, Gap)):
            [barline] = gap.place
            time, forced = ZERO, True
            if barline < len(score.stacks):
                stack = score.stacks[barline]
                time, forced = rest_before(stack, self._page), stack.page_break == "force"
            kind = _Kind(time, forced, closes_section(score, barline), to_come.get(gap, 0))
            gap.kind = kinds.setdefault(kind, len(kinds))
        return list(kinds)


def least_pages(galley: ScoreGalley, limits: Limits) -> tuple[int, dict[Gap, int]]:
    """A lower bound on the pages in all, and on those after each gap."""
    room = scaled(galley.frame.page.room, galley.unit) + galley.min_gap
    pages, after = galley.pages_to_come(room, lambda box: box.height + galley.min_gap)
    if not limits.max_systems:
        return pages, after
    by_count, after_by_count = galley.pages_to_come(limits.max_systems, lambda _: 1)
    return max(pages, by_count), {gap: max(after[gap], after_by_count[gap]) for gap in after}
