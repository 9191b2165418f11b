"""An edit against a fresh run of the same score."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from random import Random
from statistics import median

from bench.measure import best_times, duration, table
from bench.support.stacks import WIDTH, equal_stacks, random_stack, random_stacks
from castoff import Editor, Score, optimal

SIZE = 8000
Edits = Iterator[Callable[[], object]]


def run(quick: bool) -> None:
    header = ("Edits", "Fresh run", "Median edit", "Times faster", "Target", "Slowest tenth from")
    table(f"Edits in {SIZE:,} stacks", header, _rows(30 if quick else 200))


def _rows(count: int) -> Iterator[Sequence[object]]:
    varied, blank = Score(random_stacks(SIZE), WIDTH), Score(equal_stacks(SIZE), WIDTH)
    for name, score, edits, target in (
        ("Dragging a break", varied, _dragging_a_break, "30"),
        ("Dragging a stack's width", varied, _dragging_a_width, "30"),
        ("Change, insert or delete at random places", varied, _anywhere, "10"),
        ("Dragging a break, equal stacks", blank, _dragging_a_break, ""),
        ("At random places, equal stacks", blank, _anywhere, ""),
    ):
        editor, times, fresh = Editor(score), [], []
        for step, edit in zip(range(count), edits(editor), strict=False):
            start = time.process_time()
            edit()
            times.append(time.process_time() - start)
            if step % (count // 5) == 0:
                fresh += best_times(partial(optimal, editor.score), repeats=1)
        if editor.layout.breaks != optimal(editor.score).breaks:
            raise AssertionError("The editor and a fresh run disagree")
        whole, typical, slow = median(fresh), median(times), sorted(times)[count * 9 // 10]
        yield name, duration(whole), duration(typical), f"{whole / typical:.0f}", target, duration(slow)


def _dragging_a_break(editor: Editor) -> Edits:
    breaks = editor.layout.breaks
    source = breaks[len(breaks) // 2]
    while True:
        for offset in (1, 2, 3, 2, 1, -1, -2, -3, -2, -1):
            yield partial(editor.move_break, source, source + offset, gesture="drag")


def _dragging_a_width(editor: Editor) -> Edits:
    for hundredths in range(1500, 6000, 13):
        yield partial(editor.change, SIZE // 2, ideal_override=f"{hundredths}/100", gesture="drag")


def _anywhere(editor: Editor) -> Edits:
    rng = Random(0)
    while True:
        at, stack = rng.randrange(len(editor.score.stacks)), random_stack(rng)
        yield rng.choice(
            [
                partial(editor.change, at, min=stack.min, ideal=stack.ideal),
                partial(editor.insert, at, [stack]),
                partial(editor.delete, at, at + 1),
            ]
        )
