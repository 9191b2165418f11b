"""Text to rows of cells, for every way in which cells are kept apart."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from castoff.documents.reading.limits import MAX_COLUMNS, MAX_VALUES, TOO_MANY_VALUES
from castoff.documents.reading.places import error_at

SPACES = " "
# In the order in which they are tried: a table that holds a tab is hardly separated by its commas.
SEPARATORS = ("\t", ";", "|", ",", SPACES)

_QUOTED = r'"((?:[^"]++|"")*+)"'
_WORD = re.compile(r'"((?:[^"\n]++|"")*+)"(?!\S)|(?:\S|(?<=\d)[\u00a0\u202f](?=\d{3}(?!\d)))++')
_PHRASE = re.compile(r'"((?:[^"\n]++|"")*+)"(?!\S)|\S++(?: \S++)*+')
# A row takes about as long to read as this many cells.
_ROW_WEIGHT = 6
_RULE = re.compile(r"[-=+|:\s]*+")


@dataclass(frozen=True, slots=True)
class Row:
    """The trimmed cells of one row, and the offset in the text at which each starts."""

    cells: list[str]
    offsets: list[int]

    def filled(self) -> list[str]:
        """The cells that hold something."""
        return [cell for cell in self.cells if cell]


def rows_of(text: str, separator: str, offset: int = 0) -> Iterator[Row]:
    """The rows from `offset` on, less the empty ones and the rules of a drawn table."""
    blank = re.compile(rf"(?:[\s{separator}]*\n)?")
    cell = re.compile(rf" *+(?:{_QUOTED} *+(?![^{separator}\n])|[^{separator}\n]*+)")
    budget = MAX_VALUES
    while offset < len(text):
        if text[offset].isspace() or text[offset] == separator:
            offset = _end_of(blank, text, offset)
        end = text.find("\n", offset)
        end = len(text) if end < 0 else end
        line = text[offset:end]
        if separator == SPACES:
            row = words_of(text, offset, end)
        elif '"' in line:
            row, end = _quoted_row(text, offset, cell)
        else:
            row = _plain_row(line.rstrip(separator), offset, separator)
        budget -= len(row.cells) + _ROW_WEIGHT
        if budget < 0:
            raise error_at(text, offset, TOO_MANY_VALUES)
        if any(row.cells[MAX_COLUMNS:]):
            message = (
                f"This row has more cells than the limit of {MAX_COLUMNS}. Give each measure a row of its own"
            )
            raise error_at(text, offset, message)
        if any(row.cells) and not (("--" in line or "==" in line) and _RULE.fullmatch("".join(row.cells))):
            yield row
        offset = end + 1


def _end_of(pattern: re.Pattern[str], text: str, offset: int) -> int:
    match = pattern.match(text, offset)
    return match.end() if match else offset


def words_of(text: str, start: int, end: int, *, phrases: bool = False) -> Row:
    """The cells of a line of aligned columns. With `phrases`, it takes two spaces to end a cell."""
    row = Row([], [])
    for match in (_PHRASE if phrases else _WORD).finditer(text, start, end):
        row.cells.append(match[0] if match[1] is None else match[1].replace('""', '"'))
        row.offsets.append(match.start())
        if len(row.cells) > MAX_COLUMNS:
            break
    return row


def _plain_row(line: str, offset: int, separator: str) -> Row:
    row = Row([], [])
    for cell in line.split(separator, MAX_COLUMNS):
        trimmed = cell.lstrip()
        row.cells.append(trimmed.rstrip())
        row.offsets.append(offset + len(cell) - len(trimmed))
        offset += len(cell) + 1
    return row


def _quoted_row(text: str, offset: int, cell: re.Pattern[str]) -> tuple[Row, int]:
    """A row whose cells may hold separators and line ends, and the offset at which it ends."""
    row = Row([], [])
    while match := cell.match(text, offset):
        content = match[0] if match[1] is None else match[1].replace('""', '"')
        if "\n" in content and re.search(r"\n.*\d[\t;|,] ?\d", content[:2000]):
            raise error_at(
                text, offset, "This quote is not closed in its row, and would swallow the next one"
            )
        if len(row.cells) < MAX_COLUMNS or content.strip():
            row.cells.append(content.strip())
            row.offsets.append(offset)
        offset = match.end()
        if text[offset : offset + 1] in ("", "\n") or len(row.cells) > MAX_COLUMNS:
            break
        offset += 1
    return row, offset
