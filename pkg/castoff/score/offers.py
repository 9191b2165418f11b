"""What the first pass hands to the second: the optimal systems, and alternatives chosen without heights."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from castoff.score.page import Page
from castoff.score.passage import Passage, Span
from castoff.score.turns import rest_before, turn_cost
from castoff.systems import Layout
from castoff.systems.columns import FORCED
from castoff.systems.reach import earliest_starts


@dataclass(frozen=True, slots=True)
class Offers:
    """The systems that the second pass may use, in any way that joins up.

    The `approaches` lead to `turning_points`, and may be taken only by a page that ends at one.
    """

    systems: frozenset[Span]
    approaches: frozenset[Span] = frozenset()
    turning_points: frozenset[int] = frozenset()


def own_systems(layout: Layout) -> Offers:
    """A layout with no alternatives."""
    return Offers(frozenset(pairwise(layout._barlines)))


class FirstPass:
    """The alternatives to an optimal layout, each worked out once. A fixed layout has none."""

    def __init__(self, layout: Layout, page: Page, is_fixed: bool = False) -> None:
        self.layout = layout
        self.is_fixed = is_fixed
        self._page = page

    def offers(self, fewer: int, more: int) -> Offers:
        """Each passage with up to so many systems fewer or more, and the way to and from every rest."""
        variants = map(self.variants, [*range(-fewer, 0), *range(1, more + 1)])
        return replace(self._detours, systems=self._detours.systems.union(*variants))

    def variants(self, more: int) -> list[Span]:
        """The systems of every passage that can be set with `more` systems than it has."""
        if self.is_fixed or self.layout.score.system_count:
            return []
        return [span for passage in self._passages for span in passage.variant(more)]

    @cached_property
    def _passages(self) -> list[Passage]:
        """The runs between forced breaks. An overfull system is in none, and so stays as it is."""
        pricing, score = self.layout._pricing, self.layout.score
        ruler = pricing.ruler
        starts = earliest_starts(ruler.columns.mins, ruler.permits, ruler.widest, score.max_stacks)
        runs = [[0]]
        for start, end in pairwise(self.layout._barlines):
            if score.overflow == "allow" and not pricing.fits(start, end):
                runs.append([end])
                continue
            runs[-1].append(end)
            if ruler.permits[end] == FORCED:
                runs.append([end])
        return [Passage(pricing, run, starts) for run in runs if run[-1] - run[0] > 1]

    @cached_property
    def _detours(self) -> Offers:
        page, stacks = self._page, self.layout.score.stacks
        systems, approaches, points = set(own_systems(self.layout).systems), set[Span](), set()
        if self.is_fixed or not any(stack.rest for stack in stacks):
            return Offers(frozenset(systems))
        # A detour is followed only as far as the optimal layout, or one that is already known.
        reached, left = set(self.layout._barlines), set(self.layout._barlines)
        for passage in self._passages:
            for barline in sorted(
                set(range(passage.barlines[0], passage.barlines[-1])) - {*passage.barlines}
            ):
                stack = stacks[barline]
                helps = stack.rest and turn_cost(page, rest_before(stack, page)) < page.turn_cost
                if helps and stack.page_break != "prevent" and passage.can_break(barline):
                    points.add(barline)
                    approaches.update(_until_known(passage.approach(barline), reached, 1))
                    systems.update(_until_known(passage.departure(barline), left, 0))
        return Offers(frozenset(systems), frozenset(approaches), frozenset(points))


def _until_known(spans: Iterable[Span], known: set[int], side: int) -> Iterator[Span]:
    for span in spans:
        if span[side] in known:
            return
        known.add(span[side])
        yield span
