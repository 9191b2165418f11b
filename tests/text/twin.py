"""Slow, plainly right pagination of text: every variant of every paragraph, and every set of breaks."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil

from castoff.lines import Paragraph, nearby, text_items, words


def variants(passage, style, indent):
    """Each way to set a passage, as its extra demerits and the last word of each line."""
    if passage.heading:
        items = text_items(passage.text, lambda text: len(text) * style.heading_scale, ragged=style.width / 3)
    else:
        items = text_items(passage.text, len, style.hyphenate, indent=indent)
    extras = {"flagged_demerits": 10_000, "fitness_demerits": 10_000}
    paragraph = Paragraph(items, style.width, **extras)
    return [
        (variant.extra_demerits, [words(line)[-1].text for line in variant.breaking.lines])
        for variant in nearby(paragraph, 0 if passage.heading else 2, tolerance=style.variant_tolerance)
        if style.min_looseness <= variant.breaking.looseness <= style.max_looseness
    ]


def rows(passages, settings, style):
    """For each line: the space, the stretch and the penalty above it, and its height."""
    found = []
    for index, (passage, (_, ends)) in enumerate(zip(passages, settings, strict=True)):
        follows_heading = index > 0 and passages[index - 1].heading
        height = style.line_height * (style.heading_scale if passage.heading else 1)
        if follows_heading:
            taken = len(settings[index - 1][1]) * style.heading_scale
            found.append(((ceil(taken + Fraction(1, 2)) - taken) * style.line_height, 0, 10_000, height))
        elif passage.heading:
            found.append((style.heading_space, style.paragraph_stretch, style.heading_penalty, height))
        else:
            found.append((style.paragraph_space, style.paragraph_stretch, 0, height))
        for line in range(1, len(ends)):
            penalty = style.orphan_penalty * (line == 1) + style.widow_penalty * (line == len(ends) - 1)
            penalty += style.column_hyphen_penalty * ends[line - 1].endswith("-")
            found.append(
                (0, 0, 10_000 if passage.heading or (follows_heading and line == 1) else penalty, height)
            )
    return found


def columns(lines, height):
    """The least demerits of columns for these rows, or None."""

    @cache
    def rest(start):
        totals = []
        for end in range(start + 1, len(lines) + 1):
            inner = lines[start + 1 : end]
            spare = height - lines[start][3] - sum(space + own for space, _, _, own in inner)
            stretch = sum(row[1] for row in inner)
            if spare < 0:
                break
            if end == len(lines):
                totals.append(1)
            elif (penalty := lines[end][2]) < 10_000 and (stretch or not spare) and rest(end) is not None:
                badness = 100 * (spare / stretch) ** 3 if spare else 0
                totals.append(1 + badness**2 + penalty * abs(penalty) + rest(end))
        return min(totals, default=None)

    return rest(0)


def least_demerits(passages, style, height):
    indents = [0 if i == 0 or passages[i - 1].heading else style.indent for i in range(len(passages))]
    totals = []
    for settings in product(*map(variants, passages, [style] * len(passages), indents)):
        demerits = columns(rows(passages, settings, style), height)
        if demerits is not None:
            totals.append(demerits + sum(extra for extra, _ in settings) / 10)
    return min(totals, default=None)
