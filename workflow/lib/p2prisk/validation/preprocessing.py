"""From a table with gaps and text to finite numbers, by rules learnt from training rows."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
import pandas as pd
from pandas.api.types import is_datetime64_any_dtype, is_numeric_dtype
from sklearn.base import BaseEstimator

from p2prisk.checks import FloatArray, InputError, suggestion

MISSING, OTHER = "(missing)", "(other)"


class Preprocessor(BaseEstimator):
    """Fills gaps and turns categories into indicators. Columns are found by name.

    Numbers and dates: a missing or infinite value becomes the training median, and is marked by an
    indicator if at least `min_rows` training rows had one. Text: the commonest category is the
    reference; up to `max_categories` others with `min_rows` rows get an indicator each, an empty
    cell counting as a category. The rest, and unseen ones, share one indicator if together they
    had `min_rows` rows, and otherwise join the reference. Constant features are dropped.

    `features_` names the output's columns, and `sources_` the input column behind each.
    """

    def __init__(self, min_rows: int = 15, max_categories: int = 20) -> None:
        self.min_rows = min_rows
        self.max_categories = max_categories

    def fit(self, X: pd.DataFrame, y: Any = None) -> Self:
        """Learn the medians and the categories."""
        self.medians_: dict[str, float] = {}
        self.categories_: dict[str, list[str]] = {}
        self.columns_ = [str(name) for name in X.columns]
        X = with_columns(X, self.columns_)
        for name in self.columns_:
            column = X[name]
            if is_numeric_dtype(column) or is_datetime64_any_dtype(column):
                known = pd.Series(numbers(column)).dropna()
                self.medians_[name] = float(known.median()) if len(known) else 0.0
            else:
                counts = pd.Series(categories(column)).value_counts().sort_index()
                counts = counts.sort_values(ascending=False, kind="stable")
                common = min((counts >= self.min_rows).sum(), self.max_categories + 1)
                self.categories_[name] = list(counts.index[: max(common, 1)])
        kept = [
            (position, label, source)
            for position, (label, source, values) in enumerate(self._all_features(X))
            if np.ptp(values) > 0 and (label == source or values.sum() >= self.min_rows)
        ]
        if not kept:
            raise InputError("No column varies enough among the training rows to be a feature.")
        self.positions_, self.features_, self.sources_ = map(list, zip(*kept, strict=True))
        return self

    def transform(self, X: pd.DataFrame) -> FloatArray:
        """The features, one column for each entry of `features_`."""
        features = [values for *_, values in self._all_features(with_columns(X, self.columns_))]
        # Column by column in memory, as they come: a transposing copy takes several times as long.
        return np.array([features[j] for j in self.positions_], dtype=float).T

    def _all_features(self, X: pd.DataFrame) -> Iterable[tuple[str, str, Any]]:
        for name in self.columns_:
            if name in self.medians_:
                values = numbers(X[name])
                empty = np.isnan(values)
                values[empty] = self.medians_[name]
                yield name, name, values
                yield f"{name} = {MISSING}", name, empty.view(np.int8)
            else:
                known = list(self.categories_[name])
                codes = pd.Index(known).get_indexer(categories(X[name]))
                for code, category in [*enumerate(known), (-1, OTHER)][1:]:
                    yield f"{name} = {category}", name, (codes == code).view(np.int8)


def with_columns(table: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    """The named columns of a table, or an error that names one that is missing."""
    names, present = list(names), [str(name) for name in table.columns.tolist()]
    for name in names:
        if name not in present:
            others = [column for column in present if column not in names]
            raise InputError(f"The column {name!r} is missing.{suggestion(name, others)}")
        if present.count(name) > 1:
            raise InputError(f"Two columns are named {name!r}. Rename one.")
    return table.set_axis(present, axis=1)[names]


def numbers(column: pd.Series) -> FloatArray:
    """A column as floats, NaN where it is empty or infinite. Dates count days from 1970."""
    if is_datetime64_any_dtype(column):
        column = (column - pd.Timestamp(0, tz=column.dt.tz)) / pd.Timedelta(days=1)
    try:
        numeric = column if is_numeric_dtype(column) else pd.to_numeric(column)
        values = numeric.to_numpy(dtype=float, copy=True)
    except (TypeError, ValueError) as error:
        raise InputError(f"The column {column.name!r} must hold numbers: {error}.") from None
    values[np.isinf(values)] = np.nan
    return values


def categories(column: pd.Series) -> Any:
    """A column as text. 3.0 reads as "3", as it would have in a batch without an empty cell."""
    codes, distinct = pd.factorize(column)
    labels = [str(int(v) if isinstance(v, float) and v.is_integer() else v) for v in distinct]
    return np.array([*labels, MISSING], dtype=object)[codes]
