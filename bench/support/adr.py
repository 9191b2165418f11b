"""The baseline: the pseudocode of Ooloi's ADR-0037, written plainly with Fraction, faults and all."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from castoff import Stack


def adr_breaks(stacks: Sequence[Stack], width: Fraction) -> tuple[list[int], Fraction] | None:
    """The breaks and their cost, or None if the pseudocode finds no layout."""
    mins = list(accumulate((stack.min for stack in stacks), initial=Fraction(0)))
    ideals = list(accumulate((stack.ideal for stack in stacks), initial=Fraction(0)))
    squares = list(accumulate((stack.ideal**2 for stack in stacks), initial=Fraction(0)))
    best, previous = {0: Fraction(0)}, {}
    for t in range(1, len(stacks) + 1):
        for s in range(t - 1, -1, -1):
            available = width - stacks[s].gutter
            if mins[t] - mins[s] > available:
                break
            scale = available / (ideals[t] - ideals[s])
            if scale >= max(stack.min / stack.ideal for stack in stacks[s:t]) and s in best:
                cost = best[s] + (scale - 1) ** 2 * (squares[t] - squares[s])
                if t not in best or cost < best[t]:
                    best[t], previous[t] = cost, s
    if len(stacks) not in best:
        return None
    breaks = [previous[len(stacks)]]
    while breaks[-1]:
        breaks.append(previous[breaks[-1]])
    return breaks[::-1], best[len(stacks)]
