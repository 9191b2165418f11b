"""Slow, plainly right line breaking: each line is measured item by item, and every breaking is tried."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from castoff.lines import Box, Discretionary, Glue, Penalty


def is_break(items, index):
    item = items[index]
    if isinstance(item, Glue):
        return index > 0 and isinstance(items[index - 1], Box | Discretionary)
    return not isinstance(item, Box) and item.cost < 1000


def cost_of(item):
    return getattr(item, "cost", 0)


def content(items, start, end):
    """What is set between the breaks at two items, or None if there is nothing."""
    parts = list(getattr(items[start], "post_break", ())) if start >= 0 else []
    begun = bool(parts)
    for item in items[start + 1 : end]:
        begun = begun or isinstance(item, Box | Discretionary) or cost_of(item) >= 1000
        if begun and not isinstance(item, Penalty):
            parts += item.no_break if isinstance(item, Discretionary) else [item]
    last = items[end]
    if isinstance(last, Discretionary):
        return parts + list(last.pre_break)
    if not begun:
        return None
    return [*parts, Box(last.width)] if isinstance(last, Penalty) else parts


def set_line(parts, width, tolerance):
    """The ratio, overflow and shortfall of a line."""
    slack = width - sum(part.width for part in parts)
    glue = [part for part in parts if isinstance(part, Glue)]
    if slack < 0:
        shrink = sum(part.shrink for part in glue)
        return (slack / shrink, 0, 0) if -slack <= shrink else (-1, -slack - shrink, 0)
    if slack == 0 or any(part.stretch is None for part in glue):
        return 0, 0, 0
    stretch = sum(part.stretch for part in glue)
    ratio = min(slack / stretch, tolerance) if stretch > 0 else 0
    return ratio, 0, slack - ratio * stretch


def own_demerits(ratio, cost):
    badness = 100 * abs(ratio) ** 3
    if cost >= 0:
        return (1 + badness + cost) ** 2
    return (1 + badness) ** 2 - (cost**2 if cost > -1000 else 0)


def is_lone_word(items, start):
    """Whether no break between words lies after the first box that follows `start`, and before the last."""
    if start < 0 or cost_of(items[start]) <= -1000:
        return False
    boxes = [i for i in range(start + 1, len(items)) if isinstance(items[i], Box)]
    inside = range(boxes[0], boxes[-1]) if boxes else ()
    return not any(is_break(items, i) and not getattr(items[i], "flagged", False) for i in inside)


@dataclass
class Priced:
    overflow: Fraction
    shortfall: Fraction
    demerits: Fraction
    breaks: list

    @property
    def fault(self):
        return self.overflow, self.shortfall

    def rank(self):
        """Least fault, least demerits, then the last line as late as can be, and so on."""
        return self.fault, self.demerits, [-index for index in reversed([-1, *self.breaks])]


def price(paragraph, breaks, lines=None):
    """What these breaks come to, or None if they leave a line empty that need not be."""
    items, lines = paragraph.items, {} if lines is None else lines
    priced, before = Priced(0, 0, 0, list(breaks)), None
    for number, (start, end) in enumerate(zip([-1, *breaks], breaks, strict=False)):
        width = paragraph.width[min(number, len(paragraph.width) - 1)]
        if (start, end, width) not in lines:
            lines[start, end, width] = _line(paragraph, start, end, width)
        if lines[start, end, width] is None:
            return None
        fitness, overflow, shortfall, demerits = lines[start, end, width]
        priced.overflow += overflow
        priced.shortfall += shortfall
        priced.demerits += demerits
        if before is not None and abs(fitness - before) > 1:
            priced.demerits += paragraph.fitness_demerits
        if end == len(items) - 1 and paragraph.lone_word_demerits and is_lone_word(items, start):
            priced.demerits += paragraph.lone_word_demerits
        before = fitness
    return priced


def _line(paragraph, start, end, width):
    items = paragraph.items
    parts = content(items, start, end)
    if parts is None and (cost_of(items[end]) > -1000 or (start >= 0 and cost_of(items[start]) > -1000)):
        return None
    ratio, overflow, shortfall = set_line(parts or [], width, paragraph.tolerance)
    demerits = own_demerits(ratio, cost_of(items[end]))
    if start >= 0 and all(getattr(items[i], "flagged", False) for i in (start, end)):
        demerits += paragraph.flagged_demerits
    return sum(ratio >= edge for edge in (Fraction(-1, 2), Fraction(1, 2), 1)), overflow, shortfall, demerits


def every_breaking(paragraph):
    """All of them, the best first."""
    items, lines = paragraph.items, {}
    places = [i for i in range(len(items)) if is_break(items, i)]
    options = [[[i]] if cost_of(items[i]) <= -1000 else [[i], []] for i in places]
    found = (price(paragraph, [i for part in choice for i in part], lines) for choice in product(*options))
    return sorted(filter(None, found), key=Priced.rank)


def knuth_plass(paragraph, *, classic_pruning):
    """The 1981 loop for one width, as (demerits, breaks). Its pruning drops a node once overfull."""
    items, active = paragraph.items, {-1: (0, [])}
    for end in (i for i in range(len(items)) if is_break(items, i)):
        offers = []
        for start, (total, breaks) in list(active.items()):
            parts = content(items, start, end)
            ratio, overflow, shortfall = set_line(parts or [], paragraph.width[0], paragraph.tolerance)
            if not overflow and not shortfall:
                offers.append((total + own_demerits(ratio, cost_of(items[end])), [*breaks, end]))
            if (overflow and classic_pruning) or cost_of(items[end]) <= -1000:
                del active[start]
        if offers:
            active[end] = min(offers)
    return active.get(len(items) - 1)
