import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from castoff.documents.reading import limits, read_document
from castoff.errors import InputError
from castoff.systems.score import MAX_STACKS
from tests.reading.support import refusal

TEXTS = {
    "table": "Erlkönig – Trio\nmin,ideal\n8,12\n",
    "json": '{"title": "Erlkönig – Trio",\n"stacks": [{"min": 8, "ideal": 12}]}',
    "edn": '{:title "Erlkönig – Trio"\n:stacks [{:min 8 :ideal 12}]}',
}


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_end(kind, line_end):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"):
        reading = read_document(TEXTS[kind].replace("\n", line_end).encode(encoding))
        assert (reading.format, reading.text) == (kind, TEXTS[kind])
        assert reading.document == {"title": "Erlkönig – Trio", "stacks": [{"min": 8, "ideal": 12}]}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00", "a picture"),
        (b"\xff\xd8\xff\xe0\x00\x10JFIF", "a picture"),
        (b"%PDF-1.7\n", "PDF"),
        (b"PK\x03\x04\x14\x00", "Save a workbook as CSV"),
        (b"\x1f\x8b\x08", "gzip"),
        (b'<?xml version="1.0"?><score-partwise/>', "castoff score"),
        (b"X:1\nK:C\nCDEF|", "castoff score"),
        (b"{\\rtf1\\ansi 8,12}", "rich text"),
        (bytes(range(1, 256)), "not text"),
        ("8,12\n9,14".encode("utf-16")[:-1], "damaged or cut short"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"", "empty"),
    ],
)
def test_other_files_are_named_for_what_they_are(data, words):
    assert words in refusal(data).message


@pytest.mark.parametrize(
    ("opening", "piece", "count", "words"),
    [
        ("", " ", limits.MAX_BYTES + 1, "limit of 64 MB"),
        ("[", "1,", limits.MAX_VALUES + 1, "more values than the limit"),
        ("", "8,12\n", 2 * MAX_STACKS, "more measures than the limit of 200,000"),
        ("[", "{:min 8 :ideal 12}", MAX_STACKS + 1, "more measures than the limit of 200,000"),
    ],
)
def test_input_past_a_limit_is_refused(opening, piece, count, words):
    assert words in refusal(opening + piece * count).message


PIECES = [
    *"{}[](),;:|\"#'/\\-.*\n\t ",
    "min",
    "ideal",
    ":min",
    "1",
    "12",
    "0",
    "#_",
    "def ",
    "width",
    "²",
    "٣",
]


@settings(max_examples=300)
@given(
    st.sampled_from(["", *TEXTS.values()]), st.lists(st.sampled_from(PIECES), max_size=12), st.integers(0, 60)
)
def test_damaged_text_is_read_or_refused_but_never_crashes(text, pieces, at):
    try:
        reading = read_document(text[:at] + "".join(pieces) + text[at:])
    except InputError as error:
        outcome = error
    else:
        outcome = reading.locate(InputError("wrong", ("stacks", 0, "min")))
    assert outcome.message
    assert outcome.line is None or outcome.line >= 1
