"""A lower bound on what the rest of a layout costs, when it must have a given number of systems.

Charge a fee for every system and drop the count. The cheapest way on from a barline, less the fees of
the systems still owed, is then a lower bound, whatever the fee (Lagrangian relaxation). It is tightest
at the fee that makes the wanted count the cheapest, which the chord method homes in on.
"""

from dataclasses import dataclass
from math import inf

from castoff.systems.graph import Graph

# Any fee gives a true bound, so stopping early only makes the search slower.
_MOST_FEES_TRIED = 24


@dataclass(frozen=True, slots=True)
class Outlook:
    """From barline b with k systems to go, the rest costs at least ahead[b] − fee × k, rounding aside."""

    fee: float
    ahead: list[float]
    count: int  # the systems on the cheapest path from the start

    @property
    def bare_cost(self) -> float:
        """What that path costs without its fees."""
        return self.ahead[0] - self.fee * self.count


def outlook_for(graph: Graph, count: int) -> Outlook:
    """A tight bound for layouts of `count` systems. The graph must hold some layout."""
    free = _outlook(graph, 0.0)
    if free.count == count:
        return free
    dearest = max(abs(offer.cost) for offers in graph.offers for offer in offers)
    extreme = (dearest + float(graph.evenness)) * len(graph.offers) + 1
    far = _outlook(graph, extreme if free.count > count else -extreme)
    many, few = (free, far) if free.count > count else (far, free)
    best = free
    for _ in range(_MOST_FEES_TRIED):
        if many.count <= few.count:
            break
        best = _outlook(graph, (few.bare_cost - many.bare_cost) / (many.count - few.count))
        if best.count == count or not few.count < best.count < many.count:
            break
        many, few = (best, few) if best.count > count else (many, best)
    return best


def _outlook(graph: Graph, fee: float) -> Outlook:
    size, evenness = len(graph.offers) - 1, float(graph.evenness)
    ahead, counts = [inf] * size + [0.0], [0] * (size + 1)
    # With evenness, the way on from a barline depends on the scale of the system that arrives.
    onward: list[list[tuple[float, int, float]]] = [[] for _ in range(size + 1 if evenness else 0)]
    for end in range(size, 0, -1):
        rest, count = ahead[end], counts[end]
        if rest == inf:
            continue
        for start, cost, scale, _ in graph.offers[end]:
            if evenness:
                if end < size:
                    rest, count = min([(c + evenness * (x - scale) ** 2, k) for c, k, x in onward[end]])
                onward[start].append((rest + cost + fee, count + 1, scale))
            if rest + cost + fee < ahead[start]:
                ahead[start], counts[start] = rest + cost + fee, count + 1
    return Outlook(fee, ahead, counts[0])
