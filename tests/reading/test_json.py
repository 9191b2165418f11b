import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from castoff.documents.reading import read_document
from tests.reading.support import place_of, refusal, widths

TWO = [(8, 12, 0), (9, 14, 0)]


@pytest.mark.parametrize(
    "text",
    [
        '{"stacks": [{"min": 8, "ideal": 12}, {"min": 9, "ideal": 14}]}',
        '\n [{"min": 8, "ideal": 12.0}, {"min": "9", "ideal": 1.4e1}]\n',
        '{"min": 8, "ideal": 12}\n{"min": 9, "ideal": 14}\n',
        '{"min": 8, "ideal": 12},\n{"min": 9, "ideal": 14},\n',
        '// a "song\n[{"min": 8, /* [ */ "ideal": 12,},\u00a0{"min": 9, "ideal": 14}, // end\n]',
        '```json\n[{"min": 8, "ideal": 12}, {"min": 9, "ideal": 14}]\n```',
    ],
)
def test_documents_lists_and_loose_stacks(text):
    assert read_document(text).format == "json"
    assert widths(text) == TWO


def test_a_bare_list_of_items_is_a_paragraph():
    assert read_document('[{"type": "box", "width": 3}]').document == {"items": [{"type": "box", "width": 3}]}


def test_text_that_looks_like_syntax_stays_text():
    title = '// not /* a */ comment ,] \u00a0 "' + "[" * 500
    assert read_document(f'{{"title": {json.dumps(title, ensure_ascii=False)}, /**/}}').document == {
        "title": title
    }


def test_a_number_stays_text_unless_a_float_keeps_it():
    written = [
        "0.1",
        "12",
        "0.30000000000000004",
        "0.10000000000000000001",
        "9007199254740993",
        "1e999999999",
    ]
    document = read_document(f'{{"meta": [{", ".join(written)}, NaN, Infinity, {"9" * 5000}]}}').document
    assert document["meta"] == [0.1, 12, 0.30000000000000004, *written[3:], "NaN", "inf", "9" * 5000]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ('{"a": {"b": 1, "c": {"b": 2}},\n "b": 1, "\\u0061": 2}', (2, 10), 'The key "a" appears twice'),
        ('{"stacks": [\n{"min": 8, "ideal": 12},\n', (2, 25), 'before the "[" on line 1 is closed'),
        ('[{"min": 8}\n {"min": 9}]', (2, 2), "expected a comma"),
        ("[{'min': 8}]", (1, 3), "straight double quotes"),
        ("[{“min”: 8}]", (1, 3), "straight double quotes"),
        ("[{min: 8}]", (1, 3), 'a key in double quotes, not "min"'),
        ('[{"min" 8}]', (1, 9), "a colon"),
        ('[{"min": 17/2}]', (1, 12), "a fraction needs quotes"),
        ('[{"min": 8,5}]', (1, 12), "a decimal with a point"),
        ('[{"min": 8mm}]', (1, 11), "no unit"),
        ('[{"min": .5}]', (1, 10), "0.5"),
        ('[{"pickup": True}]', (1, 13), 'expected a value, not "True"'),
        ('{"title": "a\n}', (1, 13), "no closing quote"),
        ('{"title": "C:\\songs"}', (1, 14), "backslash"),
        ('{"width": 1}\n{"width": 2}', (2, 1), "one document at a time"),
        ('{"width": 1}}', (1, 13), 'not "}"'),
        ("[" * 100_000, (1, 101), "nested deeper than the limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_syntax_error_says_where_and_what_to_type(text, place, words):
    error = refusal(text)
    assert words in error.message
    assert (error.line, error.column) == place


def test_an_error_is_placed_at_its_key_or_the_nearest_part():
    text = '{"meta": {"stacks": [1]}, // x\n "stacks": [{"min": 1},\n  {"min": 2, "ideal": [3]}]}'
    assert place_of(text, "stacks", 1, "ideal") == '"ideal": [3]}]}'
    assert place_of(text, "stacks", 0, "ideal") == '{"min": 1},'
    assert place_of(text, "stacks", 0, "min", 4) == '"min": 1},'
    assert place_of('[{"min": 1}, {"min": 2}]', "stacks", 1, "min") == '"min": 2}]'
    assert place_of('{"min": 1}\n{"min": 2}', "stacks", 1) == '{"min": 2}'
    assert place_of('[{"min": 1}]', "width") is None


plain = (
    st.none()
    | st.booleans()
    | st.integers(-(2**52), 2**52)
    | st.floats(-1e60, 1e60, width=64).filter(lambda number: abs(number) > 1e-60)
    | st.text('ab"\\/*,]} \n\u00a0')
)


@given(st.recursive(plain, lambda part: st.lists(part) | st.dictionaries(st.text('a"/'), part), max_leaves=8))
def test_valid_json_reads_as_the_standard_library_reads_it(value):
    assert read_document(json.dumps({"meta": value}, ensure_ascii=False) + "//").document == {"meta": value}
