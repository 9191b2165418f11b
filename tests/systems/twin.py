"""The systems engine's slow twin: try every layout, and price each straight from docs/model.md."""

from fractions import Fraction
from itertools import combinations, pairwise


def widths_of(stack):
    least = max(stack.min, stack.min_override or 0)
    return least, max(least, stack.ideal if stack.ideal_override is None else stack.ideal_override)


def bars_of(stacks):
    return sum((0 if s.pickup else 1) if s.bars is None else s.bars for s in stacks)


def nominal(score):
    return Fraction(score.width(0, 1) if callable(score.width) else score.width)


def weight(score, setting, share):
    return nominal(score) ** 2 * share if setting is True else setting or 0


def frame(score, start, end):
    """The room of a system, the fill below which it is ragged, and whether it closes a section."""
    stacks = score.stacks
    opener = max(i for i in range(start + 1) if i == 0 or stacks[i].section)
    section = stacks[opener].section

    def setting(name):
        own = getattr(section, name, None)
        return getattr(score, name) if own is None else own

    closes = end == len(stacks) or stacks[end].section is not None
    width = Fraction(score.width(start, end) if callable(score.width) else score.width)
    fill = 0
    if closes:
        width = setting("last_width") or width
        source = section if section and (section.last_system or section.last_fill is not None) else score
        fill = int(source.last_system == "ragged") if source.last_fill is None else source.last_fill
    if start == opener:
        width -= setting("indent")
    gutter = 0 if score.courtesy == "none" else stacks[start].gutter
    return width - gutter - stacks[start].preamble - stacks[end - 1].postamble, fill, closes


def set_system(score, start, end):
    """(overflow, cost, scale, widths) of any system."""
    stacks = score.stacks[start:end]
    pairs = [widths_of(stack) for stack in stacks]
    room, fill, closes = frame(score, start, end)

    def at(scale):
        return [max(least, ideal * scale) for least, ideal in pairs]

    ratios = sorted(least / ideal for least, ideal in pairs)
    scale = max(ratios[-1] if score.spacing == "proportional" else ratios[0], score.min_scale or 0)
    overflow = max(sum(at(scale)) - room, 0)
    if sum(ideal for _, ideal in pairs) < fill * room:
        scale = Fraction(1)
    elif not overflow:
        knee = max(ratio for ratio in ratios if sum(at(ratio)) <= room)
        scale = knee + (room - sum(at(knee))) / sum(i for m, i in pairs if m / i <= knee)
    cost = sum((actual - ideal) ** 2 for actual, (_, ideal) in zip(at(scale), pairs, strict=True))
    if scale < 1:
        cost *= score.compression_weight

    wishes, bars = score.preferences, bars_of(stacks)
    cost += stacks[0].penalty
    if stacks[0].mark:
        cost -= weight(score, wishes.rehearsal_marks, Fraction(1, 200))
    if bars < 3:
        cost += weight(score, wishes.short_systems, Fraction(1, 50))
    if stacks[-1].pickup and not closes:
        cost += weight(score, wishes.stranded_pickups, Fraction(1, 10))
    if score.preferred_bars and not (closes and bars < score.preferred_bars):
        setting = True if score.preferred_bars_weight is None else score.preferred_bars_weight
        cost += weight(score, setting, 1) * (bars - score.preferred_bars) ** 2
    if score.penalty:
        cost += score.penalty(score.stacks, start, end)
    return overflow, cost, scale, at(scale)


def keeps_marks(score, spans):
    breaks = {start for start, _ in spans}
    for index, stack in enumerate(score.stacks[1:], 1):
        forced = stack.break_ == "force" or stack.page_break == "force" or stack.section
        if (forced and index not in breaks) or (stack.break_ == "prevent" and index in breaks):
            return False
    return all(lock in spans for lock in score.locks)


def allowed(score, start, end, overflow, scale):
    bars = bars_of(score.stacks[start:end])
    return not (
        (overflow and score.overflow == "error")
        or (score.max_scale and scale > score.max_scale)
        or (score.max_stacks and end - start > score.max_stacks)
        or (score.min_bars and bars < score.min_bars)
        or (score.max_bars and bars > score.max_bars)
    )


def all_layouts(score):
    """(breaks, cost) of every allowed layout, the best first."""
    size = len(score.stacks)
    systems = {span: set_system(score, *span) for span in combinations(range(size + 1), 2)}
    usable = {span for span, system in systems.items() if allowed(score, *span, system[0], system[2])}
    ranked = []
    for count in [score.system_count] if score.system_count else range(1, size + 1):
        for inner in combinations(range(1, size), count - 1):
            spans = list(pairwise([0, *inner, size]))
            if usable.issuperset(spans) and keeps_marks(score, spans):
                overflows, costs, scales, _ = zip(*(systems[span] for span in spans), strict=True)
                uneven = sum((a - b) ** 2 for a, b in pairwise(scales))
                cost = sum(costs) + score.evenness * nominal(score) ** 2 * uneven
                breaks = [0, *inner]
                lateness = [-b for b in reversed(breaks)]
                ranked.append((sum(overflows), sum(o * o for o in overflows), cost, lateness, breaks))
    return [(entry[4], entry[2]) for entry in sorted(ranked)]


def best_layout(score):
    return next(iter(all_layouts(score)), None)
