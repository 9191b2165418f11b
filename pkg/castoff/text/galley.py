"""The second phase: composed passages as a galley, with the penalties that keep lines together."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from castoff import pages
from castoff.errors import Path
from castoff.exact import ZERO
from castoff.lines import Breaking, Variant
from castoff.pages import Block, Break, Text, Variants
from castoff.pages.model import FORBIDDEN, Address
from castoff.text.composing import Composed
from castoff.text.model import Style

# Ends a column and leaves it short, as at the end of a chapter.
_NEW_COLUMN = (Break(stretch="inf", penalty=FORBIDDEN), Break(penalty=-FORBIDDEN))
# A heading's height and the space below it make whole lines, and that space is at least this much of one.
_BELOW_HEADING = Fraction(1, 2)


class Galley:
    """The blocks of a text, in which a Text is one line, and the way back from a block to its line."""

    def __init__(self, composed: Sequence[Composed], style: Style) -> None:
        self._style = style
        # The page engine measures each distinct block once.
        self._line, self._break = cache(Text), cache(Break)
        self.blocks: list[Block] = []
        # For each block that holds lines: its passage, and its line if it is just one.
        self._owners: dict[int, tuple[int, int]] = {}
        before: Composed | None = None
        forced = False
        for index, current in enumerate(composed):
            forced |= current.passage.break_ == "force"
            if not current.paragraph.items:
                continue
            if before:
                self.blocks += _NEW_COLUMN if forced else self._between(before, current)
            self._add(index, current, after_heading=bool(before and before.passage.heading))
            before, forced = current, False

    def line_at(self, address: Address) -> tuple[int, int, int]:
        """The passage, the index of its variant, and the line that a Text block stands for."""
        passage, line = self._owners[address[0]]
        return (passage, 0, line) if len(address) == 1 else (passage, address[1], address[2] // 2)

    def line_at_path(self, path: Path) -> tuple[int, int]:
        """The passage and the line that an error of the page engine points at, or else the next line."""
        block, *inner = (step for step in path if isinstance(step, int))
        if inner:
            return self._owners[block][0], inner[-1] // 2
        return self._owners[min((i for i in self._owners if i >= block), default=max(self._owners))]

    def _between(self, before: Composed, after: Composed) -> Sequence[Break]:
        style = self._style
        if before.passage.heading:
            lines = len(before.best.breaking.lines) * before.scale
            below = _BELOW_HEADING + -(lines + _BELOW_HEADING) % 1
            return [self._break(below * style.line_height, penalty=FORBIDDEN)]
        heading = after.passage.heading
        space, penalty = (
            (style.heading_space, style.heading_penalty) if heading else (style.paragraph_space, ZERO)
        )
        if after.passage.break_ == "prevent":
            penalty = Fraction(FORBIDDEN)
        if penalty <= -FORBIDDEN:
            return _NEW_COLUMN
        return [self._break(space, stretch=style.paragraph_stretch, penalty=penalty)]

    def _add(self, index: int, composed: Composed, after_heading: bool) -> None:
        def path(variant: Variant) -> pages.Variant:
            return pages.Variant(
                self._lines(composed, variant.breaking, after_heading), variant.extra_demerits
            )

        start = len(self.blocks)
        if len(composed.variants) > 1:
            self._owners[start] = index, 0
            self.blocks.append(Variants(map(path, composed.variants)))
        else:
            self.blocks += self._lines(composed, composed.best.breaking, after_heading)
            for line, block in enumerate(range(start, len(self.blocks), 2)):
                self._owners[block] = index, line

    def _lines(self, composed: Composed, breaking: Breaking, after_heading: bool) -> list[Block]:
        """A Text for each line, with a Break between each two."""
        style, count = self._style, len(breaking.lines)
        text = self._line(style.line_height * composed.scale)
        blocks: list[Block] = [text]
        for number, line in enumerate(breaking.lines[:-1], 1):
            penalty = ZERO
            if composed.passage.heading or (after_heading and number == 1):
                penalty += FORBIDDEN
            if number == 1:
                penalty += style.orphan_penalty
            if number == count - 1:
                penalty += style.widow_penalty
            if getattr(composed.paragraph.items[line.end], "flagged", False):
                penalty += style.column_hyphen_penalty
            blocks += self._break(penalty=penalty), text
        return blocks
