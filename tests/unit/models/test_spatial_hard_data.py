import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning

import spatial_oracle as oracle
from p2prisk.checks import InputError
from p2prisk.models import SpatialLogit
from p2prisk.models.spatial import search
from p2prisk.models.spatial.model import WeakInstrumentsWarning
from p2prisk.networks import TradeWeights

pytestmark = pytest.mark.filterwarnings("ignore:The instruments are weak", "error::RuntimeWarning")
FLOWS, FIRMS = oracle.economy(250, seed=0)
Y, X = FIRMS["default"], FIRMS[["const", "x1", "x2"]]
W = TradeWeights(FLOWS, FIRMS["sector"], FIRMS["size"])


def assert_matches_oracle(fit, design, dense, lagged):
    Z = np.column_stack([design.astype(float), dense @ design[lagged].to_numpy(float)])
    params, errors, _ = oracle.gmm(Y.to_numpy(), design.to_numpy(float), dense, Z)
    assert fit.converged
    np.testing.assert_allclose(fit.params, params, atol=1e-5)
    np.testing.assert_allclose(fit.bse, errors, rtol=1e-4)


def test_a_full_set_of_dummies_loses_its_redundant_lag():
    design = X[["x1"]].assign(odd=np.arange(250) % 2, even=1 - np.arange(250) % 2, x2=X["x2"])
    model = SpatialLogit(Y, design, W)
    assert model.instrument_names[4:] == ["W x1", "W odd", "W x2"]
    assert_matches_oracle(model.fit(), design, W.toarray(), ["x1", "odd", "x2"])


def test_a_lag_that_repeats_its_regressor_is_dropped():
    closed = FLOWS * np.eye(len(FLOWS))
    weights = TradeWeights(closed, FIRMS["sector"], FIRMS["size"])
    design = X.assign(industry=FIRMS["sector"] < "S4")
    fit = SpatialLogit(Y, design, weights).fit()
    assert fit.j_df == 1
    assert_matches_oracle(fit, design, weights.toarray(), ["x1", "x2"])


def test_isolated_lone_and_dominant_firms_together():
    flows, sector, size = FLOWS.copy(), FIRMS["sector"].copy(), FIRMS["size"].copy()
    flows.loc["S1"] = 0.0
    sector[sector.index[sector == "S2"][1:]] = "S3"
    members = sector.index[sector == "S4"]
    size[members[0]] = 9999 * size[members[1:]].sum()
    fit = SpatialLogit(Y, X, TradeWeights(flows, sector, size)).fit()
    assert_matches_oracle(fit, X, oracle.dense_weights(flows, sector, size), ["x1", "x2"])


def test_one_regressor_identifies_the_model_exactly():
    fit = SpatialLogit(Y, X[["const", "x1"]], W).fit()
    assert (fit.j_df, np.isnan(fit.j_pvalue)) == (0, True)
    assert_matches_oracle(fit, X[["const", "x1"]], W.toarray(), ["x1"])


@pytest.mark.parametrize("method", ["two-step", "iterated", "linearised"])
@pytest.mark.parametrize("units", [(1, 1e-6, 1e9), (1e3, 1e9, 1e-6)])
def test_units_do_not_matter_under_the_unit_free_step(units, method):
    plain, other = (SpatialLogit(Y, x, W).fit(method, "unit-free") for x in (X, X * list(units)))
    np.testing.assert_allclose(other.params * [1, *units], plain.params, rtol=1e-7)
    np.testing.assert_allclose(other.bse * [1, *units], plain.bse, rtol=1e-7)
    np.testing.assert_allclose(other.effects()["z"], plain.effects()["z"], rtol=1e-5)


def test_the_identity_step_reaches_its_limit_as_one_regressor_grows():
    large, huge = (SpatialLogit(Y, X * [1, 1, unit], W).fit() for unit in (1e4, 1e7))
    assert huge.rho == pytest.approx(large.rho, abs=1e-5)
    assert abs(huge.rho - SpatialLogit(Y, X, W).fit().rho) > 1e-4


