"""JSON with exact numbers. Comments and trailing commas are allowed, and a repeated key is not.

The standard library parses. It keeps no places, so those are found afterwards, when an error needs one.
"""

import json
import re
from collections.abc import Iterator
from functools import partial
from itertools import accumulate
from typing import Any

from castoff.documents.reading.limits import MAX_NESTING, MAX_VALUES, TOO_DEEP, TOO_MANY_VALUES
from castoff.documents.reading.numerals import decimal, integer
from castoff.documents.reading.places import Places, error_at, line_and_column
from castoff.errors import InputError, Path, quoted

_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
# A string or comment that is never closed runs to its end, so that no scan reads the same text twice.
_ANY_STRING = re.compile(_STRING + "?")
_EXTRA = re.compile(rf"({_STRING}?)|//[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)|[\u00a0\u2000-\u200b\u202f\f\v]")
_TRAILING_COMMA = re.compile(rf"({_STRING}?|[\[{{,]\s*+,)|,(?=\s*+[\]}}])")
_STRUCTURE = re.compile(rf"({_STRING}?)(\s*+:)?|[\[\]{{}}]")
_BETWEEN = re.compile(r"[ \t\n]*+[,:]?[ \t\n]*+")
_SPACE = re.compile(r"\s*")
_WORD = re.compile(r"[^\s,:\[\]{}]{1,50}|.", re.DOTALL)
_DEPTH_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_CONSTANTS = {"NaN": "NaN", "Infinity": "inf", "-Infinity": "-inf"}


class _RepeatedKeyError(Exception):
    pass


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise _RepeatedKeyError
    return found


_READER = json.JSONDecoder(
    object_pairs_hook=_object, parse_int=integer, parse_float=decimal, parse_constant=_CONSTANTS.get
)
_SKIPPER = json.JSONDecoder(parse_int=len)


def read_json(text: str) -> tuple[list[Any], Places]:
    """The values at the top of `text`, of which JSON Lines has many."""
    text = _strict(text)
    values = []
    offset = _after(_SPACE, text, 0)
    try:
        while offset < len(text):
            value, offset = _READER.raw_decode(text, offset)
            values.append(value)
            offset = _after(_BETWEEN, text, offset)
    except json.JSONDecodeError as error:
        raise _syntax_error(text, error) from None
    except _RepeatedKeyError:
        raise _repeated_key(text) from None
    return values, partial(_offset_of, text)


def _after(pattern: re.Pattern[str], text: str, offset: int) -> int:
    match = pattern.match(text, offset)
    return match.end() if match else offset


def _strict(text: str) -> str:
    """`text` with spaces for what strict JSON forbids, once it is known to be within the limits."""
    skeleton = _ANY_STRING.sub("0", text)
    if _EXTRA.search(skeleton):
        text = _EXTRA.sub(_blank, text)
        skeleton = _ANY_STRING.sub("0", text)
    brackets = skeleton.encode("ascii", "ignore").translate(_DEPTH_STEPS, _NOT_BRACKETS)
    if skeleton.count(",") + len(brackets) // 2 > MAX_VALUES:
        raise InputError(TOO_MANY_VALUES)
    if max(accumulate(memoryview(brackets).cast("b")), default=0) > MAX_NESTING:
        offset = next((match.start() for match, opened in _walk(text) if len(opened) > MAX_NESTING), 0)
        raise error_at(text, offset, TOO_DEEP)
    return _TRAILING_COMMA.sub(_blank, text) if re.search(r",\s*+[\]}]", skeleton) else text


def _blank(match: re.Match[str]) -> str:
    return match[1] or re.sub(r"[^\n]", " ", match[0])


def _walk(text: str) -> Iterator[tuple[re.Match[str], list[int]]]:
    """Each string and bracket, with the offsets of the brackets that are open after it."""
    opened: list[int] = []
    for match in _STRUCTURE.finditer(text):
        if match[0] in ("[", "{"):
            opened.append(match.start())
        elif match[0] in ("]", "}"):
            del opened[-1:]
        yield match, opened


def _repeated_key(text: str) -> InputError:
    keys: dict[int, set[str]] = {}
    for match, opened in _walk(text):
        if match[0] == "{":
            keys[len(opened)] = set()
        elif match[2]:
            key = json.loads(match[1])
            if key in keys[len(opened)]:
                break
            keys[len(opened)].add(key)
    return error_at(text, match.start(), f"The key {quoted(key)} appears twice in one object. Keep one")


def _syntax_error(text: str, error: json.JSONDecodeError) -> InputError:
    offset = error.pos
    if not text[offset:].strip():
        unclosed = [0]
        for _, opened in _walk(text):
            unclosed = opened or [0]
        line, _ = line_and_column(text, unclosed[-1])
        message = f'The text ends before the "{text[unclosed[-1]]}" on line {line} is closed'
        return error_at(text, len(text.rstrip()), f"{message}. Is part of it missing?")
    return error_at(text, offset, f"This is not valid JSON: {_fault(text, offset, error.msg)}")


def _fault(text: str, offset: int, complaint: str) -> str:
    """Why the parser stopped, in words that say what to type."""
    word = text[offset : _after(_WORD, text, offset)]
    after_digit = text[offset - 1 : offset].isdigit()
    if complaint.startswith("Unterminated") or ("control" in complaint and word == "\n"):
        return "this text has no closing quote"
    if "control" in complaint:
        return r"a tab inside quotes must be written \t"
    if "escape" in complaint:
        return r"a backslash inside quotes must be written \\"
    if word[0] in "'‘’“”„«":
        return f'keys and text need straight double quotes ("), not {word[0]}'
    if word[0] == "/" and after_digit:
        return 'a fraction needs quotes, as in "25/2"'
    if re.fullmatch(r"\d,\d", text[offset - 2 : offset + 1]):
        return "write a decimal with a point, as in 12.5"
    if "property name" in complaint:
        return f"expected a key in double quotes, not {quoted(word)}"
    if "':'" in complaint:
        return f"expected a colon after the key, not {quoted(word)}"
    if (after_digit and word[0] not in '"{}[]:') or re.match(r"[+.]\d", word):
        return "write a number as in 12, 0.5 or -3, with no unit and no leading zero"
    if "','" in complaint:
        return f"expected a comma or the matching bracket before {quoted(word)}"
    return f"expected a value, not {quoted(word)}"


def _offset_of(text: str, path: Path) -> int | None:
    place = None
    inner, in_object = _after(_SPACE, text, 0), False
    for step in path:
        member = next((found for found in _members(text, inner, in_object) if found[0] == step), None)
        if member is None:
            break
        _, place, value = member
        if text[value] not in "[{":
            break
        inner, in_object = _after(_SPACE, text, value + 1), text[value] == "{"
    return place


def _members(text: str, offset: int, in_object: bool) -> Iterator[tuple[str | int, int, int]]:
    """The key or index of each member from `offset` on, where it starts, and where its value starts."""
    index = 0
    while offset < len(text) and text[offset] not in "]}":
        key: str | int = index
        start = offset
        if in_object:
            key, offset = _SKIPPER.raw_decode(text, offset)
            offset = _after(_BETWEEN, text, offset)
        yield key, start, offset
        offset = _after(_BETWEEN, text, _SKIPPER.raw_decode(text, offset)[1])
        index += 1
