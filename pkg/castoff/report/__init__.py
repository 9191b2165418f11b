"""A document and its result for people to read: a summary in plain text, and a picture in SVG."""

from castoff.documents.fields import Json
from castoff.documents.solve import kind_of
from castoff.report.column_picture import galley_picture, text_picture
from castoff.report.column_summary import galley_summary, text_summary
from castoff.report.line_picture import lyrics_picture, paragraph_picture
from castoff.report.line_summary import lyrics_summary, paragraph_summary
from castoff.report.score_picture import score_picture
from castoff.report.score_summary import score_summary

__all__ = ["picture", "summary"]

_REPORTS = {
    "score": (score_summary, score_picture),
    "paragraph": (paragraph_summary, paragraph_picture),
    "lyrics": (lyrics_summary, lyrics_picture),
    "galley": (galley_summary, galley_picture),
    "text": (text_summary, text_picture),
}


def summary(document: Json, result: Json, rival: Json | None) -> str:
    """The result in words and a table.

    `rival` is the greedy result if this one is optimal, and otherwise the optimal one; None if there is none.
    """
    summarise, _ = _REPORTS[kind_of(document)]
    return "\n\n".join(part for part in summarise(document, result, rival) if part) + "\n"


def picture(document: Json, result: Json) -> str:
    """The result as an SVG file that needs no fonts or other files."""
    _, draw = _REPORTS[kind_of(document)]
    return draw(document, result)
