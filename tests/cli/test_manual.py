"""docs/cli.md against the command itself."""

import re
import shlex

import pytest

from castoff.commands.controls import GROUPS
from tests.cli.support import SAMPLES, run

ROOT = SAMPLES.parents[1]
MANUAL = (ROOT / "docs" / "cli.md").read_text("utf-8")


def test_every_flag_is_in_the_manual():
    flags = {control.flag for group in GROUPS.values() for control in group}
    assert set(re.findall(r"`(--[a-z-]+)", MANUAL)) == flags | {"--json", "--svg", "--text"}


@pytest.mark.parametrize(
    ("command", "shown"),
    re.findall(r"castoff (layout web/.*)\n((?:[A-Z][^`]*)?)", MANUAL),
    ids=lambda text: text[:60],
)
def test_the_examples_run_as_shown(command, shown, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, path, *flags = shlex.split(command)
    outcome = run(name, ROOT / path, *flags)
    assert outcome.code == 0
    assert shown in ("", outcome.out)
