"""The scikit-learn face of the bivariate GEV, and the choice of its terms and shapes."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.estimator_checks import check_estimator
from statsmodels.stats.outliers_influence import variance_inflation_factor

from p2prisk.models import BivariateGEV, BivariateGEVClassifier
from p2prisk.models.bivgev.selection import filter_by_inflation, variance_inflation

TAU = (-0.3, -0.15)


@pytest.fixture(scope="module")
def loans(small):
    return small("loans").rename(columns={"y1": "bureau"})


def direct(loans, tau=TAU):
    design = sm.add_constant(loans[["x1", "x2", "x3"]])
    return BivariateGEV(loans.bureau, loans.y2, design, design, tau=tau).fit()


def test_predicts_default_given_the_flag(loans):
    X = loans[["x1", "bureau", "x2", "x3"]].assign(same=1.0, twice=2 * loans.x1)
    classifier = BivariateGEVClassifier(tau=TAU).fit(X, loans.y2)
    batch = classifier.predict_proba(X)[:, 1]
    np.testing.assert_allclose(batch, direct(loans).predict(), rtol=1e-6)
    assert [classifier.predict_proba(X[i : i + 1])[0, 1] for i in range(9)] == list(batch[:9])
    by_position = BivariateGEVClassifier(bureau=1, tau=TAU).fit(X.to_numpy(), loans.y2)
    np.testing.assert_allclose(by_position.predict_proba(X.to_numpy())[:, 1], batch)


def test_elimination_finds_each_equations_own_regressors(loans, expected):
    X = loans[["bureau", "x1", "x2", "x3"]]
    classifier = BivariateGEVClassifier(tau=TAU, significance=0.05).fit(X, loans.y2)
    a, b, c, d, e, f = expected["loans.csv"]["fits"]["gumbel"]["params"]
    np.testing.assert_allclose(classifier.coef_, [[0, b, 0, c], [0, 0, e, f]], atol=1e-3)
    np.testing.assert_allclose(classifier.intercept_, [a, d], atol=1e-3)


def test_picks_the_shapes_with_the_least_error_among_defaults(loans):
    candidates = [(0.3, 0.3), TAU, (-0.8, -0.8), (-0.8, 0.3)]
    errors = [((1 - direct(loans, tau).predict()[loans.y2 == 1]) ** 2).mean() for tau in candidates]
    classifier = BivariateGEVClassifier(tau_candidates=candidates)
    classifier.fit(loans.drop(columns="y2"), loans.y2)
    assert tuple(classifier.tau_) == candidates[np.argmin(errors)]


def test_faults_are_reported(loans):
    X = loans.drop(columns="y2")
    with pytest.raises(ValueError, match="Did you mean 'bureau'"):
        BivariateGEVClassifier(bureau="buraeu").fit(X, loans.y2)
    with pytest.raises(ValueError, match="one class only"):
        BivariateGEVClassifier().fit(X.assign(bureau=0), loans.y2)
    with pytest.warns(ConvergenceWarning, match="did not converge"):
        assert not BivariateGEVClassifier().fit(X.assign(x1=loans.y2), loans.y2).converged_


def test_variance_inflation_matches_statsmodels(loans):
    noise = np.random.default_rng(0).normal(0, 0.1, len(loans))
    X = loans[["x1", "x2", "x3"]].assign(total=loans.x1 + loans.x2 + noise)
    exact = [variance_inflation_factor(sm.add_constant(X), j) for j in range(1, 5)]
    np.testing.assert_allclose(variance_inflation(X), exact)
    assert filter_by_inflation(X.assign(same=1.0), 5) == ["x1", "x2", "x3"]
    assert filter_by_inflation(pd.DataFrame({"same": [1.0, 1.0]}), 5) == []


class WithSomeRecords(BivariateGEVClassifier):
    """Turns the first of scikit-learn's made-up training columns into a flag of two classes."""

    def _training_rows(self, X, y):
        matrix, flags = super()._training_rows(X, y)
        return np.column_stack([np.arange(len(matrix)) % 3 == 0, matrix[:, 1:]]), flags


@pytest.mark.filterwarnings("ignore")
def test_follows_scikit_learns_conventions():
    """The one exception: many checks use positive columns only, and so a flag of one class."""
    for check in check_estimator(BivariateGEVClassifier(bureau=0), on_fail=None):
        if check["status"] == "failed":
            assert (
                "bureau flag (column 0) has one class"
                in f"{check['exception'].__cause__} {check['exception']}"
            )
    check_estimator(WithSomeRecords(bureau=0))
