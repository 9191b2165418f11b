"""The second pass: the best pages for the systems on offer."""

from dataclasses import dataclass
from fractions import Fraction

from castoff.errors import InputError
from castoff.pages.graph import Box
from castoff.pages.sweep import DeadEnd, Route, SearchLimitError, sweep
from castoff.score.galley import ScoreGalley
from castoff.score.rules import Limits, PageRules
from castoff.score.turns import is_timed


@dataclass(frozen=True, slots=True)
class Plan:
    """The systems that were chosen, and for each page the barline that ends it and its demerits.

    Plans compare by `rank`: how far their pages overflow, then the demerits of pages and spacing together.
    """

    breaks: list[int]
    pages: list[tuple[int, Fraction]]
    starts_right: bool
    rank: tuple[Fraction, Fraction]


def best_plan(galley: ScoreGalley, limits: Limits, emergency: bool) -> Plan | None:
    """The best plan. Where either side may come first, a tie goes to the right."""
    side = galley.frame.page.first_side
    sides = (True, False) if side == "either" and is_timed(galley.score) else (side != "left",)
    plans = []
    for starts_right in sides:
        found = search(galley, PageRules(galley, limits, starts_right, emergency))
        if isinstance(found, DeadEnd):
            return None
        breaks = [piece.place[0] for edge in found.edges for piece in edge.pieces if isinstance(piece, Box)]
        pages = [(gap.place[0], step.exact()) for gap, step in found.columns]
        overflow = Fraction(sum(step.harm for _, step in found.columns), galley.unit)
        plans.append(Plan(breaks, pages, starts_right, (overflow, found.cost)))
    return min(plans, key=lambda plan: plan.rank)


def search(galley: ScoreGalley, rules: PageRules) -> Route | DeadEnd:
    """One sweep of the page engine."""
    try:
        return sweep(galley.edges, rules)
    except SearchLimitError as error:
        measure = min(error.gap.place[0] + 1 if error.gap else 1, len(galley.score.stacks))
        raise InputError(
            f"Near measure {measure} there are more ways to fill a page than the search's limit. "
            "Lower reach, round the heights, or cast off the movements one by one",
            ("page",),
        ) from None
