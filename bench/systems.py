"""`distribute` against the ADR's pseudocode, how it grows, and what each control costs."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

from bench.measure import best_times, duration, peak_bytes, shared_data, table
from bench.support.adr import adr_breaks
from bench.support.stacks import WIDTH, equal_stacks, random_stacks
from castoff import Preferences, Stack, distribute

Row = Sequence[object]


def run(quick: bool) -> None:
    sizes = (80, 800, 8000) if quick else (800, 8000, 80000)
    header = ("Score", "ADR pseudocode", "`distribute`", "Times faster", "Target")
    table("Against the baseline", header, _against_baseline(quick))
    header = ("Stacks", "Time", "Growth (target ≤ 13)", "Peak memory", "Growth (target ≤ 12)")
    table("Growth", header, _growth(sizes))
    table("Controls, on 800 stacks", ("Control", "Time", "Times the plain run", "Target"), _controls())


def _race(scores: Sequence[tuple[list[Stack], Fraction]], repeats: int) -> Row:
    found: dict[str, object] = {}

    def baseline() -> None:
        found["theirs"] = [adr_breaks(stacks, width) for stacks, width in scores]

    def ours() -> None:
        layouts = [distribute(stacks, width) for stacks, width in scores]
        found["ours"] = [(layout.breaks, layout.cost) for layout in layouts]

    slow, *fast = best_times(baseline, ours, ours, ours, repeats=repeats)
    if found["ours"] != found["theirs"]:
        raise AssertionError("The baseline and distribute disagree")
    return duration(slow), duration(min(fast)), f"{slow / min(fast):.0f}"


def _against_baseline(quick: bool) -> Iterator[Row]:
    yield "800 random stacks", *_race([(random_stacks(800), WIDTH)], 5), "60; aim 100"
    if not quick:
        yield "8,000 random stacks", *_race([(random_stacks(8000), WIDTH)], 2), "100"
    yield "800 equal stacks", *_race([(equal_stacks(800), WIDTH)], 3), ""
    if folder := shared_data("stacks"):
        # The pseudocode knows no fixed widths but the gutter, and mishandles that, so both go without.
        documents = [json.loads(path.read_text("utf-8")) for path in sorted(folder.glob("*.json"))]
        scores = [
            ([Stack(s["min"], s["ideal"]) for s in d["stacks"]], Fraction(d["width"])) for d in documents
        ]
        count = sum(len(stacks) for stacks, _ in scores)
        yield f"{len(scores)} real scores, {count:,} stacks", *_race(scores, 3), ""


def _growth(sizes: Sequence[int]) -> Iterator[Row]:
    for name, make in (("random", random_stacks), ("equal", equal_stacks)):
        works = [partial(distribute, make(size), WIDTH) for size in sizes]
        times, peaks = best_times(*works, repeats=5), [peak_bytes(work) for work in works]
        names, memory = [f"{size:,} {name}" for size in sizes], [f"{peak / 1e6:.2f} MB" for peak in peaks]
        yield from zip(names, map(duration, times), _steps(times), memory, _steps(peaks), strict=True)


def _steps(figures: Sequence[float]) -> list[str]:
    return ["", *(f"{large / small:.1f}" for small, large in pairwise(figures))]


def _controls() -> Iterator[Row]:
    stacks = random_stacks(800)
    marked = [replace(stack, mark="A") if index % 16 == 0 else stack for index, stack in enumerate(stacks)]
    plain: Callable[..., object] = partial(distribute, stacks, WIDTH)
    controls: dict[str, dict[str, Any]] = {
        "Elastic spacing": {"spacing": "elastic"},
        "`compression_weight`": {"compression_weight": 3},
        "`preferred_bars`": {"preferred_bars": 8},
        "`evenness`": {"evenness": "1/10"},
        "`system_count`, two more": {"system_count": len(distribute(stacks, WIDTH).breaks) + 2},
    }
    works: dict[str, Callable[[], object]] = {name: partial(plain, **keys) for name, keys in controls.items()}
    wishes = Preferences(rehearsal_marks=True, short_systems=True, stranded_pickups=True)
    works["All `preferences`"] = partial(distribute, marked, WIDTH, preferences=wishes)
    for name, work in works.items():
        base, time = best_times(plain, work, repeats=7)
        yield name, duration(time), f"{time / base:.1f}", "at most 3" if name == "Elastic spacing" else ""
