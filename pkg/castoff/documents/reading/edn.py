"""EDN, as Clojure prints it: `[{:min 17/2 :ideal 12N :gutter 0N :measure-index 0}]`.

Keywords become text, with underscores for the hyphens of a key, and ratios stay text.
"""

import json
import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any

from castoff.documents.reading.limits import (
    MAX_NESTING,
    MAX_VALUES,
    TOO_DEEP,
    TOO_MANY_STACKS,
    TOO_MANY_VALUES,
)
from castoff.documents.reading.numerals import decimal, integer
from castoff.documents.reading.places import Places, error_at, line_and_column
from castoff.errors import InputError, Path, quoted
from castoff.systems.score import MAX_STACKS

Token = re.Match[str]

# A "#" before a brace opens a set, a map with a namespace (#:stack{...}) or a record (#my.Stack{...}).
_TOKEN = re.compile(
    r"""(?:[\s,'\u200b]++|;[^\n]*+)*+(?:
      (?P<atom>(?:\#\#|(?!\#))[^\s,;"\[\]{}()]++)
    | (?P<discard>\#_)
    | (?P<open>[\[{(]|\#[^\s,;"\[\]{}()]*+\ ?\{)
    | (?P<close>[\]})])
    | (?P<string>"(?:[^"\\]++|\\.)*+")
    | (?P<end>\Z)
    | (?P<other>.[\w./-]*+))""",
    re.VERBOSE | re.DOTALL,
)
_INTEGER = re.compile(r"([+-]?(?:0|[1-9][0-9]*))[NM]?")
_DECIMAL = re.compile(r"([+-]?[0-9]+(?=[.eE])(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?)M?")
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_CONSTANTS = {"nil": None, "true": True, "false": False, "##Inf": "inf", "##-Inf": "-inf", "##NaN": "NaN"}
_SYNONYMS = {"min_width": "min", "ideal_width": "ideal", "gutter_width": "gutter"}


def read_edn(text: str) -> tuple[list[Any], Places]:
    """The values at the top of `text`."""
    if text.count(":ideal ") > MAX_STACKS:
        raise InputError(TOO_MANY_STACKS)
    if 2 * text.count("{") + text.count("[") + text.count(" :") > MAX_VALUES:
        raise InputError(TOO_MANY_VALUES)
    return _Parser(text).members(None, ()), partial(_offset_of, text)


def _offset_of(text: str, path: Path) -> int | None:
    parser = _Parser(text, path)
    parser.members(None, ())
    return parser.place


def _start(token: Token) -> int:
    return token.start(token.lastgroup or 0)


@lru_cache(maxsize=4096)
def _atom(word: str) -> Any:
    if match := _INTEGER.fullmatch(word):
        return integer(match[1])
    if match := _DECIMAL.fullmatch(word):
        return decimal(match[1])
    if re.match(r"[+-]?0[0-9]+N?$", word):
        raise InputError(f"{quoted(word)} starts with a zero, which Clojure reads as octal. Drop the zero")
    return _CONSTANTS.get(word, word.removeprefix(":"))


@lru_cache(maxsize=256)
def _key(keyword: str) -> str:
    name = keyword.rpartition("/")[2].lstrip(":").removesuffix("?").replace("-", "_")
    return _SYNONYMS.get(name, name)


