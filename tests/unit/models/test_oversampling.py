"""SMOTE with the prior correction."""

import numpy as np
import pytest
from scipy.special import expit

from p2prisk.models import SmoteLogit


def test_probabilities_are_those_of_the_original_population():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(20_000, 2))
    y = rng.random(len(X)) < expit(-2.5 + X @ [1, -0.5])
    fit = SmoteLogit().fit(X, y)
    np.testing.assert_allclose([fit.intercept_, *fit.coef_], [-2.5, 1, -0.5], atol=0.1)
    assert fit.predict_proba(X)[:, 1].mean() == pytest.approx(y.mean(), abs=0.005)


def test_units_do_not_matter_and_few_defaults_suffice():
    X, y = np.random.default_rng(1).normal(size=(100, 2)), np.arange(100) < 4
    plain, scaled = (SmoteLogit().fit(rows, y).predict_proba(rows) for rows in (X, X * [1e-6, 1e9]))
    np.testing.assert_allclose(plain, scaled)
    with pytest.raises(ValueError, match="at least two"):
        SmoteLogit().fit(X, np.arange(100) < 1)
