"""Layouts and habits of public credit data sets and of spreadsheets, on made-up rows."""

from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from p2prisk.checks import InputError
from p2prisk.tables import read_table, scanning
from saving import read_saved


@pytest.fixture
def read(tmp_path):
    return partial(read_saved, tmp_path)


def test_an_old_workbook_with_two_header_rows():
    table = read_table(Path(__file__).parent / "files/two_headers.xls")
    assert table.to_dict("list") == {
        "ID": [1, 2],
        "LIMIT_BAL": [20000, 120000],
        "RATIO": [1.234, 5.678],
        "OPENED": [pd.Timestamp("2005-04-01"), pd.Timestamp("2005-09-30")],
        "default next month": [1, 0],
    }


ROWS = "5,2.5,0\n7,3.5,1\n6,1.5,0\n"
LAYOUTS = {
    "made-up names above the real ones": "Unnamed: 0,X1,Y\na,b,y\n" + ROWS,
    "units, mostly dashes": "a,b,y\n$,-,-\n" + ROWS,
    "a caption": "Exported:,2024-01-31\na,b,y\n" + ROWS,
    "a legend": "a,b,y\n" + ROWS + "\nLegend\nb2\n",
    "each line in one cell": "".join(f'"{line}"\n' for line in ["a,b,y", *ROWS.split()]),
    "Markdown": "".join(
        f"|{r.replace(',', '|')}|\n" for r in ["a,b,y", "---,--:,:--", *ROWS.split()]
    ),
    "ARFF with last commas": "@relation r\n"
    + "".join(f"@attribute {name} real\n" for name in "aby")
    + "@data\n"
    + ROWS.replace("\n", ",\n"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    expected = {"a": [5, 7, 6], "b": [2.5, 3.5, 1.5], "y": [0, 1, 0]}
    assert read(LAYOUTS[layout])[0].to_dict("list") == expected


def test_a_workbook_with_each_line_in_one_cell(tmp_path):
    book = openpyxl.Workbook()
    for line in ["a,b,y", *ROWS.split()]:
        book.active.append([line])
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx")["b"].tolist() == [2.5, 3.5, 1.5]


@pytest.mark.parametrize(
    ("text", "names", "rows"),
    [
        ("0,1,2\n0.5,0.25,0.75\n0.1,0.2,0.3\n", ["0", "1", "2"], 2),
        ("Loans,,\n,job,town\n0,cook,Rome\n1,clerk,Oslo\n", ["job", "town"], 2),
        ("P,A,NB\nP,N,NB\nN,A,B\n", ["1", "2", "3"], 3),
        ("a,b\n(1.5),(2.5)\n3.5,4.5\n", ["a", "b"], 2),
        ("x,grade\n1.5,Good\n2.5,Poor\n3.5,Average\n", ["x", "grade"], 3),
        ("grade,x,y\nGood,1,0\nAverage,,1\nPoor,2,1\nGood,3,0\n", ["grade", "x", "y"], 4),
        ("firm,y,a,b\nAcme,bad,1,2\nBig Co,bad,,\nZed,good,3,4\n", ["firm", "y", "a", "b"], 3),
    ],
)
def test_rows_are_neither_lost_nor_invented(read, text, names, rows):
    table, _ = read(text)
    assert (list(table), len(table)) == (names, rows)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["00202", "00000", "00043", "00000"], [202, 0, 43, 0]),
        ([" $ 1,200.00 ", " $ -   ", " $ (30.00)"], [1200, 0, -30]),
        (["3.500 €", "21.000 €"], [3500, 21000]),
        (["3,875%", "4,125%"], [3.875, 4.125]),
        (["1,5", "-2,25", "1,234", "3"], [1.5, -2.25, 1.234, 3]),
        (["mag-22", "Mrz 21", "déc.-20"], pd.to_datetime(["2022-05", "2021-03", "2020-12"])),
        ([*["Jan-85"] * 20, "1-Nov"], [*["Jan-85"] * 20, "1-Nov"]),
    ],
)
def test_values(read, cells, values):
    table, _ = read("id;x\n" + "".join(f"a;{cell}\n" for cell in cells))
    assert table["x"].tolist() == list(values)


def test_beside_a_plus_a_minus_is_a_class(read):
    table, account = read("x,class,job\n1,+,-\n2,-,cook\n")
    assert table["class"].tolist() == ["+", "-"]
    assert table["job"].isna().tolist() == [True, False]
    assert read("x,class,job\n2,-,cook\n", like=account.hints())[0]["class"][0] == "-"


def test_a_quoted_comma_among_commas_groups_thousands_with_a_warning(read):
    text = 'id,x\na,"74,095"\nb,"3,120"\n'
    table, account = read(text)
    assert table["x"].tolist() == [74095, 3120]
    assert "--decimal ," in account.warnings[0]
    assert read(text, decimal=",")[0]["x"].tolist() == [74.095, 3.12]
    with pytest.raises(InputError, match="--decimal"):
        read(text.replace(',"', ';"').replace("id,", "id;"))


def test_scanning_agrees_with_python_on_slices_of_chunks():
    words = ["x y", "abc", "é", "b,", "cab", "0"]
    whole = pa.chunked_array([words[:2], [], words[2:]], pa.string())
    for start, stop in zip(*np.triu_indices(len(words) + 1), strict=True):
        cells, part = whole[start:stop], words[start:stop]
        assert scanning.may_start(cells, b"ab").tolist() == [w[0] in "ab" for w in part]
        assert scanning.may_end(cells, b"bc").tolist() == [w[-1] in "bc" for w in part]
        assert scanning.may_hold(cells, b",") == ("b," in part)
        assert scanning.is_ascii(cells) == ("é" not in part)
        assert scanning.may_have_spaces(cells) == ("x y" in part or "é" in part)
