"""What the page offers to the user's code, `sample` and `show`, and how it runs that code."""

import json
import linecache
import sys
import time
import traceback
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from types import FrameType
from typing import Any

from castoff import CastoffError, Layout, Stack
from castoff.documents.score import read_stack
from castoff.documents.score_result import layout_json

SAMPLES = Path(__file__).with_name("samples")
FILENAME = "your code"
# PyScript needs the page's own thread to reach the page, so an endless loop would freeze the tab.
MAX_SECONDS = 5
MAX_OUTPUT = 10_000

Picture = tuple[dict[str, Any], dict[str, Any]]  # a score document and its result
_shown: list[Picture] = []
_meta: dict[Stack, object] = {}  # each sample's clef, key and staff size, by its first stack


@dataclass(frozen=True, slots=True)
class Outcome:
    text: str
    failed: bool
    picture: Picture | None


class _OutOfTime(BaseException):
    """Not an Exception, so that the user's own handlers let it pass."""


def sample(name: str) -> list[Stack]:
    """The stacks of a real score, in units of which a system on A4 holds 20,000."""
    names = sorted(path.stem for path in SAMPLES.iterdir())
    if name not in names:
        raise ValueError(f"There is no sample {name!r}. Choose from {', '.join(names)}.")
    document = json.loads((SAMPLES / f"{name}.json").read_bytes())
    stacks = [read_stack(raw) for raw in document["stacks"]]
    _meta[stacks[0]] = document["meta"]
    return stacks


def show(layout: Layout, title: str = "") -> None:
    """Draw a layout beside the code."""
    if not isinstance(layout, Layout):
        raise TypeError(
            f"show takes a Layout, such as castoff.distribute returns, not {type(layout).__name__}"
        )
    stacks = [
        {"min": float(stack.widths[0]), "ideal": float(stack.widths[1]), "mark": stack.mark}
        for stack in layout.score.stacks
    ]
    width = float(max(system.indent + system.width for system in layout.systems))
    meta = _meta.get(layout.score.stacks[0])
    _shown[:] = [({"title": str(title), "meta": meta, "width": width, "stacks": stacks}, layout_json(layout))]


def run(source: str) -> Outcome:
    """Run the user's code with fresh globals."""
    _shown.clear()
    linecache.cache[FILENAME] = (len(source), None, source.splitlines(keepends=True), FILENAME)
    printed, complaint = StringIO(), ""
    try:
        with redirect_stdout(printed), redirect_stderr(printed):
            _run_against_the_clock(source)
    except SystemExit:
        pass
    except BaseException as error:
        complaint = _explain(error)
    text = printed.getvalue()
    if len(text) > MAX_OUTPUT:
        text = f"{text[:MAX_OUTPUT]}\n… and {len(text) - MAX_OUTPUT:,} more characters\n"
    if not (_shown or complaint):
        text += "Nothing new was drawn: pass a layout to show()."
    return Outcome(text + complaint, bool(complaint), _shown[0] if _shown else None)


def _run_against_the_clock(source: str) -> None:
    deadline = time.monotonic() + MAX_SECONDS

    def watch(frame: FrameType, _event: str, _argument: object) -> Any:
        if time.monotonic() > deadline:
            raise _OutOfTime
        return watch if frame.f_code.co_filename == FILENAME else None

    code = compile(source, FILENAME, "exec")
    sys.settrace(watch)
    try:
        exec(code, {"__name__": "__main__"})
    finally:
        sys.settrace(None)


def _explain(error: BaseException) -> str:
    """The error, after the line of the user's code that it came from."""
    if isinstance(error, _OutOfTime):
        reason = f"Stopped after {MAX_SECONDS} seconds, to keep this tab responsive."
    elif isinstance(error, CastoffError):
        reason = str(error)
    else:
        reason = "".join(traceback.format_exception_only(error))
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == FILENAME]
    return f"Line {own[-1].lineno}: {own[-1].line}\n{reason}" if own else reason