class _Parser:
    """One pass over a text. It notes in `place` where the longest existing start of `wanted` lies."""

    def __init__(self, text: str, wanted: Path = ()) -> None:
        self.text = text
        self.tokens = _TOKEN.finditer(text)
        self.wanted = wanted
        self.place: int | None = None
        self.count = 0
        self.has_definition = False

    def fail(self, token: Token, message: str) -> InputError:
        return error_at(self.text, _start(token), message)

    def starts(self, opener: Token | None, path: Path) -> Iterator[Token]:
        """The first token of each member, up to the closer of `opener`. The caller reads the member."""
        closer = opener and _CLOSERS[opener[0][-1]]
        discards = 0
        for token in self.tokens:
            kind = token.lastgroup
            self.count += 1
            if self.count > MAX_VALUES:
                raise InputError(TOO_MANY_VALUES)
            if kind == "close" or kind == "end":
                if token["close"] != closer:
                    raise self.unbalanced(opener, token)
                if discards:
                    raise self.fail(token, "#_ needs a value after it")
                return
            if kind == "discard":
                discards += 1
            elif discards:
                discards -= 1
                self.value(token, (*path, "#_"))
            else:
                yield token

    def unbalanced(self, opener: Token | None, token: Token) -> InputError:
        if opener is None:
            return self.fail(token, f'This "{token["close"]}" closes nothing')
        bracket = f'the "{opener[0][-1]}" on line {line_and_column(self.text, _start(opener))[0]}'
        if token["close"]:
            return self.fail(token, f'This "{token["close"]}" does not match {bracket}')
        return self.fail(token, f"The text ends before {bracket} is closed. Is part of it missing?")

    def value(self, token: Token, path: Path) -> Any:
        kind = token.lastgroup
        if kind == "atom":
            try:
                return _atom(token["atom"])
            except InputError as error:
                raise self.fail(token, error.message) from None
        if kind == "string":
            try:
                return json.loads(token["string"], strict=False)
            except ValueError:
                raise self.fail(token, r"A backslash inside quotes must be written \\") from None
        if kind == "other":
            if token["other"][0] == '"':
                raise self.fail(token, "This text has no closing quote")
            raise self.fail(token, f"castoff cannot read the tag {quoted(token['other'])}")
        if len(path) > MAX_NESTING:
            raise self.fail(token, TOO_DEEP)
        if token["open"] == "#{":
            raise self.fail(token, "A set has no order. Use a vector, as in [1 2]")
        return self.entries(token, path) if token["open"][-1] == "{" else self.members(token, path)

    def members(self, opener: Token | None, path: Path) -> Any:
        values: list[Any] = []
        starts = self.starts(opener, path)
        for token in starts:
            if token["atom"] == "def" and opener and opener["open"] == "(" and not values:
                return self.definition(token, starts, path)
            values.append(self.member(token, token, (*path, len(values))))
        return values

    def definition(self, word: Token, starts: Iterator[Token], path: Path) -> Any:
        """`(def stacks [...])` means the collection that follows its name."""
        if self.has_definition:
            raise self.fail(word, "The text holds more than one def. Give one document at a time")
        self.has_definition = True
        value = []
        for token in starts:
            if token["open"]:
                if token["open"] == "(" and "'" not in token[0]:
                    raise self.fail(token, "castoff reads data, and cannot run this code")
                value = self.value(token, path)
        return value

    def entries(self, opener: Token, path: Path) -> dict[str, Any]:
        found: dict[str, Any] = {}
        starts = self.starts(opener, path)
        for token in starts:
            if token["string"]:
                key = self.value(token, path)
            elif (word := token["atom"] or "").startswith(":"):
                key = word[1:] if "meta" in path else _key(word)
            else:
                word = quoted(token[token.lastgroup or 0])
                raise self.fail(
                    token, f"Expected a key such as :min, not {word}. Is a value missing before it?"
                )
            if key in found:
                raise self.fail(token, f"The key {quoted(key)} appears twice in one map. Keep one")
            if (value := next(starts, None)) is None:
                raise self.fail(token, f"The key {quoted(key)} has no value")
            found[key] = self.member(token, value, (*path, key))
        if "measure_index" in found and isinstance(meta := found.get("meta", {}), dict):
            found["meta"] = meta | {"measure_index": found.pop("measure_index")}
        return found

    def member(self, first: Token, value: Token, path: Path) -> Any:
        if self.wanted and path == self.wanted[: len(path)]:
            self.place = _start(first)
        return self.value(value, path)
