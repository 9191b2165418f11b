"""Where the pseudocode of ADR-0037 goes wrong, castoff returns the true optimum of its objective."""

from fractions import Fraction

import pytest

from castoff import Editor, Score, Stack, distribute, optimal, solve
from tests.systems import twin


def test_a_wide_gutter_does_not_stop_the_search_early():
    layout = distribute([Stack(2, 2), Stack(4, 4, 8), Stack(4, 4)], width=10)
    assert (layout.breaks, layout.cost) == ([0], 0)


def test_a_no_break_group_keeps_its_members_minimums():
    layout = distribute([Stack(6, 6), Stack(2, 6, break_="prevent"), Stack(3, 4)], width=12)
    assert (layout.breaks, layout.cost) == ([0, 2], 64)


def test_only_the_final_system_is_narrow_after_a_forced_break():
    stacks = [Stack(2, 5), Stack(2, 5), Stack(2, 5, break_="force"), Stack(2, 5)]
    assert [system.width for system in distribute(stacks, 10, last_width=8).systems] == [10, 8]


def test_functions_see_the_scores_own_indices():
    stacks, seen = [Stack(2, 5), Stack(2, 5), Stack(2, 5, break_="force"), Stack(2, 5)], set()

    def penalty(given, start, end):
        assert list(given) == stacks
        seen.add((start, end))
        return 0

    layout = distribute(stacks, lambda start, end: 8 if end == 4 else 10, penalty=penalty)
    assert [system.width for system in layout.systems] == [10, 8]
    assert {(0, 2), (2, 4)} <= seen


def test_a_width_function_need_not_be_monotone():
    layout = distribute([Stack(5, 5)] * 4, lambda start, end: {1: 6, 4: 20}.get(end - start, 1))
    assert (layout.breaks, layout.cost) == ([0], 0)


@pytest.mark.parametrize("spacing", ["proportional", "elastic"])
def test_fixed_widths_and_stacks_fill_the_system_exactly(spacing):
    stacks = [Stack(3, "7/2", "1/3", preamble=2, postamble="0.7"), Stack(1, 4, 1, postamble=1)] * 5
    for system in distribute(stacks, 17, spacing=spacing).systems:
        assert system.gutter > 0
        assert system.preamble + system.gutter + sum(system.widths) + system.postamble == 17


def test_one_break_in_common_does_not_settle_the_rest():
    """After the edit the path to barline 2 is as it was, and yet later breaks move."""
    editor = Editor(Score([Stack(5, 5), Stack(5, 5), Stack(1, 5), *[Stack(5, 5)] * 7], 10))
    assert editor.layout.breaks == [0, 2, 4, 6, 8]
    layout = editor.change(2, ideal=10).layout
    assert layout == optimal(editor.score)
    assert (layout.breaks, layout.cost) == twin.best_layout(editor.score)
    assert layout.breaks[:3] == [0, 2, 3]


@pytest.mark.parametrize(
    ("setting", "gutters", "drawn"),
    [("none", "00", [False, False]), ("system", "22", [True, True]), ("page", "22", [True, False])],
)
def test_the_courtesy_setting_decides_the_gutter_and_the_accidental(setting, gutters, drawn):
    stack = {"min": 8, "ideal": 8, "gutter": 2}
    systems = solve({"width": 10, "courtesy": setting, "stacks": [stack, stack]})["systems"]
    assert [system["gutter"] for system in systems] == list(gutters)
    assert [system["courtesy"] for system in systems] == drawn


def test_of_equal_layouts_the_last_system_starts_latest():
    assert distribute([Stack(5, 5)] * 3, 10).breaks == [0, 2]


def test_a_float_means_the_decimal_that_it_prints_as():
    layout = distribute([Stack(0.1, 0.1), Stack(0.2, 0.2)], 0.3)
    assert (layout.cost, layout.systems[0].widths) == (0, (Fraction(1, 10), Fraction(1, 5)))
