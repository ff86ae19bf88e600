import pandas as pd
import pytest

from running import STUDIES

pytestmark = pytest.mark.published


@pytest.fixture(scope="module")
def board(results):
    return pd.read_csv(results / "replication.csv", dtype={"published": str})


def test_every_printed_number_has_one_of_ours_beside_it(board):
    header = "study source item published ours tolerance verdict data note"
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
