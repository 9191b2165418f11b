"""A score's stacks as parallel lists of integers, which is the form that the searches read fastest."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from operator import mul, truediv

from castoff.exact import MAX_MAGNITUDE, ZERO, common_unit, scaled
from castoff.systems.model import Stack
from castoff.systems.preferences import mark_reward
from castoff.systems.score import Score

# What a barline permits.
FREE, FORCED, PREVENTED = 0, 1, 2


@dataclass(frozen=True, slots=True)
class Columns:
    """One entry per stack, each depending on that stack alone. Lengths are whole numbers of 1/`unit`."""

    unit: int
    narrowest: int  # no min is below this
    credit: float  # no toll is below minus this
    mins: list[int]
    ideals: list[int]
    squares: list[int]
    ratios: list[float]  # min / ideal, correctly rounded
    leads: list[int]  # gutter + preamble
    tails: list[int]  # postamble
    tolls: list[float]  # what it costs to start a system here
    permits: bytearray
    notable: bytearray  # 1 where a section starts or a page break is forced


def toll(score: Score, stack: Stack) -> Fraction:
    """What it costs to start a system at `stack`."""
    return stack.penalty - mark_reward(score) if stack.mark else stack.penalty


def gutter(score: Score, stack: Stack) -> Fraction:
    """The gutter that `stack` reserves at the start of a system."""
    return ZERO if score.courtesy == "none" else stack.gutter


def measured(score: Score, stacks: Sequence[Stack], unit: int = 1) -> Columns:
    """The columns of `stacks`, in the least multiple of `unit` that makes every length whole."""
    size = len(stacks)
    least = [stack.min.as_integer_ratio() for stack in stacks]
    wanted = [stack.ideal.as_integer_ratio() for stack in stacks]
    tolls, permits, notable = [0.0] * size, bytearray(size), bytearray(size)
    lengths = [score.width, score.last_width, score.max_width, score.indent]
    denominators = {unit}
    fixed = []
    for index, stack in enumerate(stacks):
        if stack.gutter is not ZERO or stack.preamble is not ZERO or stack.postamble is not ZERO:
            fixed.append(index)
            denominators.update((stack.gutter.denominator, stack.preamble.denominator))
            denominators.add(stack.postamble.denominator)
        if stack.min_override is not None or stack.ideal_override is not None:
            least[index], wanted[index] = (width.as_integer_ratio() for width in stack.widths)
        if stack.penalty is not ZERO or stack.mark:
            tolls[index] = float(toll(score, stack))
        if stack.break_:
            permits[index] = FORCED if stack.break_ == "force" else PREVENTED
        if stack.section or stack.page_break == "force":
            notable[index] = 1
            lengths += [stack.section.indent, stack.section.last_width] if stack.section else []
    denominators.update(length.denominator for length in lengths if isinstance(length, Fraction))
    unit = common_unit(denominators | {pair[1] for pair in least} | {pair[1] for pair in wanted})

    mins = [numerator * (unit // denominator) for numerator, denominator in least]
    ideals = [numerator * (unit // denominator) for numerator, denominator in wanted]
    leads, tails = [0] * size, [0] * size
    for index in fixed:
        stack = stacks[index]
        leads[index] = scaled(gutter(score, stack), unit) + scaled(stack.preamble, unit)
        tails[index] = scaled(stack.postamble, unit)
    squares, ratios = list(map(mul, ideals, ideals)), list(map(truediv, mins, ideals))
    narrowest, credit = min(mins, default=unit * MAX_MAGNITUDE), max(0.0, -min(tolls, default=0.0))
    return Columns(
        unit, narrowest, credit, mins, ideals, squares, ratios, leads, tails, tolls, permits, notable
    )


def patched(columns: Columns, start: int, end: int, patch: Columns) -> Columns:
    """`columns` with `patch`, which is in the same unit, in place of start..end-1."""
    lists = []
    for field in fields(Columns)[3:]:
        column, entries = getattr(columns, field.name), getattr(patch, field.name)
        if column[start:end] != entries:
            column = column.copy()
            column[start:end] = entries
        lists.append(column)
    return Columns(
        columns.unit, min(columns.narrowest, patch.narrowest), max(columns.credit, patch.credit), *lists
    )
