"""Seeded text, in a font whose characters are all 1 wide."""

from castoff.text import Passage

LETTERS = "abcdefghijklmnopqrstuvwxyz"


def sentence(rng, count):
    return " ".join(
        "".join(rng.choices(LETTERS, k=rng.choice((1, 2, 2, 3, 3, 4, 5, 7)))) for _ in range(count)
    )


def halves(word):
    return [word[:3], word[3:]] if len(word) > 4 else [word]


def passages(rng, count, longest):
    """Paragraphs, and now and then a heading, which never comes last."""
    return [
        Passage(sentence(rng, 3), heading=True)
        if rng.random() < 0.15 and number + 1 < count
        else Passage(sentence(rng, rng.randint(2, longest)))
        for number in range(count)
    ]
