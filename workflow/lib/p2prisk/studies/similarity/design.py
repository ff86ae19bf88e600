"""Cross-validate classifiers with features from one tree that spans training and test firms.

The test firms' ratios shape that tree, though their outcomes reach nothing. To score firms that
the tree has not seen, use `TreeFeatures` instead.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from p2prisk.checks import FloatArray
from p2prisk.metrics import accuracy, auc, aupr, gini, ks_statistic
from p2prisk.models import StepwiseLogit
from p2prisk.networks.community_risk import community_risk, held_out_community_risk
from p2prisk.validation.folds import Split
from p2prisk.validation.inference import nadeau_bengio

MEASURES: dict[str, Callable[..., float]] = {
    "auc": auc,
    "ks": ks_statistic,
    "gini": gini,
    "aupr": aupr,
    "accuracy": accuracy,
}
MODEL = ["classifier", "variables"]


def fold_predictions(
    ratios: pd.DataFrame,
    places: pd.DataFrame,
    y: Any,
    models: Mapping[tuple[str, str], tuple[Any, Sequence[str]]],
    splits: Iterable[Split],
    seed: int = 0,
) -> pd.DataFrame:
    """Every test firm's probability of default under every model.

    `models` maps a pair of names (classifier, variables) to an estimator and the columns of
    `places` that it adds to the ratios. In each fold, stepwise AIC chooses the ratios; if it keeps
    none, all are used. The column `community` is replaced by its risk among the training firms.
    """
    flags, community = np.asarray(y, dtype=float), places["community"].to_numpy()
    parts = []
    for number, (train, test, *_) in enumerate(splits):
        selection = StepwiseLogit().fit(ratios.iloc[train], flags[train])
        chosen = ratios.loc[:, selection.support_ | ~selection.support_.any()].to_numpy()
        risk = community_risk(community[train], flags[train], community)
        risk[train] = held_out_community_risk(community[train], flags[train], seed)
        for names, (estimator, added) in models.items():
            X = np.hstack([chosen, places.assign(community=risk)[list(added)].to_numpy(float)])
            fitted = clone(estimator).fit(X[train], flags[train])
            columns = {
                **dict(zip(MODEL, names, strict=True)),
                "fold": number,
                "firm": test,
                "default": flags[test].astype(int),
                "pd": fitted.predict_proba(X[test])[:, 1],
                "converged": selection.converged_ and getattr(fitted, "converged_", True),
                "note": getattr(fitted, "approximation_", ""),
            }
            parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def fold_measures(predictions: pd.DataFrame) -> pd.DataFrame:
    """One row of measures per model and fold."""
    rows = [
        {
            **fold.iloc[0][[*MODEL, "fold", "converged", "note"]],
            **{name: measure(fold["default"], fold["pd"]) for name, measure in MEASURES.items()},
        }
        for _, fold in predictions.groupby([*MODEL, "fold"], sort=False)
    ]
    return pd.DataFrame(rows)


def mean_measures(measures: pd.DataFrame) -> pd.DataFrame:
    """Each model's means and standard deviations over the folds, and if all its fits converged."""
    columns = {
        name + suffix: (name, how)
        for name in MEASURES
        for suffix, how in (("", "mean"), ("_sd", "std"))
    }
    models = measures.groupby(MODEL, sort=False)
    return models.agg(**columns, converged=("converged", "all"), note=("note", "max"))


def auc_gains(measures: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """Each classifier's gain in AUC over its `baseline` variables, paired by fold."""
    rows = []
    for (classifier, variables), own in measures.groupby(MODEL, sort=False):
        if variables == baseline:
            continue
        base = measures[(measures[MODEL] == [classifier, baseline]).all(axis=1)]
        gaps: FloatArray = own["auc"].to_numpy() - base["auc"].to_numpy()
        gain = nadeau_bengio(gaps, 1 / (len(gaps) - 1))
        converged = own["converged"].all() and base["converged"].all()
        rows.append((classifier, variables, gain.value, *gain.interval(), gain.pvalue, converged))
    return pd.DataFrame(rows, columns=[*MODEL, "auc_gain", "low", "high", "p_value", "converged"])
