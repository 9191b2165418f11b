from playground import sample, show

import castoff

stacks = sample("erlkoenig")


def width(start, end):
    """The width of a system of stacks[start:end]."""
    # Leave room for a picture beside measures 9 to 24.
    beside_picture = start < 24 and end > 8
    return 13_000 if beside_picture else 20_000


layout = castoff.distribute(stacks, width, spacing="elastic")
show(layout, "Erlkönig")
print(len(layout.systems), "systems")
print("cost", round(layout.cost))
