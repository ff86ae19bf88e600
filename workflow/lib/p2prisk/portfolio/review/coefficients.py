"""The coefficients of the models whose log-odds are linear in their features."""

import numpy as np
import pandas as pd

from p2prisk.models.pure_groups import unwrapped
from p2prisk.portfolio.scoring.credit_model import CreditModel

_SCALES = {
    "ZScores": "one standard deviation",
    "Ranks": "from the lowest rank to the highest",
    "Splines": "one step of the spline",
}


def coefficient_tables(models: dict[str, CreditModel]) -> list[pd.DataFrame]:
    """A table for each such model that converged."""
    tables = []
    for name, model in models.items():
        scorer, fit = model.scorer, unwrapped(model.scorer.estimator_)
        groups = getattr(scorer.estimator_, "groups", {})
        terms = [term for term in scorer.features_ if term not in groups]
        if scorer.converged_ and hasattr(fit, "coef_") and fit.coef_.size == len(terms):
            per = _SCALES.get(type(scorer.encoding_).__name__, "one unit")
            shifts = getattr(scorer.estimator_, "shifts_", ())
            table = {
                "model": name,
                "term": ["(constant)", *terms, *groups],
                "coefficient": np.hstack([fit.intercept_, fit.coef_.ravel(), shifts]),
                "per": ["", *[per] * len(terms), *["in this group of one class"] * len(groups)],
                "data": model.origin,
            }
            tables.append(pd.DataFrame(table))
    return tables
