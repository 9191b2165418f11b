"""MusicXML: what Verovio is given, and the file again with other breaks and nothing else changed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from castoff.errors import InputError, quoted
from castoff.score.bridge.breaks import MAX_MEASURES, Start
from castoff.score.bridge.markup import Element, Splice, number, parse, spliced
from castoff.score.bridge.paper import Paper

TENTHS_PER_STAFF = 40

_BREAKS: dict[Start, str] = {"page": "new-page", "system": "new-system"}
_AFTER_DEFAULTS = ("credit", "part-list")


@dataclass(frozen=True, slots=True)
class MusicXml:
    """`parts` holds, for each part's id, the elements with the music of each of its measures."""

    root: Element
    parts: dict[str, list[Element]]

    @property
    def is_timewise(self) -> bool:
        return self.root.tag == "score-timewise"

    @property
    def measures(self) -> list[Element]:
        """The elements that carry the measures' numbers."""
        return self.root.all("measure") if self.is_timewise else next(iter(self.parts.values()))


def read_musicxml(root: Element) -> MusicXml:
    """Find the parts and their measures, and refuse a score whose parts cannot share breaks."""
    parts: dict[str, list[Element]] = {}
    for measure in root.all("measure"):
        for cell in measure.all("part"):
            parts.setdefault(cell.get("id"), []).append(cell)
    for part in root.all("part"):
        if part.get("id") in parts:
            raise InputError(f"Two parts have the id {quoted(part.get('id'))}")
        parts[part.get("id")] = part.all("measure")
    score = MusicXml(root, parts)
    if not any(parts.values()):
        raise InputError("The score has no measures")
    count = len(score.measures)
    if count > MAX_MEASURES:
        raise InputError(f"The score has {count:,} measures, and the limit is {MAX_MEASURES:,}")
    listed = {entry.get("id") for entry in score_parts(root)}
    for name, cells in parts.items():
        if name not in listed:
            raise InputError(f"The part {quoted(name)} is missing from the score's part-list")
        if len(cells) != count:
            raise InputError(
                f"The part {quoted(name)} has {len(cells):,} measures, but the score has {count:,}"
            )
    return score


def score_parts(root: Element) -> list[Element]:
    """The entries of the part list."""
    return [entry for part_list in root.all("part-list") for entry in part_list.all("score-part")]


def measure_ids(score: MusicXml) -> list[str]:
    """An id for each measure, which Verovio passes on. It shows which measures a multi-bar rest took in."""
    return [f"castoff-measure-{index + 1}" for index in range(len(score.measures))]


def for_verovio(score: MusicXml) -> bytes:
    """The score part by part, with our ids, and without its declaration and DOCTYPE."""
    if score.is_timewise:
        score = read_musicxml(parse(_partwise(score)))
    # Verovio takes a measure from whichever part it reads first.
    splices = [
        splice
        for cells in score.parts.values()
        for cell, name in zip(cells, measure_ids(score), strict=True)
        for splice in cell.with_attributes({"id": name})
    ]
    return score.root.rewritten(splices)


def _partwise(score: MusicXml) -> bytes:
    pieces = [b"<score-partwise>", *(child.whole for child in score.root.children if child.tag != "measure")]
    for cells in score.parts.values():
        pieces.append(_start_tag(cells[0]))
        for measure, cell in zip(score.measures, cells, strict=True):
            pieces += [_start_tag(measure), cell.content, b"</measure>"]
        pieces.append(b"</part>")
    return b"".join([*pieces, b"</score-partwise>"])


def _start_tag(element: Element) -> bytes:
    return element.data[element.start : element.inside - 1].removesuffix(b"/") + b">"


def own_breaks(score: MusicXml) -> dict[int, Start]:
    """The measures at which any part starts a system or a page."""
    found: dict[int, Start] = {}
    for cells in score.parts.values():
        for index, cell in enumerate(cells):
            for start, attribute in _BREAKS.items():
                if found.get(index) != "page" and any(p.get(attribute) == "yes" for p in cell.all("print")):
                    found[index] = start
    return found


def own_paper(score: MusicXml) -> Paper | None:
    """The paper that the file describes. Of unequal margins it takes the mean of left and right."""
    scaling, page = score.root.first("defaults", "scaling"), score.root.first("defaults", "page-layout")
    if scaling is None or page is None or number(scaling.text("tenths")) <= 0:
        return None
    tenth = number(scaling.text("millimeters")) / number(scaling.text("tenths"))
    width, height = (round(tenth * number(page.text(f"page-{side}")), 1) for side in ("width", "height"))
    margins = [number(page.text("page-margins", f"{side}-margin")) for side in ("left", "right")]
    if not width or not height:
        return None
    return Paper(width, height, round(tenth * sum(margins) / 2, 1), round(tenth * TENTHS_PER_STAFF, 2))


