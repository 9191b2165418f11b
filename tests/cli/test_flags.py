import shlex

import pytest

from castoff import solve
from castoff.commands.controls import GROUPS
from castoff.documents.reading import read_document
from tests.cli.support import TABLE, layout
from tests.report.documents import DOCUMENTS

SCORE = read_document(TABLE).document | {"width": 45}
SCORE["stacks"][4] |= {"mark": "A"}
SCORE["stacks"][0] |= {"gutter": 1}
# 45 is a quarter of the 180 mm between the margins.
A4 = {"height": "297/4", "margins": "15/4", "system_height": "22/4"}


def marked(**changes):
    return {
        "stacks": [stack | changes.get(f"m{index + 1}", {}) for index, stack in enumerate(SCORE["stacks"])]
    }


@pytest.mark.parametrize(
    ("flags", "keys"),
    [
        ("--width 121/2", {"width": 60.5}),
        ("--last-width 30 --indent 4", {"last_width": 30, "indent": 4}),
        ("--system-count 5 --last-system ragged", {"system_count": 5, "last_system": "ragged"}),
        ("--greedy", {"method": "greedy"}),
        ("--breaks 9,3,6", {"breaks": [0, 2, 5, 8]}),
        ("--lock 2-3,7 --lock 8-10", {"locks": [[1, 3], [6, 7], [7, 10]]}),
        (
            "--force 3,4 --prevent 9",
            marked(m3={"break": "force"}, m4={"break": "force"}, m9={"break": "prevent"}),
        ),
        ("--pages", {"page": A4}),
        ("--page-break 4", marked(m4={"page_break": "force"}) | {"page": A4}),
        (
            "--systems-per-page 2 --first-side left",
            {"page": A4 | {"systems_per_page": 2, "first_side": "left"}},
        ),
        ("--page-height 30 --system-height 9", {"page": A4 | {"height": 30, "system_height": 9}}),
        ("--prefer rehearsal-marks", {"preferences": {"rehearsal_marks": True}}),
        ("--set preferences.rehearsal_marks=500", {"preferences": {"rehearsal_marks": 500}}),
        ("--set locks=[[0,2]]", {"locks": [[0, 2]]}),
    ],
)
def test_flags_do_what_their_keys_do(flags, keys):
    result = layout("--json", *flags.split(), stdin=SCORE).json
    assert result == solve(SCORE | keys)
    assert result != solve(SCORE)


def test_a_flag_overrides_the_document_and_null_removes_a_key():
    assert layout("--json", "--set", "max_stacks=null", stdin=SCORE | {"max_stacks": 1}).json == solve(SCORE)
    greedy = solve(SCORE | {"method": "greedy"})
    assert layout("--json", "--greedy", stdin=SCORE | {"breaks": [0, 4, 8]}).json == greedy


@pytest.mark.parametrize(
    "control",
    [control for group in GROUPS.values() for control in group if control.path],
    ids=lambda control: control.flag,
)
def test_every_flag_names_a_key_that_some_engine_knows(control):
    name = control.path[-1]
    values = control.value if isinstance(control.value, tuple) else ["wrong"]
    for value in values:
        outcomes = (layout(control.flag, value, "--json", stdin=document) for document in DOCUMENTS.values())
        assert any(
            f"{name} must" in outcome.err if value == "wrong" else outcome.code == 0 for outcome in outcomes
        )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--width 0", "--width: width must be above 0"),
        ("--width 12cm", '--width: width must be a number such as 12, 12.5 or "25/2", not "12cm"'),
        ("--width 1e999999999", "--width: width has an exponent past the limit"),
        ("--force 13", '--force takes measures from 1 to 12, not "13"'),
        ("--breaks 0,4", '--breaks takes measures from 1 to 12, not "0"'),
        ("--force ''", "--force takes measures"),
        ("--force 3 --prevent 3", "Measure 3 is in both"),
        ("--lock 5-2", "ends before it starts"),
        ("--lock 5..8", "as in 5-8"),
        ("--greedy --breaks 4", "not both"),
        ("--prefer marks", '"rehearsal-marks"'),
        ("--set evenness", "KEY=VALUE"),
        ("--set eveness=1", '--set: unknown key "eveness". Did you mean "evenness"?'),
        ("--set width.left=1", "Cannot set"),
        ("--set locks=[[0,2]", "--set: The text ends before"),
        ("--looseness 1", "--looseness does not apply to a score document"),
    ],
)
def test_a_wrong_flag_is_named(flags, words):
    outcome = layout(*shlex.split(flags), stdin=SCORE)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.parametrize("flags", ["--pages", "--page-count 2", "--evenness 1", "--force 2", "--lock 1-2"])
def test_a_flag_for_scores_is_refused_on_a_paragraph(flags):
    outcome = layout(*flags.split(), stdin=DOCUMENTS["paragraph"])
    assert outcome.code == 2
    assert outcome.err.startswith(f"castoff: {flags.split()[0]} ")


def test_prose_is_set_with_text():
    prose = "# Ünë\n\n" + "\n\n".join(["The quick brown fox jumps over the lazy dog. " * 6] * 8)
    result = layout(
        "--text", "--width", 40, "--lines-per-column", 20, "--json", stdin=prose.encode("utf-16")
    ).json
    lines = [line["text"] for column in result["columns"] for line in column["lines"]]
    assert " ".join(lines).split() == prose.split()[1:]
    assert max(map(len, lines)) <= 40
    assert result["page_count"] > 1
    assert "add --text" in layout(stdin=prose).err
    assert layout("--text", "--column-height", 30, "--json", stdin=prose).json["columns"][0]["height"] == "30"
