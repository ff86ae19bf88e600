import pandas as pd
import pytest

from running import STUDIES

pytestmark = pytest.mark.published


@pytest.fixture(scope="module")
def board(results):
    return pd.read_csv(results / "replication.csv", dtype={"published": str})


def test_every_printed_number_has_one_of_ours_beside_it(board):
    header = "study source item published ours tolerance verdict data note"
    header += " as_computed as_computed_verdict convention check counted"
    assert list(board.columns) == header.split()
    assert board[board["ours"].isna()].empty
    assert set(board["verdict"]) <= {"reproduced", "close", "differs", "other data"}
    assert not board.duplicated(["study", "source", "item"]).any()
    assert board["study"].nunique() == len(STUDIES)


def test_the_verdicts_follow_from_the_columns(board):
    judged = board[board["verdict"] != "other data"]
    distance = (judged["ours"] - judged["published"].astype(float)).abs()
    assert ((distance > judged["tolerance"] * (1 + 1e-6)) == (judged["verdict"] == "differs")).all()
    assert board.loc[board["verdict"].isin(["differs", "other data"]), "note"].notna().all()


def test_samples_that_are_not_public_are_not_judged(board):
    verdicts = board.groupby("study")["verdict"].agg(set)
    assert verdicts["centrality"] == {"other data"}
    assert "other data" not in verdicts["factor"]


def test_each_convention_is_named_where_it_is_used_and_explained(board, results):
    computed = board[board["as_computed"].notna()]
    assert computed["convention"].notna().all()
    for study, names in computed.groupby("study")["convention"]:
        explained = pd.read_csv(results / study / "conventions.csv")["convention"]
        assert set(names.str.split("; ").explode()) == set(explained)


def test_most_numbers_without_data_are_checked_and_say_how(board):
    checked = board[board["check"].notna()]
    assert (checked["verdict"] == "other data").sum() >= 250
    assert checked["note"].str.contains("a check: ").all()


def test_repeats_and_numbers_that_chose_a_setting_do_not_count(board):
    uncounted = board[~board["counted"]].groupby("study").size().to_dict()
    assert uncounted == {"spatial": 21, "bivgev": 2, "similarity": 4}


def test_a_small_other_sample_refutes_no_claim(results):
    claims = pd.read_csv(results / "centrality/claims.csv")
    assert set(claims["verdict"]) == {"inconclusive"}
