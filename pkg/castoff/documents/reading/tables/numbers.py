"""Numbers as spreadsheets write them: `12,5`, `1 200`, `1.200,5`, `12 1/2`.

`1,200` and `1.200` can each mean two things. The other cells of the table settle which, or else nothing
is guessed.
"""

import re
from collections.abc import Iterable

from castoff.documents.reading.numerals import decimal, integer
from castoff.errors import InputError

MARKS = {"point": ".", "comma": ","}

_TIDY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u2044": "/", "\u200b": None, "\ufeff": None}
    | dict.fromkeys("\u00a0\u2009\u202f", " ")
    | {chr(ord(character) + 0xFEE0): character for character in "0123456789.,+-/"}  # Full-width forms.
)
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_PLAIN = re.compile(r"[+-]?(?=[.,]?[0-9])[0-9]*(?P<mark>[.,])?[0-9]*(?P<power>[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<group>[., '_])[0-9]{3}(?:(?P=group)[0-9]{3})*"
    r"(?:(?!(?P=group))(?P<mark>[.,])[0-9]+)?"
)
_FRACTION = re.compile(r"([+-]?)(?:([0-9]{1,30}) +)?([0-9]{1,30}) */ *([0-9]{1,30})")
# Longer cells are left to the engine, which names its limit on digits.
_LONGEST = 120


def _tidy(cell: str) -> str:
    if len(cell) > _LONGEST:
        return ""
    # A spreadsheet keeps 25/2 from turning into a date by writing '25/2 or ="25/2".
    return (cell if cell.isascii() else cell.translate(_TIDY)).lstrip("='").strip('" ')


def is_number(cell: str) -> bool:
    """Whether a cell holds a number under some convention."""
    text = _tidy(cell)
    return any(pattern.fullmatch(text) for pattern in (_PLAIN, _GROUPED, _FRACTION))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells use beyond doubt."""
    marks = set()
    for text in map(_tidy, cells):
        if text.isdigit() or _AMBIGUOUS.fullmatch(text):
            continue
        if match := _PLAIN.fullmatch(text):
            marks.add(match["mark"])
        elif match := _GROUPED.fullmatch(text):
            marks.add(match["mark"] or {".": ",", ",": "."}.get(match["group"]))
    return marks & {".", ","}


def number(cell: str, marks: set[str], usual: str | None) -> int | float | str:
    """The value of a cell, or its text if it is no number. `usual` is a mark that needs no evidence."""
    text = _tidy(cell)
    if doubtful := _AMBIGUOUS.fullmatch(text):
        mark = doubtful[1]
        if len(marks) != 1 and (marks or mark != usual):
            raise InputError(
                f'"{text}" could mean {text.replace(mark, "")} or the decimal {text.replace(",", ".")}. '
                'Add the row "decimal: point" or "decimal: comma" above the table'
            )
        if marks and mark not in marks:
            text = text.replace(mark, "")
    elif match := _GROUPED.fullmatch(text):
        text = text.replace(match["group"], "")
    if match := _PLAIN.fullmatch(text):
        return decimal(text.replace(",", ".")) if match["mark"] or match["power"] else integer(text)
    if match := _FRACTION.fullmatch(text):
        sign, whole, numerator, denominator = match.groups("0")
        return f"{sign}{int(whole) * int(denominator) + int(numerator)}/{denominator}"
    return cell
