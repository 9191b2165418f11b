"""Seeded random paragraphs."""

from fractions import Fraction

from castoff.lines import PARAGRAPH_END, Box, Discretionary, Glue, Paragraph, Penalty

COSTS = (0, 0, 0, 5, 50, -5, -80, 1000, -1000, "7/2")


def glue(rng, negative=False):
    low = -2 if negative else 0
    return Glue(rng.randint(-2, 3), rng.randint(low, 5), rng.randint(low, 2))


def parts(rng):
    return [rng.choice([Box(rng.randint(-1, 3)), glue(rng)]) for _ in range(rng.randint(0, 2))]


def jumble(rng, length, *, negative=False, discretionaries=True):
    """Any item after any other, with negative widths, and numbers small enough to tie often."""
    items = []
    for _ in range(length):
        kind = rng.random()
        if kind < 0.45:
            items.append(Box(Fraction(rng.randint(-4, 12), 2)))
        elif kind < 0.78:
            items.append(glue(rng, negative))
        elif kind < 0.9 or not discretionaries:
            items.append(Penalty(rng.randint(-1, 2), rng.choice(COSTS), rng.random() < 0.6))
        else:
            branches = parts(rng), parts(rng), parts(rng)
            items.append(Discretionary(*branches, cost=rng.choice(COSTS), flagged=rng.random() < 0.6))
    return [*items, Box(2), *(PARAGRAPH_END if rng.random() < 0.7 else [Penalty(0, -1000, True)])]


def prose(rng, words, *, kerns=True):
    """Words with hyphenation points, after some of which a kern or ligature takes width back."""
    items = []
    for word in range(words):
        if word:
            items.append(Glue(3, 3, 1))
        items.append(Box(rng.randint(2, 9)))
        if rng.random() < 0.3:
            items.append(Penalty(2, rng.choice((0, 5, 50, -10)), True))
            items += [Glue(rng.randint(-7, 0))] * kerns
            items.append(Box(rng.randint(2, 7)))
    return [*items, Penalty(0, 1000), Glue(0, 1000), Penalty(0, -1000)]


def controlled(rng, items, widths, **controls):
    """A paragraph of these items, with a random choice of widths and controls."""
    chosen = {
        "tolerance": rng.choice((0, 1, "5/2", 4, 10, 10**30)),
        "flagged_demerits": rng.choice((0, 0, 3000)),
        "fitness_demerits": rng.choice((0, 0, 10, 10**5)),
    }
    return Paragraph(items, [rng.randint(*widths) for _ in range(rng.choice((1, 1, 3)))], **chosen | controls)
