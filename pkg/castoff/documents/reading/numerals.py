"""Written numbers as plain JSON data that keeps them exactly, in Python and in JavaScript."""

import re
from decimal import Decimal

# A float gives back every integer up to this, and every decimal of so many digits.
_SAFE_INTEGER = 2**53
_SAFE_LENGTH = 15
_SHORT_DECIMAL = re.compile(r"[+-]?[0-9.]{1,40}(?:[eE][+-]?[0-9]{1,2})?")


def integer(text: str) -> int | str:
    """A written integer. One that JavaScript would round stays text."""
    if len(text) <= _SAFE_LENGTH or (len(text) < 20 and abs(int(text)) < _SAFE_INTEGER):
        return int(text)
    return text


def decimal(text: str) -> float | str:
    """A written decimal: a float if that prints as the same number, and otherwise the text."""
    if len(text) <= _SAFE_LENGTH and "e" not in text and "E" not in text:
        return float(text)
    if _SHORT_DECIMAL.fullmatch(text) and Decimal(repr(float(text))) == Decimal(text):
        return float(text)
    return text
