"""One entry point for every kind of document."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from castoff.choices import listed, nearest
from castoff.documents.fields import Json
from castoff.errors import InputError, quoted

# The key that tells each kind apart, and its name. An engine loads when first needed, to keep start-up short.
KINDS = {"stacks": "score", "items": "paragraph", "galley": "galley", "paragraphs": "text", "notes": "lyrics"}


def solve(document: Mapping[str, Any]) -> Json:
    """Cast off a score, paragraph, galley, text or lyrics document, and return plain JSON data."""
    kind = kind_of(document)
    solver: Callable[[object], Json] = getattr(import_module(f"castoff.documents.{kind}"), f"solve_{kind}")
    return solver({key: value for key, value in document.items() if value is not None or key not in KINDS})


def kind_of(document: object) -> str:
    """Which kind of document this is."""
    keys = listed((f'"{key}"' for key in KINDS), "or")
    if not isinstance(document, Mapping):
        raise InputError(f"A document must be an object with {keys}, not {quoted(document)}")
    present = [key for key in KINDS if document.get(key) is not None] or [k for k in KINDS if k in document][
        :1
    ]
    if len(present) > 1:
        raise InputError(f"A document is of one kind, but this has {listed(present)}", (present[1],))
    if present:
        return KINDS[present[0]]
    for key in document:
        if isinstance(key, str) and isinstance(document[key], list) and (guess := nearest(key, KINDS)):
            raise InputError(f'unknown key {quoted(key)}. Did you mean "{guess}"?', (key[:80],))
    raise InputError(f"The document has none of {keys}, so there is nothing to cast off")
