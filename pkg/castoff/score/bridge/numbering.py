"""Bar numbers as they are printed, which is how a musician names a place. The engine only counts stacks."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

from castoff.errors import CastoffError, InputError, quoted
from castoff.score.bridge.music import Bar
from castoff.score.bridge.preferences import movements

_MEASURES = re.compile(r"\b([Mm]easures?) ([0-9]+)(?:–([0-9]+))?")


def bar_numbers(bars: Sequence[Bar]) -> list[str]:
    """Each bar's number. One that comes back in another movement is given as `movement:bar`."""
    uses = Counter(bar.number for bar in bars)
    spans = list(pairwise([*movements(bars), len(bars)]))
    return [
        f"{movement}:{bar.number}" if uses[bar.number] > 1 and len(spans) > 1 else bar.number
        for movement, (start, end) in enumerate(spans, 1)
        for bar in bars[start:end]
    ]


def stack_at(number: str, numbers: Sequence[str]) -> int:
    """The index of the stack that has this bar number."""
    if numbers.count(number) == 1:
        return numbers.index(number)
    if number in numbers:
        raise InputError(f"More than one bar has the number {quoted(number)}")
    if alike := [known for known in numbers if known.partition(":")[2] == number]:
        raise InputError(f"More than one movement has a bar {quoted(number)}. Write {' or '.join(alike[:4])}")
    raise InputError(
        f"No measure starts at bar {quoted(number)}. The bars run from {quoted(numbers[0])} to "
        f"{quoted(numbers[-1])}, less those inside a multi-bar rest"
    )


@contextmanager
def with_bar_numbers(numbers: Sequence[str]) -> Iterator[None]:
    """Have the errors of a block name measures by their printed numbers."""

    def printed(found: re.Match[str]) -> str:
        counts = [int(count) for count in found.groups()[1:] if count]
        if not all(1 <= count <= len(numbers) for count in counts):
            return found[0]
        return f"{found[1]} {'–'.join(numbers[count - 1] for count in counts)}"

    try:
        yield
    except CastoffError as error:
        raise type(error)(_MEASURES.sub(printed, error.message), error.path) from None
