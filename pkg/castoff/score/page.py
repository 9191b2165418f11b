"""The page that a score is set on, and the controls of the second pass. Checked once, on the way in."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Literal, get_args

from castoff.choices import one_of
from castoff.errors import InputError, quoted
from castoff.exact import ZERO, Number, non_negative, positive, readable, whole
from castoff.systems.casting import MAX_REACH

LastPage = Literal["ragged", "full"]
FirstSide = Literal["right", "left", "either"]
HeightFunction = Callable[[int, int], Number]

_set = object.__setattr__


@dataclass(frozen=True, slots=True, init=False)
class Margins:
    """The paper that is left blank on each side."""

    top: Fraction
    bottom: Fraction
    left: Fraction
    right: Fraction

    def __init__(
        self, *, top: Number = ZERO, bottom: Number = ZERO, left: Number = ZERO, right: Number = ZERO
    ) -> None:
        for name, value in (("top", top), ("bottom", bottom), ("left", left), ("right", right)):
            _set(self, name, non_negative(value, name))


@dataclass(frozen=True, slots=True, init=False)
class Page:
    """Everything that decides a score's pages. docs/score-pages.md gives the meaning of each control.

    A page that is x% empty costs x² demerits, and the default costs are set against that: a turn with no
    rest is as bad as half a page left empty, and a stray system as a page that is 70% empty.
    """

    height: Fraction
    margins: Margins
    title_height: Fraction
    system_height: Fraction | None
    system_heights: tuple[Fraction, ...] | HeightFunction | None
    gap: Fraction | None
    min_gap: Fraction | None
    max_gap: Fraction | None
    min_systems: int | None
    max_systems: int | None
    systems_per_page: int | None
    page_count: int | None
    max_pages: int | None
    last_page: LastPage
    first_side: FirstSide
    reach: int
    turn_time: Fraction
    turn_cost: Fraction
    stray_cost: Fraction
    page_cost: Fraction
    spacing_weight: Fraction

    def __init__(
        self,
        height: Number,
        *,
        margins: Number | Margins = ZERO,
        title_height: Number = ZERO,
        system_height: Number | None = None,
        system_heights: Iterable[Number] | HeightFunction | None = None,
        gap: Number | None = None,
        min_gap: Number | None = None,
        max_gap: Number | None = None,
        min_systems: int | None = None,
        max_systems: int | None = None,
        systems_per_page: int | None = None,
        page_count: int | None = None,
        max_pages: int | None = None,
        last_page: LastPage = "ragged",
        first_side: FirstSide = "right",
        reach: int = 1,
        turn_time: Number = 3,
        turn_cost: Number = 2_500,
        stray_cost: Number = 5_000,
        page_cost: Number = ZERO,
        spacing_weight: Number = 1,
    ) -> None:
        def keep(check: Callable[[Number, str], object], **values: Number) -> None:
            for name, value in values.items():
                _set(self, name, check(value, name))

        def optional(check: Callable[[Number, str], object], **values: Number | None) -> None:
            for name, value in values.items():
                _set(self, name, None if value is None else check(value, name))

        keep(positive, height=height, turn_time=turn_time)
        keep(non_negative, title_height=title_height, spacing_weight=spacing_weight)
        keep(non_negative, turn_cost=turn_cost, stray_cost=stray_cost, page_cost=page_cost)
        optional(positive, system_height=system_height)
        optional(non_negative, gap=gap, min_gap=min_gap, max_gap=max_gap)
        optional(_count, min_systems=min_systems, max_systems=max_systems, systems_per_page=systems_per_page)
        optional(_count, page_count=page_count, max_pages=max_pages)
        _set(self, "margins", _margins(margins))
        _set(self, "system_heights", _system_heights(system_heights))
        _set(self, "last_page", one_of(last_page, "last_page", get_args(LastPage)))
        _set(self, "first_side", one_of(first_side, "first_side", get_args(FirstSide)))
        _set(self, "reach", whole(reach, "reach", 0, MAX_REACH))
        _check_room(self)
        _check_order(self, "min_gap", "gap", "max_gap")
        _check_order(self, "min_systems", "systems_per_page", "max_systems")
        _check_order(self, "page_count", "max_pages")

    @property
    def room(self) -> Fraction:
        """The height between the margins."""
        return self.height - self.margins.top - self.margins.bottom


def _count(value: Number, name: str) -> int:
    return whole(value, name, 1)


def _margins(value: Number | Margins) -> Margins:
    if isinstance(value, Margins):
        return value
    width = non_negative(value, "margins")
    return Margins(top=width, bottom=width, left=width, right=width)


def _system_heights(
    value: Iterable[Number] | HeightFunction | None,
) -> tuple[Fraction, ...] | HeightFunction | None:
    if value is None or callable(value):
        return value
    if isinstance(value, str | bytes | dict) or not isinstance(value, Iterable):
        message = f"system_heights must list a height for each system, not {quoted(value)}"
        raise InputError(message, ("system_heights",))
    heights = []
    for index, height in enumerate(value):
        try:
            heights.append(positive(height, "its height"))
        except InputError as error:
            raise InputError(f"System {index + 1}: {error}", ("system_heights", index)) from None
    return tuple(heights)


def _check_room(page: Page) -> None:
    if page.room <= 0:
        raise InputError(f"The margins leave nothing of a page {readable(page.height)} high", ("margins",))
    if page.title_height >= page.room:
        raise InputError(
            f"A title {readable(page.title_height)} high leaves nothing of the {readable(page.room)} "
            "between the margins",
            ("title_height",),
        )


def _check_order(page: Page, *names: str) -> None:
    given = [(name, value) for name in names if (value := getattr(page, name)) is not None]
    for (name, value), (other, limit) in pairwise(given):
        if value > limit:
            raise InputError(f"{name} {readable(value)} is above {other} {readable(limit)}", (name,))
