"""Sweep again over stacks that have not changed, without pricing their systems again.

An edit changes which path is best for thousands of barlines after it, but not what any system there
costs. So each barline keeps a shortlist of the cheapest systems that end at it.
"""

from collections.abc import Sequence
from math import inf

from castoff.systems.stretch import Stretch, stretch_of
from castoff.systems.table import ANY_COST, Table

# (cost, length) of systems, cheapest first. Length 0 stands for all the others, and gives their least cost.
Shortlist = Sequence[tuple[float, int]]
UNKNOWN: Shortlist = ((0.0, 0),)

# How many barlines share one floor under the costs of the live paths.
_BATCH = 32


def replay(table: Table, shortlists: list[Shortlist], first: int, last: int) -> None:
    """Do what `sweep` does. A shortlist that proves too short is drawn up again."""
    steps, edges, costs = table.steps, table.edges, table.costs
    relative, absolute = table.margin()
    stretch = None
    for start in range(first, last + 1, _BATCH):
        floor = min(costs[table.earliest(start) : start], default=inf)
        tolls = table.window(table.pricing.ruler.tolls, start, min(start + _BATCH, last + 1))
        for t, toll in enumerate(tolls, start):
            candidates, complete = shortlists[t], False
            while not complete:
                step, best, edge, lower, upper, complete = 0, inf, inf, ANY_COST, ANY_COST, True
                for own, length in candidates:
                    if floor + own > upper:
                        break
                    if not length:
                        stretch = stretch or stretch_of(table, t, last)
                        candidates, others = _draw_up(table, stretch, t, floor)
                        shortlists[t], complete = sorted([*candidates, (others, 0)]), False
                        break
                    cost = costs[t - length] + own
                    if cost < lower or (cost <= upper and table.beats(t - length, t - step, t)):
                        step, best, edge = length, cost, own
                        margin = abs(cost) * relative + absolute
                        lower, upper = cost - margin, cost + margin
            steps[t], edges[t] = step, edge + toll
            costs[t] = best = best + toll
            if best < floor:
                floor = best


def _draw_up(table: Table, stretch: Stretch, end: int, floor: float) -> tuple[Shortlist, float]:
    """Every system that could win at `end`, with some to spare, and the least that any other costs."""
    base, starts, opening, closing, weights, estimate = stretch
    relative, absolute = table.margin()
    t, best = end - base, inf
    found: list[tuple[float, int]] = []
    bounds = [((opening[s] + closing[t]) ** 2 * weights[t][t - s], s) for s in range(starts[t], t)]
    for bound, s in sorted(bounds):
        if len(found) > 1 and floor + bound > best + 3 * (best - floor + abs(best) * relative + absolute):
            return sorted(found), bound
        if (own := estimate(s, t)) < inf:
            found.append((own, t - s))
            best = min(best, table.costs[base + s] + own)
    return sorted(found), inf
