"""Phrases that the engine's errors share. People count measures from 1."""


def measures(start: int, end: int) -> str:
    """The stacks start..end-1, as in "measure 3" or "measures 3–5"."""
    return f"measure {end}" if end - start == 1 else f"measures {start + 1}–{end}"


def counted(count: int, noun: str) -> str:
    """As in "1 system" or "3 systems"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
