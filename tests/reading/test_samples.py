"""The sample scores, and the examples in docs/formats.md."""

import json
import re
from pathlib import Path

import pytest

from castoff import solve
from castoff.documents.reading import read_document
from castoff.documents.reading.tables.names import COLUMNS, SETTINGS
from castoff.documents.score import STACK_KEYS
from castoff.systems.score import CONTROL_NAMES

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "web" / "samples"
INDEX = json.loads((SAMPLES / "index.json").read_bytes())


@pytest.mark.parametrize(
    "entry", [each for each in INDEX if "composer" in each], ids=lambda entry: entry["file"]
)
def test_a_sample_is_credited_and_gives_the_same_layout_as_a_table(entry):
    document = read_document((SAMPLES / entry["file"]).read_bytes()).document
    assert (document["title"], document["meta"]["composer"]) == (entry["title"], entry["composer"])
    assert "OpenScore" in document["meta"]["source"]
    keys = ("postamble", "ideal", "min", "preamble", "gutter")
    rows = [[entry["title"]], ["Width", document["width"]], [], ["Bar", *keys]]
    for number, stack in enumerate(document["stacks"], 1):
        rows.append(
            [number, *(f"{stack[key]:,}".replace(",", ".") + ",0" if key in stack else "" for key in keys)]
        )
    table = "\r\n".join(";".join(map(str, row)) for row in rows).encode("cp1252")
    assert solve(read_document(table).document) == solve(document)


def test_the_examples_of_the_manual_are_read():
    examples = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs" / "formats.md").read_text("utf-8"), re.DOTALL)
    readings = list(map(read_document, examples))
    assert [reading.format for reading in readings] == ["json", "table", "edn"]
    for reading in readings:
        assert solve({"width": 40} | reading.document)["breaks"] == [0]


def test_a_table_can_hold_every_key_of_one_value():
    assert set(COLUMNS) == {*STACK_KEYS, "label", "title", "meta"}
    assert set(CONTROL_NAMES) - set(SETTINGS) == {"locks", "preferences", "penalty", "max_width"}
