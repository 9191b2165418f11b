import gzip
import json
from fractions import Fraction

import pytest

from castoff import InputError, NoLayoutError, solve
from castoff.documents.galley import read_galley, read_settings
from castoff.pages import paginate

TEXT = {"type": "text", "height": 8.5, "depth": 3.5}


def variants(*blocks):
    return {"type": "variants", "paths": [{"blocks": list(blocks)}]}


def test_a_galley_document_gives_plain_exact_data():
    longer = {"cost": 5, "blocks": [TEXT, {"type": "break", "stretch": 2, "label": "mine"}, TEXT]}
    choice = {"type": "variants", "paths": [{"blocks": [TEXT]}, longer]}
    galley = [choice, {"type": "break", "penalty": -10_000}, TEXT]
    result = solve({"column_height": 21.5, "variation_weight": 0.1, "column_cost": 1, "galley": galley})
    assert json.loads(json.dumps(result)) == result
    assert result["demerits"] == str(Fraction(25, 2) ** 2 + 2 + Fraction(1, 2))
    assert (result["variants"], result["breaks"]) == ([{"at": [0], "path": 1}], [[1]])
    assert result["columns"][0]["blocks"][1] == {"at": [0, 1, 2], "y": "13", "height": "17/2", "depth": "7/2"}


def nested(depth):
    block = TEXT
    for _ in range(depth):
        block = variants(block)
    return block


@pytest.mark.parametrize(
    ("changes", "message", "path"),
    [
        (
            {"galley": [TEXT, {"type": "text", "hieght": 1}]},
            'Block 2: .*mean "height"',
            ("galley", 1, "hieght"),
        ),
        ({"galley": [{"height": 1}]}, "type is missing", ("galley", 0, "type")),
        ({"galley": [{"type": "glue"}]}, 'must be "text", "break" or "variants"', ("galley", 0, "type")),
        ({"galley": [{**TEXT, "depth": 1}, {**TEXT, "depth": True}]}, "a number", ("galley", 1, "depth")),
        ({"galley": [variants(7)]}, "Block 1: Path 1: Block 1", ("galley", 0, "paths", 0, "blocks", 0)),
        ({"galley": [{"type": "variants", "paths": []}]}, "paths is empty", ("galley", 0, "paths")),
        ({"spread": {"cost": 1}}, "spread: step is missing", ("spread", "step")),
        ({"last_column": "flush"}, '"ragged" or "full"', ("last_column",)),
    ],
)
def test_errors_say_where_and_why(changes, message, path):
    with pytest.raises(InputError, match=message) as caught:
        solve({"column_height": 30, "galley": [TEXT], **changes})
    assert caught.value.path == path


def test_variants_nest_up_to_the_limit():
    assert len(solve({"column_height": 30, "galley": [nested(32)]})["variants"]) == 32
    with pytest.raises(InputError, match="deeper than the limit of 32"):
        solve({"column_height": 30, "galley": [nested(400)]})


@pytest.mark.parametrize("novel", ["alice", pytest.param("dickens", marks=pytest.mark.native)])
def test_the_novels_in_all_eight_set_ups(shared_data, novel):
    cases = json.loads(gzip.decompress((shared_data / "galleys" / f"{novel}.json.gz").read_bytes()))
    assert len(cases) == 8
    for case in cases:
        galley, settings = read_galley(case["document"]["galley"]), read_settings(case["document"])
        if case["demerits"] is None:
            with pytest.raises(NoLayoutError):
                paginate(galley, **settings)
        else:
            found = paginate(galley, **settings)
            assert float(found.demerits) == pytest.approx(case["demerits"], rel=1e-12)
            assert found.live_states <= 1500
