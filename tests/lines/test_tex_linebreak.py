"""Never worse than tex-linebreak 0.9.0, with both of its ratio options set to our tolerance."""

from dataclasses import fields
from random import Random

import pytest

from castoff.documents.paragraph import read_items
from castoff.lines import Paragraph, optimal
from tests.lines import tex_linebreak, twin
from tests.lines.samples import jumble, prose

pytestmark = pytest.mark.native


def spelt(item):
    names = [field.name for field in fields(item) if field.compare and field.name != "text"]
    values = {name: getattr(item, name) for name in names}
    numbers = {name: 10**6 if v is None else float(v) for name, v in values.items() if name != "flagged"}
    return {"type": type(item).__name__.lower(), **values, **numbers}


def random_document(rng, trial):
    if trial % 2:
        items, width = prose(rng, 40), rng.randint(35, 70)
    else:
        items = jumble(rng, 20, negative=trial % 10 == 0, discretionaries=False)
        width = rng.randint(6, 14)
    return {
        "items": [spelt(item) for item in items],
        # tex-linebreak does not repeat a list's last value.
        "width": rng.choice((width, [width - 3, width + 4, *[width] * len(items)])),
        "tolerance": rng.choice((1, 3, 8)),
        "flagged_demerits": rng.choice((0, 3000)),
        "fitness_demerits": rng.choice((0, 3000)),
    }


def test_never_worse():
    if not tex_linebreak.available():
        pytest.skip("needs Node and `npm ci`")
    rng, compared = Random(31), 0
    documents = [random_document(rng, trial) for trial in range(400)]
    for document, breaks in zip(documents, tex_linebreak.run(documents)["breaks"], strict=True):
        paragraph = Paragraph(**document | {"items": read_items(document["items"])}, overflow="allow")
        theirs = breaks and twin.price(paragraph, breaks)
        if theirs:
            ours = twin.price(paragraph, optimal(paragraph).breaks)
            assert (ours.fault, ours.demerits) <= (theirs.fault, theirs.demerits)
            if theirs.fault == (0, 0):
                compared += 1
                assert ours.demerits == theirs.demerits
    assert compared > 150
