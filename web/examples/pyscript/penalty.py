from playground import sample, show

import castoff

stacks = sample("ich-stand")


def penalty(stacks, start, end):
    """The extra cost of a system of stacks[start:end]."""
    # Keep the four-bar phrases together. Try 0 instead.
    return 50_000_000 if start % 4 else 0


layout = castoff.distribute(stacks, 20_000, spacing="elastic", penalty=penalty)
show(layout, "Ich stand in dunklen Träumen")
print("bars:", *(s.end - s.start for s in layout.systems))