def test_rows_that_sum_to_more_than_one_narrow_the_bound():
    model = SpatialLogit(Y, X, sparse.csr_array(4 * W.toarray()))
    assert model.bound == pytest.approx(0.999 / 4)
    expected = SpatialLogit(Y, X, W).fit(first_step="unit-free").rho / 4
    assert model.fit(first_step="unit-free").rho == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("link", ["logit", "probit"])
@pytest.mark.parametrize("giveaway", [Y - 0.5 + X["x1"] / 100, Y * (X["x1"] > 0)])
def test_complete_or_partial_separation_is_no_fit(giveaway, link):
    with pytest.warns(ConvergenceWarning, match="perfect separation"):
        fit = SpatialLogit(Y, X.assign(giveaway=giveaway), W, link).fit()
    assert not fit.converged
    assert fit.bse.isna().all()
    assert "has not converged" in str(fit.summary())


def test_a_far_outlier_on_the_right_side_is_not_taken_for_separation():
    unheeded, fits = W.toarray(), []
    unheeded[:, Y.idxmin()] = 0
    for outlier in (1e3, 1e7):
        design = X.assign(x1=X["x1"].mask(X.index == Y.idxmin(), outlier))
        fits.append(SpatialLogit(Y, design, unheeded).fit("iterated", "unit-free"))
    assert fits[1].converged
    np.testing.assert_allclose(fits[1].params, fits[0].params, atol=1e-4)


def test_rho_at_its_bound_is_no_fit():
    flows, firms = oracle.economy(5000, seed=1, rho=0.8)
    # Halving W asks for a ρ of 1.6.
    halved = TradeWeights(flows, firms["sector"][:800], firms["size"][:800]).toarray() / 2
    with pytest.warns(ConvergenceWarning, match="bound"):
        fit = SpatialLogit(firms["default"][:800], firms[X.columns][:800], halved).fit()
    assert (fit.rho, fit.at_bound, fit.converged) == (0.999, True, False)


def test_a_linearised_rho_beyond_one_cannot_predict():
    with pytest.warns(ConvergenceWarning, match="bound"):
        fit = SpatialLogit(Y, X, W.toarray() / 5).fit("linearised")
    assert fit.rho > 1
    with pytest.raises(InputError, match="two-step"):
        fit.predict()


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(search, "_ITERATIONS", 1)
    with pytest.warns(ConvergenceWarning, match="no minimum"):
        assert not SpatialLogit(Y, X, W).fit().converged


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_regressors_that_explain_nothing_make_weak_instruments():
    noise = X.assign(x1=np.sin(np.arange(250)), x2=np.cos(np.arange(250)))
    with pytest.warns(WeakInstrumentsWarning):
        assert SpatialLogit(Y, noise, W).fit().weak_instruments


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"X": X.assign(total=X["x1"] + X["x2"])}, "'total' is a linear combination of 'x1', 'x2'"),
        ({"X": X.assign(x2=X["x2"].where(X.index != 3))}, "'x2' of X has a missing value"),
        ({"X": X.assign(x1=np.inf)}, "'x1' of X has an infinite value"),
        ({"X": X[["const"]]}, "not identified"),
        ({"X": X.iloc[::-1]}, "different row labels"),
        ({"y": Y.where(Y.index != 0)}, "missing value"),
        ({"y": Y * 0}, "one class"),
        ({"y": Y + 1}, "0 or 1"),
        ({"W": np.zeros((250, 250))}, "not identified"),
        ({"W": np.full((250, 250), np.nan)}, "W has a missing value"),
        ({"W": sparse.csr_array(np.diag([np.inf] * 249, 1))}, "W has a missing .* or infinite"),
        ({"W": np.eye(250)}, "diagonal"),
        ({"W": np.zeros((9, 9))}, "9 rows where 250"),
        ({"link": "probitt"}, "Did you mean 'probit'"),
        ({"instrument_order": 0}, "instrument_order"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        SpatialLogit(**{"y": Y, "X": X, "W": W} | changes)


@pytest.mark.parametrize(
    ("formula", "message"),
    [("default ~ x3", "x3"), ("default ~ gaps", "gaps"), ("x1 + x2", "left of '~'")],
)
def test_a_bad_formula_is_named(formula, message):
    with pytest.raises(InputError, match=message):
        SpatialLogit.from_formula(formula, FIRMS.assign(gaps=pd.Series([1.0])), W)
