"""A typeface to stand in for the user's, of which only the widths are known."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from castoff.documents.fields import Json
from castoff.report.wording import size

# The average width of a letter in ems.
_SERIF_LETTER, _TYPEWRITER_LETTER = 0.47, 0.6
_SAMPLED = 2000


@dataclass(frozen=True, slots=True)
class Face:
    """`em` is in the result's units, and None if there is no text to judge by."""

    em: float | None
    is_typewriter: bool


def face_for(pieces: Iterable[Json]) -> Face:
    """The face in which these pieces of text have about their widths."""
    texts = (piece for piece in pieces if piece.get("text", "").strip())
    measured = [(size(piece["width"]), len(piece["text"])) for piece in islice(texts, _SAMPLED)]
    width = sum(width for width, _ in measured)
    if width <= 0:
        return Face(None, False)
    letter = width / sum(length for _, length in measured)
    is_typewriter = all(abs(width / length - letter) < letter / 100 for width, length in measured)
    return Face(letter / (_TYPEWRITER_LETTER if is_typewriter else _SERIF_LETTER), is_typewriter)
