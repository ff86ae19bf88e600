"""What each column adds to an applicant's log-odds of default, beyond a typical borrower's.

The typical borrower has the median of every number and the commonest category. Its log-odds and
an applicant's contributions sum to the applicant's log-odds. A network counts as one column.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logit

from p2prisk.checks import FloatArray, IntArray
from p2prisk.models.pure_groups import PureGroups, unwrapped
from p2prisk.validation.scorer import Scorer

_TRADE = "(trade network)"


def sources(scorer: Scorer) -> dict[str, list[int]]:
    """The positions in the design of each column's or network's features."""
    found: dict[str, list[int]] = {}
    for position, source in enumerate(scorer.sources_):
        found.setdefault(source, []).append(position)
    for position, (role, name) in enumerate(scorer.carried_.items(), len(scorer.sources_)):
        found.setdefault(name if role == "bureau" else _TRADE, []).append(position)
    return found


def typical(scorer: Scorer, design: pd.DataFrame) -> FloatArray:
    """The typical borrower's row of a design, with zero where that holds no numbers."""
    steps, native = scorer.preprocessor_, scorer.native_
    medians = design.select_dtypes("number").quantile(0.5, interpolation="lower")
    for name in native.columns_:
        medians[name] = 0 if name in native.labels_ else steps.medians_[name]
    return medians.reindex(design.columns).fillna(0).to_numpy(float)


def typical_log_odds(scorer: Scorer, reference: FloatArray) -> float:
    """The typical borrower's log-odds. In a spatial logit, its partners have the mean risk."""
    carried = [f"({role})" for role in scorer.carried_]
    row, fit = pd.DataFrame([reference], columns=[*scorer.features_, *carried]), scorer.estimator_
    if "sector" not in scorer.carried_:
        return float(_log_odds(scorer, fit.predict_proba(row)[:, 1])[0])
    model = unwrapped(fit)
    partners = model.rho_ * np.average(model.sector_index_, weights=model.sector_size_)
    own = model.intercept_[0] + row[model.regressors_].to_numpy()[0] @ model.coef_[0]
    return float(own + partners + sum(shift[0] for shift in _shifts(fit, row).values()))


def contributions(
    scorer: Scorer, design: pd.DataFrame, probability: FloatArray, reference: FloatArray
) -> FloatArray:
    """A row for each of `sources`, and a column for each borrower."""
    groups, fit = sources(scorer), unwrapped(scorer.estimator_)
    group = pd.Series({design.columns[j]: g for g, js in enumerate(groups.values()) for j in js})
    usual, inputs = pd.DataFrame([reference], columns=design.columns), list(fit.feature_names_in_)
    found = np.zeros((len(groups), len(design)))
    _add_effects(found, scorer, design[inputs], usual[inputs], np.array(group[inputs]))
    for name, shift in _shifts(scorer.estimator_, design).items():
        found[group[name]] += shift - _shifts(scorer.estimator_, usual)[name]
    whole, explained = _log_odds(scorer, probability), found.sum(axis=0)
    whole -= typical_log_odds(scorer, reference)
    if "sector" in scorer.carried_:
        found[list(groups).index(_TRADE)] = whole - explained
        return found
    # Where a PD was held at its limit, all contributions shrink alike.
    held = (np.abs(whole - explained) > 1e-9) & (explained != 0)
    found[:, held] *= whole[held] / explained[held]
    return found


def _add_effects(
    found: FloatArray, scorer: Scorer, X: pd.DataFrame, usual: pd.DataFrame, group: IntArray
) -> None:
    """Exact terms of the additive parts, and Shapley values of the trees."""
    fit, reference = unwrapped(scorer.estimator_), usual.to_numpy()[0]
    slopes = np.ravel(getattr(fit, "coef_", getattr(fit, "slopes_", ())))
    if "sector" in scorer.carried_:
        slopes = pd.Series(slopes, fit.regressors_).reindex(X.columns, fill_value=0).to_numpy()
    if linear := len(slopes) == X.shape[1]:
        for j in np.flatnonzero(slopes).tolist():
            found[group[j]] += slopes[j] * (X[X.columns[j]].to_numpy() - reference[j])
    if hasattr(fit, "points_"):
        np.add.at(found, group, (fit.points(usual) - fit.points(X)).T / fit.factor_)
    elif forest := getattr(fit, "forest", None):
        if not hasattr(fit, "intercept_"):
            leaves = _log_odds(scorer, forest.number)
            forest = forest._replace(number=np.where(forest.feature < 0, leaves, forest.number))
        found[: group.max() + 1] += forest.shapley(X.to_numpy(float), reference, group)
    elif not linear:
        _add_along_paths(found, scorer, X, usual, group)


def _add_along_paths(
    found: FloatArray, scorer: Scorer, X: pd.DataFrame, usual: pd.DataFrame, group: IntArray
) -> None:
    """Change one source after the other to the typical value, in both orders, and take the mean.

    These are the Shapley values wherever columns interact in pairs at most.
    """

    def score(rows: pd.DataFrame) -> FloatArray:
        return _log_odds(scorer, unwrapped(scorer.estimator_).predict_proba(rows)[:, 1])

    own = score(X)
    for order in (np.unique(group), np.unique(group)[::-1]):
        rows, before = X, own
        for source in order:
            rows = rows.assign(**{name: usual[name].item() for name in X.columns[group == source]})
            after = score(rows)
            found[source] += (before - after) / 2
            before = after


def _shifts(estimator: Any, design: pd.DataFrame) -> dict[str, FloatArray]:
    if not isinstance(estimator, PureGroups):
        return {}
    groups = zip((estimator.groups or {}).items(), estimator.shifts_, strict=True)
    return {name: shift * (design[name].to_numpy() == value) for (name, value), shift in groups}


def _log_odds(scorer: Scorer, probability: FloatArray) -> FloatArray:
    return logit(np.clip(scorer.bounded(probability), 1e-15, 1 - 1e-15))