def credits_leave(score: MusicXml, paper: Paper) -> bool:
    """Whether the file places a title or a credit beyond the edge of `paper`."""
    tenth = paper.staff_size / TENTHS_PER_STAFF
    return any(
        number(words.get("default-x")) * tenth > paper.width
        or number(words.get("default-y")) * tenth > paper.height
        for credit in score.root.all("credit")
        for words in credit.all("credit-words")
    )


def with_breaks(score: MusicXml, starts: Mapping[int, Start], paper: Paper | None) -> bytes:
    """The file with these breaks in every part and no others, on `paper` or else on its own."""
    splices = [] if paper is None else list(_page_layout(score.root, paper))
    for cells in score.parts.values():
        for index, cell in enumerate(cells):
            splices += _prints(cell, starts.get(index) if index else None, is_first=index == 0)
    for supports in (
        entry for found in score.root.all("identification") for entry in found.below("supports")
    ):
        # A file that says it records no breaks would have ours ignored.
        if supports.get("attribute") in _BREAKS.values() and supports.get("value", "yes") == "yes":
            splices += supports.with_attributes({"type": "yes"})
    return spliced(score.root.data, splices)


def _prints(cell: Element, start: Start | None, is_first: bool) -> Iterator[Splice]:
    """Replace a measure's break, and drop the margins and distances that were set for the old systems."""
    prints = cell.all("print")
    if start and not prints:
        yield cell.opened_with(f'<print {_BREAKS[start]}="yes"/>')
    for element in prints:
        stale = element.all("page-layout") if is_first else element.all("page-layout", "system-layout")
        stale = [child for child in stale if b"<!--" not in child.content]
        changes: dict[str, str | None] = dict.fromkeys(_BREAKS.values())
        if not is_first:
            changes |= dict.fromkeys(("page-number", "blank-page"))
        if start and element is prints[0]:
            changes[_BREAKS[start]] = "yes"
        is_spent = not any(changes.values()) and element.attributes.keys() <= changes.keys()
        if is_spent and len(stale) == len(element.children) and b"<!--" not in element.content:
            yield element.removed()
        else:
            yield from element.with_attributes(changes)
            yield from (child.removed() for child in stale)


def _page_layout(root: Element, paper: Paper) -> Iterator[Splice]:
    def tenths(millimetres: float) -> str:
        return f"{millimetres * TENTHS_PER_STAFF / paper.staff_size:.2f}".rstrip("0").rstrip(".")

    def tags(values: Mapping[str, str]) -> str:
        return "".join(f"<{tag}>{value}</{tag}>" for tag, value in values.items())

    scaling = {"millimeters": f"{paper.staff_size:g}", "tenths": str(TENTHS_PER_STAFF)}
    size = {"page-height": tenths(paper.height), "page-width": tenths(paper.width)}
    margins = {f"{side}-margin": tenths(paper.margin) for side in ("left", "right", "top", "bottom")}
    new_scaling = f"<scaling>{tags(scaling)}</scaling>"
    new_margins = f'<page-margins type="both">{tags(margins)}</page-margins>'
    new_page = f"<page-layout>{tags(size)}{new_margins}</page-layout>"

    defaults = root.first("defaults")
    if defaults is None:
        yield root.all(*_AFTER_DEFAULTS)[0].preceded(f"<defaults>{new_scaling}{new_page}</defaults>")
        return
    values, page = scaling | size | margins, defaults.first("page-layout")
    for group in defaults.all("scaling", "page-layout"):
        yield from (element.filled(values[element.tag]) for element in group.below(*values))
    before_page = defaults.all("scaling", "concert-score")
    missing = "" if defaults.first("scaling") else new_scaling
    if page is None and before_page:
        yield before_page[-1].followed(new_page)
    elif page is None:
        missing += new_page
    elif not page.children:
        yield page.opened_with(tags(size) + new_margins)
    elif page.first("page-height") is None:
        yield page.opened_with(tags(size))
    elif page.first("page-margins") is None:
        yield page.children[-1].followed(new_margins)
    if missing:
        yield defaults.opened_with(missing)
