"""Pagination: the paper's Table 1 on two novels, how the search grows, and what pages add to a score.

A column is good below a badness of 2000 and ugly from 4000 on. Where a set-up has no solution, the columns
are those of its emergency result. Times are processor times of `paginate` on blocks already built, and
include placing every block. The yardstick is bench/support/plain_pages.py, which works in floats and finds
only the demerits. Live states are the most held at any one point of the galley.
"""

import gzip
import json
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from bench.measure import best_times, duration, shared_data, table
from bench.support.plain_pages import plain_demerits
from castoff import NoLayoutError, solve
from castoff.documents.galley import read_galley, read_settings
from castoff.pages import Block, Break, Pagination, Text, Variant, Variants, paginate

Json = dict[str, Any]
Row = tuple[object, ...]

MOST_STATES = 1_500
MOST_GROWTH = 13


def run(quick: bool) -> None:
    repeats = 1 if quick else 3
    if folder := shared_data("galleys"):
        for name in ("alice",) if quick else ("alice", "dickens"):
            cases = json.loads(gzip.decompress((folder / f"{name}.json.gz").read_bytes()))
            header = ("Set-up", "Columns", "Good", "Bad", "Ugly", "Live states", "Time")
            table(f"Pagination of {name.title()}", header, _set_ups(cases, repeats))
        [both] = [case["document"] for case in cases if case["flex"] and case["variants"] and case["spread"]]
        title = f"{name.title()} with variants, spreads and flexible space"
        table(title, ("Measure", "castoff", "Beside", "Ratio", "Target"), _targets(both, repeats))
    rows = (_crowded(count) for count in (10, 20, 40, 80, 160))
    table("Variants in one column", ("Sets", "Paths", "Live states", "Time"), rows)
    if folder := shared_data("stacks"):
        table("Score pages", ("Score", "Page", "Pages", "Time", "Without a page"), _scores(folder, repeats))


def _attempt(galley: list[Block], settings: Json) -> Pagination | None:
    try:
        return paginate(galley, **settings)
    except NoLayoutError:
        return None


def _row(name: str, document: Json, repeats: int) -> Row:
    galley, settings = read_galley(document["galley"]), read_settings(document)
    found = _attempt(galley, settings)
    if found is None:
        name, settings = f"{name}: no solution", {**settings, "overflow": "allow"}
        found = paginate(galley, **settings)
    [time] = best_times(partial(paginate, galley, **settings), repeats=repeats)
    grades = Counter(column.quality for column in found.columns)
    counts = len(found.columns), grades["good"], grades["bad"], grades["ugly"]
    return name, *counts, f"{found.live_states:,}", duration(time)


def _set_ups(cases: list[Json], repeats: int) -> Iterator[Row]:
    for case in cases:
        extensions = [name for name in ("variants", "spread") if case[name]]
        space = "flex" if case["flex"] else "strict"
        if not extensions:
            yield _row(f"greedy, {space}", {**case["document"], "method": "greedy"}, repeats)
        yield _row(f"{' and '.join(extensions) or 'base'}, {space}", case["document"], repeats)


def _targets(document: Json, repeats: int) -> Iterator[Row]:
    galley, settings = read_galley(document["galley"]), read_settings(document)
    found, (demerits, peak) = paginate(galley, **settings), plain_demerits(document)
    if demerits is None or abs(demerits - found.demerits) > 1e-9 * abs(demerits):
        raise AssertionError(f"the plain sweep finds {demerits}, not {float(found.demerits)}")
    states = found.live_states
    yield (
        "Live states, beside the plain sweep",
        f"{states:,}",
        f"{peak:,}",
        f"{states / peak:.2f}",
        f"at most {MOST_STATES:,} states",
    )
    once = partial(paginate, galley, **settings)
    ours, plain = best_times(once, partial(plain_demerits, document), repeats=repeats)
    yield "Time, beside the plain sweep", duration(ours), duration(plain), f"{ours / plain:.2f}", "below 1"
    tenfold, ours = best_times(partial(paginate, galley * 10, **settings), once, repeats=min(repeats, 2))
    yield (
        "Ten times the galley, beside once",
        duration(tenfold),
        duration(ours),
        f"{tenfold / ours:.1f}",
        f"at most {MOST_GROWTH}",
    )


def _crowded(count: int) -> Row:
    """Paragraphs of two, three or four lines, in columns that hold `count` of them."""
    line: list[Block] = [Text(9, 3), Break()]
    paragraph = Variants(Variant(line * lines, cost) for lines, cost in ((3, 0), (2, 700), (4, 300)))
    work = partial(paginate, [paragraph] * (count * 3), column_height=36 * count - 3, tolerance=0)
    return count, f"3^{count}", f"{work().live_states:,}", duration(best_times(work)[0])


def _scores(folder: Path, repeats: int) -> Iterator[Row]:
    """A4 at the width of the stacks. The rests are random: three barlines in ten have one."""
    for name in ("schubert-erlkoenig", "beethoven-grosse-fuge"):
        document, rng = json.loads((folder / f"{name}.json").read_bytes()), Random(1)
        resting = [
            s | {"rest": rng.choice([0.5, 1, 2, 4])} if rng.random() < 0.3 else s for s in document["stacks"]
        ]
        for label, stacks, height in (
            ("4 systems", document["stacks"], 5_500),
            ("12 systems, with rests", resting, 1_400),
        ):
            paged = document | {"stacks": stacks, "page": {"height": 28_000, "system_height": height}}
            times = best_times(partial(solve, paged), partial(solve, document), repeats=3 * repeats)
            yield document["title"], label, len(solve(paged)["pages"]), *map(duration, times)
