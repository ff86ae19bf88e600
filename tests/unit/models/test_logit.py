import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import expit
from scipy.stats import chi2
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.estimator_checks import check_estimator

from p2prisk.checks import InputError
from p2prisk.models import Logit, StepwiseLogit


def loans(seed, rows=400, columns=8):
    rng = np.random.default_rng(seed)
    X = rng.standard_t(3, (rows, columns)) @ (np.eye(columns) + rng.normal(0, 0.3, (columns,) * 2))
    return X, rng.binomial(1, expit(X @ rng.normal(0, 0.15, columns) - 1))


def reference(X, y):
    return sm.Logit(y, np.column_stack([np.ones(len(y)), X])).fit(disp=0)


def test_logit_matches_the_reference(small, expected):
    firms = small("firms")
    model = Logit().fit(firms[["x1", "x2"]], firms["default"])
    params = expected["firms.csv + flows.csv"]["logit"]["params"]
    assert [model.intercept_, *model.coef_] == pytest.approx(params, abs=1e-6)
    assert model.converged_


def test_units_do_not_matter():
    X, y = loans(0)
    rescaled = (X + 100) * np.logspace(-6, 9, 8)
    probability = Logit().fit(rescaled, y).predict_proba(rescaled)[:, 1]
    assert probability == pytest.approx(reference(X, y).predict(), abs=1e-9)


def test_a_far_outlier_on_the_right_side_is_not_separation():
    X, y = loans(1)
    params = reference(X[1:], y[1:]).params
    X[0, 0], y[0] = 1e9 * np.sign(params[1]), 1
    model = Logit().fit(X, y)
    assert model.converged_
    assert model.coef_ == pytest.approx(params[1:], abs=1e-7)


@pytest.mark.parametrize("model", [Logit(), StepwiseLogit()])
def test_constant_and_collinear_columns_get_no_weight(model):
    X, y = loans(2)
    plain = model.fit(X, y).coef_
    model.fit(np.column_stack([X, np.full(len(y), 0.1), X[:, 0] - 2 * X[:, 1] + 3]), y)
    assert model.coef_ == pytest.approx([*plain, 0, 0])


@pytest.mark.parametrize("model", [Logit(), StepwiseLogit()])
@pytest.mark.parametrize("complete", [True, False])
def test_separation_is_reported(model, complete):
    X, y = loans(3)
    giveaway = y + 0.01 * X[:, 0] if complete else y * (np.arange(len(y)) < 40)
    X = np.column_stack([X, giveaway])
    with pytest.warns(ConvergenceWarning, match="separat"):
        model.fit(X, y)
    assert not model.converged_
    assert model.predict_proba(X)[giveaway > 0.5, 1].min() > 0.999


def test_bad_input_names_the_column(small):
    firms = small("firms")
    with pytest.raises(InputError, match="'sector'"):
        Logit().fit(firms[["x1", "sector"]], firms["default"])
    with pytest.raises(InputError, match=r"'x2'.*infinite"):
        Logit().fit(firms[["x1"]].assign(x2=np.inf), firms["default"])
    with pytest.raises(InputError, match="criterion"):
        StepwiseLogit("bic").fit(firms[["x1"]], firms["default"])


def test_one_row_scores_as_in_a_batch():
    X, y = loans(4)
    model = Logit().fit(X, y)
    alone = [model.decision_function(row[None])[0] for row in X[:20]]
    assert alone == list(model.decision_function(X)[:20])


def test_stepwise_matches_r(small, expected):
    ratios, step = small("ratios"), expected["ratios.csv"]["stepwise_aic"]
    model = StepwiseLogit().fit(ratios.drop(columns="default"), ratios["default"])
    assert list(model.feature_names_in_[model.support_]) == step["kept"]
    assert model.deviance_ + 2 * (model.support_.sum() + 1) == pytest.approx(step["aic"], abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("criterion", "allowance"), [("aic", 2), ("deviance", chi2.isf(0.05, 1))])
def test_stepwise_matches_a_search_that_refits_everything(seed, criterion, allowance):
    X, y = loans(seed)
    kept = list(range(X.shape[1]))
    while kept:
        fits = {j: reference(X[:, [k for k in kept if k != j]], y).llf for j in kept}
        weakest = max(fits, key=fits.get)
        if 2 * (reference(X[:, kept], y).llf - fits[weakest]) >= allowance:
            break
        kept.remove(weakest)
    model = StepwiseLogit(criterion).fit(X, y)
    assert list(np.flatnonzero(model.support_)) == kept
    assert model.coef_[kept] == pytest.approx(reference(X[:, kept], y).params[1:], abs=1e-8)


@pytest.mark.filterwarnings("ignore")
def test_stepwise_by_aic_follows_scikit_learn():
    check_estimator(StepwiseLogit())
