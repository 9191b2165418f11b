"""The search for scores in which a system's cost depends on nothing but its own stacks.

    best[t] = min over s < t of best[s] + cost(s, t) + toll[t]

Two bounds keep it quick, and neither can drop a winner. A system cannot start before `earliest_starts`.
And k stacks that must gain or lose `slack` between them cost at least slack² / k under any spacing
(Cauchy–Schwarz), so a candidate that loses even at that price is never priced in full. Costs add up in
floats; a comparison within `paths.doubt` goes to exact arithmetic.

The same sweep runs from the last barline to the first when its table is mirrored.
"""

import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, repeat
from math import inf
from operator import sub
from typing import TypeVar

from castoff.exact import ONE, ZERO
from castoff.paths import TINY, Ledger, doubt
from castoff.systems.columns import FORCED, PREVENTED, toll
from castoff.systems.pricing import Pricing
from castoff.systems.reach import earliest_starts

Entry = TypeVar("Entry")

# Floats hold integers, and their sums and differences, exactly up to here.
_FLOAT_EXACT = 2**51
# Above this the square of a length leaves the range of a float, and the sweep goes without its bound.
_FLOAT_SQUARABLE = 2**480
_ANY_COST = sys.float_info.max


class Table:
    """The best path to each barline. A mirrored table numbers barlines from the end of the score."""

    __slots__ = ("costs", "edges", "ledger", "mirrored", "pricing", "steps")

    def __init__(self, pricing: Pricing, mirrored: bool = False) -> None:
        size = pricing.ruler.size
        self.mirrored = mirrored
        self.steps = [0] * (size + 1)  # the length of the path's last system; 0 if there is no path
        self.edges = [inf] * (size + 1)  # that system's cost, with the toll at this barline
        self.costs = [0.0] + [inf] * size
        self.adopt(pricing)

    def adopt(self, pricing: Pricing) -> None:
        """Take up the prices of a revised score, forgetting the exact comparisons made so far."""
        self.pricing = pricing
        steps, mirrored = self.steps, self.mirrored
        self.ledger = Ledger[int](
            lambda t: t - steps[t], lambda t: _exact_edge(pricing, mirrored, t - steps[t], t), int
        )

    def path(self, barline: int) -> list[int]:
        """The barlines on the best path from `barline` back to 0, both included."""
        steps, path = self.steps, [barline]
        while barline:
            barline -= steps[barline]
            path.append(barline)
        return path

    def window(self, column: Sequence[Entry], first: int, end: int) -> Sequence[Entry]:
        """The entries first..end-1 of a column, in this table's direction."""
        if self.mirrored:
            return column[len(column) - end : len(column) - first][::-1]
        return column[first:end]

    def earliest(self, barline: int) -> int:
        """A barline that no system ending at `barline` or later starts before."""
        ruler = self.pricing.ruler
        mins, permits, size = ruler.columns.mins, ruler.permits, ruler.size
        start, room = barline, ruler.widest or 0
        while start > max(0, barline - (ruler.score.max_stacks or size)):
            room -= mins[size - start if self.mirrored else start - 1]
            if room < 0:
                break
            start -= 1
            if permits[size - start if self.mirrored else start] == FORCED:
                break
        return start


def _exact_edge(pricing: Pricing, mirrored: bool, s: int, t: int) -> Fraction:
    ruler = pricing.ruler
    start, end = (ruler.size - t, ruler.size - s) if mirrored else (s, t)
    quote = pricing.quote(start, end, ruler.room(start, end))
    assert quote is not None
    cost, arrival = Fraction(quote[0], quote[1] * pricing.norm), start if mirrored else end
    own = toll(ruler.score, ruler.score.stacks[arrival]) if arrival < ruler.size else ZERO
    return cost + own if own else cost


def margin_for(pricing: Pricing) -> tuple[float, float]:
    """(relative, absolute): a path whose float is within relative × |cost| + absolute is a close call."""
    size = pricing.ruler.size
    relative = doubt(size)
    # Only tolls are negative, so the magnitudes of a path's terms add up to at most |cost| + 2 × credit.
    credit = -min(pricing.ruler.tolls) * size
    return relative, relative * 2 * credit + TINY


