import re
from fractions import Fraction

import pytest

from castoff import solve
from castoff.documents.reading import read_document
from castoff.errors import InputError
from tests.reading.support import place_of, refusal, widths

CLEAN = [(8, Fraction(25, 2), 2), (9, 14, 0), (Fraction(15, 2), 11, 0)]

SPELLINGS = {
    "csv": "min,ideal,gutter\n8,12.5,2\n9,14,0\n7.5,11,0\n",
    "no header": "8,12.5,2\n9,14,0\n7.5,11,0",
    "no header, short rows": "8, 12.5, 2\n9, 14\n7.5, 11",
    "no header, spaces": "8 12.5 2\n9 14 0\n7.5 11 0",
    "no header, spaces and decimal commas": "8 12,5 2\n9 14 0\n7,5 11 0",
    "no header, numbered": "17\t8\t12.5\t2\n18\t9\t14\t0\n19\t7.5\t11\t\n",
    "no header, title": "Quartet Op. 18, No. 4\n\n8;12,5;2\n9;14;0\n7,5;11;0",
    "no header, two words of title": "Der Erlkönig\n8 12.5 2\n9 14\n7.5 11",
    "no header, pasted from column C": "\t\t8\t12.5\t2\n\t\t9\t14\t0\n\t\t7.5\t11\t0\n",
    "semicolons": "min;ideal;gutter\n8;12,5;2\n9;14;\n7,5;11;\n",
    "sep line": "sep=;\nmin;ideal;gutter\n8;12,5;2\n9;14;\n7,5;11;\n",
    "quoted decimal commas": '"min","ideal","gutter"\n"8","12,5","2"\n"9","14",""\n"7,5","11","0"\n',
    "order and case": "GUTTER,Ideal,Min\n2,12.5,8\n0,14,9\n0,11,7.5\n",
    "long names": "Measure No.,min_width,Ideal width (mm),gutterWidth\n1,8,12.5,2\n2,9,14,\n2a,7.5,11,\n",
    "title and gaps": "Erlkönig,,\n,,\n\nmin,ideal,gutter\n8,12.5,2\n,,\n\n9,14,0\n7.5,11,0\n,,\n",
    "title about min and ideal": "The min and ideal of a song\nmin ideal gutter\n8 12.5 2\n9 14 0\n7.5 11 0",
    "comments": "# by hand\nmin,ideal,gutter\n8,12.5,2\n# 1,2,3\n9,14,0\n// end\n7.5,11,0\n",
    "header as comment": "# min ideal gutter\n8 12.5 2\n9 14 0\n7.5 11 0\n",
    "number sign column": "# min ideal gutter\n1 8 12.5 2\n2 9 14 0\n3 7.5 11 0\n",
    "data frame": ",min,ideal,gutter\n0,8.0,12.5,2\n1,9.0,14.0,0\n2,7.5,11.0,0\n",
    "printed data frame": "   min  ideal  gutter\n"
    "0  8.0   12.5       2\n1  9.0   14.0       0\n2  7.5   11.0       0",
    "aligned with gaps": "min width  gutter  ideal width\n8          2       12.5\n9                  14\n"
    "7.5        -       11\n",
    "aligned, spaces in a label": "label    min  ideal  gutter\n"
    "the end  8    12.5   2\nb        9    14\nc  7.5  11  0",
    "markdown": "| min | ideal | gutter |\n|:--|--:|---|\n| 8 | 12.5 | 2 |\n| 9 | 14 | |\n| 7.5 | 11 | 0 |",
    "database": " min | ideal | gutter\n-----+-------+----\n"
    " 8 | 12.5 | 2\n 9 | 14 | 0\n 7.5 | 11 | 0\n(3 rows)",
    "totals": "bar,min,ideal,gutter\n1,8,12.5,2\n2,9,14,0\n3,7.5,11,0\nTotal,24.5,37.5,2\n",
    "joined files": "min,ideal,gutter\n8,12.5,2\n\ufeffmin,ideal,gutter\n9,14,0\n7.5,11,0\n",
    "fractions": "min\tideal\tgutter\n8\t12 1/2\t+2\n9\t1.4E+01\t0\n'15/2\t11\u00a0\t0\n",
    "line end in a cell": 'min,ideal,gutter,notes\n8,12.5,2,"a, ""b""\nc"\n9,14,0,\n7.5,11,0,\n',
    "line end in the header": '"min\nwidth"\t"ideal\nwidth"\tgutter\n8\t12.5\t2\n9\t14\t0\n7.5\t11\t0\n',
    "row of units": "min,ideal,gutter\n(mm),(mm),-\n8,12.5,2\n9,14,0\n7.5,11,0\n",
    "banners": "######\n### Song\n######\n8,12.5,2\n#NB check this\n9,14,0\n7.5,11,0\n",
    "full-width digits": "min\tideal\tgutter\n８\t１２．５\t２\n9\t14\t0\n7.5\t11\t0\n",
    "code fence": "```csv\nmin,ideal,gutter\n8,12.5,2\n9,14,0\n7.5,11,0\n```\n",
    "bracket in the title": "[Draft] song\nmin,ideal,gutter\n8,12.5,2\n9,14,0\n7.5,11,0\n",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_clean_table(name):
    assert read_document(SPELLINGS[name]).format == "table"
    assert widths(SPELLINGS[name]) == CLEAN


def test_every_stack_key_can_be_a_column():
    text = (
        "bar;min;ideal;preamble;postamble;penalty;Min override;ideal-override;bars;height;rest;"
        "break;Page break;pickup;mark;section;comment\n"
        "0;1;2;3;4;\u22125;6;7;8;9;0,5;Force;prevent;yes;1;Trio;check this\n"
    )
    assert read_document(text).document["stacks"] == [
        {"label": "0", "min": 1, "ideal": 2, "preamble": 3, "postamble": 4, "penalty": -5, "min_override": 6}
        | {
            "ideal_override": 7,
            "bars": 8,
            "height": 9,
            "rest": 0.5,
            "break": "force",
            "page_break": "prevent",
        }
        | {"pickup": True, "mark": "1", "section": {"title": "Trio"}, "meta": {"notes": ["check this"]}}
    ]


def test_rows_above_the_table_give_the_title_and_settings():
    document = read_document("Erlkönig;;\nWidth;180,5;\n# last system: Ragged\nmin;ideal\n8;12").document
    assert document == {
        "title": "Erlkönig",
        "width": 180.5,
        "last_system": "ragged",
        "stacks": [{"min": 8, "ideal": 12}],
    }


def test_three_columns_that_start_with_measure_numbers():
    assert widths("1 8 12\n2 9 14\n3 7 11") == [(8, 12, 0), (9, 14, 0), (7, 11, 0)]
    assert widths("1 8 0\n2 9 1\n3 7 0") == [(1, 8, 0), (2, 9, 1), (3, 7, 0)]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("1.200;2.400,5", (1200, Fraction("2400.5"))),
        ("1,200;2,5", (Fraction("1.2"), Fraction("2.5"))),
        ('"1,200",2400.5', (1200, Fraction("2400.5"))),
        ("1,200\t1,200,000", (1200, 1_200_000)),
        ("1.125\t2.250", (Fraction("1.125"), Fraction("2.25"))),
        ("1 200;2'400", (1200, 2400)),
        ("0,125;0,250", (Fraction(1, 8), Fraction(1, 4))),
        ("0.10000000000000000001,9007199254740993", (Fraction("0.10000000000000000001"), 2**53 + 1)),
    ],
)
def test_the_other_cells_settle_what_a_mark_means(text, first):
    separator = next(mark for mark in ";\t," if mark in text)
    assert widths(f"min{separator}ideal\n{text}")[0][:2] == first


