"""The `page` of a score document, and the result of a score that has one."""

from collections.abc import Mapping
from dataclasses import fields as dataclass_fields
from fractions import Fraction

from castoff.documents.fields import Json, as_list, fields, inside
from castoff.documents.score_result import layout_json
from castoff.exact import exact_text
from castoff.score import Margins, Page, PagedLayout, Placement, SetPage, Turn, cast_off
from castoff.systems import Layout, Score
from castoff.systems.score import MAX_STACKS

_PAGE_KEYS = [field.name for field in dataclass_fields(Page)]
_MARGIN_KEYS = [field.name for field in dataclass_fields(Margins)]


def solve_pages(score: Score, raw: object, layout: Layout | None = None) -> Json:
    """The result of a score on the page `raw`. A `layout` fixes the systems."""
    return paged_json(cast_off(score, read_page(raw), layout=layout))


def read_page(raw: object) -> Page:
    """A document's `page`."""
    with inside("page"):
        found = fields(raw, _PAGE_KEYS, required=("height",))
        if isinstance(found.get("margins"), Mapping):
            with inside("margins"):
                found["margins"] = Margins(**fields(found["margins"], _MARGIN_KEYS))
        if "system_heights" in found:
            as_list(found["system_heights"], "system_heights", MAX_STACKS)
        return Page(**found)


def paged_json(paged: PagedLayout) -> Json:
    """A paged layout as plain data."""
    result = layout_json(paged.layout)
    for system, placement in zip(result["systems"], paged.placements, strict=True):
        system.update(_plain(placement))
    result["pages"] = [_plain(page) for page in paged.pages]
    result["turns"] = [_plain(turn) for turn in paged.turns]
    result["page_demerits"] = exact_text(paged.demerits)
    return result


def _plain(value: Placement | SetPage | Turn) -> Json:
    entries = ((field.name, getattr(value, field.name)) for field in dataclass_fields(value))
    return {name: exact_text(entry) if type(entry) is Fraction else entry for name, entry in entries}
