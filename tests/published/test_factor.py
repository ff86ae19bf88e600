"""The factor study on the published data."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from p2prisk.networks import FactorNetwork

pytestmark = pytest.mark.published


@pytest.fixture(scope="module")
def firms(results, published):
    table = pd.read_parquet(results / "data/sme_full.parquet")
    return table[published["factor_network"]["variables"]], table["default"]


@pytest.mark.parametrize("gamma", [0.01, 0.05, 0.1])
def test_the_network_equals_the_dense_one(firms, published, gamma):
    (X, y), reference = firms, published["factor_network"]
    network = FactorNetwork(gamma).fit(X)
    assert network.n_factors_ == reference["n_factors"]
    dense, connected = reference[f"gamma={gamma}"], y[network.connected_]
    assert (len(connected), connected.sum()) == (dense["connected"], dense["connected_defaults"])
    assert network.n_edges_ == dense["edges"]


def test_the_aucs_are_those_of_glmnet(results, published):
    table = pd.read_csv(results / "factor/test_auc.csv", index_col="method")
    assert table["converged"].all()
    for method, aucs in published["factor_network"][
        "test_auc_single_then_gamma_0.05_then_0.1"
    ].items():
        assert_allclose(table.loc[method.replace("_", " "), "auc"], aucs, atol=0.002)


def test_only_numbers_that_depend_on_the_penalty_differ(results):
    board = pd.read_csv(results / "factor/scoreboard.csv")
    assert board["ours"].notna().all()
    assert set(board.loc[~board["verdict"].isin(["reproduced", "close"]), "source"]) <= {
        "Table 4",
        "Table 5",
    }


def test_as_computed_every_number_of_tables_4_to_7_is_the_printed_one(results):
    board = pd.read_csv(results / "factor/scoreboard.csv").query("source >= 'Table 4'")
    assert board.groupby("source").size().tolist() == [170 + 102, 12, 12, 16]
    assert set(board["as_computed_verdict"]) == {"reproduced"}


def test_as_computed_each_penalty_is_the_reference_one(results, as_computed):
    fits = pd.read_csv(results / "factor/penalty_choice_as_computed.csv")
    assert len(fits) == 20
    for fit in fits.itertuples():
        name = fit.segment.replace("non-", "not ") + fit.model.removeprefix("segmented")
        reference = as_computed["factor"]["segments"][name.removesuffix("single")][fit.method]
        assert fit.position == reference["position"]
        assert fit.penalty_min == pytest.approx(reference["lambda"], rel=1e-5)
