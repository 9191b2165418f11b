"""Files and terminals. Whatever goes wrong with one becomes a sentence, and no input is ever overwritten."""

import os
import sys
import unicodedata
from contextlib import suppress
from pathlib import Path
from stat import S_ISREG
from typing import TextIO

from castoff.documents.reading.limits import MAX_BYTES
from castoff.errors import InputError

STANDARD = "-"

_PLAIN = {"–": "-", "−": "-", "…": "...", "×": "x", "±": "+/-", "·": "-", "’": "'", "“": '"', "”": '"'}


def name_of(path: str) -> str:
    """What to call an input in a message."""
    return "standard input" if path == STANDARD else path


def read_bytes(path: str, limit: int = MAX_BYTES) -> bytes:
    """A file, or standard input for `-`. It stops one byte past `limit`, for the reader to refuse."""
    try:
        if path != STANDARD:
            with open(path, "rb") as file:
                return file.read(limit + 1)
        if sys.stdin is None:
            raise InputError("Cannot read standard input: it is closed")
        return sys.stdin.buffer.read(limit + 1)
    except OSError as error:
        reason = "it is a folder, not a file" if os.path.isdir(path) else _reason(error)
        raise InputError(f"Cannot read {name_of(path)}: {reason}") from None


def check_output(path: str, source: str) -> None:
    """Refuse, before any work is done, an output that cannot be written or that is the input `source`."""
    if path == STANDARD:
        return
    if os.path.isdir(path) or not os.path.basename(path):
        raise InputError(f'Cannot write "{path}": give the name of a file, not of a folder')
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"Cannot write {path}: its folder does not exist")
    with suppress(OSError, ValueError):
        written, read = os.stat(path), os.fstat(0) if source == STANDARD else os.stat(source)
        if S_ISREG(written.st_mode) and os.path.samestat(written, read):
            raise InputError(f"Cannot write {path}: it is the input. Choose another name")


def write_bytes(path: str, data: bytes) -> None:
    """Write a file whole or not at all, or standard output for `-`."""
    if path == STANDARD:
        _send(data)
        return
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write {path}: {_reason(error)}") from None


def _replace(target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {target}: it is read-only")
    draft = target.with_name(f".castoff-{os.urandom(6).hex()}.tmp")
    try:
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def show(text: str) -> None:
    """Print for people, in whatever characters the terminal has."""
    _send(_encodable(text, sys.stdout))


def complain(text: str) -> None:
    """Print a message on standard error, if that is possible at all."""
    with suppress(OSError):
        if sys.stderr is not None:
            print(_encodable(f"castoff: {text}", sys.stderr), file=sys.stderr, flush=True)


def _send(output: str | bytes) -> None:
    if sys.stdout is None:
        raise InputError("Cannot write to standard output: it is closed")
    try:
        if isinstance(output, str):
            sys.stdout.write(output)
        else:
            sys.stdout.buffer.write(output)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would report the same failure with a traceback.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"Cannot write to standard output: {_reason(error)}") from None


def _encodable(text: str, stream: TextIO | None) -> str:
    """`text` with a near spelling of each character that `stream` lacks: Erlkonig for Erlkönig."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    spellings = {}
    for character in set(text):
        if not character.encode(encoding, "ignore"):
            base = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
            spellings[ord(character)] = _PLAIN.get(character) or base or "?"
    return text.translate(spellings)


def _reason(error: OSError) -> str:
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]
