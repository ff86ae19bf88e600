"""The factor study on the published data."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from p2prisk.models import PenalizedLogit
from p2prisk.networks import FactorNetwork
from p2prisk.studies.factor.design import holdout_by_segment
from p2prisk.studies.scoreboard.printed import read_printed

pytestmark = pytest.mark.published
PRINTED = Path(__file__).parents[2] / "resources/printed/factor.yaml"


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


@pytest.mark.parametrize(("method", "l1_ratio"), [("lasso", 1), ("elastic net", 0.5)])
@pytest.mark.parametrize("column", ["single", "connected", "non_connected"])
def test_the_printed_coefficients_lie_on_our_path(firms, method, l1_ratio, column):
    """The evidence for the scoreboard's note that λ alone sets these coefficients apart."""
    X, y = firms
    printed = {
        int(number.key["variable"][1:]) - 1: number.value
        for number in read_printed(PRINTED)
        if (number.source, number.key.get("method"), number.column) == ("Table 4", method, column)
    }
    connected = np.where(FactorNetwork(0.1).fit_predict(X), "connected", "non_connected")
    segments = np.full(len(X), "single") if column == "single" else connected

    def distance(penalty):
        model = PenalizedLogit(l1_ratio, penalty=penalty)
        table = holdout_by_segment(X, y, segments, model, 0.7, 12345).coefficients
        ours = table.loc[table["segment"] == column, "estimate"].to_numpy()
        return np.abs(ours[list(printed)] - list(printed.values())).max()

    assert any(distance(penalty) < 0.02 for penalty in np.geomspace(1e-2, 1e-4, 40))
