"""Seeded random scores. Widths come from small sets, so that ties and exact fits are common."""

from fractions import Fraction

from castoff import Preferences, Score, Section, Stack


def random_stack(rng, marks=0.1, regular=False):
    def sometimes(*values):
        return rng.choice(values) if rng.random() < marks else None

    ideal = rng.choice([6] if regular else [4, 4, 6, 6, 9, Fraction(13, 2), Fraction(16, 3)])
    section = Section(
        indent=rng.choice([None, 0, 3]),
        last_system=rng.choice([None, "ragged", "justified"]),
        last_width=rng.choice([None, None, 12, 26]),
        last_fill=rng.choice([None, None, "1/2"]),
    )
    options = {
        "gutter": sometimes(1, 8),
        "preamble": sometimes(2, "3/2"),
        "postamble": sometimes(1, 7),
        "break_": sometimes("force", "prevent", "prevent"),
        "penalty": sometimes(-30, -1, 5),
        "min_override": sometimes(1, 7),
        "ideal_override": sometimes(1, "77/10"),
        "bars": sometimes(0, 2),
        "pickup": sometimes(True),
        "mark": sometimes("A"),
        "section": sometimes(section, None),
        "page_break": sometimes("force", "prevent", None),
    }
    least = ideal * rng.choice([Fraction(1, 2)] if regular else [1, Fraction(1, 2), Fraction(3, 4)])
    return Stack(least, ideal, **{key: value for key, value in options.items() if value is not None})


def random_controls(rng, size, chance, local=False):
    start = rng.randrange(size)
    choices = {
        "last_width": [10, 25],
        "indent": [2, "7/2"],
        "last_system": ["ragged"],
        "last_fill": ["1/2", "4/5"],
        "compression_weight": [0, "1/3", 4],
        "min_scale": ["4/5", 1],
        "max_scale": ["3/2", 3],
        "max_stacks": [2, 3, 4],
        "min_bars": [1, 2],
        "max_bars": [2, 3, 4],
        "preferred_bars": [2, 3],
        "preferred_bars_weight": [0, 3],
        "locks": [[(start, min(size, start + rng.randint(1, 3)))]],
        "preferences": [
            Preferences(rehearsal_marks=True, short_systems=True, stranded_pickups=True),
            Preferences(rehearsal_marks=7, short_systems="1/2", stranded_pickups=3),
        ],
        "courtesy": ["none", "page"],
        "overflow": ["allow"],
    }
    if not local:
        choices |= {
            "evenness": ["1/100", 1],
            "system_count": [size // 3 + 1, size // 2 + 1, 2],
            "penalty": [lambda stacks, s, t: (s * 5 + t * 3) % 7 - 3],
        }
    controls = {name: rng.choice(values) for name, values in choices.items() if rng.random() < chance}
    return controls | {"spacing": rng.choice(["proportional", "elastic"])}


def random_score(rng, most=8, **fixed):
    size = rng.randint(1, most)
    marks, regular = rng.choice([0, 0.05, 0.2]), rng.random() < 0.25
    stacks = [random_stack(rng, marks, regular) for _ in range(size)]
    width = rng.choice([8, 12, 16, 20, 20, "41/2", lambda s, t: Fraction(56 + (s * 31 + t * 17) % 90, 7)])
    return Score(stacks, **{"width": width, **random_controls(rng, size, rng.choice([0.05, 0.25])), **fixed})
