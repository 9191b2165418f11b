"""The summaries of a galley and of plain text: their columns, and how they compare."""

from collections import Counter
from collections.abc import Iterable

from castoff.documents.fields import Json
from castoff.report.wording import comparison, counted, figure, plain, table, titled

_OPENING_LENGTH = 44


def galley_summary(document: Json, result: Json, rival: Json | None) -> list[str]:
    """The parts of the summary."""
    changed = sum(variant["path"] > 0 for variant in result["variants"])
    openings = (
        _block_at(column["blocks"][0]["at"]) if column["blocks"] else "" for column in result["columns"]
    )
    return [
        titled(document, column_sentence(result)),
        _columns(result, openings),
        f"Variants that take another path than their first: {changed:,} of {len(result['variants']):,}."
        if result["variants"]
        else "",
        _comparison(document, result, rival),
    ]


def text_summary(document: Json, result: Json, rival: Json | None) -> list[str]:
    """The parts of the summary."""
    looseness = [paragraph["looseness"] for paragraph in result["paragraphs"]]
    longer, shorter = sum(lines > 0 for lines in looseness), sum(lines < 0 for lines in looseness)
    openings = (
        plain(
            " ".join(word["text"] for line in column["lines"][:1] for word in line["words"]), _OPENING_LENGTH
        )
        for column in result["columns"]
    )
    return [
        titled(document, column_sentence(result)),
        _columns(result, openings),
        f"Of {counted(len(looseness), 'paragraph')}, {longer:,} ran longer and {shorter:,} shorter to fit.",
        _comparison(document, result, rival),
    ]


def column_sentence(result: Json) -> str:
    """`14 columns on 7 pages`."""
    return f"{counted(len(result['columns']), 'column')} on {counted(result['page_count'], 'page')}"


def remarks_on(column: Json) -> str:
    """What sets a column apart: a spread run long or short, or a fault."""
    change = column["spread"]
    remarks = ["long"] * (change > 0) + ["short"] * (change < 0)
    return ", ".join(remarks + ["OVERFULL"] * column["overfull"] + ["UNDERFULL"] * column["underfull"])


def _block_at(address: list[int]) -> str:
    return f"block {address[0] + 1}"


def _columns(result: Json, openings: Iterable[str]) -> str:
    rows = (
        (
            number,
            column["page"] + 1,
            figure(column["height"]),
            "infinite" if column["badness"] == "inf" else figure(column["badness"]),
            column["quality"],
            opening,
            remarks_on(column),
        )
        for number, (column, opening) in enumerate(zip(result["columns"], openings, strict=True), 1)
    )
    header = ("Column", "Page", "Height", "Badness", "Quality", "Starts with", "Remarks")
    return table(header, rows, left=(4, 5, 6))


def _comparison(document: Json, result: Json, rival: Json | None) -> str:
    header = ("Pages", "Good", "Bad", "Ugly")
    return comparison(document, header, _figures(result), _figures(rival) if rival else None)


def _figures(result: Json) -> tuple[object, ...]:
    qualities = Counter(column["quality"] for column in result["columns"])
    return result["page_count"], qualities["good"], qualities["bad"], qualities["ugly"]
