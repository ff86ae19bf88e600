"""Outcomes and regressors from a formula."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
from formulaic import ModelSpec, model_matrix
from formulaic.errors import DataMismatchWarning, FormulaicError

from p2prisk.checks import InputError


class Design(NamedTuple):
    """The outcome, the regressors, and the function that builds those for other rows."""

    y: pd.Series
    X: pd.DataFrame
    rebuild: Callable[[pd.DataFrame], pd.DataFrame]


def design(formula: str, data: pd.DataFrame) -> Design:
    """Evaluate `outcome ~ terms`. A missing value is an error, so no row vanishes."""
    with _explained(formula):
        matrices = model_matrix(formula, _table(data), na_action="raise", context={})
    if not hasattr(matrices, "lhs") or matrices.lhs.shape[1] != 1:
        raise InputError(f"The formula {formula!r} needs one numeric outcome to the left of '~'.")
    rebuild = partial(_regressors, formula, matrices.rhs.model_spec)
    return Design(matrices.lhs.iloc[:, 0], pd.DataFrame(matrices.rhs), rebuild)


def _regressors(formula: str, specification: ModelSpec, rows: pd.DataFrame) -> pd.DataFrame:
    with _explained(formula):
        return pd.DataFrame(specification.get_model_matrix(_table(rows)))


def _table(data: Any) -> pd.DataFrame:
    if not isinstance(data, pd.DataFrame | Mapping):
        raise InputError(f"it needs a DataFrame, not {type(data).__name__}.")
    return pd.DataFrame(data)


@contextmanager
def _explained(formula: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # Otherwise an unseen category would pass for the base category.
            warnings.simplefilter("error", DataMismatchWarning)
            yield
    except (FormulaicError, DataMismatchWarning, ValueError) as error:
        raise InputError(f"The formula {formula!r} cannot be evaluated: {error}") from None