def sweep(table: Table, first: int, last: int) -> None:
    """Fill in the barlines first..last, given all before them."""
    pricing, ruler = table.pricing, table.pricing.ruler
    base = table.earliest(first)
    permits = table.window(ruler.permits, base, last + 1)
    tolls = table.window(ruler.tolls, base, last + 1)
    mins = table.window(ruler.columns.mins, base, last)
    starts = earliest_starts(mins, permits, ruler.widest, ruler.score.max_stacks)
    opening, closing, per_length = _slack_bound(table, base, last, max(map(sub, range(len(starts)), starts)))
    unbounded = [0.0] * len(per_length)
    ragged = _ragged_barlines(table, base)
    estimate = _estimator(table, base)
    relative, absolute = margin_for(pricing)
    steps, edges, costs = table.steps, table.edges, table.costs[base:first]

    step = 1
    for t in range(first - base, last - base + 1):
        winner, best, edge = t, inf, inf
        low = starts[t]
        if permits[t] != PREVENTED and low < t:
            slack_here = closing[t]
            weights = unbounded if ragged and (low if table.mirrored else t) in ragged else per_length
            lower = upper = _ANY_COST
            # Trying the last winner's length first makes the bound bite at once.
            guess = t - step if low <= t - step < t else low
            for s in (guess, *range(low, t)):
                slack = opening[s] + slack_here
                if costs[s] + slack * slack * weights[t - s] > upper or s == winner:
                    continue
                own = estimate(s, t)
                cost = costs[s] + own
                if cost > upper or (cost >= lower and not _beats(table, base + s, base + winner, base + t)):
                    continue
                winner, best, edge = s, cost, own
                margin = abs(cost) * relative + absolute
                lower, upper = cost - margin, cost + margin
            step = t - winner
        steps[base + t] = t - winner
        edges[base + t] = edge + tolls[t]
        costs.append(best + tolls[t])
    table.costs[first : last + 1] = costs[first - base :]


def _beats(table: Table, rival: int, holder: int, end: int) -> bool:
    """Whether reaching `end` from `rival` is better than from `holder`, exactly and under the tie rule.

    Of two equal layouts, the better has the last break that they do not share.
    """
    pricing, mirrored = table.pricing, table.mirrored
    gap = _exact_edge(pricing, mirrored, holder, end) - _exact_edge(pricing, mirrored, rival, end)
    lead = table.ledger.difference(rival, holder)
    if lead != gap:
        return lead < gap
    return table.ledger.parts_first(rival, holder) if mirrored else rival > holder


def _slack_bound(
    table: Table, base: int, last: int, longest: int
) -> tuple[Sequence[float], Sequence[float], list[float]]:
    """Lists such that (opening[s] + closing[t])² × per_length[t − s] is at most the cost of s..t-1."""
    ruler = table.pricing.ruler
    leads, tails = (ruler.tails, ruler.leads) if table.mirrored else (ruler.leads, ruler.tails)
    sums = list(accumulate(table.window(ruler.columns.ideals, base, last), initial=0))
    opening = list(map(sub, sums, table.window(leads, base, last + 1)))
    closing = list(map(sub, map(sub, repeat(ruler.width), sums), table.window(tails, base, last + 1)))
    extent = max(max(opening), -min(opening), max(closing), -min(closing))
    if max(extent, ruler.columns.unit) > _FLOAT_SQUARABLE:
        return [0.0] * len(sums), [0.0] * len(sums), [0.0] * (longest + 1)
    weight = float(min(ruler.score.compression_weight, ONE) / table.pricing.norm)
    weight = weight if weight > TINY else 0.0
    per_length = [0.0] + [weight / length for length in range(1, longest + 1)]
    if extent > _FLOAT_EXACT:
        return opening, closing, per_length
    return list(map(float, opening)), list(map(float, closing)), per_length


def _ragged_barlines(table: Table, base: int) -> set[int]:
    """Where a system may be ragged and so cost nothing, however much slack it has."""
    ruler = table.pricing.ruler
    ends = (end for end, ending in ruler.endings.items() if ending.fill)
    return {(ruler.size - end if table.mirrored else end) - base for end in ends}


def _estimator(table: Table, base: int) -> Callable[[int, int], float]:
    """The float cost of a system, given its barlines as the sweep numbers them; inf if it is not allowed."""
    ruler, quote, norm = table.pricing.ruler, table.pricing.quote, table.pricing.norm
    width, leads, tails = ruler.width, ruler.leads, ruler.tails
    mirrored, top = table.mirrored, ruler.size - base

    def estimate(s: int, t: int) -> float:
        s, t = (top - t, top - s) if mirrored else (base + s, base + t)
        found = quote(s, t, width - leads[s] - tails[t])
        return float(found[0] / (found[1] * norm)) if found else inf

    return estimate
