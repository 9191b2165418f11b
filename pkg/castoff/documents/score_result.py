"""A layout as plain JSON data."""

from collections.abc import Iterable

from castoff.documents.fields import Json
from castoff.exact import exact_text
from castoff.systems import Layout


def layout_json(layout: Layout) -> Json:
    """The result of a score document that has no page."""
    breaks = layout.breaks
    systems = [system_json(layout, index) for index in range(len(breaks))]
    return {"breaks": breaks, "cost": exact_text(layout.cost), "systems": systems}


def system_json(layout: Layout, index: int) -> Json:
    """One entry of `systems`. Without pages, only the first system is at the top of one."""
    system = layout.system(index)
    return {
        "start": system.start,
        "end": system.end,
        "scale": exact_text(system.scale),
        "widths": [exact_text(width) for width in system.widths],
        "positions": [exact_text(position) for position in system.positions],
        "indent": exact_text(system.indent),
        "width": exact_text(system.width),
        "preamble": exact_text(system.preamble),
        "gutter": exact_text(system.gutter),
        "postamble": exact_text(system.postamble),
        "cost": exact_text(system.cost),
        "overflow": exact_text(system.overflow),
        "overfull": system.overfull,
        "ragged": system.ragged,
        "at_min": list(system.at_min),
        "courtesy": system.gutter > 0 and (layout.score.courtesy == "system" or index == 0),
    }


def nearby_json(layouts: Iterable[Layout], best: Layout) -> list[Json]:
    """The entries of `nearby`."""
    return [
        {
            "system_count": len(layout.breaks),
            "breaks": layout.breaks,
            "cost": exact_text(layout.cost),
            "extra_cost": exact_text(layout.cost - best.cost),
        }
        for layout in layouts
    ]
