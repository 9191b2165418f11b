import json
from itertools import pairwise
from pathlib import Path

import pytest

from castoff import solve
from castoff.documents.score import read_request
from tests.systems import twin

SAMPLES = Path(__file__).resolve().parents[2] / "web" / "samples"


@pytest.mark.parametrize("spacing", ["proportional", "elastic"])
def test_twelve_works_match_an_independent_solver(shared_data, spacing):
    expected = json.loads((shared_data / "stacks-expected.json").read_text("utf-8"))
    assert len(expected) == 12
    for name, answers in expected.items():
        document = json.loads((shared_data / "stacks" / f"{name}.json").read_text("utf-8"))
        result = solve({**document, "spacing": spacing})
        assert {"breaks": result["breaks"], "cost": result["cost"]} == answers[spacing], name


@pytest.mark.parametrize("spacing", ["proportional", "elastic"])
def test_erlkoenig_matches_a_plain_search(spacing):
    document = json.loads((SAMPLES / "schubert-erlkoenig.json").read_text("utf-8")) | {"spacing": spacing}
    score, best = read_request(document).score, {0: (0, [])}
    for end in range(1, len(score.stacks) + 1):
        systems = {start: twin.set_system(score, start, end) for start in range(max(0, end - 10), end)}
        cost, start = min((best[s][0] + own, -s) for s, (over, own, *_) in systems.items() if not over)
        best[end] = cost, [*best[-start][1], -start]
    cost, breaks = best[len(score.stacks)]
    result = solve(document)
    assert max(b - a for a, b in pairwise(breaks)) < 10
    assert (result["breaks"], result["cost"]) == (breaks, str(cost))
