"""The summary of a score: its systems, its pages and turns, and how it compares."""

from castoff.documents.fields import Json
from castoff.exact import whole
from castoff.report.wording import (
    change,
    comparison,
    counted,
    figure,
    method_of,
    plain,
    rounded,
    span,
    table,
    titled,
)


def score_summary(document: Json, result: Json, rival: Json | None) -> list[str]:
    """The parts of the summary."""
    stacks, systems = document["stacks"], result["systems"]
    header = ("Systems", "Pages", "Cost", "Tightest", "Loosest", "Overfull", "Hurried turns")
    is_labelled = any(plain(stack.get("label")) not in ("", str(n)) for n, stack in enumerate(stacks, 1))
    rows = (
        (
            number,
            system["page"] + 1 if "page" in system else "",
            span(system["start"], system["end"]),
            _labels(stacks, system) if is_labelled else "",
            change(system["scale"]),
            figure(system["cost"]),
            _remarks(system, stacks[system["start"]]),
        )
        for number, system in enumerate(systems, 1)
    )
    return [
        titled(document, score_sentence(document, result)),
        table(("System", "Page", "Measures", "Labels", "Spacing", "Cost", "Remarks"), rows, left=(2, 3, 6)),
        _pages(result, timed_turns(document, result)),
        _nearby(document, result),
        comparison(
            document, header, _figures(document, result), _figures(document, rival) if rival else None
        ),
        _verdict(document, result, rival) if rival else "",
    ]


def score_sentence(document: Json, result: Json) -> str:
    """`148 measures on 28 systems and 5 pages`."""
    text = f"{counted(len(document['stacks']), 'measure')} on {counted(len(result['systems']), 'system')}"
    return f"{text} and {counted(len(result['pages']), 'page')}" if "pages" in result else text


def section_title(stack: Json) -> str:
    """The title of the section that starts at a stack, if any."""
    return plain((stack.get("section") or {}).get("title"), 40)


def turn_time(turn: Json) -> str:
    """`2.5 s to turn`."""
    return f"{figure(turn['time'])} s to turn" if rounded(turn["time"]) else "no rest to turn in"


def timed_turns(document: Json, result: Json) -> dict[int, Json]:
    """The turns by page, if the score says where the player rests."""
    is_timed = any(stack.get("rest") is not None for stack in document["stacks"])
    return {turn["page"]: turn for turn in result.get("turns", ())} if is_timed else {}


def _labels(stacks: list[Json], system: Json) -> str:
    """The user's own names for the first and last measure, which differ from the count after a pickup."""
    ends = dict.fromkeys((system["start"], system["end"] - 1))
    return "–".join(plain(stacks[index].get("label"), 12) for index in ends).strip("–")


def _remarks(system: Json, first: Json) -> str:
    remarks = [
        section_title(first),
        f"mark {plain(first['mark'], 12)}" if first.get("mark") else "",
        "forced" if system["start"] and first.get("break") == "force" else "",
        f"OVERFULL by {figure(system['overflow'])}" if system["overfull"] else "",
        "ragged" if system["ragged"] else "",
        f"{len(system['at_min'])} at min" if system["at_min"] else "",
    ]
    return ", ".join(filter(None, remarks))


def _pages(result: Json, turns: dict[int, Json]) -> str:
    rows = []
    for index, page in enumerate(result.get("pages", ())):
        systems = result["systems"][page["start"] : page["end"]]
        remarks = ["OVERFULL"] * page["overfull"] + ["ragged"] * page["ragged"]
        if turn := turns.get(index):
            remarks.append(turn_time(turn) + ("" if turn["comfortable"] else " (hurried)"))
        measures = span(systems[0]["start"], systems[-1]["end"])
        fill = f"{rounded(page['fill']):.0%}"
        rows.append((index + 1, page["side"], len(systems), measures, fill, ", ".join(remarks)))
    return table(("Page", "Side", "Systems", "Measures", "Full", "Remarks"), rows, left=(1, 3, 5))


def _nearby(document: Json, result: Json) -> str:
    layouts = {layout["system_count"]: layout for layout in result.get("nearby", ())}
    if not layouts:
        return ""
    optima = [count for count, layout in layouts.items() if layout["extra_cost"] == "0"]
    reach = whole(document["nearby"], "nearby")
    # Any of the optima may be the one in the middle, so only counts in reach of them all were surely tried.
    counts = sorted({*layouts, *range(max(1, max(optima) - reach), min(optima) + reach + 1)})
    rows = (
        (count, figure(layout["cost"]), figure(layout["extra_cost"]))
        if (layout := layouts.get(count))
        else (count, "no layout", "")
        for count in counts
    )
    return table(("Systems", "Cost", "Extra cost"), rows)


def _figures(document: Json, result: Json) -> tuple[object, ...]:
    systems, turns = result["systems"], timed_turns(document, result)
    scales = sorted((system["scale"] for system in systems), key=rounded)
    return (
        len(systems),
        len(result.get("pages", ())) or "",
        figure(result["cost"]),
        change(scales[0]),
        change(scales[-1]),
        _overfull(result) or "",
        sum(not turn["comfortable"] for turn in turns.values()) if turns else "",
    )


def _overfull(result: Json) -> int:
    return sum(system["overfull"] for system in result["systems"])


def _verdict(document: Json, result: Json, rival: Json) -> str:
    method = method_of(document)
    best, other = (result, rival) if method == "Optimal" else (rival, result)
    name = "the given breaks" if method == "Given" else "the greedy breaks"
    if best["breaks"] == other["breaks"]:
        return f"Here {name} are the optimal ones."
    if _overfull(other) > _overfull(best):
        return f"{name.capitalize()} leave {counted(_overfull(other), 'system')} overfull."
    least, cost = rounded(best["cost"]), rounded(other["cost"])
    if cost < least:
        return f"{name.capitalize()} cost less only by ignoring the score's limits or its pages."
    if best["cost"] == other["cost"]:
        return f"{name.capitalize()} differ, but cost the same."
    saving = f"{1 - least / cost:.1%}" if least >= 0 and cost else figure(cost - least)
    return f"The optimal breaks cost {saving} less than {name}."
