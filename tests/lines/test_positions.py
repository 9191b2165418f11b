from fractions import Fraction
from random import Random

from castoff.lines import PARAGRAPH_END, Box, Discretionary, Glue, Penalty, break_lines, optimal
from tests.lines import twin
from tests.lines.samples import controlled, jumble


def spots(line):
    return [(place.index, place.x, place.width) for place in line.items]


def test_every_line_holds_its_content_and_fills_its_width():
    rng = Random(11)
    for trial in range(200):
        paragraph = controlled(rng, jumble(rng, 30, negative=trial % 4 == 0), (5, 16), overflow="allow")
        start = -1
        for line in optimal(paragraph).lines:
            placed = line.items
            parts = twin.content(paragraph.items, start, line.end) or []
            shown = [p for p in placed if not isinstance(p.item, Penalty) or p.index == line.end]
            assert [place.item.width for place in shown] == [part.width for part in parts]
            x = 0
            for place in placed:
                assert place.x == x
                x += place.width
            assert x == line.width + line.overflow - line.shortfall
            start = line.end


def test_glue_takes_its_share_and_a_hyphen_counts_only_at_a_break():
    hyphen = Penalty(1, 50, True)
    items = [Box(3), hyphen, Box(2), Glue(1, 1), Box(2), Glue(1, 2), Box(2), hyphen, Box(5), *PARAGRAPH_END]
    first, last = break_lines(items, 13).lines
    third = Fraction(1, 3)
    assert (first.ratio, first.fitness) == (third, "normal")
    assert spots(first) == [
        (0, 0, 3), (1, 3, 0), (2, 3, 2), (3, 5, 1 + third), (4, 6 + third, 2),
        (5, 8 + third, 1 + 2 * third), (6, 10, 2), (7, 12, 1),
    ]  # fmt: skip
    assert (last.ratio, spots(last)) == (0, [(8, 0, 5), (9, 5, 0), (10, 5, 8), (11, 13, 0)])


def test_a_discretionary_shows_the_branch_that_was_taken():
    ligature = Discretionary([Box(6.66, "f-")], [Box(6.07, "fi")], [Box(9.11, "ffi")], flagged=True)
    items = [Box(4, "e"), ligature, Box(2, "x"), *PARAGRAPH_END]

    def texts(width):
        return ["".join(place.item.text for place in line.items) for line in break_lines(items, width).lines]

    assert (texts(16), texts(10.66)) == (["effix"], ["ef-", "fix"])


def test_infinite_glue_shares_what_is_left():
    fill = Glue(0, "inf")
    (line,) = break_lines([Box(0), Penalty(0, 1000), fill, Box(3), *PARAGRAPH_END], 10, tolerance=0).lines
    assert spots(line)[3] == (3, Fraction(7, 2), 3)
