import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from castoff import solve
from castoff.commands import layout as command
from castoff.exact import from_exact_text
from tests.cli.support import SAMPLES, TABLE, layout, run

SONG = SAMPLES / "schubert-erlkoenig.json"


def test_json_is_the_result_of_solve():
    assert run("layout", SONG, "--json").json == solve(json.loads(SONG.read_bytes()))


@pytest.mark.parametrize(
    "data",
    [
        b'[{"min": 4, "ideal": 5}, {"min": 4, "ideal": 5.0}, {"min": 4, "ideal": "10/2"}]',
        b"[{:min 4 :ideal 5N} {:min 4 :ideal 5.0M} {:min 4 :ideal 10/2}]",
        "Für Elise\nIdeal;Min\n5;4\n5,0;4\n5;4\n".encode("cp1252"),
        "4\t5\r\n4\t5\r\n4\t5\r\n".encode("utf-16"),
    ],
)
def test_every_format_comes_through_standard_input(data):
    result = layout("--width", 10, "--json", stdin=data).json
    assert (result["breaks"], result["cost"]) == ([0, 2], "25")


def test_no_layout_exits_with_1_and_names_the_measure():
    outcome = layout("--width", 9.5)
    assert (outcome.code, outcome.out) == (1, "")
    assert "Measure 4" in outcome.err.title()
    assert "needs 10" in outcome.err


def test_bad_input_exits_with_2_and_points_at_its_cell(tmp_path):
    path = tmp_path / "song.csv"
    path.write_text("ideal,min\n12,8\n14,19\n")
    outcome = run("layout", path, "--width", 40)
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.splitlines() == [
        f"castoff: {path}:3:4: Row 3, measure 2: min 19 is above ideal 14",
        "    14,19",
        "       ^",
    ]


def test_a_syntax_error_shows_its_line_too():
    outcome = layout(stdin='{"width": 10,\n "stacks": [{"min": 1/2}]}')
    assert outcome.err.splitlines()[1:] == ['     "stacks": [{"min": 1/2}]}', " " * 25 + "^"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "usage"),
        (["layout"], "Name the file"),
        (["layout", "--svg", "out.svg"], "Name the file"),
        (["layout", "missing.csv"], "Cannot read missing.csv: no such file"),
        (["layout", SAMPLES], "it is a folder"),
        (["layout", "-"], "gives no width. Add one, as in --width"),
        (["layout", "-", "--widht", "3"], "--widht"),
        (["layout", "-", "--json", "--svg"], "cannot share"),
        (["layout", "-", "--svg", "missing/out.svg"], "its folder does not exist"),
    ],
)
def test_a_wrong_command_exits_with_2(arguments, words):
    outcome = run(*arguments, stdin=TABLE)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_help_and_version():
    assert "--last-system" in run("layout", "--help").out
    assert run("--version").out.startswith("castoff ")


def test_a_fault_of_our_own_is_not_blamed_on_the_input(monkeypatch):
    monkeypatch.setattr(command, "solve", lambda _: 1 / 0)
    monkeypatch.delenv("CASTOFF_DEBUG", raising=False)
    outcome = layout("--width", 40)
    assert outcome.code == 70
    assert "a fault in castoff" in outcome.err


def test_svg_goes_to_a_file_or_to_standard_output(tmp_path):
    printed = run("layout", SONG, "--svg").out
    assert ElementTree.fromstring(printed).tag.endswith("svg")
    assert run("layout", "--svg", SONG).out == printed
    outcome = run("layout", SONG, "--svg", tmp_path / "song.svg")
    assert outcome.out.startswith("Erlkönig: 148 measures")
    assert (tmp_path / "song.svg").read_text("utf-8") == printed
    assert os.listdir(tmp_path) == ["song.svg"]


@pytest.mark.parametrize(
    ("source", "target", "width"), [("a", "a", 40), ("a", "b.csv", 40), ("a", "c.svg", 1)]
)
def test_no_file_is_lost(tmp_path, source, target, width):
    for name in (source, target):
        (tmp_path / name).write_text(TABLE)
    assert run("layout", tmp_path / source, "--width", width, "--svg", tmp_path / target).code != 0
    assert (tmp_path / target).read_text() == TABLE


def test_a_terminal_without_accents_gets_near_spellings():
    text = run("layout", SONG, encoding="ascii").out
    assert text.startswith("Erlkonig")
    assert " 1-5 " in text


def test_a_cost_of_thousands_of_digits_comes_out():
    table = "".join(f"1,{10**12 + 7 * index}\n" for index in range(700))
    arguments = ("--width", 3 * 10**12, "--max-stacks", 2)
    result = layout(*arguments, "--json", stdin=table).json
    assert len(result["cost"]) > 2 * 4300
    assert from_exact_text(result["cost"]) == sum(from_exact_text(each["cost"]) for each in result["systems"])
    assert "1.750e+26" in layout(*arguments, stdin=table).out


@pytest.mark.native
def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "castoff", "layout", SONG],
        stdout=writer,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": str(SAMPLES.parents[1] / "pkg")},
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(("encoding", "warns"), [("utf-8", False), ("utf-16", False), ("cp1252", True)])
def test_a_guessed_code_page_is_announced_where_words_matter(encoding, warns):
    outcome = layout("--text", stdin="Röslein auf der Heiden".encode(encoding))
    assert "Röslein" in outcome.out
    assert ("Windows-1252" in outcome.err) == warns
