"""The offered systems as a galley: a graph of boxes and gaps for the page engine to search.

A box's place is its system's (start, end), and a gap's is its (barline,). A gap has a stretch of 1, so that
a page's stretch counts its gaps.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import count
from typing import NamedTuple

from castoff.exact import ZERO, common_unit, scaled, total
from castoff.pages.graph import Box, Edge, Gap, Piece
from castoff.score.frame import Frame
from castoff.score.offers import Offers
from castoff.score.passage import Span
from castoff.systems import Layout
from castoff.systems.graph import evenness_weight
from castoff.systems.score import nominal_width

# Demerits are squared percentages: of a page's height when it is empty, and of the width in spacing.
PERCENT_SQUARED = 10_000


class _Lane(NamedTuple):
    """What tells apart the routes that meet at a barline. The last two are 0 unless the score needs them."""

    approaching: bool
    systems_done: int
    last_start: int


class _Link(NamedTuple):
    source: int
    target: int
    piece: Piece | None
    cost: Fraction = ZERO


def spacing_rate(layout: Layout, frame: Frame) -> Fraction:
    """The demerits for one unit of a layout's cost."""
    return frame.page.spacing_weight * PERCENT_SQUARED / nominal_width(layout.score) ** 2


class ScoreGalley:
    """Every route through `edges` is one layout. Lengths are whole numbers of 1/`unit`."""

    def __init__(self, layout: Layout, frame: Frame, offers: Offers) -> None:
        self.score = layout.score
        self.frame = frame
        self._breaks = layout.breaks
        self._offers = offers
        self._price = cache(layout._pricing.price)
        self._evenness = evenness_weight(layout._pricing)
        self._heights = {span: frame.height_of(*span) for span in offers.systems | offers.approaches}
        lengths = [frame.page.room, frame.page.title_height, frame.gap, frame.min_gap]
        self.unit = common_unit(length.denominator for length in (*lengths, *self._heights.values()))
        self.gap, self.min_gap = scaled(frame.gap, self.unit), scaled(frame.min_gap, self.unit)
        self.edges = _chained(_alive(list(self._links())), spacing_rate(layout, frame))

    def _links(self) -> Iterator[_Link]:
        """Barline by barline, so that the links into a junction come before those out of it."""
        size, points = len(self.score.stacks), self._offers.turning_points
        ends = {False: _by_start(self._offers.systems), True: _by_start(self._offers.approaches)}
        junction = count(1).__next__
        arriving: dict[int, dict[_Lane, int]] = defaultdict(lambda: defaultdict(junction))
        for barline in sorted({*ends[False], *ends[True]}):
            leaving = defaultdict(junction, {} if barline else {_Lane(False, 0, 0): 0})
            for lane, source in arriving.pop(barline, {}).items():
                yield _Link(source, leaving[lane], self._gap(barline, forced=False))
                if lane.approaching and barline in points:
                    yield _Link(source, leaving[_Lane(False, *lane[1:])], self._gap(barline, forced=True))
            for lane, source in list(leaving.items()):
                if not lane.approaching and barline in ends[True]:
                    yield _Link(source, leaving[_Lane(True, *lane[1:])], None)
            for lane, source in leaving.items():
                for end in ends[lane.approaching].get(barline, ()):
                    if (onward := self._onward(lane, barline, end)) is not None:
                        box = Box((barline, end), scaled(self._heights[barline, end], self.unit))
                        yield _Link(source, arriving[end][onward], box, self._cost(lane, barline, end))
        [finish] = arriving[size].values()
        yield _Link(finish, junction(), Gap((size,), 0, 0, 0, 0, forced=True))

    def _onward(self, lane: _Lane, start: int, end: int) -> _Lane | None:
        """The lane after a system. Under `system_count` a route may be one system ahead or behind."""
        is_last, done = end == len(self.score.stacks), 0
        if self.score.system_count:
            done = lane.systems_done + 1
            if abs(done - bisect_left(self._breaks, end)) > (0 if is_last else 1):
                return None
        return _Lane(lane.approaching, done, start if self._evenness and not is_last else 0)

    def _cost(self, lane: _Lane, start: int, end: int) -> Fraction:
        price = self._price(start, end)
        if not (self._evenness and start):
            return price.cost
        return price.cost + self._evenness * (price.scale - self._price(lane.last_start, start).scale) ** 2

    def _gap(self, barline: int, forced: bool) -> Gap:
        rule = self.score.stacks[barline].page_break
        shrink = self.gap - self.min_gap
        return Gap((barline,), self.gap, 1, shrink, 0, rule != "prevent", forced or rule == "force")

    def pages_to_come(self, room: int, size_of: Callable[[Box], int]) -> tuple[int, dict[Gap, int]]:
        """A lower bound on the pages in all, and on those after each gap, if a page holds `room`.

        Pages are packed from the end. Of two routes, that with fewer pages and then with less on its first
        page can never do worse later on.
        """
        least = {self.edges[-1].target: (0, room)}
        after = {}
        for edge in reversed(self.edges):
            pages, used = least[edge.target]
            for piece in reversed(edge.pieces):
                if isinstance(piece, Gap):
                    after[piece] = pages
                    used = room if piece.forced else used
                elif used + size_of(piece) > room:
                    pages, used = pages + 1, min(size_of(piece), room)
                else:
                    used += size_of(piece)
            least[edge.source] = min((pages, used), least.get(edge.source, (pages, used)))
        return least[0][0], after


def _by_start(spans: Iterable[Span]) -> dict[int, list[int]]:
    ends: dict[int, list[int]] = {}
    for start, end in sorted(spans):
        ends.setdefault(start, []).append(end)
    return ends


def _alive(links: list[_Link]) -> list[_Link]:
    """The links from which the end can be reached."""
    alive = {links[-1].target}
    for link in reversed(links):
        if link.target in alive:
            alive.add(link.source)
    return [link for link in links if link.target in alive]


def _chained(links: list[_Link], rate: Fraction) -> list[Edge]:
    """One edge for each run of links without a choice, since it is junctions that take the search's time."""
    ways_in, ways_out = Counter(link.target for link in links), Counter(link.source for link in links)
    chains: list[list[_Link]] = []
    ending_at: dict[int, list[_Link]] = {}
    for link in links:
        if ways_in[link.source] == ways_out[link.source] == 1:
            chain = ending_at.pop(link.source)
        else:
            chains.append(chain := [])
        chain.append(link)
        ending_at[link.target] = chain
    return [
        Edge(
            chain[0].source,
            chain[-1].target,
            [link.piece for link in chain if link.piece],
            rate * total(link.cost for link in chain if link.cost is not ZERO),
        )
        for chain in chains
    ]
