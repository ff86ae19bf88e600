"""The similarity study on the published data."""

import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from p2prisk.networks import SpanningTree

pytestmark = pytest.mark.published
FILES = {"sme_small": "smaller_dataset.csv", "sme_full": "final_dataset_smes.csv"}


@pytest.mark.parametrize("dataset", FILES)
def test_the_tree_is_as_long_as_the_dense_one(results, published, dataset):
    tree = SpanningTree.load(results / f"similarity/{dataset}/tree.npz")
    assert tree.n_points == len(pd.read_parquet(results / f"data/{dataset}.parquet"))
    assert tree.lengths.sum() == pytest.approx(
        published["tree"][FILES[dataset]]["total_length"], rel=1e-9
    )


@pytest.mark.parametrize("dataset", [*FILES, "companies"])
def test_the_table_averages_folds_that_test_each_firm_once(results, dataset):
    flags = pd.read_parquet(results / f"data/{dataset}.parquet")["default"]
    table = pd.read_csv(results / f"similarity/performance_{dataset}.csv", index_col=[0, 1])
    predictions = pd.read_parquet(results / f"similarity/{dataset}/predictions.parquet")
    models = predictions.groupby(["classifier", "variables"])
    assert len(table) == 8
    assert table["converged"].all()
    for model, ours in table["auc"].items():
        scored = models.get_group(model)
        assert sorted(scored["firm"]) == list(range(len(flags)))
        aucs = [
            roc_auc_score(flags.iloc[fold["firm"]], fold["pd"])
            for _, fold in scored.groupby("fold")
        ]
        assert ours == pytest.approx(sum(aucs) / 10, abs=1e-6)


def test_the_main_table_matches_the_slides_but_for_some_accuracies(results):
    board = pd.read_csv(results / "similarity/scoreboard.csv")
    assert board["ours"].notna().all()
    ranking = board[(board["source"] == "Main table") & board["column"].isin(["auc", "ks", "gini"])]
    assert len(ranking) == 24
    assert ranking["verdict"].isin(["reproduced", "close"]).all()
    assert set(board.loc[board["source"] == "Robustness table", "verdict"]) == {"other data"}


def test_as_computed_the_table_is_the_reference_one(results, as_computed):
    table = 100 * pd.read_csv(
        results / "similarity/main_table_as_computed.csv", index_col=[0, 1]
    ).drop(columns="data")
    assert len(table) == 8
    for model, row in table.iterrows():
        reference = as_computed["similarity"][", ".join(model)]
        accuracy = reference.get("accuracy") or reference["correct_of_450"] / 4.5
        exact = [reference["auc"], reference["ks"], reference["gini"], accuracy]
        assert row.tolist() == pytest.approx(exact, abs=1e-5)
