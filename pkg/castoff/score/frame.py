"""A page's lengths with their defaults filled in, and the heights of a score's systems."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from castoff.errors import InputError
from castoff.exact import ZERO, positive
from castoff.score.page import HeightFunction, Page
from castoff.systems import Layout
from castoff.systems.score import nominal_width
from castoff.systems.wording import counted

# Five or six staff spaces on A4.
_GAP_OF_WIDTH = Fraction(1, 20)
# Further apart than this, systems no longer read as one page of music.
_MAX_GAP_OF_ROOM = Fraction(1, 4)

Heights = Callable[[int, int], Fraction]


@dataclass(frozen=True, slots=True)
class Frame:
    """`height_of(start, end)` is the height of a system."""

    page: Page
    gap: Fraction
    min_gap: Fraction
    max_gap: Fraction
    height_of: Heights


def frame_for(layout: Layout, page: Page) -> Frame:
    """The frame in which `layout`, or any alternative to it, is set."""
    gap = page.gap
    if gap is None:
        gap = max(_GAP_OF_WIDTH * nominal_width(layout.score), page.min_gap or ZERO)
        gap = gap if page.max_gap is None else min(gap, page.max_gap)
    return Frame(
        page=page,
        gap=gap,
        min_gap=gap if page.min_gap is None else page.min_gap,
        max_gap=max(gap, _MAX_GAP_OF_ROOM * page.room) if page.max_gap is None else page.max_gap,
        height_of=_heights(layout, page),
    )


def _heights(layout: Layout, page: Page) -> Heights:
    if callable(page.system_heights):
        return _checked(page.system_heights)
    if page.system_heights is not None:
        if len(page.system_heights) != len(layout.breaks):
            raise InputError(
                f"system_heights has {counted(len(page.system_heights), 'height')}, but the score has "
                f"{counted(len(layout.breaks), 'system')}. Give the breaks that were measured as well",
                ("page", "system_heights"),
            )
        listed = dict(zip(layout.breaks, page.system_heights, strict=True))
        return lambda start, _: listed[start]
    heights = []
    for index, stack in enumerate(layout.score.stacks):
        height = stack.height or page.system_height
        if height is None:
            raise InputError(
                f"Measure {index + 1} has no height. Give each stack one, or give the page a system_height",
                ("page", "system_height"),
            )
        heights.append(height)
    if all(height is heights[0] for height in heights):
        return lambda _start, _end: heights[0]
    return cache(lambda start, end: max(heights[start:end]))


def _checked(function: HeightFunction) -> Heights:
    @cache
    def height_of(start: int, end: int) -> Fraction:
        try:
            return positive(function(start, end), "a height")
        except InputError as error:
            message = f"system_heights({start}, {end}): {error}"
            raise InputError(message, ("page", "system_heights")) from None

    return height_of
