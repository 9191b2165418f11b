import re

import pytest

from castoff import solve
from castoff.commands.layout import rival_of
from castoff.report import summary
from castoff.report.wording import change, figure
from tests.report.documents import DOCUMENTS


def summary_of(document):
    return summary(document, solve(document), rival_of(document))


def cells(text):
    return [re.split(r"  +", line.strip()) for line in text.splitlines()]


def score(*ideals, **keys):
    return {"width": 10, "stacks": [{"min": ideal - 1, "ideal": ideal} for ideal in ideals], **keys}


def test_a_score():
    assert summary_of(score(5, 4, 4, 4, 3, title="Air", nearby=1)).splitlines() == [
        "Air: 5 measures on 2 systems",
        "",
        "System  Measures  Spacing    Cost",
        "     1  1–2        +11.1%  0.5062",
        "     2  3–5         -9.1%  0.3388",
        "",
        "Systems       Cost  Extra cost",
        "      1  no layout",
        "      2      0.845           0",
        "      3      31.59       30.75",
        "",
        "         Systems   Cost  Tightest  Loosest",
        "Optimal        2  0.845     -9.1%   +11.1%",
        "Greedy         3  51.51    +11.1%  +233.3%",
        "",
        "The optimal breaks cost 98.4% less than the greedy breaks.",
    ]


@pytest.mark.parametrize(
    ("document", "verdict"),
    [
        (score(5, 5), "Here the greedy breaks are the optimal ones."),
        (score(5, 5, 5, breaks=[0, 1]), "The given breaks differ, but cost the same."),
        (score(5, 5, system_count=2), "The greedy breaks cost less only by ignoring"),
        (score(5, 5, 5, breaks=[0], overflow="allow"), "The given breaks leave 1 system overfull."),
        (score(5, 5, breaks=[0], system_count=3), "Optimal breaking finds no layout."),
    ],
)
def test_the_comparison_claims_no_more_than_is_so(document, verdict):
    assert summary_of(document).splitlines()[-1].startswith(verdict)


def test_labels_and_remarks():
    document = score(5, 5, 13, 4, overflow="allow", last_system="ragged")
    for stack, label in zip(document["stacks"], ("upbeat", 1, 2, "2a"), strict=True):
        stack["label"] = label
    document["stacks"][3] |= {"mark": "B", "section": {"title": "Trio"}}
    rows = cells(summary_of(document))[3:6]
    assert [row[2] for row in rows] == ["upbeat–1", "2", "2a"]
    assert rows[1][-1].startswith("OVERFULL by 2")
    assert rows[2][-1] == "Trio, mark B, ragged"


def test_pages_and_their_turns():
    document = score(*[10] * 4, page={"height": 10, "system_height": 8})
    document["stacks"][3]["rest"] = 4.5
    rows = cells(summary_of(document))
    assert rows[0] == ["4 measures on 4 systems and 4 pages"]
    first = next(index for index, row in enumerate(rows) if row[0] == "Page") + 1
    assert [row[:5] for row in rows[first : first + 2]] == [
        ["1", "right", "1", "1", "80%"],
        ["2", "left", "1", "2", "80%"],
    ]
    assert ["turn" in row[-1] for row in rows[first : first + 4]] == [True, False, True, False]
    assert rows[first][-1].endswith("no rest to turn in (hurried)")
    assert rows[first + 2][-1].endswith("4.5 s to turn")


@pytest.mark.parametrize(
    ("kind", "parts", "words"),
    [
        ("paragraph", "lines", "There was nothing so very"),
        ("lyrics", "lines", "Sah ein Knab ein Rös-lein"),
        ("galley", "columns", "block 11"),
        ("text", "columns", "The Rabbit"),
    ],
)
def test_the_other_kinds_have_a_row_for_each_line_or_column(kind, parts, words):
    _, table, *rest = summary_of(DOCUMENTS[kind]).split("\n\n")
    count = len(solve(DOCUMENTS[kind])[parts])
    assert [row[0] for row in cells(table)[1:]] == [str(number + 1) for number in range(count)]
    assert words in table
    assert [row[0] for row in cells(rest[-1])[1:]] == ["Optimal", "Greedy"]


def test_a_title_cannot_command_the_terminal():
    assert summary_of(score(5, title="a\x1b[2J\nb\u202e\ud800")).startswith("a[2J b: 1 measure on 1 system\n")


def test_figures():
    numbers = ("404/9", "1234567891/1000", "1/80", "0", "-25", "1" + "0" * 5000, "1/" + "3" * 5000)
    assert list(map(figure, numbers)) == [
        "44.89",
        "1,234,568",
        "0.0125",
        "0",
        "-25",
        "1.000e+5000",
        "3.000e-5000",
    ]
    assert list(map(change, ("9/8", "1", "1/2"))) == ["+12.5%", "0%", "-50.0%"]
