import gzip
import json
from fractions import Fraction

import pytest

from castoff.documents.paragraph import read_items, solve_paragraph
from castoff.errors import InputError, NoLayoutError
from castoff.exact import from_exact_text
from castoff.lines import PARAGRAPH_END, Box, Glue, break_lines

SPACE = {"type": "glue", "width": 1, "stretch": 2, "shrink": 0.5, "text": " "}
FORCE = {"type": "penalty", "width": 0, "cost": -1000, "flagged": False}
END = [{"type": "penalty", "cost": 1000}, {"type": "glue", "width": 0, "stretch": "inf"}, FORCE]


def box(width, **more):
    return {"type": "box", "width": width, **more}


def document(*widths, **changes):
    items = [item for width in widths for item in (SPACE, box(width))][1:]
    return {"width": 10, "tolerance": 3, "items": items + END} | changes


@pytest.mark.parametrize("name", ["alice", "run-2000", "run-20000"])
def test_real_paragraphs(shared_data, name):
    for case in json.loads(gzip.decompress((shared_data / "paragraphs" / f"{name}.json.gz").read_bytes())):
        result = solve_paragraph(case["document"])
        assert result["breaks"] == case["breaks"]
        assert float(from_exact_text(result["demerits"])) == pytest.approx(case["demerits"], rel=1e-12)


def test_the_result():
    result = solve_paragraph(
        {"width": [10, 8], "items": [box(4, text="four"), SPACE, box(4), SPACE, box(3), *END]}
    )
    assert json.loads(json.dumps(result)) == result
    assert (result["breaks"], result["demerits"], result["pruned"]) == ([3, 7], "733/4", True)
    first, last = result["lines"]
    assert (first["ratio"], first["fitness"], first["overfull"], last["width"]) == (
        "1/2",
        "loose",
        False,
        "8",
    )
    assert first["items"] == [
        {"item": 0, "type": "box", "x": "0", "width": "4", "text": "four"},
        {"item": 1, "type": "glue", "x": "4", "width": "2", "text": " "},
        {"item": 2, "type": "box", "x": "6", "width": "4"},
    ]


def test_numbers_too_long_for_str_still_go_out():
    widths = [Fraction(3 * 10**90 + 1, 10**90 + n) for n in range(9)]
    (line,) = solve_paragraph(document(*widths, width=100))["lines"]
    assert from_exact_text(line["items"][-1]["x"]) == 100
    assert from_exact_text(line["items"][-2]["x"]) == sum(widths) + 8


def test_a_discretionary():
    item = {"type": "discretionary", "pre_break": [box(1), SPACE], "post_break": [box(2)], "cost": 5}
    result = solve_paragraph({"width": 10, "items": [box(7), item, box(7), *END]})
    assert [(i["item"], i["x"]) for i in result["lines"][1]["items"]][:2] == [(1, "0"), (2, "2")]


def test_nearby_and_greedy():
    given = document(*[2] * 9, width=13, nearby={"reach": 2, "lone_word_demerits": 0})
    result = solve_paragraph(given)
    assert [v["breaks"] for v in result["nearby"] if v["extra_demerits"] == "0"] == [result["breaks"]]
    assert len(solve_paragraph(given | {"nearby": 1})["nearby"]) > 1
    awkward = document(3, 3, 2, 4, 6, method="greedy")
    assert solve_paragraph(awkward)["lines"][0]["end"] == 5


def test_no_items_make_no_lines():
    assert solve_paragraph({"width": 5, "items": [], "looseness": 1, "nearby": 1})["breaks"] == []


@pytest.mark.parametrize(
    ("given", "message", "path", "flags"),
    [
        (
            document(4, 4, 14, 3),
            "Line 2, with items 5 to 6, needs 14 at its tightest but has room for 10",
            4,
            "-o-",
        ),
        (document(4, 4, 6, 9), "Line 2, with items 5 to 6, fills only 6 of 10", 4, "-u-"),
        (document(items=[box(10), FORCE, FORCE]), "Line 2 would be empty", 2, "-u"),
    ],
)
def test_when_nothing_fits(given, message, path, flags):
    with pytest.raises(NoLayoutError, match=message) as error:
        solve_paragraph(given)
    assert error.value.path == ("items", path)
    lines = solve_paragraph(given | {"overflow": "allow"})["lines"]
    assert "".join("o" if line["overfull"] else "u" if line["underfull"] else "-" for line in lines) == flags


@pytest.mark.parametrize(
    ("changes", "message", "path"),
    [
        ({"width": None}, "width is missing", ("width",)),
        ({"width": []}, "at least one", ("width",)),
        ({"width": {"a": 1}}, "width must be a number", ("width",)),
        ({"width": [9, 0]}, "Line 2: width must be above 0", ("width", 1)),
        ({"tolerence": 1}, 'Did you mean "tolerance"', ("tolerence",)),
        ({"looseness": 0.5}, "whole number", ("looseness",)),
        ({"method": []}, "method must be", ("method",)),
        ({"nearby": {"tolerance": 4}}, "cannot be above", ("nearby", "tolerance")),
        ({"nearby": 101}, "100 or less", ("nearby",)),
        ({"items": [box(1)]}, "must be a forced break", ("items", 0)),
        ({"items": [7]}, "Item 1: expected an object", ("items", 0)),
        ({"items": [{"width": 1}]}, "type is missing", ("items", 0, "type")),
        ({"items": [{"type": "kern"}]}, 'type must be "box", "glue"', ("items", 0, "type")),
        ({"items": [box(1), box(True)]}, "Item 2: width must be a number, not true", ("items", 1, "width")),
        ({"items": [box(1, stretch=1)]}, 'unknown key "stretch"', ("items", 0, "stretch")),
        ({"items": [box(float("nan"))]}, "must be a number", ("items", 0, "width")),
        (
            {"items": [{"type": "discretionary", "no_break": [FORCE]}]},
            'no_break part 1: type must be "box" or "glue"',
            ("items", 0, "no_break", 0, "type"),
        ),
    ],
)
def test_bad_documents(changes, message, path):
    with pytest.raises(InputError, match=message) as error:
        solve_paragraph(document(4, 4) | changes)
    assert error.value.path == path


def test_equal_items_are_read_once():
    first, second = read_items([box(1.5), box(1.5)])
    assert first is second


def test_typed_input_is_checked_too():
    with pytest.raises(InputError, match="Item 2 must be a Box"):
        break_lines([Box(1), {"type": "glue"}, *PARAGRAPH_END], 5)
    assert Glue(0, float("inf")) == Glue(0, "inf")


def test_an_item_that_was_read_before_does_not_stand_in_for_a_wrong_one():
    read_items([box(1)])
    with pytest.raises(InputError, match="Item 2: width must be a number, not true"):
        read_items([box(1), box(True)])


def test_items_that_cannot_be_cached_are_read_all_the_same():
    assert read_items([box(Fraction(3, 2))]) == read_items([box(1.5) | {"meta": "x" * 2000}]) == [Box(1.5)]
