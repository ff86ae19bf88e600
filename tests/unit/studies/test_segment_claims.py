"""Each claim about segmentation can both hold and fail."""

import pandas as pd
import pytest

from p2prisk.studies.factor.claims import accuracy_claims, parsimony_claims, risk_claims


@pytest.mark.parametrize(("defaults", "holds"), [([30, 5, 40, 5], True), ([8, 7, 5, 30], False)])
def test_risk(defaults, holds):
    segments = pd.DataFrame(
        {"gamma": [0.05, 0.05, 0.1, 0.1], "segment": ["connected", "non-connected"] * 2}
    ).assign(defaulted=defaults, defaulted_per_cent=defaults, active=[100 - d for d in defaults])
    assert [claim.holds for claim in risk_claims(segments)] == [holds] * 3


@pytest.mark.parametrize(
    ("gains", "p_values", "holds"),
    [([0.01, 0.02], [0.2, 0.06], True), ([0.02, -0.01], [0.06, 0.7], False)],
)
def test_accuracy(gains, p_values, holds):
    tests = pd.DataFrame(
        {"method": "lasso", "model": ["low", "high"], "auc_gain": gains, "p_value": p_values}
    )
    assert [claim.holds for claim in accuracy_claims(tests)] == [holds] * 4


@pytest.mark.parametrize(
    ("kept", "sparse", "holds"),
    [([20, 15, 22, 18, 9, 8], 3, True), ([20, 15, 9, 8, 22, 23], 12, False)],
)
def test_parsimony(kept, sparse, holds):
    fits = pd.DataFrame(
        [
            (method, model, segment)
            for method in ("lasso", "elastic net", "adaptive lasso")
            for model, segment in (("single", "all"), ("high", "connected"))
        ],
        columns=["method", "model", "segment"],
    ).assign(selected_min=kept, selected_1se=sparse)
    assert [claim.holds for claim in parsimony_claims(fits, 24)] == [holds] * 3
