from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from castoff.documents.lyrics import solve_lyrics
from castoff.errors import InputError, NoLayoutError
from castoff.lines import Melody, Note, Paragraph, Syllable, break_lyrics, lyric_items
from tests.lines import twin

SPACING = {"head_width": 4, "barline_space": 3, "preamble": 5, "word_space": 2, "hyphen_width": 3}


def random_melody(rng, count):
    def syllable():
        overhang = rng.choice((None, None, 0))
        return Syllable("la", rng.randint(1, 30), hyphen=rng.random() < 0.4, overhang=overhang)

    notes = [
        Note(
            5,
            rng.choice((6, 9, 14)),
            [syllable() if rng.random() < 0.6 else None for _ in range(2)],
            barline=rng.random() < 0.3,
            break_=rng.choice((None,) * 18 + ("force", "prevent")),
        )
        for _ in range(count)
    ]
    return Melody(notes, **SPACING, last_line=rng.choice(("ragged", "justified")))


def test_nothing_collides_or_leaves_its_line():
    rng = Random(21)
    for _ in range(30):
        melody, width = random_melody(rng, 30), rng.randint(90, 160)
        song = break_lyrics(melody, width)
        assert [note for line in song.lines for note in range(line.start, line.end)] == list(range(30))
        for line in song.lines:
            notes = melody.notes[line.start : line.end]
            assert line.notes[0] >= 5
            assert all(b - a >= 5 for a, b in pairwise([*line.notes, width]))
            assert len(line.barlines) == sum(note.barline for note in notes)
            assert len(line.syllables) == sum(bool(s) for note in notes for s in note.syllables)
            assert len(line.hyphens) == sum(bool(s and s.hyphen) for note in notes for s in note.syllables)
            for verse in range(2):
                row = sorted((s.x, s.x + s.width) for s in line.syllables + line.hyphens if s.verse == verse)
                edges = [0, *(edge for span in row for edge in span), width]
                assert edges == sorted(edges)


def test_equal_to_brute_force():
    rng = Random(22)
    for _ in range(25):
        melody = random_melody(rng, 7)
        best = twin.every_breaking(Paragraph(lyric_items(melody), 60))[0]
        song = break_lyrics(melody, 60, overflow="allow")
        assert ([line.line.end for line in song.lines], song.demerits) == (best.breaks, best.demerits)


def test_a_syllable_tucks_under_its_neighbours_only_on_their_line():
    def song(before, after):
        notes = [Note(9, 9), Note(9, 9, [Syllable("strength", 20)], break_=before), Note(9, 9, break_=after)]
        return break_lyrics(Melody(notes, head_width=4), 27 if before is None else 20)

    (together,) = song(None, None).lines
    assert (together.notes, together.syllables[0].x) == ((0, 9, 18), 1)
    _, alone, _ = song("force", "force").lines
    assert (alone.notes, alone.syllables[0].x, alone.line.ratio) == ((8,), 0, 0)


def test_breaks_prefer_barlines_but_may_fall_inside_a_bar_or_in_chant():
    def breaks(bar, **spacing):
        notes = [Note(9, 10, barline=(index + 1) % bar == 0) for index in range(16)]
        return break_lyrics(Melody(notes, **spacing), 50).breaks

    assert breaks(4) == [0, 4, 8, 12]
    assert breaks(4, mid_bar_penalty=0) == breaks(16, mid_bar_penalty=1000) == [0, 5, 10, 15]
    assert breaks(8) == [0, 4, 8, 13]
    with pytest.raises(NoLayoutError, match="Line 1, with notes 1 to 8, needs 72 at its tightest") as error:
        breaks(8, mid_bar_penalty=1000)
    assert error.value.path == ("notes", 0)


def document(**changes):
    notes = [
        {"min": 4, "ideal": 10, "syllables": ["Glo-"], "meta": {"pitch": "G4"}},
        {"min": 4, "ideal": 10, "barline": True},
        {"min": 4, "ideal": 10, "syllables": [{"text": "ry", "overhang": 0}, "O"], "barline": True},
    ]
    return {"width": 40, "char_width": 2, "head_width": 4, "barline_space": 2, "notes": notes} | changes


@pytest.mark.parametrize("method", ["optimal", "greedy"])
def test_the_document(method):
    (line,) = solve_lyrics(document(method=method))["lines"]
    assert [note["x"] for note in line["notes"]] == ["1", "11", "23"]
    assert line["barlines"] == ["21", "33"]
    assert [(s["text"], s["verse"], s["x"]) for s in line["syllables"]] == [
        ("Glo", 0, "0"), ("ry", 0, "23"), ("O", 1, "24"),
    ]  # fmt: skip
    assert [Fraction(hyphen["x"]) for hyphen in line["hyphens"]] == [Fraction(27, 2)]


def test_no_notes_make_no_lines():
    assert solve_lyrics(document(notes=[])) == {"breaks": [], "demerits": "0", "looseness": 0, "lines": []}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"char_width": None}, 'Note 1: verse 1: there is no width for "G"'),
        ({"char_widths": {"a": -1}}, 'char_widths: "a": width must be 0 or more'),
        ({"char_widths": [1]}, "char_widths must be an object"),
        ({"notes": [{"min": 4, "ideal": 3}]}, "Note 1: min 4 is above ideal 3"),
        ({"notes": [{"min": 4, "ideal": 4, "syllable": "la"}]}, 'Did you mean "syllables"'),
        ({"notes": [{"min": 4, "ideal": 4, "syllables": "la"}]}, "syllables must be a list"),
        ({"notes": [{"min": 4, "ideal": 4, "syllables": [3]}]}, "a syllable must be text"),
        ({"overflow": "yes"}, 'overflow must be "error" or "allow"'),
    ],
)
def test_bad_documents(changes, message):
    with pytest.raises(InputError, match=message):
        solve_lyrics(document(**changes))


def test_the_result_says_how_much_looseness_was_reached():
    result = solve_lyrics(document(looseness=5))
    assert (result["breaks"], result["looseness"]) == ([0, 1, 2], 2)
