"""Cast off a score into systems, and then into pages."""

from collections.abc import Iterator

from castoff.errors import InputError, NoLayoutError, quoted
from castoff.score.explain import no_pages
from castoff.score.frame import Frame, frame_for
from castoff.score.galley import ScoreGalley
from castoff.score.offers import FirstPass, own_systems
from castoff.score.page import Page
from castoff.score.result import PagedLayout, paged_layout
from castoff.score.rules import Limits, limits_of
from castoff.score.search import Plan, best_plan
from castoff.systems import Layout, Score, optimal
from castoff.systems.casting import MAX_REACH
from castoff.systems.layout import layout_of
from castoff.systems.wording import counted


def cast_off(score: Score, page: Page, *, layout: Layout | None = None) -> PagedLayout:
    """The pages of least demerits, for the optimal systems or for an alternative that is worth its cost.

    A `layout` fixes the systems, and so does a list of `system_heights`.
    """
    for name, value, kind in (("score", score, Score), ("page", page, Page), ("layout", layout, Layout)):
        if not isinstance(value, kind) and not (kind is Layout and value is None):
            raise InputError(f"{name} must be a {kind.__name__}, not {quoted(value)}", (name,))
    if layout is not None and layout.score != score:
        raise InputError("layout was made from another score", ("layout",))
    if (page.page_count or 0) > len(score.stacks):
        size = counted(len(score.stacks), "measure")
        raise NoLayoutError(f"page_count {page.page_count:,} cannot be met by {size}", ("page", "page_count"))
    is_fixed = layout is not None or isinstance(page.system_heights, tuple)
    layout = layout or optimal(score)
    frame, limits = frame_for(layout, page), limits_of(page)
    first_pass = FirstPass(layout, page, is_fixed)
    for emergency in (False, True) if score.overflow == "allow" else (False,):
        plan, galley = _within_reach(first_pass, frame, limits, emergency)
        if plan is None:
            continue
        if plan.breaks != layout.breaks:
            # On a tie the systems stay as the first pass set them.
            own = best_plan(ScoreGalley(layout, frame, own_systems(layout)), limits, emergency)
            if own is None or plan.rank < own.rank:
                return paged_layout(layout_of(layout._pricing, plan.breaks), frame, plan)
            plan = own
        return paged_layout(layout, frame, plan)
    raise no_pages(first_pass, galley, limits)


def _within_reach(
    first_pass: FirstPass, frame: Frame, limits: Limits, emergency: bool
) -> tuple[Plan | None, ScoreGalley]:
    """The best plan, with the reach widened until the limits can be met, and the last galley tried."""
    reach = frame.page.reach
    offers = first_pass.offers(reach, reach)
    galley = ScoreGalley(first_pass.layout, frame, offers)
    plan = best_plan(galley, limits, emergency)
    for fewer, more in _wider_reaches(galley, limits, emergency) if plan is None and reach else ():
        if (wider := first_pass.offers(fewer, more)) != offers:
            offers, galley = wider, ScoreGalley(first_pass.layout, frame, wider)
            if plan := best_plan(galley, limits, emergency):
                break
    return plan, galley


def _wider_reaches(galley: ScoreGalley, limits: Limits, emergency: bool) -> Iterator[tuple[int, int]]:
    """Ever more systems fewer and more, doubling on the side where that can help."""
    reach = galley.frame.page.reach
    most_fewer = most_more = reach
    per_page = Limits(limits.min_systems, limits.max_systems)
    if limits.max_pages and (free := best_plan(galley, per_page, emergency)):
        most_fewer = MAX_REACH if len(free.pages) > limits.max_pages else reach
        most_more = MAX_REACH if len(free.pages) < limits.max_pages else reach
    elif limits.min_systems and best_plan(galley, Limits(max_systems=limits.max_systems), emergency):
        most_fewer = MAX_REACH if limits.max_pages else max(reach, min(limits.min_systems, MAX_REACH))
        most_more = most_fewer
    while reach < max(most_fewer, most_more):
        reach *= 2
        yield min(reach, most_fewer), min(reach, most_more)
