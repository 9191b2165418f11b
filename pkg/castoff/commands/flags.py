"""The engine's controls as flags. Each sets a key of the document, which the engine then checks."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Iterator
from typing import Any

from castoff.documents.fields import Json
from castoff.documents.reading.json_text import read_json
from castoff.errors import CastoffError, InputError, Path, quoted

# The flag, the key that it sets, its value (a name, or the words allowed), and its help.
_VALUES: tuple[tuple[str, Path, str | tuple[str, ...], str], ...] = (
    ("--width", ("width",), "W", "the width of a system or line, in the units of the input"),
    ("--last-width", ("last_width",), "W", "the width of the final system"),
    ("--indent", ("indent",), "W", "what the first system loses"),
    ("--spacing", ("spacing",), ("proportional", "elastic"), "how a system shares out its room"),
    ("--last-system", ("last_system",), ("justified", "ragged"), "whether the final system is stretched"),
    ("--systems", ("system_count",), "N", "use exactly N systems"),
    ("--min-bars", ("min_bars",), "N", "at least N bars on a system"),
    ("--max-bars", ("max_bars",), "N", "at most N bars on a system"),
    ("--evenness", ("evenness",), "X", "how much a change of spacing between systems costs"),
    ("--compression-weight", ("compression_weight",), "X", "how much more squeezing costs than stretching"),
    ("--overflow", ("overflow",), ("error", "allow"), "what to do when nothing fits"),
    ("--nearby", ("nearby",), "N", "also list the best layouts with up to N systems more or fewer"),
    ("--page-count", ("page", "page_count"), "N", "fit the score on exactly N pages"),
)
_PERMISSIONS = {"--force": "force", "--prevent": "prevent"}


def add_controls(parser: ArgumentParser, without: Collection[str] = ()) -> None:
    """Give a command the engine's flags, less those in `without`, such as `"--width"`."""
    group = parser.add_argument_group("layout controls", "These override the input. Measures count from 1.")

    def add(flag: str, **settings: Any) -> None:
        if flag not in without:
            group.add_argument(flag, dest=_attribute(flag), **settings)

    for flag, _, value, explanation in _VALUES:
        add(flag, help=explanation, **({"metavar": value} if isinstance(value, str) else {"choices": value}))
    add(
        "--pages",
        action="store_true",
        help="break the systems into pages, A4 unless the input says otherwise",
    )
    add("--force", action="append", metavar="M,M", help="start a system at each of these measures")
    add("--prevent", action="append", metavar="M,M", help="never start a system at these measures")
    add("--breaks", metavar="M,M", help="price the layout whose systems start at these measures")
    add("--greedy", action="store_true", help="fill each system in turn, as most programs do")
    add("--set", action="append", metavar="KEY=VALUE", help="set any key, as in page.first_side=left")


def with_controls(document: Json, options: Namespace) -> Json:
    """A copy of `document` with the flags applied."""
    document = dict(document)
    if _given(options, "--greedy") and _given(options, "--breaks"):
        raise InputError("Give either --breaks or --greedy, not both")
    if _given(options, "--pages") and document.get("page") is None:
        document["page"] = {}
    if _given(options, "--greedy"):
        document.pop("breaks", None)
    if (text := _given(options, "--breaks")) is not None:
        document.pop("method", None)
        document["breaks"] = sorted({0, *_stack_indices(text, "--breaks", document)})
    _permit(document, options)
    for _, path, value in _settings(options):
        document = _with(document, path, value)
    return document


def blame(error: CastoffError, options: Namespace) -> CastoffError | None:
    """The error under the name of the flag that caused it, or None if no flag did."""
    causes = [(flag, path) for flag, path, _ in _settings(options)]
    if _given(options, "--pages"):
        causes.append(("--pages", ("page",)))
    is_unknown = error.message.startswith("unknown key")
    for flag, path in reversed(causes):
        if is_unknown and error.path == path[:1] and flag != "--set":
            return InputError(f"{flag} does not apply to this kind of document")
        if error.path[: len(path)] == path and flag != "--pages":
            return error.within(flag)
    return None


def _attribute(flag: str) -> str:
    # The prefix keeps these apart from a command's own flags of the same name.
    return "control_" + flag[2:].replace("-", "_")


def _given(options: Namespace, flag: str) -> Any:
    return getattr(options, _attribute(flag), None)


def _settings(options: Namespace) -> Iterator[tuple[str, Path, Any]]:
    """Each flag that sets one key, with the key's path and its value."""
    for flag, path, _, _ in _VALUES:
        if (text := _given(options, flag)) is not None:
            yield flag, path, _value(text, flag)
    if _given(options, "--greedy"):
        yield "--greedy", ("method",), "greedy"
    for setting in _given(options, "--set") or ():
        key, equals, text = setting.partition("=")
        if not key or not equals or key.count(".") > 5:
            raise InputError(f"--set takes KEY=VALUE, as in last_fill=0.6, not {quoted(setting)}")
        yield "--set", tuple(key.strip().replace("-", "_").split(".")), _value(text, "--set")


def _value(text: str, flag: str) -> Any:
    """JSON if it looks like it. Words and numbers stay text, which the engine reads exactly."""
    if not text.startswith(("{", "[", '"')) and text not in ("true", "false", "null"):
        return text
    try:
        values, _ = read_json(text)
    except InputError as error:
        raise error.within(flag) from None
    return values[0] if len(values) == 1 else values


def _with(document: Any, path: Path, value: Any) -> Any:
    if not path:
        return value
    if not isinstance(document, dict | None):
        raise InputError(f"Cannot set {quoted(path[0])} inside {quoted(document)}")
    document = document or {}
    return document | {path[0]: _with(document.get(path[0]), path[1:], value)}


def _permit(document: Json, options: Namespace) -> None:
    permissions: dict[int, str] = {}
    for flag, permission in _PERMISSIONS.items():
        for text in _given(options, flag) or ():
            for index in _stack_indices(text, flag, document):
                if permissions.setdefault(index, permission) != permission:
                    raise InputError(f"Measure {index + 1} is in both --force and --prevent")
    if permissions:
        document["stacks"] = [
            stack | {"break": permissions[index]}
            if index in permissions and isinstance(stack, dict)
            else stack
            for index, stack in enumerate(document["stacks"])
        ]


def _stack_indices(text: str, flag: str, document: Json) -> list[int]:
    stacks = document.get("stacks")
    if not isinstance(stacks, list):
        raise InputError(f"{flag} applies only to a score with a list of stacks")
    words = re.findall(r"[^\s,\[\]]+", text)
    for word in words or [text]:
        if not re.fullmatch(r"[0-9]{1,9}", word) or not 1 <= int(word) <= len(stacks):
            raise InputError(
                f"{flag} takes measures from 1 to {len(stacks):,}, as in 5,9, not {quoted(word)}"
            )
    return [int(word) - 1 for word in words]
