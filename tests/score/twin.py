"""The second pass by brute force: every layout on offer, with every set of page breaks."""

from fractions import Fraction
from functools import cache, partial
from itertools import combinations, pairwise

from tests.systems.twin import nominal


def height_of(score, page, start, end):
    if page.system_heights:
        return page.system_heights(start, end)
    return max(stack.height or page.system_height for stack in score.stacks[start:end])


def page_cost(score, page, spans, number, is_right):
    """The overflow and the demerits of one page; None if it is not allowed."""
    stacks, start, end = score.stacks, spans[0][0], spans[-1][1]
    following = stacks[end] if end < len(stacks) else None
    inner = [stacks[barline].page_break for barline, _ in spans[1:]]
    if "force" in inner or (following and following.page_break == "prevent"):
        return None
    room = page.height - page.margins.top - page.margins.bottom - (0 if number else page.title_height)
    ink = sum(height_of(score, page, *span) for span in spans)
    overflow = max(ink + len(inner) * page.min_gap - room, 0)
    if overflow and (score.overflow == "error" or None in inner):
        return None
    forced = following is not None and following.page_break == "force"
    is_last = following is None or (forced and following.section is not None)
    ragged = is_last and page.last_page == "ragged"
    least, most = page.systems_per_page or page.min_systems, page.systems_per_page or page.max_systems
    if (most and len(spans) > most) or (least and len(spans) < least and not (ragged if is_last else forced)):
        return None
    empty = 100 * (room - ink - len(inner) * page.gap) / room
    cost = page.page_cost + (0 if ragged and empty > 0 else empty**2)
    if is_last and len(spans) == 1 and start and stacks[start].page_break != "force" and most != 1:
        cost += page.stray_cost
    if is_right and following and any(stack.rest is not None for stack in stacks):
        time = following.rest if following.rest is not None else page.turn_time * bool(following.section)
        cost += page.turn_cost * max(1 - time / page.turn_time, 0) ** 2
    return overflow, cost


def page_costs(score, page):
    """`page_cost` for one score and page, which remembers its answers."""
    return cache(partial(page_cost, score, page))


def paginations(score, page, breaks, cost_of=None):
    """(overflow, demerits, the first stack of each page) for every way to put these systems on pages."""
    spans, cost_of = tuple(pairwise([*breaks, len(score.stacks)])), cost_of or page_costs(score, page)
    for count in range(1, len(spans) + 1):
        if count != (page.page_count or count) or count > (page.max_pages or count):
            continue
        for inner in combinations(range(1, len(spans)), count - 1):
            for first_is_right in {"right": [True], "left": [False], "either": [True, False]}[
                page.first_side
            ]:
                costs = [
                    cost_of(spans[a:b], min(number, 1), first_is_right != number % 2)
                    for number, (a, b) in enumerate(pairwise([0, *inner, len(spans)]))
                ]
                if None not in costs:
                    yield *map(sum, zip(*costs, strict=True)), [breaks[index] for index in (0, *inner)]


def is_on_offer(offers, spans, page_breaks):
    """Whether the systems are offered, with every run of approaches ending in a page break at a rest."""
    may_be_free = True
    for span in spans:
        is_free = may_be_free and span in offers.systems
        if not is_free and span not in offers.approaches:
            return False
        lands = span in offers.approaches and span[1] in offers.turning_points and span[1] in page_breaks
        may_be_free = is_free or lands
    return may_be_free


def spacing_demerits(score, page, cost):
    return page.spacing_weight * 10_000 * Fraction(cost) / nominal(score) ** 2
