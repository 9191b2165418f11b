"""The summaries of a paragraph and of lyrics: their lines, and how they compare."""

from collections.abc import Iterable

from castoff.documents.fields import Json
from castoff.report.wording import comparison, counted, figure, plain, rounded, signed, span, table, titled

_TEXT_LENGTH = 72


def paragraph_summary(document: Json, result: Json, rival: Json | None) -> list[str]:
    """The parts of the summary."""
    texts = (
        "".join(item.get("text", " " * (item["type"] == "glue")) for item in line["items"])
        for line in result["lines"]
    )
    variants = (
        (variant["line_count"], figure(variant["demerits"]), figure(variant["extra_demerits"]))
        for variant in result.get("nearby", ())
    )
    return [
        titled(document, paragraph_sentence(document, result)),
        _lines("Items", result, texts),
        table(("Lines", "Demerits", "Extra demerits"), variants),
        _comparison(document, result, rival),
        "" if result["pruned"] else "Some glue has negative stretch or shrink, so the search was not pruned.",
    ]


def lyrics_summary(document: Json, result: Json, rival: Json | None) -> list[str]:
    """The parts of the summary."""
    return [
        titled(document, lyrics_sentence(document, result)),
        _lines("Notes", result, map(_first_verse, result["lines"])),
        _comparison(document, result, rival),
    ]


def paragraph_sentence(document: Json, result: Json) -> str:
    """`240 items on 7 lines`."""
    return f"{counted(len(document['items']), 'item')} on {counted(len(result['lines']), 'line')}"


def lyrics_sentence(document: Json, result: Json) -> str:
    """`35 notes on 4 lines`."""
    return f"{counted(len(document['notes']), 'note')} on {counted(len(result['lines']), 'line')}"


def fault_of(line: Json) -> str:
    """What is wrong with a flagged line, or nothing."""
    if line["overfull"]:
        return f"OVERFULL by {figure(line['overflow'])}"
    return f"UNDERFULL by {figure(line['shortfall'])}" if line["underfull"] else ""


def _first_verse(line: Json) -> str:
    hyphenated = {hyphen["note"] for hyphen in line["hyphens"] if hyphen["verse"] == 0}
    syllables = [syllable for syllable in line["syllables"] if syllable["verse"] == 0]
    return "".join(
        syllable["text"] + ("-" if syllable["note"] in hyphenated else " ") for syllable in syllables
    )


def _lines(noun: str, result: Json, texts: Iterable[str]) -> str:
    rows = (
        (
            number,
            span(line["start"], line["end"]),
            signed(line["ratio"]),
            figure(line["demerits"]),
            fault_of(line) or line["fitness"].replace("_", " "),
            plain(text, _TEXT_LENGTH),
        )
        for number, (line, text) in enumerate(zip(result["lines"], texts, strict=True), 1)
    )
    return table(("Line", noun, "Ratio", "Demerits", "Fit", "Text"), rows, left=(1, 4, 5))


def _comparison(document: Json, result: Json, rival: Json | None) -> str:
    header = ("Lines", "Demerits", "Tightest", "Loosest", "Flagged")
    return comparison(document, header, _figures(result), _figures(rival) if rival else None)


def _figures(result: Json) -> tuple[object, ...]:
    lines = result["lines"]
    ratios = sorted((line["ratio"] for line in lines), key=rounded) or ["0"]
    flagged = sum(line["overfull"] or line["underfull"] for line in lines)
    return len(lines), figure(result["demerits"]), signed(ratios[0]), signed(ratios[-1]), flagged or ""
