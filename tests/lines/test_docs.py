import json
import re
from pathlib import Path

import pytest

from castoff import solve

pytestmark = pytest.mark.native


@pytest.mark.parametrize("page", ["lines.md", "text.md"])
def test_the_examples_run(page):
    text = (Path(__file__).resolve().parents[2] / "docs" / page).read_text("utf-8")
    examples, names = re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S), {}
    assert {language for language, _ in examples} == {"python", "json"}
    for language, code in examples:
        if language == "python":
            exec(code, names)
        else:
            assert solve(json.loads(code))["breaks"]
