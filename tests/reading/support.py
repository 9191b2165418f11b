from fractions import Fraction

import pytest

from castoff.documents.reading import read_document
from castoff.errors import InputError


def widths(data):
    """The min, ideal and gutter of each stack that `data` holds."""
    stacks = read_document(data).document["stacks"]
    return [tuple(Fraction(str(stack.get(key, 0))) for key in ("min", "ideal", "gutter")) for stack in stacks]


def refusal(data):
    with pytest.raises(InputError) as caught:
        read_document(data)
    return caught.value


def place_of(text, *path):
    """The text from where an error at `path` points to the end of its line."""
    error = read_document(text).locate(InputError("wrong", path))
    return error.line and text.split("\n")[error.line - 1][error.column - 1 :]
