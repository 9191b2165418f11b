import doctest
import json
import re
from pathlib import Path

import pytest

from castoff import solve
from castoff.documents.score import STACK_KEYS
from castoff.systems.score import CONTROL_NAMES

pytestmark = pytest.mark.native

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/api.md", "docs/editing.md"])
def test_the_examples_print_what_they_show(page):
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S))
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, page, page, 0))
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_model_page_has_every_key():
    text = (ROOT / "docs" / "model.md").read_text("utf-8")
    result = solve(json.loads(re.search(r"```json\n(.*?)```", text, re.S)[1]))
    keys = {*STACK_KEYS, *CONTROL_NAMES, *result, *result["systems"][0]} - {"max_width"}
    assert {key for key in keys if f"`{key}`" not in text} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], target
