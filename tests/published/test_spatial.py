import numpy as np
import pandas as pd
import pytest

from p2prisk.models import SpatialLogit
from p2prisk.networks import TradeWeights

pytestmark = pytest.mark.published


def table(results, name, **options):
    return pd.read_csv(results / f"spatial/{name}.csv", **options)


@pytest.mark.parametrize("name", ["paper", "slides"])
def test_tables_agree_with_the_reference(results, published, name):
    logit, spatial = (published["spatial"][name][model] for model in ("logit", "spatial"))
    ours = {
        model: table(results, f"{model}_estimates")
        if name == "paper"
        else table(results, "slides_estimates", index_col="model").loc[model]
        for model in ("logit", "spatial")
    }
    np.testing.assert_allclose(ours["logit"]["estimate"], logit["params"], atol=1e-6)
    np.testing.assert_allclose(ours["logit"]["std_error"], logit["bse"], atol=1e-6)
    np.testing.assert_allclose(ours["spatial"]["estimate"], spatial["params"], atol=1e-3)
    np.testing.assert_allclose(ours["spatial"]["std_error"], spatial["bse"], rtol=0.01)
    statistics = table(results, "fit_statistics", index_col="specification").loc[name]
    assert statistics["converged"]
    assert statistics["auc_logit"] == pytest.approx(logit["auc"], abs=1e-6)
    assert statistics["auc_spatial"] == pytest.approx(spatial["auc"], abs=1e-4)
    assert statistics["hansen_j"] == pytest.approx(spatial["j_stat"], abs=1e-3)


@pytest.mark.parametrize("name", ["paper", "slides"])
def test_the_first_step_agrees_with_the_reference(results, published, name):
    reference = published["spatial"][name]
    firms = pd.read_parquet(results / "data/sme_trade.parquet").assign(const=1.0)
    weights = TradeWeights.load(results / "spatial/fits/weights.npz")
    fit = SpatialLogit(firms["default"], firms[reference["regressors"]], weights).fit()
    np.testing.assert_allclose(fit.first_step_params, reference["spatial"]["first_step"], atol=1e-3)


@pytest.mark.parametrize("name", ["paper", "slides"])
def test_the_profile_is_lowest_at_the_reference_estimate(results, published, name):
    reference = published["spatial"][name]["spatial"]
    profile = table(results, "objective_by_rho", index_col="rho")[name]
    assert profile.notna().all()
    assert profile.idxmin() == pytest.approx(reference["params"][0], abs=0.011)
    assert 0 < profile.min() - reference["j_stat"] < 0.01


def test_every_firm_of_the_full_table_finds_its_sector(results):
    full = table(results, "larger_sample_statistics").query("sample == 'all'")
    assert full["firms"].tolist() == [15_045, 15_045]
    assert full["converged"].all()


@pytest.mark.parametrize("size", [2000, 3000])
def test_the_slides_samples_are_the_reference_ones(results, as_computed, size):
    reference, sample = as_computed["spatial"][str(size)], f"sample == {size}"
    computed = table(results, "larger_sample_estimates_as_computed").query(sample)
    np.testing.assert_allclose(computed["estimate"], reference["params"], atol=1e-3)
    np.testing.assert_allclose(computed["std_error"], reference["bse"], rtol=0.01)
    written = table(results, "larger_sample_estimates").query(sample).iloc[0]
    unmoved = reference["rho_and_error_if_no_code_is_moved"]
    assert [written["estimate"], written["std_error"]] == pytest.approx(unmoved, abs=1e-3)
