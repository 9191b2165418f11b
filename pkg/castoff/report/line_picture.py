"""The pictures of a paragraph and of lyrics: each line as it is set, with its adjustment ratio."""

from castoff.documents.fields import Json
from castoff.exact import exact
from castoff.report.faces import face_for
from castoff.report.line_summary import lyrics_sentence, paragraph_sentence
from castoff.report.svg import (
    DANGER,
    FIXED,
    INK,
    MARGIN,
    MUTED,
    RULE,
    SQUEEZE,
    STRETCH,
    TOP,
    WIDTH,
    Sheet,
    tint,
)
from castoff.report.wording import figure, signed, size, titled

_RATIO_ROOM = 60
_LEFT = MARGIN + 30
_KEY = ((STRETCH, 0.35, "stretched"), (SQUEEZE, 0.35, "shrunk"))
_LARGEST_TYPE = 22
_STAFF_SPACE = 7


def paragraph_picture(document: Json, result: Json) -> str:
    """The SVG file."""
    lines = result["lines"]
    face = face_for(item for line in lines for item in line["items"])
    sheet = Sheet(typewriter=face.is_typewriter)
    sentence = paragraph_sentence(document, result)
    sheet.heading(document.get("title"), f"{sentence}, demerits {figure(result['demerits'])}", _KEY)
    zoom, em = _zoom(lines, face.em)
    pitch, y = max(1.5 * em, 16), float(TOP)
    for number, line in enumerate(lines, 1):
        baseline = y + em * 0.8
        for item in line["items"]:
            x, width = _LEFT + size(item["x"]) * zoom, size(item["width"]) * zoom
            if item["type"] == "glue":
                sheet.box((x, y, width, em), *tint(size(line["ratio"]) / 1.5))
            elif item.get("text"):
                sheet.words(x, baseline, item["text"], em, width)
            elif item["type"] == "penalty":
                sheet.lines([(x, y + em / 2, width, 0)] if width else [], INK, 1.5)
            else:
                sheet.box((x, y + em * 0.15, width, em * 0.7), FIXED if width > 0 else "none", outline=RULE)
        _draw_margins(sheet, line, number, y, em, pitch, zoom)
        y += pitch
    return sheet.svg(y + MARGIN, titled(document, sentence))


def lyrics_picture(document: Json, result: Json) -> str:
    """The SVG file. Pitches are not known, so every note stands on the middle line."""
    lines = result["lines"]
    syllables = [syllable for line in lines for syllable in line["syllables"]]
    face = face_for(syllables)
    sheet = Sheet(typewriter=face.is_typewriter)
    sentence = lyrics_sentence(document, result)
    sheet.heading(document.get("title"), f"{sentence}, demerits {figure(result['demerits'])}", _KEY)
    zoom, em = _zoom(lines, face.em)
    verses = max((syllable["verse"] + 1 for syllable in syllables), default=0)
    head = min(float(exact(document.get("head_width") or 0, "head_width")) * zoom, 14) or 1.2 * _STAFF_SPACE
    staff = 4 * _STAFF_SPACE
    pitch, y = staff + verses * 1.25 * em + 36, float(TOP)
    for number, line in enumerate(lines, 1):
        width = (size(line["width"]) + size(line["overflow"])) * zoom
        sheet.box((_LEFT, y, width, staff), *tint(size(line["ratio"]) / 2))
        sheet.box((_LEFT, y, size(line["preamble"]) * zoom, staff), FIXED)
        sheet.lines([(_LEFT, y + rule * _STAFF_SPACE, width, 0) for rule in range(5)], RULE, 0.7)
        sheet.lines([(_LEFT + size(x) * zoom, y, 0, staff) for x in line["barlines"]], INK)
        for note in line["notes"]:
            sheet.notehead(_LEFT + size(note["x"]) * zoom, y + staff / 2, head)
        for piece in (*line["syllables"], *line["hyphens"]):
            baseline = y + staff + (piece["verse"] + 1) * 1.25 * em
            sheet.words(
                _LEFT + size(piece["x"]) * zoom, baseline, piece["text"], em, size(piece["width"]) * zoom
            )
        _draw_margins(sheet, line, number, y, staff, pitch, zoom)
        y += pitch
    return sheet.svg(y + MARGIN / 2, titled(document, sentence))


def _zoom(lines: list[Json], em: float | None) -> tuple[float, float]:
    """Pixels to a unit, and the size of the type in pixels."""
    widest = max((size(line["width"]) + size(line["overflow"]) for line in lines), default=1)
    zoom = (WIDTH - MARGIN - _RATIO_ROOM - _LEFT) / widest
    if em is None:
        return zoom, 16
    zoom = min(zoom, _LARGEST_TYPE / em)
    return zoom, em * zoom


def _draw_margins(
    sheet: Sheet, line: Json, number: int, y: float, height: float, pitch: float, zoom: float
) -> None:
    """The line's number, its right margin with whatever passes it, and its ratio."""
    margin, overflow = _LEFT + size(line["width"]) * zoom, size(line["overflow"]) * zoom
    ratio, middle = size(line["ratio"]), y + height / 2 + 4
    is_flagged = line["overfull"] or line["underfull"]
    colour = DANGER if is_flagged else STRETCH if ratio > 0.005 else SQUEEZE if ratio < -0.005 else MUTED
    sheet.label(_LEFT - 12, middle, str(number), anchor="end")
    sheet.lines([(margin, y - 2, 0, pitch)], FIXED)
    sheet.box((margin, y, overflow, height), DANGER, 0.3)
    text = "overfull" if line["overfull"] else "underfull" if line["underfull"] else signed(line["ratio"])
    sheet.label(margin + overflow + _RATIO_ROOM, middle, text, 12, colour, "end")
