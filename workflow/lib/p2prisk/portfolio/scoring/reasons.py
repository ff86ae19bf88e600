"""Why a score is what it is: how much each column adds to it, compared with a typical borrower.

The typical borrower has the median of every feature. A column's contribution is the fall in the
log-odds of default when it alone is set to that. A network's features count as one column.
"""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import logit

from p2prisk.checks import FloatArray, IntArray
from p2prisk.models.pure_groups import unwrapped
from p2prisk.validation.columns import MISSING, categories, numbers
from p2prisk.validation.scorer import Scorer

NOTHING = "nothing raises the risk above a typical borrower's"
# Smaller contributions to the log-odds are rounding, or too slight to give as a reason.
_SLIGHT = 1e-3
_TRADE = "(trade network)"


def sources(scorer: Scorer) -> dict[str, list[int]]:
    """The positions in the design of each column's or network's features."""
    found: dict[str, list[int]] = {}
    for position, source in enumerate(scorer.sources_):
        found.setdefault(source, []).append(position)
    for position, (role, name) in enumerate(scorer.carried_.items(), len(scorer.sources_)):
        found.setdefault(name if role == "bureau" else _TRADE, []).append(position)
    return found


def typical(design: pd.DataFrame) -> FloatArray:
    """The median of each numeric column of a design, and zero for the others."""
    medians = design.select_dtypes("number").quantile(0.5, interpolation="lower")
    return medians.reindex(design.columns).fillna(0).to_numpy(float)


def linear_coefficients(scorer: Scorer) -> FloatArray | None:
    """The coefficients of `features_`, if the log-odds are linear in them."""
    found = getattr(scorer.estimator_, "coef_", None)
    return None if found is None or found.size != len(scorer.features_) else found.ravel()


def contributions(
    scorer: Scorer, design: pd.DataFrame, probability: FloatArray, reference: FloatArray
) -> FloatArray:
    """A row for each of `sources`, and a column for each borrower."""
    groups, slopes = sources(scorer), linear_coefficients(scorer)
    found = np.zeros((len(groups), len(design)))
    for row, (source, positions) in zip(found, groups.items(), strict=True):
        if source == _TRADE and "sector" in scorer.carried_:
            row += _contagion(scorer.estimator_, design)
        elif slopes is not None:
            for j in positions:
                row += slopes[j] * (design.iloc[:, j].to_numpy() - reference[j])
        else:
            changed = design.assign(**{design.columns[j]: reference[j] for j in positions})
            row += _log_odds(probability) - _log_odds(
                scorer.estimator_.predict_proba(changed)[:, 1]
            )
    return found


def _contagion(estimator: Any, design: pd.DataFrame) -> FloatArray:
    """What a spatial logit's partners add, beyond partners of the economy's mean risk."""
    model = unwrapped(estimator)
    inputs = design[model.feature_names_in_]
    own = model.intercept_[0] + inputs[model.regressors_].to_numpy(float) @ model.coef_[0]
    usual = model.rho_ * np.average(model.sector_index_, weights=model.sector_size_)
    return model.decision_function(inputs) - own - usual


def largest(added: FloatArray, count: int) -> IntArray:
    """For each borrower, the `count` sources that add most, or -1 where no more add anything."""
    left, borrowers = np.ascontiguousarray(added.T), np.arange(added.shape[1])
    found = np.empty((count, len(borrowers)), dtype=np.intp)
    for ranked in found:
        best = left.argmax(axis=1)
        ranked[:] = np.where(left[borrowers, best] > _SLIGHT, best, -1)
        left[borrowers, best] = 0
    return found


def in_words(
    scorer: Scorer, table: pd.DataFrame, ranked: NDArray[np.int16], ages: Collection[str] = ()
) -> list["pd.Categorical[str]"]:
    """The result of `largest` as phrases, such as "income is low" or "job is driver".

    `ages` are the columns that were dates, and now count the days since.
    """
    phrases = {NOTHING: 0}
    codes = np.full(ranked.shape, -1, dtype=np.int32)
    codes[:1] = 0
    for number, source in enumerate(sources(scorer)):
        places = np.flatnonzero(ranked == number)
        states, words = _states(scorer, source, table, places % max(len(table), 1), source in ages)
        known = np.array([phrases.setdefault(word, len(phrases)) for word in words], dtype=int)
        codes.ravel()[places] = known[states]
    return [pd.Categorical.from_codes(each, pd.Index(list(phrases))) for each in codes]


def _states(
    scorer: Scorer, source: str, table: pd.DataFrame, rows: IntArray, aged: bool
) -> tuple[IntArray, list[str]]:
    if source not in scorer.columns_:
        lead = "" if scorer.link_step else "place in the "
        return np.zeros(len(rows), dtype=np.intp), [lead + source.strip("()")]
    column = table[source].iloc[rows]
    if source in scorer.preprocessor_.categories_:
        states, labels = pd.factorize(categories(column))
        return states, [f"{source} is {'empty' if each == MISSING else each}" for each in labels]
    values = numbers(column)
    words = ["early", "late", "empty"] if column.dtype.kind == "M" else ["low", "high", "empty"]
    words = ["late", "early", "empty"] if aged else words
    states = np.where(np.isnan(values), 2, values > scorer.preprocessor_.medians_.get(source, 0))
    for code in scorer.preprocessor_.codes(source):
        states[values == code] = len(words)
        words.append(f"{code:.12g}")
    return states, [f"{source} is {word}" for word in words]


def _log_odds(probability: FloatArray) -> FloatArray:
    return logit(np.clip(probability, 1e-12, 1 - 1e-12))
