"""The other ways to set a passage: a run of systems between two barlines at which every layout breaks.

With ahead[b] the least cost of reaching barline b and behind[b] that of going on from it, the best layout
that breaks at b costs ahead[b] + behind[b]. So once some layout of the wanted number of systems is known,
a barline whose sum is above that layout's cost cannot be part of the best one. Few barlines are left.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import inf

from castoff.paths import TINY, Ledger, doubt
from castoff.systems.columns import PREVENTED
from castoff.systems.graph import Graph, Offer, count_ranges, evenness_weight
from castoff.systems.pricing import Price, Pricing
from castoff.systems.states import best_breaks

Span = tuple[int, int]


class _Shifted(Pricing):
    """A score's prices, with its barlines counted from a passage's first."""

    __slots__ = ("_first", "_whole")

    def __init__(self, whole: Pricing, first: int) -> None:
        self._whole, self._first = whole, first

    def price(self, start: int, end: int) -> Price:
        return self._whole.price(self._first + start, self._first + end)


class _Tree:
    """The cheapest way from barline 0 to each other, evenness aside. Of equals, the latest start wins."""

    def __init__(
        self, offers: Sequence[Sequence[Offer]], exact: Callable[[int, int], Fraction], margin: float
    ) -> None:
        costs, parents, counts = [0.0], [0], [0]
        ledger = Ledger[int](parents.__getitem__, lambda end: exact(parents[end], end), int)
        for end in range(1, len(offers)):
            best, winner = inf, 0
            for start, own, _, _ in offers[end]:
                cost = costs[start] + own
                if cost > best + margin or cost == inf:
                    continue
                if cost < best - margin or (
                    ledger.difference(start, winner) + exact(start, end) <= exact(winner, end)
                ):
                    best, winner = cost, start
            costs.append(best)
            parents.append(winner)
            counts.append(counts[winner] + 1)
        self.costs, self.parents, self.counts = costs, parents, counts

    def path(self, barline: int) -> Iterator[int]:
        """The barlines from this one back to 0."""
        yield barline
        while barline:
            yield (barline := self.parents[barline])


class Passage:
    """The stacks between the first and the last of `barlines`, which are those of the optimal layout."""

    def __init__(self, pricing: Pricing, barlines: Sequence[int], starts: Sequence[int]) -> None:
        self.barlines = barlines
        self._first, self._size = barlines[0], barlines[-1] - barlines[0]
        offers = _offers(pricing, barlines[0], barlines[-1], starts)
        self._graph = Graph(_Shifted(pricing, self._first), offers, evenness_weight(pricing))
        self._variants: dict[int, list[Span]] = {}
        # No path's terms add up to more than this, whatever their signs.
        dearest = max(abs(offer.cost) for ending in offers for offer in ending)
        toll = max(map(abs, pricing.ruler.tolls[barlines[0] : barlines[-1]]))
        self._margin = doubt(self._size) * 2 * self._size * (dearest + 2 * toll) + TINY

        price, size = self._graph.pricing.price, self._size
        mirrored: list[list[Offer]] = [[] for _ in offers]
        for end in range(size, 0, -1):
            for start, cost, scale, _ in offers[end]:
                mirrored[size - start].append(Offer(size - end, cost, scale, 0))
        self._ahead = _Tree(offers, lambda s, t: price(s, t).cost, self._margin)
        self._behind = _Tree(mirrored, lambda s, t: price(size - t, size - s).cost, self._margin)
        self._through = [a + b for a, b in zip(self._ahead.costs, reversed(self._behind.costs), strict=True)]

    def variant(self, more: int) -> list[Span]:
        """The best layout with `more` systems than the optimal one, or nothing if there is none."""
        if more not in self._variants:
            count = len(self.barlines) - 1 + more
            graph = self._narrowed(count)
            breaks = graph and best_breaks(graph, count)
            barlines = [*breaks, self._size] if breaks else []
            self._variants[more] = list(pairwise(self._first + barline for barline in barlines))
        return self._variants[more]

    def can_break(self, barline: int) -> bool:
        """Whether any layout breaks here."""
        return self._through[barline - self._first] < inf

    def approach(self, barline: int) -> Iterator[Span]:
        """The systems that lead most cheaply to a barline, the last first."""
        for end, start in pairwise(self._ahead.path(barline - self._first)):
            yield self._first + start, self._first + end

    def departure(self, barline: int) -> Iterator[Span]:
        """The systems that lead most cheaply on from a barline."""
        last = self.barlines[-1]
        for start, end in pairwise(self._behind.path(last - barline)):
            yield last - start, last - end

    @cached_property
    def _counts(self) -> range:
        return count_ranges(self._graph)[0]

    def _narrowed(self, count: int) -> Graph | None:
        """The part of the graph that can hold the best layout of `count` systems."""
        graph, through, size = self._graph, self._through, self._size
        ahead, behind = self._ahead, self._behind
        witnesses = [
            cost
            for barline, cost in enumerate(through)
            if ahead.counts[barline] + behind.counts[size - barline] == count
        ]
        ceiling = min(witnesses, default=inf) + 2 * self._margin
        # The trees know nothing of evenness, so under it a witness costs more than they say.
        if ceiling == inf or graph.evenness:
            return graph if count in self._counts else None
        offers: list[list[Offer]] = [[] for _ in through]
        for end, cost in enumerate(through):
            if cost <= ceiling:
                spare = ceiling - behind.costs[size - end]
                offers[end] = [o for o in graph.offers[end] if ahead.costs[o.start] + o.cost <= spare]
        return Graph(graph.pricing, offers, graph.evenness)


def _offers(pricing: Pricing, first: int, last: int, starts: Sequence[int]) -> list[list[Offer]]:
    """For each barline from `first` on, the systems that fit, end there, and can be reached."""
    ruler, quote, norm = pricing.ruler, pricing.quote, pricing.norm
    offers: list[list[Offer]] = [[] for _ in range(first, last + 1)]
    for end in range(first + 1, last + 1):
        if ruler.permits[end] == PREVENTED:
            continue
        for start in range(max(first, starts[end]), end):
            if start > first and not offers[start - first]:
                continue
            if found := quote(start, end, ruler.room(start, end)):
                cost = float(found[0] / (found[1] * norm)) + ruler.tolls[start]
                offers[end - first].append(Offer(start - first, cost, float(found[2] / found[3]), 0))
    return offers
