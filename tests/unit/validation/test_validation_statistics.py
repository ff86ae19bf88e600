"""The protocol's folds, measures and intervals, against values from elsewhere."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.special import expit, logit
from sklearn import metrics
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.proportion import proportion_confint

from p2prisk.checks import InputError
from p2prisk.metrics import auc, auc_variance, delong_test
from p2prisk.validation import (
    Evaluation,
    calibration_curve,
    out_of_time,
    paired_gains,
    stratified_folds,
)
from p2prisk.validation.inference import Estimate, holm, nadeau_bengio
from p2prisk.validation.measures import MEASURES


@pytest.fixture
def scored():
    random = np.random.default_rng(0)
    truth = expit(random.normal(-2, 1.2, 3000))
    return (random.random(3000) < truth).astype(float), truth


def test_each_repeat_tests_every_row_once_and_every_fold_has_defaults():
    y = np.repeat([0, 1], [290, 11])
    splits = stratified_folds(y, folds=10, repeats=2, seed=3)
    for repeat in (splits[:10], splits[10:]):
        assert sorted(np.concatenate([split.test for split in repeat])) == list(range(301))
    for split in splits:
        assert sorted([*split.train, *split.test]) == list(range(301))
        assert y[split.test].sum() in (1, 2)
    assert not np.array_equal(splits[0].test, splits[10].test)
    assert np.array_equal(splits[4].test, stratified_folds(y, 10, 1, seed=3)[4].test)


@pytest.mark.parametrize(
    ("counts", "folds", "message"),
    [
        ([99, 9], 10, "Too few defaults for 10 folds: there are 9"),
        ([99, 8], 2, "Too few defaults for 2 folds"),
        ([3, 99], 5, "Too few non-defaults"),
        ([99, 0], 5, "one class only"),
        ([99, 99], 1, "At least 2 folds"),
    ],
)
def test_impossible_folds_are_explained(counts, folds, message):
    with pytest.raises(InputError, match=message):
        stratified_folds(np.repeat([0, 1], counts), folds)


def test_the_split_out_of_time_keeps_a_date_together_and_skips_undated_rows():
    dates = pd.Series(pd.to_datetime(np.repeat(["2011", "2009", None, "2010"], [30, 40, 4, 30])))
    y = np.arange(104) % 2
    split = out_of_time(y, dates.set_axis(dates.index[::-1]))
    assert list(split.test) == list(range(30))
    assert list(split.train) == [*range(30, 70), *range(74, 104)]
    assert len(out_of_time(y, dates.dt.year, cutoff=2010).test) == 60
    with pytest.raises(InputError, match="there are 0 from 2012"):
        out_of_time(y, dates.dt.year, cutoff=2012)


def test_losses_and_the_slope_agree_with_other_libraries(scored):
    y, truth = scored
    extreme = expit(1.5 * logit(truth))
    slope = sm.Logit(y, sm.add_constant(logit(extreme))).fit(disp=0).params[1]
    assert MEASURES["brier"](y, extreme) == pytest.approx(metrics.brier_score_loss(y, extreme))
    assert MEASURES["log_loss"](y, extreme) == pytest.approx(metrics.log_loss(y, extreme))
    assert MEASURES["calibration_slope"](y, extreme) == pytest.approx(slope)
    assert np.isnan(MEASURES["calibration_slope"](y, np.full(len(y), 0.1)))


def test_calibration_by_hand():
    probability = np.repeat([0.1, 0.5], 10)
    y = np.repeat([1.0, 0, 1, 0], [3, 7, 4, 6])
    curve = calibration_curve(y, probability)
    assert MEASURES["calibration_error"](y, probability) == pytest.approx((0.2 + 0.1) / 2)
    np.testing.assert_allclose(curve[["mean_pd", "default_rate"]], [[0.1, 0.3], [0.5, 0.4]])
    wilson = proportion_confint([3, 4], 10, method="wilson")
    np.testing.assert_allclose(curve[["low", "high"]].T, wilson)


def test_nadeau_and_bengio_widen_the_plain_t_test():
    gaps = np.random.default_rng(0).normal(0.01, 0.02, 20)
    plain = stats.ttest_1samp(gaps, 0)
    assert nadeau_bengio(gaps, 0).pvalue == pytest.approx(plain.pvalue)
    assert nadeau_bengio(gaps, 0).interval() == pytest.approx(plain.confidence_interval())
    widened = 2 * stats.t.sf(plain.statistic / np.sqrt(1 + 20 / 9), 19)
    assert nadeau_bengio(np.append(gaps, np.nan), 1 / 9).pvalue == pytest.approx(widened)


def test_holm_agrees_with_statsmodels_and_with_its_own_intervals():
    gains = [Estimate(value, 1.0, 9) for value in (0.3, 5.0, -3.1, 2.9, 2.4, -2.5, 3.5)]
    pvalues = np.array([gain.pvalue for gain in gains])
    adjusted, levels = holm(np.append(pvalues, np.nan))
    rejected, theirs, *_ = multipletests(pvalues, method="holm")
    np.testing.assert_allclose(adjusted, [*theirs, np.nan])
    intervals = [gain.interval(1 - level) for gain, level in zip(gains, levels[:-1], strict=True)]
    assert [low * high > 0 for low, high in intervals] == list(rejected)
    assert 0 < rejected.sum() < (pvalues < 0.05).sum()


def test_on_a_single_split_the_errors_are_close_to_delong_s(scored):
    y, good = scored
    noisy = expit(logit(good) + np.random.default_rng(1).normal(size=len(y)))
    scores = {"good": good, "noisy": noisy}
    fits = pd.DataFrame(
        {"model": name, "status": "ok", "auc": auc(y, p), "brier": MEASURES["brier"](y, p)}
        for name, p in scores.items()
    )
    evaluation = Evaluation(pd.DataFrame({"default": y, **scores}), fits)
    gap = evaluation.estimate("good", minus="noisy")
    assert evaluation.estimate("good").error == pytest.approx(auc_variance(y, good) ** 0.5, 0.25)
    assert gap.value / gap.error == pytest.approx(delong_test(y, good, noisy).statistic, 0.25)
    for measure in ("auc", "brier"):
        gains = paired_gains(evaluation, [("good", "noisy"), ("noisy", "good")], measure)
        assert list(gains["verdict"]) == ["better", "worse"]
