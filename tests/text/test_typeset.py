from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from castoff.errors import InputError, NoLayoutError
from castoff.pages import Spread
from castoff.text import Passage, Style, typeset
from tests.text import twin
from tests.text.samples import halves, passages, sentence

# Three of these fill a line of 14 exactly.
WORD = "abcd "


def paragraph(lines):
    return WORD * 3 * lines


def plain(**changes):
    return Style(len, **{"width": 14, "line_height": 12, "min_looseness": 0, "max_looseness": 0} | changes)


def test_equal_to_brute_force():
    rng, solved, varied = Random(1), 0, 0
    for _ in range(40):
        text = passages(rng, 5, 30)
        style = Style(
            len,
            halves,
            width=rng.randint(26, 34),
            line_height=12,
            indent=rng.choice((0, 2)),
            variant_tolerance=4,
            paragraph_space=rng.choice((0, 0, 12)),
            paragraph_stretch=rng.choice((0, 1, 6)),
            heading_space=12,
            widow_penalty=rng.choice((150, 10_000)),
            orphan_penalty=rng.choice((170, 10_000)),
        )
        height = 12 * rng.randint(5, 7)
        expected = twin.least_demerits(text, style, height)
        if expected is None:
            with pytest.raises(NoLayoutError):
                typeset(text, style, column_height=height)
            continue
        book = typeset(text, style, column_height=height)
        assert book.demerits == expected
        solved += 1
        varied += any(passage.breaking.looseness for passage in book.passages)
    assert 20 < solved < 40
    assert varied > 3


@pytest.mark.parametrize("method", ["optimal", "greedy"])
def test_every_word_is_set_once_and_inside_its_column(method):
    text = passages(Random(2), 40, 70)
    style = Style(len, halves, width=36, line_height=10, indent=2)
    spread = Spread(10, 10_000)
    book = typeset(text, style, column_height=140, columns_per_page=2, spread=spread, method=method)
    found = [""] * len(text)
    for column in book.columns:
        baselines = [0, *(line.y for line in column.lines)]
        assert all(below - above >= Fraction(15, 2) for above, below in pairwise(baselines))
        assert baselines[-1] < column.column.height
        for line in column.lines:
            assert line.words[0].x >= 0
            assert line.words[-1].x + line.words[-1].width <= 36
            found[line.passage] += " ".join(word.text for word in line.words) + " "
    assert [words.replace("- ", "").strip() for words in found] == [passage.text for passage in text]
    assert book.page_count == (len(book.columns) + 1) // 2
    for passage, line in book.breaks:
        count = len(book.passages[passage].breaking.lines)
        assert line == 0 or 2 <= line <= count - 2
        assert line or not text[passage - 1].heading


def test_variants_and_spreads_mend_the_columns_that_greedy_leaves_short():
    text = [sentence(rng := Random(3), 50), *(sentence(rng, rng.randint(10, 90)) for _ in range(40))]
    style = Style(len, halves, width=44, line_height=12, paragraph_stretch=0)

    def short_columns(**settings):
        book = typeset(text, style, column_height=240, **settings)
        return sum(column.column.quality != "good" for column in book.columns)

    assert short_columns(method="greedy") > 2
    assert short_columns(spread=Spread(12, 10_000)) == 0


@pytest.mark.parametrize(
    ("lengths", "penalty", "breaks"),
    [((5,), "widow_penalty", [(0, 0), (0, 4)]), ((3, 4), "orphan_penalty", [(0, 0), (1, 1)])],
)
def test_a_widow_or_orphan_is_forbidden_unless_it_is_given_a_price(lengths, penalty, breaks):
    text = [paragraph(lines) for lines in lengths]
    with pytest.raises(NoLayoutError, match="run out at paragraph 1, line 1") as caught:
        typeset(text, plain(), column_height=48)
    assert caught.value.path == ("paragraphs", 0)
    book = typeset(text, plain(**{penalty: 150}), column_height=48)
    assert (book.breaks, book.demerits) == (breaks, 150**2 + 2)
    emergency = typeset(text, plain(), column_height=48, overflow="allow")
    assert [column.column.underfull for column in emergency.columns] == [True, False]


def test_a_column_that_ends_in_a_hyphen_pays_for_it():
    text = paragraph(1) + "abcd abcd abc\u00adde a abcd abcd " + paragraph(1)
    book = typeset([text], plain(), column_height=24)
    assert book.columns[0].lines[-1].words[-1].text == "abc-"
    assert book.demerits == 100**2 + 2


def test_a_heading_keeps_the_grid_and_two_lines_of_its_text():
    text = [paragraph(2), Passage("Title", heading=True), paragraph(4), "end"]
    style = plain(indent=5, orphan_penalty=0, heading_penalty=0, paragraph_stretch=0)
    (column,) = typeset(text, style, column_height=600).columns
    assert [(line.y - 9) / 12 for line in column.lines] == [0, 1, Fraction(67, 16), 6, 7, 8, 9, 10]
    assert column.lines[2].words[0].width == Fraction(25, 4)
    assert [line.words[0].x for line in column.lines if not line.number] == [0, 0, 0, 5]
    assert typeset(text, style, column_height=8 * 12).breaks == [(0, 0), (2, 2)]
    assert typeset(text, style, column_height=7 * 12, method="greedy").breaks == [(0, 0), (1, 0)]


def test_forced_and_prevented_breaks():
    text = [paragraph(1), Passage("", break_="force"), paragraph(2), Passage(paragraph(1), heading=True)]
    book = typeset(text, plain(heading_penalty=-10_000), column_height=120)
    assert (book.breaks, book.demerits) == ([(0, 0), (2, 0), (3, 0)], 3)
    text = [paragraph(1), paragraph(1), paragraph(1), Passage(paragraph(1), break_="prevent")]
    assert typeset(text, plain(), column_height=36).breaks == [(0, 0), (2, 0)]


def test_a_word_too_long_for_the_line_is_named_or_flagged():
    text = ["fine", "a " + "b" * 20]
    with pytest.raises(NoLayoutError, match=r'Paragraph 2: line 2, "b{20}", needs 20') as caught:
        typeset(text, plain(ragged=14), column_height=120)
    assert caught.value.path == ("paragraphs", 1)
    (column,) = typeset(text, plain(ragged=14), column_height=120, overflow="allow").columns
    assert [line.line.overflow for line in column.lines] == [0, 0, 6]


def test_a_height_between_whole_lines_is_pointed_out():
    with pytest.raises(NoLayoutError, match=r"column_height of 50 holds 4\.167 lines"):
        typeset([paragraph(9)], plain(), column_height=50)


def test_widths_with_many_digits_stay_exact():
    style = Style(lambda text: len(text) * Fraction(10**40 + 7, 10**40), width=60, line_height=1)
    book = typeset([sentence(Random(4), 300)], style, column_height=100)
    assert len(book.passages[0].options) > 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: typeset("text", plain(), column_height=9), "paragraphs must be a list"),
        (lambda: typeset([7], plain(), column_height=9), "Paragraph 1 must be text or a Passage"),
        (lambda: typeset([], None, column_height=9), "style must be a Style"),
        (lambda: typeset([], plain(), column_height=9, method="best"), "method must be"),
        (lambda: typeset(["a" * 3_000_000] * 2, plain(), column_height=9), "5,000,000 characters"),
        (lambda: Style(None, width=1, line_height=1), "measure must be a function"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InputError, match=message):
        call()
