from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from p2prisk.checks import InputError
from p2prisk.tables.sectors import match_sectors, nace_sectors, sector_positions

DIVISIONS = pd.read_csv(Path(__file__).parents[3] / "resources/nace_to_wiod.csv")
WIOD = list(DIVISIONS["sector"].unique())
SPELLINGS = {
    "G46": [4635, 4635.0, "4635", 46.35, "46.35", "46,35", "46.3", 463, 46, "G46.35", " g 4635 "],
    "A01": [111, 111.0, "0111", "01.11", 1.11, "1", "01", "011", 11110, "A01.1", 100],
    "B": [812, "08.12", 910, 510],
    "C10-C12": ["11.01", 1101, "10", "C110", "10.71.10", 107110, "1071C"],
    "C25": [251, 25110],
    "R_S": [9609, "96.09"],
}


@pytest.mark.parametrize("sector", SPELLINGS)
def test_nace_codes_in_any_usual_spelling(sector):
    for code in SPELLINGS[sector]:
        assert nace_sectors([code], DIVISIONS).tolist() == [sector], code


def test_labels_match_whatever_their_case_and_separators():
    found = sector_positions(["C10_C12", "c10-c12 ", "R-S", "A01"], ["A01", "C10-C12", "R_S"])
    assert found.tolist() == [1, 1, 2, 0]
    assert sector_positions([2.0, "1"], [1, 2]).tolist() == [1, 0]


def test_labels_that_differ_only_in_case_are_not_guessed():
    assert sector_positions(["ab", "AB", "Ab"], ["ab", "AB"], strict=False).tolist() == [0, 1, -1]


def test_a_column_may_mix_labels_and_nace_codes_and_keeps_its_index():
    codes = pd.Series(["C13_C15", "46.35", None, "3400", "x"], index=list("abcde"))
    found = match_sectors(codes, WIOD, DIVISIONS, strict=False)
    assert found.dropna().to_dict() == {"a": "C13-C15", "b": "G46"}


@pytest.mark.parametrize(
    ("codes", "message"),
    [
        (["G46", "G64"], r"'industry'.*'G64' at position 1.*Did you mean"),
        (["G46", np.nan], r"'industry'.*missing value at position 1"),
    ],
)
def test_an_unusable_code_is_named(codes, message):
    with pytest.raises(InputError, match=message):
        match_sectors(pd.Series(codes, name="industry"), WIOD)


def test_a_division_that_does_not_exist_is_refused():
    with pytest.raises(InputError, match="'3410'"):
        nace_sectors([3410], DIVISIONS)


def test_three_digits_are_refused_only_where_they_could_be_groups():
    assert nace_sectors([141, 4635], DIVISIONS).tolist() == ["A01", "G46"]
    with pytest.raises(InputError, match=r"14\.1 or 01\.41"):
        nace_sectors([141, 463], DIVISIONS)
