"""Partial solutions, and the exact choice between two of them."""

from fractions import Fraction
from math import inf

from castoff.pages.graph import Edge, Gap
from castoff.paths import TINY, Ledger, doubt

_KNOT_SPACING = 100


class Step:
    """One column, or the choice of one edge.

    Its cost is `numerator / denominator`, left unreduced because few steps are ever needed exactly.
    `harm` counts before any cost, and is above 0 only for the bad columns of an emergency.
    `slot` is where the next column will stand, and `spread` says whether this one ran short or long.
    """

    __slots__ = ("_exact", "cost", "denominator", "harm", "numerator", "size", "slot", "spread")

    def __init__(self, numerator: int, denominator: int, slot: int = 0, harm: int = 0, spread: int = 0):
        self.numerator = numerator
        self.denominator = denominator
        self.slot = slot
        self.harm = harm
        self.spread = spread
        self._exact: Fraction | None = None
        try:
            self.cost = numerator / denominator
        except OverflowError:  # An infinite size sends every comparison to exact arithmetic.
            self.cost = inf
        self.size = abs(self.cost)

    def exact(self) -> Fraction:
        """The cost."""
        if self._exact is None:
            self._exact = Fraction(self.numerator, self.denominator)
        return self._exact


class Node:
    """A partial solution: its last step, taken `at` a gap or an edge, and its totals.

    `size` is the sum of the magnitudes of its costs, which bounds the rounding error in `cost`.
    A tree's nodes share `knots`, which holds some of every path, for `cut_up` to cut at.
    """

    __slots__ = ("at", "cost", "harm", "knots", "parent", "rank", "size", "step")

    def __init__(self, parent: "Node | None", step: Step, at: Gap | Edge | None) -> None:
        self.step = step
        self.at = at
        if parent is None:
            self.parent, self.cost, self.size, self.harm, self.rank = self, 0.0, 0.0, 0, 0
            self.knots: list[Node] = []
        else:
            self.parent = parent
            self.cost = parent.cost + step.cost
            self.size = parent.size + step.size
            self.harm = parent.harm + step.harm
            self.rank = parent.rank + 1
            self.knots = parent.knots
            if not self.rank % _KNOT_SPACING:
                self.knots.append(self)

    def cut_up(self) -> None:
        """Cut the tree of this root into pieces that are safe to free (see `paths`)."""
        while self.knots:
            self.knots.pop().parent = self


class Judge:
    """Compares partial solutions: in floats where that is certain, and exactly where it is not."""

    __slots__ = ("_doubt", "_ledger")

    def __init__(self, most_steps: int) -> None:
        self._doubt = doubt(most_steps)
        self._ledger = Ledger[Node](lambda n: n.parent, lambda n: n.step.exact(), lambda n: n.rank)

    def compare(self, node: Node, step: Step, rival: Node) -> int:
        """Below 0 if `node` followed by `step` beats `rival`, 0 if they tie, and above 0 if it loses."""
        harm = node.harm + step.harm - rival.harm
        if harm:
            return harm
        excess = node.cost + step.cost - rival.cost
        margin = (node.size + step.size + rival.size) * self._doubt + TINY
        if excess > margin:
            return 1
        if excess < -margin:
            return -1
        return (self._ledger.difference(node, rival) + step.exact()).numerator
