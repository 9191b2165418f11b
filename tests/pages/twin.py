"""Mittelbach's objective by brute force: every path, every set of breaks, every run of spreads."""

from fractions import Fraction
from itertools import pairwise, product
from math import inf

from castoff.pages import Break, Fill, Text, Variants


def routes(blocks, within=()):
    """Every way through the variants: its (address, block) pairs, its cost and its choices."""
    ways = [([], 0, {})]
    for index, block in enumerate(blocks):
        address = (*within, index)
        options = [([(address, block)], 0, {})]
        if isinstance(block, Variants):
            options = [
                (leaves, cost + path.cost, {address: number, **choices})
                for number, path in enumerate(block.paths)
                for leaves, cost, choices in routes(path.blocks, (*address, number))
            ]
        ways = [(a[0] + b[0], a[1] + b[1], a[2] | b[2]) for a in ways for b in options]
    return ways


def cuts(leaves):
    """Every list of the indices at which columns end. The galley's end is index len(leaves)."""
    blocks = [block for _, block in leaves] + [Break(penalty=-10_000)]

    def onward(at):
        start = next((i for i in range(at + 1, len(blocks)) if isinstance(blocks[i], Text)), None)
        if start is None:
            yield []
            return
        for end in range(start + 1, len(blocks)):
            if isinstance(blocks[end], Break) and blocks[end].penalty < 10_000:
                yield from ([end, *rest] for rest in onward(end))
                if blocks[end].penalty <= -10_000:
                    return

    return onward(-1)


def material(leaves, after, end):
    blocks = [block for _, block in leaves[after + 1 : end]]
    while isinstance(blocks[0], Break):
        blocks.pop(0)
    return blocks


def spread_runs(count, settings):
    if not settings.get("spread"):
        return [[0] * count]
    across = settings.get("columns_per_page", 1)
    spread_of = [(number + across) // (2 * across) for number in range(count)]
    return [[run[i] for i in spread_of] for run in product((-1, 0, 1), repeat=spread_of[-1] + 1)]


def fill_of(leaves, after, end, number, spread, last, settings):
    blocks, heights = material(leaves, after, end), settings["column_height"]
    heights = heights if isinstance(heights, list) else [heights]
    step = settings["spread"].step if spread else 0
    return Fill(
        height=Fraction(heights[min(number, len(heights) - 1)]) + spread * step,
        natural=sum(b.height for b in blocks) + sum(b.depth for b in blocks[:-1] if isinstance(b, Text)),
        stretch=sum(b.stretch for b in blocks),
        shrink=sum(b.shrink for b in blocks),
        penalty=-10_000 if last else max(leaves[end][1].penalty, -10_000),
        spread=spread,
        last=last,
    )


def badness_of(fill, settings):
    """Equation (2). None is infinite."""
    short = fill.height - fill.natural
    if -short > fill.shrink:
        return None
    if fill.last and short > 0 and settings.get("last_column", "ragged") == "ragged":
        return 0
    if "badness" in settings:
        return settings["badness"](fill)
    if short == 0 or fill.stretch == inf:
        return 0
    give = fill.stretch if short > 0 else fill.shrink
    return 100 * abs(short / give) ** 3 if give else None


def demerits_of(fill, before, settings):
    """Equations (4), (6) and (7) for one column. None if it is not allowed."""
    badness = badness_of(fill, settings)
    if badness is None or badness > settings.get("tolerance", inf):
        return None
    if "cost" in settings:
        cost = settings["cost"](fill, badness)
    elif fill.penalty > 0:
        cost = badness**2 + fill.penalty**2
    else:
        cost = badness**2 - (fill.penalty**2 if fill.penalty > -10_000 else 0)
    if cost is None:
        return None
    if spread := settings.get("spread"):
        cost += spread.jump_cost * max(abs(fill.spread - before) - 1, 0)
        cost += {-1: spread.short_cost, 0: 0, 1: spread.long_cost}[fill.spread]
    return cost + settings.get("column_cost", 0)


def paginations(galley, settings):
    """Every pagination, allowed or not: its key, its variants' cost, and (fill, demerits) for each column."""
    for leaves, cost, choices in routes(galley):
        known = {}
        for ends in cuts(leaves):
            for spreads in spread_runs(len(ends), settings):
                columns = []
                for number, (after, end) in enumerate(pairwise([-1, *ends])):
                    key = after, end, number, spreads[number], end == ends[-1]
                    before = spreads[number - 1] if number else 0
                    if (key, before) not in known:
                        fill = fill_of(leaves, *key, settings)
                        known[key, before] = fill, demerits_of(fill, before, settings)
                    columns.append(known[key, before])
                key = choices, tuple(leaves[end][0] for end in ends[:-1]), spreads
                yield key, cost * Fraction(settings.get("variation_weight", 1)), columns


def best(galley, settings):
    """The least demerits and the keys of all the paginations that have them; None if there is none."""
    scored = [
        (cost + sum(demerits for _, demerits in columns), key)
        for key, cost, columns in paginations(galley, settings)
        if all(demerits is not None for _, demerits in columns)
    ]
    least = min((demerits for demerits, _ in scored), default=None)
    return least, [key for demerits, key in scored if demerits == least]


def key_of(pagination):
    return dict(pagination.choices), pagination.breaks, [column.spread for column in pagination.columns]
