"""Repeat a single hold-out comparison, to see how much it owes to its split."""

import warnings
from typing import Any

import pandas as pd
from sklearn.exceptions import ConvergenceWarning

from p2prisk.checks import FloatArray, IntArray
from p2prisk.metrics import auc
from p2prisk.models import Logit


def logit_test_auc(X: FloatArray, y: Any, train: IntArray, test: IntArray) -> dict[str, Any]:
    """The `auc` of a logit on the test rows, and whether it `converged`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        logit = Logit().fit(X[train], y[train])
    return {"auc": auc(y[test], logit.decision_function(X[test])), "converged": logit.converged_}


def spread_over_splits(splits: pd.DataFrame, keys: list[str], column: str) -> pd.DataFrame:
    """The mean, standard deviation and range of a column, and the fits that did not converge."""
    groups = splits.groupby(keys, sort=False)
    table = groups[column].agg(["mean", "std", "min", "max"]).rename(columns={"std": "sd"})
    return table.add_prefix(f"{column}_").assign(
        splits=groups.size(), not_converged=groups.size() - groups["converged"].sum()
    )
