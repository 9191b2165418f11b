import json
import re
from fractions import Fraction
from random import Random

import pytest

from castoff import InputError, solve
from castoff.exact import from_exact_text

STACK = {"min": 4, "ideal": 5}


def test_a_result_is_plain_exact_data():
    stacks = [{"min": 8, "ideal": "25/2", "gutter": 2, "label": "1"}, {"min": 9, "ideal": 14.5, "meta": [1]}]
    result = solve({"title": "Air", "width": 20, "spacing": "elastic", "max_scale": 1, "stacks": stacks})
    assert json.loads(json.dumps(result)) == result
    assert result == {
        "breaks": [0],
        "cost": "733/18",
        "systems": [
            {
                "start": 0,
                "end": 2,
                "scale": "2/3",
                "widths": ["25/3", "29/3"],
                "positions": ["2", "31/3", "20"],
                "indent": "0",
                "width": "20",
                "preamble": "0",
                "gutter": "2",
                "postamble": "0",
                "cost": "733/18",
                "overflow": "0",
                "overfull": False,
                "ragged": False,
                "at_min": [],
                "courtesy": True,
            }
        ],
    }


def test_a_document_can_ask_for_greedy_given_or_nearby_breaks():
    document = {"width": 24, "stacks": [STACK] * 10}
    assert solve(document | {"method": "greedy"})["breaks"] == [0, 4, 8]
    assert solve(document | {"breaks": [0, 4, 8]}) == solve(document | {"method": "greedy"})
    result = solve(document | {"nearby": 1})
    assert [entry["system_count"] for entry in result["nearby"]] == [2, 3]
    for entry in result["nearby"]:
        assert Fraction(entry["cost"]) - Fraction(entry["extra_cost"]) == Fraction(result["cost"])


def test_sections_locks_and_preferences_are_read():
    stacks = [STACK] * 3 + [
        STACK | {"section": {"title": "II", "indent": 4}},
        STACK,
        STACK | {"mark": 7},
        STACK,
    ]
    document = {"width": 24, "stacks": stacks, "locks": [{"start": 0, "end": 1}, [1, 3]]}
    result = solve(document | {"preferences": {"rehearsal_marks": 1000}})
    assert [(s["start"], s["indent"]) for s in result["systems"]] == [(0, "0"), (1, "0"), (3, "4"), (5, "0")]


def test_a_cost_of_more_digits_than_python_will_print_comes_out():
    rng = Random(0)
    stacks = [
        {"min": 1, "ideal": f"1.{rng.randrange(10**40)}", "break": "prevent" if i % 2 else "force"}
        for i in range(160)
    ]
    result = solve({"width": 4, "stacks": stacks})
    assert len(result["cost"].partition("/")[2]) > 4300
    assert from_exact_text(result["cost"]) == sum(Fraction(system["cost"]) for system in result["systems"])


@pytest.mark.parametrize(
    ("document", "words", "path"),
    [
        ([], "must be an object", ()),
        ({"width": 9}, "nothing to cast off", ()),
        ({"width": 9, "stack": []}, 'Did you mean "stacks"?', ("stack",)),
        ({"stacks": [], "items": []}, "of one kind", ("items",)),
        ({"stacks": [STACK]}, "width is missing", ("width",)),
        ({"stacks": [STACK], "widht": 9}, 'Did you mean "width"?', ("widht",)),
        ({"stacks": [{"min_width": 1}], "width": 9}, 'Did you mean "min"?', ("stacks", 0, "min_width")),
        ({"stacks": {}, "width": 9}, "stacks must be a list", ("stacks",)),
        ({"stacks": [STACK, 5], "width": 9}, "Measure 2: expected an object", ("stacks", 1)),
        ({"stacks": [STACK, {"min": 1}], "width": 9}, "Measure 2: ideal is missing", ("stacks", 1, "ideal")),
        ({"stacks": [STACK | {"guter": 1}], "width": 9}, 'mean "gutter"', ("stacks", 0, "guter")),
        (
            {"stacks": [STACK | {"section": {"indent": -1}}], "width": 9},
            "0 or",
            ("stacks", 0, "section", "indent"),
        ),
        ({"stacks": [STACK], "width": 9, "spacing": ["elastic"]}, "spacing must be", ("spacing",)),
        ({"stacks": [STACK], "width": 9, "system_count": 1.5}, "whole number", ("system_count",)),
        ({"stacks": [STACK], "width": 9, "breaks": [0], "method": "greedy"}, "not both", ("method",)),
    ],
)
def test_a_bad_document_says_where_and_why(document, words, path):
    with pytest.raises(InputError, match=re.escape(words)) as refusal:
        solve(document)
    assert refusal.value.path == path


def test_another_kinds_key_may_be_null():
    assert solve({"width": 10, "stacks": [{"min": 5, "ideal": 10}], "items": None})["cost"] == "0"
