"""The engines' controls that have a flag. Each flag is named after the document key that it sets."""

from dataclasses import dataclass

from castoff.errors import Path


@dataclass(frozen=True, slots=True)
class Control:
    """`value` is a name for the flag's value, or the words allowed. A flag with neither is a switch."""

    flag: str
    value: str | tuple[str, ...] | None
    help: str
    # The key that takes the value. A flag without one has its own rule in flags.py.
    path: Path = ()
    repeats: bool = False


def _key(key: str, value: str | tuple[str, ...], explanation: str) -> Control:
    *_, name = path = tuple(key.split("."))
    return Control("--" + name.replace("_", "-"), value, explanation, path)


PREFERENCES = ("rehearsal-marks", "short-systems", "stranded-pickups")

GENERAL = (
    _key("width", "W", "the width of a system or line, in the input's units"),
    _key("overflow", ("error", "allow"), "when nothing fits: stop, or flag what is overfull"),
    _key("nearby", "N", "also list the best with up to N systems or lines more or fewer"),
    Control("--greedy", None, "fill each system, line or column in turn, as most programs do"),
    Control("--set", "KEY=VALUE", "set any key of the document, as in page.gap=900", repeats=True),
)
SYSTEMS = (
    _key("indent", "W", "what the first system loses"),
    _key("last_width", "W", "the width of the final system"),
    _key("last_system", ("justified", "ragged"), "whether the final system is stretched"),
    _key("last_fill", "X", "stretch the final system only if it is this full, from 0 to 1"),
    _key("spacing", ("proportional", "elastic"), "how a system shares out its room"),
    _key("compression_weight", "X", "how many times more squeezing costs than stretching"),
    _key("evenness", "X", "the weight of a change in spacing between systems"),
    _key("min_scale", "X", "squeeze no system below this, such as 0.9"),
    _key("max_scale", "X", "stretch no system above this, such as 1.5"),
    _key("system_count", "N", "exactly N systems"),
    _key("max_stacks", "N", "at most N stacks on a system"),
    _key("min_bars", "N", "at least N bars on a system; a pickup counts as none"),
    _key("max_bars", "N", "at most N bars on a system"),
    _key("preferred_bars", "N", "N bars on a system wherever they fit"),
    _key("courtesy", ("system", "page", "none"), "where courtesy accidentals are drawn"),
    Control("--prefer", "NAME", f"turn on a preference: {', '.join(PREFERENCES)}", repeats=True),
    Control("--force", "M,M", "start a system at each of these measures", repeats=True),
    Control("--prevent", "M,M", "start no system at these measures", repeats=True),
    Control("--lock", "M-M", "keep these measures as one system", repeats=True),
    Control("--breaks", "M,M", "price the layout whose systems start at these measures"),
)
PAGES = (
    Control("--pages", None, "break the systems into pages; every flag below implies this"),
    Control(
        "--page-height",
        "H",
        "the height of the paper; without it, A4 in proportion to the width",
        ("page", "height"),
    ),
    _key("page.system_height", "H", "the height of a system whose stacks give none"),
    _key("page.page_count", "N", "exactly N pages"),
    _key("page.max_pages", "N", "at most N pages"),
    _key("page.systems_per_page", "N", "N systems on a page"),
    _key("page.last_page", ("ragged", "full"), "whether the last page is filled"),
    _key(
        "page.first_side", ("right", "left", "either"), "the side of the first page, which decides the turns"
    ),
    _key("page.turn_time", "S", "the seconds of rest in which a page can be turned in comfort"),
    Control("--page-break", "M,M", "start a page at each of these measures", repeats=True),
)
TEXT = (
    _key("tolerance", "X", "the worst adjustment ratio of a line, or badness of a column"),
    _key("looseness", "N", "set a paragraph or lyrics N lines longer, or shorter if negative"),
    _key("column_height", "H", "the height of a column"),
    _key("lines_per_column", "N", "the height of a column of text, in lines"),
    _key("columns_per_page", "N", "N columns on a page"),
    _key("last_column", ("ragged", "full"), "whether the last column is filled"),
)

SCORE_GROUPS = {"layout": GENERAL, "systems": SYSTEMS, "pages of a score": PAGES}
GROUPS = SCORE_GROUPS | {"paragraphs, lyrics, galleys and text": TEXT}
