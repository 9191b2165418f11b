"""The yardstick for the paginator: a plain sweep in floats, which merges states and does nothing else.

It finds only the least demerits, and covers only what the novels use: one column height, one spread cost,
finite stretch and no shrink.
"""

from fractions import Fraction
from typing import Any

# Height so far (None before a column's first text), the last depth, stretch, place on the spread, spread.
State = tuple[float | None, float, float, int, int]
States = dict[State, float]

_FORBIDDEN = 10_000
_FINISH = {"type": "break", "stretch": 0, "penalty": -_FORBIDDEN}


def plain_demerits(document: dict[str, Any]) -> tuple[float | None, int]:
    """The least demerits, or None, and the most states held at once."""
    sweep = _Sweep(document)
    start: States = {(None, 0, 0, sweep.across, spread): 0.0 for spread in sweep.spreads}
    states = sweep.follow(start, document["galley"])
    return min(sweep.end_columns(states, _FINISH, last=True).values(), default=None), sweep.peak


def _keep(states: States, state: State, cost: float) -> None:
    if state not in states or cost < states[state]:
        states[state] = cost


class _Sweep:
    def __init__(self, document: dict[str, Any]) -> None:
        spread = document.get("spread") or {"step": 0, "cost": 0}
        self.step, self.spread_cost = spread["step"], spread["cost"]
        self.spreads = (-1, 0, 1) if self.step else (0,)
        self.across = document["columns_per_page"] if self.step else 0
        self.height, self.tolerance = document["column_height"], document["tolerance"]
        self.column_cost = document["column_cost"]
        self.weight = float(Fraction(document.get("variation_weight", 1)))
        self.peak = 0

    def follow(self, states: States, blocks: list[dict[str, Any]]) -> States:
        for block in blocks:
            after: States = {}
            if block["type"] == "variants":
                for path in block["paths"]:
                    for state, cost in self.follow(states, path["blocks"]).items():
                        _keep(after, state, cost + path["cost"] * self.weight)
            else:
                after = self._add(states, block)
            states, self.peak = after, max(self.peak, len(after))
        return states

    def _add(self, states: States, block: dict[str, Any]) -> States:
        is_break, penalty = block["type"] == "break", block.get("penalty", 0)
        after = self.end_columns(states, block, last=False) if is_break and penalty < _FORBIDDEN else {}
        more, own_depth, give = block.get("height", 0), block.get("depth", 0), block.get("stretch", 0)
        for state, cost in states.items():
            height, depth, stretch, place, spread = state
            if height is None and is_break:
                _keep(after, state, cost)
            elif penalty > -_FORBIDDEN and (height or 0) <= self.height + spread * self.step:
                _keep(after, ((height or 0) + depth + more, own_depth, stretch + give, place, spread), cost)
        return after

    def end_columns(self, states: States, block: dict[str, Any], last: bool) -> States:
        ended: States = {}
        penalty = block.get("penalty", 0)
        fee = self.column_cost + (penalty * abs(penalty) if penalty > -_FORBIDDEN else 0)
        for (height, _, stretch, place, spread), cost in states.items():
            if height is None:
                continue
            short = self.height + spread * self.step - height
            if short < 0 or (short and not stretch and not last):
                continue
            badness = 100 * (short / stretch) ** 3 if short and not last else 0
            if badness <= self.tolerance:
                cost += badness**2 + fee + self.spread_cost * abs(spread)
                onward = (place + 1) % (2 * self.across or 1)
                for next_spread in (spread,) if onward else self.spreads:
                    _keep(ended, (None, 0, 0, onward, next_spread), cost)
        return ended
