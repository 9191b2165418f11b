from playground import sample, show

import castoff

# Also: "erlkoenig", "ich-stand", "grosse-fuge".
stacks = sample("heidenroeslein")
score = castoff.Score(stacks, 20_000, spacing="elastic")

for cast_off in castoff.greedy, castoff.optimal:
    layout = cast_off(score)
    worst = max(system.scale for system in layout.systems)
    print(cast_off.__name__, layout.breaks)
    print(f"  widest stretch {float(worst):.2f}")

# The cost is an exact fraction.
print("cost", layout.cost)
show(layout, "Heidenröslein")
