from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from random import Random

from castoff import NoLayoutError, Score, optimal
from castoff.score import Margins, Page, cast_off
from castoff.score.offers import FirstPass
from tests.score import twin
from tests.systems.random_scores import random_controls, random_stack
from tests.systems.twin import all_layouts


def random_score(rng, **fixed):
    """A score that has a layout."""
    while True:
        size, marks, rests = rng.randint(1, 8), rng.choice([0, 0.05, 0.2]), rng.choice([0, 0.3, 0.8])
        regular = rng.random() < 0.25
        stacks = [
            replace(
                random_stack(rng, marks, regular),
                height=rng.choice([None, None, None, 4, 7, "11/2"] + [30] * (rng.random() < 0.05)),
                rest=rng.choice([0, 1, "5/2", 9]) if rng.random() < rests else None,
            )
            for _ in range(size)
        ]
        width = rng.choice([12, 16, 20, lambda s, t: Fraction(90 + (s * 31 + t * 17) % 50, 7)])
        score = Score(stacks, width, **random_controls(rng, size, rng.choice([0.03, 0.15])) | fixed)
        try:
            optimal(score)
        except NoLayoutError:
            continue
        return score


def random_page(rng):
    options = {
        "margins": [1, Margins(top=2, left=1)],
        "title_height": [3, "9/2"],
        "system_heights": [lambda start, end: Fraction(9 + (start * 7 + end * 3) % 8, 3)],
        "last_page": ["full"],
        "first_side": ["left", "either"],
        "reach": [0, 2],
        "turn_time": [1, 10],
        "turn_cost": [0, 100_000],
        "stray_cost": [0, 50],
        "page_cost": [3000],
        "spacing_weight": [0, "1/10", 5],
    }
    controls = {name: rng.choice(values) for name, values in options.items() if rng.random() < 0.25}
    controls |= rng.choice(
        [{}] * 5 + [{"min_systems": 2}, {"max_systems": rng.randint(1, 2)}, {"systems_per_page": 2}]
    )
    controls |= rng.choice([{}] * 4 + [{"page_count": rng.randint(1, 4)}, {"max_pages": rng.randint(1, 3)}])
    return Page(rng.choice([12, 16, 23]), system_height=5, gap=2, min_gap=rng.choice([2, "1/2"]), **controls)


def outcome(score, page, **fixed):
    try:
        paged = cast_off(score, page, **fixed)
    except NoLayoutError:
        return None, None
    spilt = [
        paged.placements[p.end - 1].y + paged.placements[p.end - 1].height - p.top - p.room
        for p in paged.pages
    ]
    assert [p.overfull for p in paged.pages] == [amount > 0 for amount in spilt]
    assert [p.ragged for p in paged.pages] == [amount < 0 for amount in spilt]
    return paged, (sum(max(amount, 0) for amount in spilt), paged.demerits, paged.page_breaks)


def check_fixed(seed):
    rng = Random(seed)
    score, page = random_score(rng), random_page(rng)
    layout = optimal(score)
    every = sorted(twin.paginations(score, page, layout.breaks))
    paged, found = outcome(score, page, layout=layout)
    assert (found is None) == (not every)
    if found:
        assert paged.layout is layout
        assert found in every
        assert found[:2] == every[0][:2]
    return bool(found)


def test_pages_for_fixed_systems_equal_brute_force():
    assert 150 < sum(map(check_fixed, range(300))) < 290


def check_offered(seed):
    """Whether the second pass took an alternative."""
    rng = Random(seed)
    score, page = random_score(rng), random_page(rng)
    best = optimal(score)
    offers = FirstPass(best, page).offers(page.reach, page.reach)
    ranked, layouts, cost_of = [], all_layouts(score), twin.page_costs(score, page)
    for breaks, cost in layouts:
        spans = list(pairwise([*breaks, len(score.stacks)]))
        drift = max(abs(done - bisect_left(best.breaks, barline)) for done, barline in enumerate(breaks))
        if (offers.systems | offers.approaches).issuperset(spans) and not (score.system_count and drift > 1):
            ranked += [
                (overflow, demerits + twin.spacing_demerits(score, page, cost), breaks != best.breaks)
                for overflow, demerits, page_breaks in twin.paginations(score, page, breaks, cost_of)
                if twin.is_on_offer(offers, spans, page_breaks)
            ]
    paged, found = outcome(score, page)
    if paged is None:
        assert not ranked
        return False
    assert found in twin.paginations(score, page, paged.layout.breaks)
    assert (paged.layout.breaks, paged.layout.cost) in layouts
    rank = found[0], found[1] + twin.spacing_demerits(score, page, paged.layout.cost), paged.layout != best
    # Only when nothing within reach fits does the reach widen.
    if ranked and min(ranked)[0] == 0:
        assert rank == min(ranked)
    elif ranked:
        assert rank[0] <= min(ranked)[0]
    return rank[2]


def test_the_choice_among_offered_systems_equals_brute_force():
    assert sum(map(check_offered, range(1000, 1200))) > 20


def check_offers(seed):
    rng = Random(seed)
    score = random_score(rng, system_count=None, overflow="error")
    layouts, best, size = all_layouts(score), optimal(score), len(score.stacks)
    offers = FirstPass(best, Page(20)).offers(2, 2)
    spans = {tuple(breaks): list(pairwise([*breaks, size])) for breaks, _ in layouts}
    forced = [b for b in range(1, size) if best._pricing.ruler.permits[b] == 1]
    for count in range(len(best.breaks) - 2, len(best.breaks) + 3) if not forced else ():
        if breaks := next((breaks for breaks, _ in layouts if len(breaks) == count), None):
            assert offers.systems.issuperset(spans[tuple(breaks)])
    for barline in range(1, size) if not score.evenness else ():
        stack = score.stacks[barline]
        costs = [(cost, tuple(breaks)) for breaks, cost in layouts if barline in breaks]
        if costs and stack.rest and stack.page_break != "prevent":
            offered = [cost for cost, breaks in costs if twin.is_on_offer(offers, spans[breaks], [barline])]
            assert min(offered) == min(costs)[0]


def test_the_first_pass_offers_the_best_layout_of_each_count_and_through_each_rest():
    for seed in range(2000, 2150):
        check_offers(seed)
