import pytest

from castoff.errors import InputError
from castoff.lines import break_lines, text_items, words

PIECES = {"efficient": ["ef", "fi", "cient"], "officer": ["of", "fi", "cer"]}


def hyphenate(word):
    return PIECES.get(word, [word])


def ligatured(text):
    """Every character is 10 wide, but "ffi" is 22 and "fi" is 17."""
    joined = text.replace("ffi", "\1").replace("fi", "\2")
    return sum({"\1": 22, "\2": 17}.get(character, 10) for character in joined)


def lines(text, width, measure=len, **options):
    breaking = break_lines(text_items(text, measure, **options), width, overflow="allow")
    return [" ".join(word.text for word in words(line)) for line in breaking.lines]


def test_every_word_and_half_word_has_its_measured_width():
    text, seen = "an efficient officer, (efficient!) is an officer", set()
    for width in range(100, 260, 7):
        for line in break_lines(text_items(text, ligatured, hyphenate), width, overflow="allow").lines:
            found = words(line)
            assert found[0].x == 0
            for word in found:
                assert word.width == ligatured(word.text)
                seen.add(word.text)
    assert seen >= {"efficient", "effi-", "(ef-", "ficient!)"}


def test_where_text_may_break():
    assert lines("co\u00adop\u00ader\u00adate", 5) == ["coop-", "erate"]
    assert lines("well-known—yes", 6) == ["well-", "known—", "yes"]
    assert lines("-5 a\u00a0b\tc\nd", 2) == ["-5", "a\u00a0b", "c", "d"]
    assert lines("ab\u200bcd", 2) == ["ab", "cd"]
    assert lines("officer", 5, hyphenate=hyphenate) == ["offi-", "cer"]
    assert lines("offic\u00ader", 5, hyphenate=hyphenate) == ["offic-", "er"]
    assert lines(" \u00ad ", 5) == []


def test_an_indent_moves_the_first_word():
    (line,) = break_lines(text_items("ab cd", len, indent=3), 20).lines
    assert [(word.text, word.x) for word in words(line)] == [("ab", 3), ("cd", 6)]


def test_ragged_text_keeps_its_spaces_and_its_pruning():
    breaking = break_lines(text_items("aa bb cc dd efficient", len, hyphenate, ragged=3), 7)
    assert breaking.pruned
    assert [(word.text, word.x) for word in words(breaking.lines[0])] == [("aa", 0), ("bb", 3)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("word", lambda text: None), 'the width of "word" must be a number'),
        (("word", len, lambda word: ["wo", "-rd"]), 'must return the pieces of "word"'),
        (("w" * 1001, len), "limit of 1,000 characters"),
        ((7, len), "text must be text"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        text_items(*arguments)


def test_the_last_word_is_divided_only_as_a_last_resort():
    assert lines("a b c officer is", 11, hyphenate=hyphenate) == ["a b c offi-", "cer is"]
    assert lines("a b c d e officer", 13, hyphenate=hyphenate) == ["a b c d e", "officer"]
