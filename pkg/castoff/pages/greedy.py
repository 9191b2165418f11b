"""The baseline: TeX's page builder, which settles each column before it looks at the next."""

from collections.abc import Sequence
from fractions import Fraction

from castoff.pages.graph import Box, Gap, Piece
from castoff.pages.rules import INFINITELY_BAD, ColumnRules

# TeX's cost for a break that leaves an infinitely bad column, whatever the penalty.
_DEPLORABLE = 100_000


def greedy_breaks(pieces: Sequence[Piece], rules: ColumnRules) -> list[Gap]:
    """The gap that ends each column."""
    boxes = [index for index, piece in enumerate(pieces) if isinstance(piece, Box)]
    breaks: list[Gap] = []
    end = -1
    for start in boxes:
        if start > end:
            end, gap = _best_break(pieces, start, boxes[-1], rules.height(len(breaks), 0), rules)
            breaks.append(gap)
    return breaks


def _best_break(
    pieces: Sequence[Piece], start: int, last_box: int, height: int, rules: ColumnRules
) -> tuple[int, Gap]:
    """The break of least badness + penalty before the column overflows, and the latest of equals."""
    natural = depth = stretch = shrink = 0
    best: tuple[Fraction | int, int, Gap] | None = None
    for index in range(start, len(pieces)):
        piece = pieces[index]
        if isinstance(piece, Gap) and piece.legal:
            last = index > last_box
            if natural - shrink > height:
                return (index, piece) if best is None else best[1:]
            if piece.forced or last:
                return index, piece
            badness = rules.badness(height, (natural, stretch, shrink, False), piece.kind, last, 0)
            cost: Fraction | int = _DEPLORABLE
            if badness is not None and badness[0] < INFINITELY_BAD * badness[1]:
                cost = Fraction(*badness) + rules.galley.penalties[piece.kind]
            if best is None or cost <= best[0]:
                best = cost, index, piece
        natural += depth + piece.height
        depth = piece.depth if isinstance(piece, Box) else 0
        stretch += piece.stretch
        shrink += piece.shrink
    raise AssertionError("a galley ends in a forced gap")
