"""Say why a score has no pages: which systems lack room, or which control cannot be met."""

from fractions import Fraction

from castoff.choices import listed
from castoff.errors import NoLayoutError
from castoff.exact import readable
from castoff.pages.graph import Gap, extent
from castoff.pages.sweep import DeadEnd
from castoff.score.galley import ScoreGalley
from castoff.score.offers import FirstPass, own_systems
from castoff.score.page import Page
from castoff.score.rules import Limits, PageRules, least_pages
from castoff.score.search import search
from castoff.systems.casting import MAX_REACH
from castoff.systems.wording import counted, measures


def no_pages(first_pass: FirstPass, widest: ScoreGalley, limits: Limits) -> NoLayoutError:
    """`widest` holds all the systems that were offered."""
    per_page = Limits(limits.min_systems, limits.max_systems)
    if _dead_end(widest, Limits()):
        return _too_tall(ScoreGalley(first_pass.layout, widest.frame, own_systems(first_pass.layout)))
    if stop := _dead_end(widest, per_page):
        at_fault = Limits(max_systems=limits.max_systems)
        most_stop = _dead_end(widest, at_fault)
        return _wrong_systems(widest, at_fault if most_stop else per_page, most_stop or stop)
    return _wrong_count(first_pass, widest, limits)


def _dead_end(galley: ScoreGalley, limits: Limits) -> tuple[int, int] | None:
    """The furthest barline at which a page can start and that page's room, if the end is out of reach."""
    rules = PageRules(galley, limits, True, galley.score.overflow == "allow")
    found = search(galley, rules)
    if not isinstance(found, DeadEnd):
        return None
    return found.gap.place[0] if found.gap else 0, rules.room(found.slot)


def _too_tall(galley: ScoreGalley) -> NoLayoutError:
    start, room = _dead_end(galley, Limits()) or (0, 0)
    pieces = [piece for edge in galley.edges for piece in edge.pieces]
    pieces = [piece for piece in pieces if piece.place > (start,)]
    end = next(index for index, piece in enumerate(pieces) if isinstance(piece, Gap) and piece.legal)
    natural, gaps, shrink = extent(pieces[:end])
    where = measures(start, pieces[end].place[0])
    subject = f"The system of {where} needs"
    if gaps:
        subject = f"With no page break allowed between them, the {gaps + 1} systems of {where} need"
    title = " under its title" if not start and galley.frame.page.title_height else ""
    return NoLayoutError(
        f"{subject} a height of {readable(Fraction(natural - shrink, galley.unit))}, "
        f"but the page has room for {readable(Fraction(room, galley.unit))}{title}"
        + ". Move the system breaks, or allow a page break"
        * bool(gaps),
        ("stacks", start),
    )


def _system_controls(page: Page, limits: Limits) -> list[str]:
    if page.systems_per_page:
        return ["systems_per_page"]
    return [name for name in ("min_systems", "max_systems") if getattr(limits, name)]


def _named(page: Page, controls: list[str]) -> str:
    return listed(f"{name} {getattr(page, name):,}" for name in controls)


def _wrong_systems(galley: ScoreGalley, limits: Limits, stop: tuple[int, int]) -> NoLayoutError:
    page = galley.frame.page
    controls = _system_controls(page, limits)
    reason = "cannot end soon enough, because of the prevented page breaks"
    if limits.min_systems:
        reason = (
            f"cannot hold {counted(limits.min_systems, 'system')} and end where a page may: "
            f"it has room for {readable(Fraction(stop[1], galley.unit))}"
        )
    return NoLayoutError(
        f"{_named(page, controls)} cannot be met: the page that starts at measure {stop[0] + 1} {reason}",
        ("page", controls[0]),
    )


def _wrong_count(first_pass: FirstPass, galley: ScoreGalley, limits: Limits) -> NoLayoutError:
    page, wanted = galley.frame.page, limits.max_pages or 0
    name = "page_count" if page.page_count else "max_pages"
    least = least_pages(galley, limits)[0]
    if least > wanted:
        reason = f"needs at least {counted(least, 'page')}"
    else:
        reason = f"does not {'divide into' if page.page_count else 'fit on'} {counted(wanted, 'page')}"
    systems = counted(len(first_pass.layout.breaks), "system")
    if first_pass.is_fixed or galley.score.system_count:
        reason += f" in its {systems}"
    elif not page.reach:
        reason += f" in its {systems}. Raise reach to let that number change"
    elif first_pass.variants((MAX_REACH + 1) * (1 if wanted > least else -1)):
        reason += f" within {MAX_REACH} of its {systems}. Set system_count to go further"
    if (
        not first_pass.is_fixed
        and least > wanted
        and len({stack.height for stack in galley.score.stacks}) > 1
    ):
        reason += ". Systems are chosen without their heights, so forcing other system breaks may help"
    others = [_named(page, [control]) for control in _system_controls(page, limits)]
    if forced := sum(stack.page_break == "force" for stack in galley.score.stacks[1:]):
        others.append(counted(forced, "forced page break"))
    given = f" with {listed(others)}" if others else ""
    return NoLayoutError(f"{name} {wanted:,} cannot be met{given}: the music {reason}", ("page", name))
