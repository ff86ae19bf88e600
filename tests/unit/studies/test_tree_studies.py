import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.special import expit

from p2prisk.models import Logit
from p2prisk.studies.centrality import claims as criteria
from p2prisk.studies.centrality.design import HoldoutLogits, confusion_matrices, over_splits
from p2prisk.studies.similarity.design import auc_gains, fold_measures, fold_predictions
from p2prisk.validation.folds import Split, stratified_folds

SPLIT = Split(np.arange(1400), np.arange(1400, 2000))
MODELS = {
    ("logit", "basic"): (Logit(), []),
    ("logit", "network"): (Logit(), ["strength", "community"]),
    ("logit", "noise"): (Logit(), ["degree"]),
}


@pytest.fixture(scope="module")
def firms():
    """Risk falls with profit, and rises with strength and in every other community."""
    rng = np.random.default_rng(0)
    ratios = pd.DataFrame(rng.normal(size=(2000, 2)), columns=["profit", "cash"])
    places = pd.DataFrame(
        {
            "degree": rng.integers(1, 5, 2000),
            "strength": rng.exponential(size=2000),
            "community": rng.integers(10, size=2000),
        }
    )
    index = -3 - ratios["profit"] + places["strength"] + 1.5 * (places["community"] % 2)
    return ratios, places, (rng.random(2000) < expit(index)).astype(int)


def test_a_planted_gain_is_found_and_noise_gains_nothing(firms):
    predictions = fold_predictions(*firms, MODELS, stratified_folds(firms[2], 5))
    gains = auc_gains(fold_measures(predictions), "basic").set_index("variables")
    assert gains.loc["network", "low"] > 0.05
    assert abs(gains.loc["noise", "auc_gain"]) < 0.005


def test_neither_test_outcomes_nor_community_numbers_reach_the_scores(firms):
    ratios, places, y = firms
    flipped = y.where(y.index < 1400, 1 - y)
    renumbered = places.assign(community=(7 * places["community"] + 3) % 10)
    assert_allclose(
        fold_predictions(ratios, renumbered, flipped, MODELS, [SPLIT])["pd"],
        fold_predictions(*firms, MODELS, [SPLIT])["pd"],
    )


def test_holdout_logits_equal_statsmodels_on_the_training_rows(firms):
    ratios, places, y = firms
    holdout = HoldoutLogits(ratios, places[["strength"]], y, SPLIT, level=0.001)
    design = ratios[["profit"]].assign(strength=places["strength"], const=1.0)
    fit = sm.Logit(y[:1400], design[:1400]).fit(disp=False)
    estimates = holdout.estimates().sort_index()
    ours = estimates.loc["network"].loc[design.columns, ["estimate", "std_error", "p_value"]]
    assert_allclose(ours.T, [fit.params, fit.bse, fit.pvalues], rtol=1e-4)
    assert_allclose(holdout.predictions["network"], fit.predict(design[1400:]), rtol=1e-6)
    assert holdout.performance().loc["network", "aic"] == pytest.approx(fit.aic)
    for sign, own, ours in ((1, "holds", "holds"), (-1, "inconclusive", "does not hold")):
        found = criteria.significant_sign(estimates, "network", "strength", sign)
        assert [each.verdict for each in found] == [own, ours]
        models = ("network", "stepwise")[::sign]
        assert criteria.probabilities_move_apart(holdout.predictions, *models).verdict == ours


def test_a_split_that_did_not_converge_is_counted_and_not_averaged():
    index = pd.MultiIndex.from_product([range(4), ["old", "new"]], names=["split", "model"])
    aucs = [0.6, 0.70, 0.6, 0.71, 0.6, 0.72, 0.6, 0.1]
    splits = pd.DataFrame({"auc": aucs, "aupr": aucs, "converged": np.arange(8) < 7}, index)
    assert list(over_splits(splits).loc["new", ["auc", "failed_splits"]]) == pytest.approx(
        [0.71, 1]
    )
    for models, verdict in ((("new", "old"), "holds"), (("old", "new"), "does not hold")):
        assert criteria.gain_over_splits({"": splits}, "auc", *models, 0.3)[1].verdict == verdict


def test_a_confusion_matrix_by_hand():
    scores = pd.DataFrame({"default": [1, 1, 1, 0, 0, 0], "model": [0.9, 0.5, 0.1, 0.2, 0.3, 0.4]})
    row = confusion_matrices(scores, {"half": 0.5}).loc[0, "true_positives":]
    assert list(row) == pytest.approx([1, 2, 0, 3, 4 / 6])


@pytest.mark.parametrize(("shape", "differ"), [(1, "holds"), (3, "inconclusive")])
def test_exponents_differ_only_if_the_laws_do(shape, differ):
    y = pd.Series(np.repeat([0, 1], 1000))
    tails = 1 + np.random.default_rng(0).pareto(np.where(y, shape, 3))
    assert criteria.exponents_differ(pd.DataFrame({"tail": tails}), y).verdict == differ
