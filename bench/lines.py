"""Line breaking beside npm's tex-linebreak 0.9.0 under Node, and what pruning saves.

Both sides get the same items, with tex-linebreak's two ratio options set to the tolerance. Times are the
least processor time of several rounds, the sides taking turns, and Node is warmed up first. "Breaking" is
`break_lines` on items that are already built, against `breakLines`. "Whole document" is `solve`, which also
checks every item and writes every position as an exact string, against `breakLines` and `positionItems`.
Live nodes are the most that could still start a line at any one breakpoint.
"""

import gzip
import json
import sys
from collections.abc import Iterator
from typing import Any

from bench.measure import best_times, duration, shared_data, table
from castoff.documents.paragraph import read_items, solve_paragraph
from castoff.lines import Paragraph, break_lines
from castoff.lines.ruler import Ruler
from castoff.lines.search import search
from tests.lines import tex_linebreak

SETS = ("alice", "run-2000", "run-20000")
# Node's compiler has settled after this many rounds of a short set.
WARM_ROUNDS = 8


def run(quick: bool) -> None:
    folder = shared_data("paragraphs")
    if folder is None:
        return
    sets = {
        name: [
            case["document"]
            for case in json.loads(gzip.decompress((folder / f"{name}.json.gz").read_bytes()))
        ]
        for name in SETS
    }
    header = ("Paragraphs", "Items", "Work", "castoff", "For each item", "tex-linebreak", "castoff takes")
    rows = (row for name, documents in sets.items() for row in _speed(name, documents, quick))
    table("Line breaking", header, rows)
    header_ = ("Paragraphs", "Live nodes, pruned", "Unpruned", "Time, pruned", "Unpruned")
    table("Pruning", header_, (_pruning(name, sets[name]) for name in (SETS[:2] if quick else SETS)))


def _speed(name: str, documents: list[Any], quick: bool) -> Iterator[tuple[str, ...]]:
    built = [
        (read_items(document["items"]), document["width"], document["tolerance"]) for document in documents
    ]
    count = sum(len(items) for items, _, _ in built)
    with_node = sys.platform != "emscripten" and tex_linebreak.available()
    ours, theirs = [], []
    for _ in range(1 if quick else 3):
        ours.append(
            best_times(
                lambda: [break_lines(items, width, tolerance=most) for items, width, most in built],
                lambda: [solve_paragraph(document) for document in documents],
            )
        )
        if with_node:
            times = tex_linebreak.run(documents, 1 if name == "run-20000" else WARM_ROUNDS)
            theirs.append((times["breaking"], times["positioning"]))
    for column, work in enumerate(("Breaking", "Whole document")):
        mine = min(times[column] for times in ours)
        other = min((times[column] for times in theirs), default=None)
        beside = ("not run", "") if other is None else (duration(other), _factor(mine / other))
        yield name, f"{count:,}", work, duration(mine), f"{mine / count * 1e6:.2f} µs", *beside


def _factor(ratio: float) -> str:
    return f"{ratio:.2f} times as long" if ratio > 0.5 else f"1/{1 / ratio:.0f} as long"


def _pruning(name: str, documents: list[Any]) -> tuple[str, ...]:
    paragraphs = [Paragraph(read_items(d["items"]), d["width"], tolerance=d["tolerance"]) for d in documents]
    live = {}

    def sweep(prune: bool) -> None:
        live[prune] = max(search(Ruler(p, prune=prune), limit=sys.maxsize).live_nodes for p in paragraphs)

    pruned, unpruned = best_times(lambda: sweep(True), lambda: sweep(False), repeats=1)
    return name, f"{live[True]:,}", f"{live[False]:,}", duration(pruned), duration(unpruned)
