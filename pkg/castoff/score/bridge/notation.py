"""A file of any format, or one part of it, as Verovio reads it and as it is written back."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from castoff.errors import InputError
from castoff.score.bridge import abc_text, mei, mei_part, musicxml, musicxml_part
from castoff.score.bridge.breaks import Start
from castoff.score.bridge.mei import Mei
from castoff.score.bridge.musicxml import MusicXml
from castoff.score.bridge.paper import Paper
from castoff.score.bridge.parts import chosen_part
from castoff.score.bridge.press import Press
from castoff.score.bridge.source import Source


@dataclass(frozen=True, slots=True)
class Notation:
    """`score` is what Verovio draws. `original` is the user's text, if it can be written back, and `places`
    gives the index there of the measure with each id."""

    source: Source
    score: Mei
    original: MusicXml | Mei | None
    places: Mapping[str, int]
    parts: tuple[str, ...]
    part: int | None

    @property
    def is_for_one_player(self) -> bool:
        return self.part is not None or len(self.parts) == 1

    @property
    def title(self) -> str:
        if isinstance(self.original, MusicXml):
            root = self.original.root
            return root.text("movement-title") or root.text("work", "work-title")
        head = partial(self.score.root.text, "meiHead")
        return head("fileDesc", "titleStmt", "title") or head("workList", "work", "title")

    def own_breaks(self) -> dict[int, Start]:
        """The stacks at which the file starts a system or a page."""
        if isinstance(self.original, MusicXml):
            found = musicxml.own_breaks(self.original)
            starts = [found.get(self.places.get(measure.id, -1)) for measure in self.score.measures]
        else:
            starts = [measure.own_break for measure in self.score.measures]
        if self.source.kind == "abc":
            # ABC has no pages: Verovio gives one to each tune.
            starts = [start and "system" for start in starts]
        return {index: start for index, start in enumerate(starts) if start}

    def musicxml(self, starts: Mapping[int, Start], paper: Paper | None) -> bytes:
        """The user's MusicXML in UTF-8, with these breaks."""
        check_musicxml(self.source)
        assert isinstance(self.original, MusicXml)
        return musicxml.with_breaks(self.original, self._placed(starts), paper)

    def mei(self, starts: Mapping[int, Start]) -> bytes:
        """The user's own MEI, or else Verovio's, with these breaks."""
        if isinstance(self.original, Mei):
            return self.source.encoded(mei.with_breaks(self.original, self._placed(starts)))
        return mei.with_breaks(self.score, starts)

    def _placed(self, starts: Mapping[int, Start]) -> dict[int, Start]:
        ids = {self.score.measures[index].id: start for index, start in starts.items()}
        if ids.keys() - self.places.keys():
            raise InputError(
                "A system starts at a measure that Verovio added, so the file has no place for it"
            )
        return {self.places[name]: start for name, start in ids.items()}


def check_musicxml(source: Source) -> None:
    """Refuse to write MusicXML for a file that is something else."""
    if source.kind != "musicxml":
        kind = source.kind.upper()
        raise InputError(f"castoff adds breaks to MusicXML, but cannot turn {kind} into it. Write MEI or SVG")


def read_notation(source: Source, press: Press, part: int | str | None) -> Notation:
    """Have Verovio read a file, or only the part with this number or name."""
    if source.kind == "musicxml":
        return _from_musicxml(source, press, part)
    original, places = None, {}
    if source.root is None:
        score = abc_text.mended(press.read(abc_text.for_verovio(source.text), "abc"))
    else:
        original = mei.read_mei(source.root)
        named = mei.with_ids(original)
        places = {measure.id: index for index, measure in enumerate(named.measures)}
        score = press.read(named.root.whole, "mei")
    players = mei_part.players(score)
    names = tuple(player.name for player in players)
    if part is None:
        return Notation(source, score, original, places, names, None)
    index = chosen_part(part, names)
    return Notation(source, mei_part.extracted(score, players[index]), None, {}, names, index)


def _from_musicxml(source: Source, press: Press, part: int | str | None) -> Notation:
    assert source.root
    original = musicxml.read_musicxml(source.root)
    names = tuple(musicxml_part.part_names(original))
    index = None if part is None else chosen_part(part, names)
    if index is not None:
        original = musicxml_part.extracted(original, index)
    places = {name: place for place, name in enumerate(musicxml.measure_ids(original))}
    score = mei.with_ids(press.read(musicxml.for_verovio(original), "musicxml"))
    return Notation(source, score, original, places, names, index)
