from fractions import Fraction

import pytest

from castoff.documents.reading import read_document
from tests.reading.support import place_of, refusal, widths

FIRST = "{:min 17/2 :ideal 12N :gutter 0N :measure-index 0}"
SECOND = "{:min 9, :ideal 14.25M, :gutter 1/2}"


@pytest.mark.parametrize(
    "text",
    [
        f"[{FIRST}\n {SECOND}]",
        f"({FIRST} {SECOND})",
        f"'({FIRST} {SECOND})",
        f"{FIRST}\n{SECOND}",
        f';; a "song\n[ ; first\n{FIRST} #_{{:min 1}} #_ #_ 1 2 {SECOND}]',
        f'(def stacks "Two measures" [{FIRST} {SECOND}])',
        f"{{:width 100N :stacks [{FIRST} {SECOND}]}}",
        "[#:stack{:min-width 8.5 :ideal-width 12} #my.Stack{:stack/min 9 :ideal 1425e-2 :gutter 0.5}]",
    ],
)
def test_every_wrapping_gives_the_same_stacks(text):
    assert read_document(text).format == "edn"
    assert widths(text) == [(Fraction(17, 2), 12, 0), (9, Fraction(57, 4), Fraction(1, 2))]


def test_keywords_become_the_keys_and_words_of_a_document():
    text = """{:last-system :ragged :title "a \\"b\\"" :meta {:my-key nil}
               :stacks [{:min-override 3N :break :force :pickup? true :measure-index 4}]}"""
    assert read_document(text).document == {
        "last_system": "ragged",
        "title": 'a "b"',
        "meta": {"my-key": None},
        "stacks": [{"min_override": 3, "break": "force", "pickup": True, "meta": {"measure_index": 4}}],
    }


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("[{:min 1\n :ideal 2]", (2, 10), 'does not match the "{" on line 1'),
        ("[{:min 1}", (1, 10), 'before the "[" on line 1 is closed'),
        ("{:min 1}}", (1, 9), "closes nothing"),
        ("{:min 1 :ideal}", (1, 9), "has no value"),
        ("{:min :ideal 12}", (1, 14), "Is a value missing"),
        ("{:min 1 :min-width 2}", (1, 9), "appears twice"),
        ("{:min 010}", (1, 7), "octal"),
        ('{:title "a}', (1, 9), "no closing quote"),
        ('{:title "\\q"}', (1, 9), "backslash"),
        ('{:meta #inst "2020"}', (1, 8), '"#inst"'),
        ("{:stacks #{1 2}}", (1, 10), "A set has no order"),
        ("[{:min 1} #_]", (1, 13), "needs a value"),
        ("(def stacks (repeat 8 {:min 1}))", (1, 13), "cannot run this code"),
        ("{:a " * 5000, (1, 401), "nested deeper"),
        ("(def a '" * 5000, (1, 10), "more than one def"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_syntax_error_says_where_and_why(text, place, words):
    error = refusal(text)
    assert words in error.message
    assert (error.line, error.column) == place


def test_an_error_is_placed_at_its_key():
    assert place_of(f"[{FIRST}\n {SECOND}]", "stacks", 1, "gutter") == ":gutter 1/2}]"
    assert place_of(f"(def s [{FIRST}\n {SECOND}])", "stacks", 1, "bars") == f"{SECOND}])"
