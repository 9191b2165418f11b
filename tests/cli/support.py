import io
import json
import sys
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

from castoff.cli import main

SAMPLES = Path(__file__).resolve().parents[2] / "web" / "samples"
TABLE = "min,ideal\n" + "8,12\n9,14\n7,11\n10,13\n" * 3


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert (self.code, self.err) == (0, "")
        return json.loads(self.out)


def run(*arguments, stdin="", encoding="utf-8"):
    """Run the command line in this process. `stdin` is bytes, text or a document."""
    data = json.dumps(stdin) if isinstance(stdin, dict) else stdin
    data = data.encode() if isinstance(data, str) else data
    given, out, err = (io.TextIOWrapper(io.BytesIO(content), encoding) for content in (data, b"", b""))
    with patch.multiple(sys, stdin=given, stdout=out, stderr=err):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
    out.flush()
    err.flush()
    return Outcome(code, out.buffer.getvalue().decode(encoding), err.buffer.getvalue().decode(encoding))


def layout(*arguments, stdin=TABLE, **settings):
    """`castoff layout -`."""
    return run("layout", "-", *arguments, stdin=stdin, **settings)