def test_the_decimal_setting_settles_a_doubt():
    table = "min;ideal\n1,200;2,400"
    assert "could mean 1200 or the decimal 1.200" in refusal(table).message
    assert widths(f"decimal: point\n{table}") == [(1200, 2400, 0)]
    assert widths(f"decimal;comma\n{table}") == [(Fraction("1.2"), Fraction("2.4"), 0)]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("min;ideal\n8;12\n1.200;2.400", 3, 'Row 3: min "1.200" could mean 1200'),
        ("min,ideal\n8,12\n8,5,12,5", 3, "decimal commas"),
        ("8,5,12,5\n9,5,14,0", 1, "4 columns and no header"),
        ("1 8 12\n2 9 14", 1, "measure numbers or min widths"),
        ("1 8 12\n2 19 14\n3 7 11", 1, "measure numbers or min widths"),
        ("1 8 12\n2 9 14\n6 7 11", 1, "measure numbers or min widths"),
        ("1 200,1 400\n1 300,1 500", 1, "by the commas or by the spaces"),
        ("min,ideal,guter\n8,12,0", 1, 'Did you mean "gutter"?'),
        ("min,idael\n8,12", 1, 'no column named ideal. Is "idael" misspelt?'),
        ("measure,min\n1,12", 1, "no column named ideal"),
        ("low,high\n8,12", 1, "no column named min or ideal"),
        ("min,ideal,Min\n8,12,9", 1, "Two columns are named min"),
        ("eight,12\n9,14", 1, '"eight" is not a number'),
        ("eight,12\nnine,13\n9,14", 2, '"nine" is not a number'),
        ("8,12\n9,14\nmin,ideal\n7,11", 1, "above the header"),
        ("min,ideal\n", 2, "no measures"),
        ('min,ideal,label\n8,12,"\n9,14,"\n', 2, "quote is not closed"),
        ("min   gutter     ideal\n8              9", 2, "do not line up"),
        ("width 100\nwidth 90\n8 12", 2, "set twice"),
        ("decimal: dot\n8 12", 1, '"point" or "comma"'),
        ("Dear Franz,\nthank you for the songs.", None, "not JSON, EDN or a table"),
        ("8\n9\n10", None, "min and ideal width"),
        ("8,12," * 200, 1, "more cells than the limit"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(text, line, words):
    error = refusal(text)
    assert words in error.message
    assert error.line == line


@pytest.mark.parametrize("row", ["NaN,NaN", "#REF!,#REF!", "8,word", "word,12", "8,", "1/0,12"])
@pytest.mark.parametrize("before", ["", "min,ideal\n", "7,11\n"])
def test_a_bad_row_is_never_dropped_as_a_title_or_comment(before, row):
    with pytest.raises(InputError) as caught:
        solve_text(f"{before}{row}\n9,14\n")
    assert caught.value.line == 1 + before.count("\n")


@pytest.mark.parametrize(
    "cell", ["#DIV/0!", "#NAME?", "#N/A", "#NV", "#¡VALOR!", "#ЗНАЧ!", "#####", "Err:502"]
)
@pytest.mark.parametrize("separator", ",;\t ")
@pytest.mark.parametrize("before", ["", "min,ideal\n", "7,11\n"])
def test_a_failed_formula_is_not_a_comment(before, separator, cell):
    with pytest.raises(InputError, match=re.escape(cell)) as caught:
        solve_text(f"{before}{cell},12\n9,14\n".replace(",", separator))
    assert caught.value.line == 1 + before.count("\n")


def solve_text(text):
    reading = read_document(text)
    try:
        return solve(reading.document | {"width": 100})
    except InputError as error:
        raise reading.locate(error) from None


def test_an_error_is_placed_at_its_cell():
    text = "width, 5\n\nideal, min\n12, 8\n\n14, word\n"
    assert place_of(text, "stacks", 1, "min") == "word"
    assert place_of(text, "stacks", 1) == "14, word"
    assert place_of(text, "width") == "width, 5"
    assert place_of(text, "indent") is None
    error = read_document(text).locate(InputError("Measure 2: min is wrong", ("stacks", 1, "min")))
    assert error.message == "Row 6, measure 2: min is wrong"
