"""The paper that `castoff layout` assumes for input that describes none."""

from contextlib import suppress
from fractions import Fraction

from castoff.documents.fields import Json
from castoff.errors import InputError
from castoff.exact import exact_text, positive

# A4 with margins of 15 mm and a piano system of 22 mm, as shares of the 180 mm left for a system's width.
_HEIGHT, _MARGIN, _SYSTEM = Fraction(297, 180), Fraction(15, 180), Fraction(22, 180)
# In characters of a typewriter. The lines are ragged, as typed ones are.
_TYPESCRIPT = {
    "char_width": 1,
    "line_height": 2,
    "width": 60,
    "lines_per_column": 40,
    "indent": 3,
    "ragged": 12,
}


def on_a4(document: Json) -> Json:
    """The score with what its `page` lacks taken from A4, at the scale that its width implies."""
    page, stacks = document.get("page"), document.get("stacks")
    if not isinstance(page, dict) or not isinstance(stacks, list):
        return document
    shares = {"height": _HEIGHT, "margins": _MARGIN}
    is_measured = all(isinstance(stack, dict) and stack.get("height") is not None for stack in stacks)
    if not is_measured and "system_heights" not in page:
        shares["system_height"] = _SYSTEM
    with suppress(InputError):  # The engine names a bad width.
        width = positive(document.get("width"), "width")
        page = {key: exact_text(share * width) for key, share in shares.items()} | page
    return document | {"page": page}


def typescript(prose: str, has_height: bool) -> Json:
    """A text document for `prose`. It leaves the height of a column out if that is given elsewhere."""
    return _TYPESCRIPT | {"paragraphs": prose} | ({"lines_per_column": None} if has_height else {})
