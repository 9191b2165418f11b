"""Discretionaries spelt out as boxes, glue and penalties, for line breakers that know only those."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from castoff.errors import InputError
from castoff.exact import ZERO
from castoff.lines.items import NO_BREAK, Box, Discretionary, Glue, Item, Part, Penalty


def plain_items(items: Iterable[Item]) -> list[Box | Glue | Penalty]:
    """Items with the same breaks and demerits, and no discretionary.

    A discretionary becomes its pre-break content, a penalty, glue that cancels, and its post-break content.
    The glue is no-break − pre-break − post-break, in width, stretch and shrink, and a break discards it.
    Any of the three may come out negative.
    """
    given = list(items)
    plain: list[Box | Glue | Penalty] = []
    for index, item in enumerate(given):
        if not isinstance(item, Discretionary):
            plain.append(item)
            continue
        plain += _kept(item.pre_break)
        plain.append(Penalty(0, item.cost, item.flagged))
        if index + 1 < len(given):
            plain.append(_cancellation(item, index))
            if item.post_break:
                plain += _kept(item.post_break)
            if isinstance(given[index + 1], Glue):
                plain.append(Penalty())
    return plain


def _kept(parts: Iterable[Part]) -> Iterator[Box | Glue | Penalty]:
    """The parts, guarded so that none is discarded and none is a place to break."""
    yield NO_BREAK
    for part in parts:
        if isinstance(part, Glue):
            yield NO_BREAK
        yield part


def _cancellation(item: Discretionary, index: int) -> Glue:
    width = stretch = shrink = ZERO
    for sign, parts in ((1, item.no_break), (-1, item.pre_break + item.post_break)):
        for part in parts:
            width += sign * part.width
            if isinstance(part, Glue):
                stretch += sign * _finite(part.stretch, index)
                shrink += sign * part.shrink
    return Glue(width, stretch, shrink)


def _finite(stretch: Fraction | None, index: int) -> Fraction:
    if stretch is None:
        raise InputError(f"Item {index + 1}: infinite stretch cannot be cancelled", ("items", index))
    return stretch
