"""Pyodide dies if it has to free a long linked structure link by link. Natively these check only answers."""

import pytest

from castoff import Editor, NoLayoutError, Score, Stack, distribute, solve
from castoff.lines import Box, Glue, Penalty, break_lines
from castoff.pages import Break, Text, paginate

LONG = 12_000


def test_columns():
    galley = [Text(10), Break()] * LONG
    assert len(paginate(galley, column_height=10).columns) == LONG
    with pytest.raises(NoLayoutError):
        paginate([*galley, Text(99)], column_height=10)


@pytest.mark.parametrize("control", [{"evenness": 1}, {"system_count": LONG}])
def test_systems_that_tie_all_along(control):
    stacks = [Stack(4, 5)] * (2 * LONG - 1)
    assert distribute(stacks, 10, **control).breaks == list(range(0, 2 * LONG, 2))


def test_pages_of_a_score():
    page = {"height": 10, "system_height": 10}
    assert (
        len(solve({"width": 10, "page": page, "stacks": [{"min": 6, "ideal": 10}] * LONG})["pages"]) == LONG
    )


def test_lines():
    items = [Box(10), Glue(1, 1, 1)] * LONG
    assert len(break_lines([*items[:-1], Penalty(cost=-1000)], 10).lines) == LONG


def test_undo_history():
    editor = Editor(Score([Stack(4, 5)] * 2, width=10))
    for step in range(LONG // 2):
        editor.change(0, ideal=5 + step % 2)
    assert editor.undo().layout.cost == 0
