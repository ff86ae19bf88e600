"""Files of Weka, Stata, SPSS, SAS and R; dates of other calendars' users; and the limits."""

import bz2
import io
import lzma

import pandas as pd
import pyreadstat
import pytest
import rdata

from p2prisk.checks import InputError
from p2prisk.tables import read_table
from saving import read_saved

LOANS = pd.DataFrame({"amount": [1.5, None, 9999], "job": [1, 2, 1], "zip": ["101", "202", "303"]})
LABELS = {"job": {1: "clerk", 2: "NA"}, "amount": {9999: "no file"}}


def check(table, job=("clerk", "NA", "clerk")):
    assert table["amount"].fillna(0).tolist() == [1.5, 0, 9999]
    assert table["job"].tolist() == list(job)
    assert table["zip"].tolist() == ["101", "202", "303"]


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata(tmp_path, version):
    loans, stream = LOANS.assign(granted=pd.Timestamp("2020-03-01")), io.BytesIO()
    options = {"value_labels": LABELS, "convert_dates": {"granted": "td"}, "write_index": False}
    loans.to_stata(stream, version=version, **options)
    table, account = read_saved(tmp_path, stream.getvalue())
    check(table)
    assert (table["granted"] == "2020-03-01").all() and "'amount' have labels" in account.notes[0]
    with pytest.raises(InputError, match="damaged Stata file"):
        read_saved(tmp_path, stream.getvalue()[:200])


@pytest.mark.parametrize("compress", [False, True])
def test_spss(tmp_path, compress):
    pyreadstat.write_sav(
        LOANS, str(tmp_path / "b"), variable_value_labels=LABELS, compress=compress
    )
    check(read_table(tmp_path / "b"))


def test_sas_transport(tmp_path):
    pyreadstat.write_xport(LOANS, str(tmp_path / "book"))
    check(read_table(tmp_path / "book"), job=(1, 2, 1))


@pytest.mark.parametrize("compression", [None, "gzip", "bzip2", "xz"])
def test_r(tmp_path, compression):
    loans = LOANS.astype({"zip": object}).assign(job=pd.Categorical(["clerk", "NA", "clerk"]))
    loans = loans.set_axis(pd.RangeIndex(1, 4))
    rdata.write_rds(tmp_path / "one", loans, compression=compression)
    check(read_table(tmp_path / "one"))
    rdata.write_rda(tmp_path / "two", {"old": loans[:1], "new": loans}, compression=compression)
    check(read_table(tmp_path / "two", sheet="new"))
    with pytest.raises(InputError, match=r"several data frames \('old', 'new'\)"):
        read_table(tmp_path / "two")


@pytest.mark.parametrize("packer", [bz2, lzma])
def test_other_packings(tmp_path, packer):
    packed = packer.compress(b"a,b\n1,2\n3,4\n")
    assert read_saved(tmp_path, packed)[0].to_dict("list") == {"a": [1, 3], "b": [2, 4]}
    with pytest.raises(InputError, match="cut short"):
        read_saved(tmp_path, packed[:-9])


ARFF = """@relation loans
@attribute granted date "yy/MM/dd" % year first
@attribute zip string
@attribute region {NA, EU, '50% off'}
@attribute rate real
@data
04/03/02, 101, NA, 1.5 % a comment, with a comma
62/12/01, 202, '50% off', 2, {5}
{0 11/10/09, 1 303, 3 ?}, {0.5}
?, 404, ?, 3%
"""


def test_arff_by_its_specification(tmp_path):
    table, account = read_saved(tmp_path, ARFF)
    assert table["granted"][:3].tolist() == list(
        pd.to_datetime(["2004-03-02", "1962-12-01", "2011-10-09"])
    )
    assert table["zip"].tolist() == ["101", "202", "303", "404"]
    assert table["region"].fillna("").tolist() == ["NA", "50% off", "NA", ""]
    assert table["rate"].fillna(0).tolist() == [1.5, 2, 0, 3]
    assert table["weight"].tolist() == [1, 5, 0.5, 1] and "weights" in account.warnings[0]
    applicant = read_saved(tmp_path, "zip,region\n101,NA\n", like=account.hints())[0]
    assert applicant.iloc[0].tolist() == ["101", "NA"]
    with pytest.raises(InputError, match=r"Line 7 .* '04/33/02' for 'granted'"):
        read_saved(tmp_path, ARFF.replace("04/03", "04/33"))


def test_a_wide_sparse_arff_file_is_read_or_refused(tmp_path):
    def sparse(width):
        attributes = "".join(f"@attribute a{j} {{no, yes}}\n" for j in range(width))
        return f"@relation r\n{attributes}@data\n" + "{7 yes}\n" * 500

    assert (read_saved(tmp_path, sparse(500))[0] == "yes").sum().nlargest(2).tolist() == [500, 0]
    with pytest.raises(InputError, match="50,000 columns"):
        read_saved(tmp_path, sparse(50_000))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2019Q1", "2019-01-01"),
        ("2019-q4", "2019-10-01"),
        ("Q3 2007", "2007-07-01"),
        ("2016年7月18日", "2016-07-18"),
        ("2016年7月", "2016-07-01"),
        ("2016년 7월 18일", "2016-07-18"),
    ],
)
def test_quarters_and_east_asian_dates(tmp_path, written, meant):
    table, _ = read_saved(tmp_path, f"granted,amount\n{written},1\n{written},2\n")
    assert table["granted"].tolist() == [pd.Timestamp(meant)] * 2


@pytest.mark.parametrize(
    "cell", ["x" * 140_000, '"' + "x\n" * 70_000 + 'x"'], ids=["plain", "lines"]
)
def test_a_long_cell_is_read(tmp_path, cell):
    table, _ = read_saved(tmp_path, f"a,b,c\n1,{cell},2\n3,y,4\n5,z,6\n")
    assert table["b"].tolist() == [cell.strip('"'), "y", "z"]


@pytest.mark.parametrize("before", [0, 300_000])
def test_a_line_over_the_limit_is_refused(tmp_path, before):
    with pytest.raises(InputError, match=f"Line {before + 2} .* limit of 1 MB"):
        read_saved(tmp_path, "a,b\n" + "1,x\n" * before + f"2,{'x' * 999_999}\n3,y\n")


def test_want_of_memory_gets_a_sentence(tmp_path, monkeypatch):
    monkeypatch.setattr("p2prisk.tables.reading.table.build_frame", lambda *_: bytes(2**62))
    with pytest.raises(InputError, match="not enough memory to read book"):
        read_saved(tmp_path, "a,b\n1,2\n")
