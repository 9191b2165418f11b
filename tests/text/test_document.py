import json

import pytest

from castoff import InputError, solve

BASE = {"paragraphs": ["ab cd"], "width": 14, "line_height": 12, "lines_per_column": 10, "char_width": 1}


def texts(result):
    return [[line["text"] for line in column["lines"]] for column in result["columns"]]


def test_the_result():
    paragraphs = [{"text": "One", "heading": True, "scale": 2}, "ab cde fg hij klm"]
    result = solve(BASE | {"paragraphs": paragraphs, "columns_per_page": 2})
    assert json.loads(json.dumps(result)) == result
    (column,) = result.pop("columns")
    assert result == {
        "breaks": [[0, 0]],
        "demerits": "1",
        "page_count": 1,
        "columns_per_page": 2,
        "width": "14",
        "line_height": "12",
        "paragraphs": [
            {"heading": True, "line_count": 1, "looseness": 0, "extra_demerits": "0", "options": [0]},
            {"heading": False, "line_count": 2, "looseness": 0, "extra_demerits": "0", "options": [0]},
        ],
    }
    assert (column["page"], column["side"], column["height"], column["quality"]) == (
        0,
        "right",
        "120",
        "good",
    )
    assert "blocks" not in column
    places = [
        [line[key] for key in ("paragraph", "line", "heading", "scale", "y")] for line in column["lines"]
    ]
    assert places == [[0, 0, True, "2", "18"], [1, 0, False, "1", "45"], [1, 1, False, "1", "57"]]
    assert column["lines"][1]["ratio"] == "2/3"
    assert column["lines"][1]["words"] == [
        {"text": "ab", "x": "0", "width": "2"},
        {"text": "cde", "x": "10/3", "width": "3"},
        {"text": "fg", "x": "23/3", "width": "2"},
        {"text": "hij", "x": "11", "width": "3"},
    ]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_one_string_is_split_into_paragraphs_and_headings(newline):
    source = "\ufeff# One\nab\ncd\n \t\n\n#1 hit\n## Two\n\nef\n".replace("\n", newline)
    result = solve(BASE | {"paragraphs": source, "lines_per_column": 20})
    assert texts(result) == [["One", "ab cd", "#1 hit", "Two", "ef"]]
    assert [paragraph["heading"] for paragraph in result["paragraphs"]] == [True, False, False, True, False]


def test_listed_words_are_hyphenated_in_any_case():
    document = BASE | {"paragraphs": ["“Wonderland!”"], "width": 8, "hyphenation": ["won-der-land"]}
    assert texts(solve(document)) == [["“Wonder-", "land!”"]]


def test_a_spread_runs_one_line_short_by_default():
    document = BASE | {"paragraphs": ["abcd " * 15], "lines_per_column": 4}
    result = solve(document | {"spread": {"long_cost": 20_000}})
    assert [(column["spread"], len(column["lines"])) for column in result["columns"]] == [(-1, 3), (0, 2)]
    assert result["demerits"] == "10002"


def test_columns_of_differing_heights():
    by_lines = solve(BASE | {"paragraphs": ["abcd " * 24], "lines_per_column": [2, 3]})
    assert [len(column) for column in texts(by_lines)] == [2, 3, 3]
    changes = {"paragraphs": ["abcd " * 24], "lines_per_column": None, "column_height": [24, 36]}
    assert solve(BASE | changes) == by_lines


@pytest.mark.parametrize("paragraphs", ["", [], [" "]])
def test_no_words_make_no_pages(paragraphs):
    result = solve(BASE | {"paragraphs": paragraphs})
    assert (result["columns"], result["page_count"], result["demerits"]) == ([], 0, "0")


@pytest.mark.parametrize(
    ("changes", "message", "path"),
    [
        ({"char_width": None}, "char_widths is missing", ("char_widths",)),
        ({"char_width": None, "char_widths": {"a": 1}}, 'Paragraph 1: .* width for "b"', ("paragraphs", 0)),
        ({"lines_per_column": None}, "either lines_per_column or column_height", ("lines_per_column",)),
        ({"column_height": 9}, "not both", ("lines_per_column",)),
        ({"lines_per_column": [3, 2.5]}, "Column 2: .* whole number", ("lines_per_column", 1)),
        ({"paragraphs": 3}, "must be a list", ("paragraphs",)),
        ({"paragraphs": ["a", 3]}, "Paragraph 2: expected text", ("paragraphs", 1)),
        ({"paragraphs": [{"text": "a", "scale": 2}]}, "only for a heading", ("paragraphs", 0, "scale")),
        ({"paragraphs": [{"text": "a", "headng": 1}]}, 'mean "heading"', ("paragraphs", 0, "headng")),
        ({"hyphenation": ["two words"]}, "expected one word", ("hyphenation", 0)),
        ({"widow_penality": 1}, 'mean "widow_penalty"', ("widow_penality",)),
        ({"min_looseness": 1}, "0 or less", ("min_looseness",)),
        ({"spread": True}, "spread: expected an object", ("spread",)),
        ({"overflow": "clip"}, "overflow must be", ("overflow",)),
    ],
)
def test_bad_documents(changes, message, path):
    with pytest.raises(InputError, match=message) as caught:
        solve(BASE | changes)
    assert caught.value.path == path
