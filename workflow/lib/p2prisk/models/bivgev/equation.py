"""One equation's checked data, in coordinates that are free of the regressors' units."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from p2prisk.checks import (
    BoolArray,
    FloatArray,
    InputError,
    as_matrix,
    as_outcome,
    require_full_rank,
    suggestion,
)
from p2prisk.models.bivgev.splines import Spline, many_valued, require_many_values, spline_of


class Equation:
    """A binary outcome and its regressors.

    `basis` has one row per regressor. Its rows are orthogonal with a mean square of one, and span
    the regressors. Coefficients on the basis, times `to_params`, are those on the regressors.
    The bends of any `splines` follow these first `width` terms, and are their own basis.

    If the outcome is `observed` in some rows only, all this holds on those, and it is false in
    the others.
    """

    def __init__(
        self,
        y: Any,
        X: Any,
        suffix: str = "",
        rows: int | None = None,
        observed: BoolArray | None = None,
    ) -> None:
        self.label = f"X{suffix}"
        self.observed = slice(None) if observed is None else observed
        self._among = "" if observed is None else " among the accepted"
        if observed is None:
            self.outcome = as_outcome(y, f"y{suffix}", rows) == 1
        else:
            self.outcome = observed.copy()
            self.outcome[observed] = as_outcome(np.asarray(y)[observed], f"y{suffix}{self._among}")
        self.matrix, self.names = as_matrix(X, self.label, len(self.outcome))
        label = getattr(y, "name", None)
        self.name = label if isinstance(label, str) else f"y{suffix}"
        self.labelled = hasattr(X, "columns")
        self.formula: Any = None
        self.regressors, self.width = self.matrix, len(self.names)
        self.splines: list[Spline] = []
        self._set_basis()

    @property
    def share(self) -> float:
        """The share of ones among the observed outcomes."""
        return float(self.outcome[self.observed].mean())

    def add_splines(self, chosen: bool | list[str]) -> None:
        """Let the effects of these regressors bend; True is all that have enough values."""
        for column, name in enumerate(self.names[: self.width] if chosen else []):
            x = self.matrix[self.observed, column]
            if name in chosen if isinstance(chosen, list) else many_valued(x):
                require_many_values(x, f"Column {name!r} of {self.label}{self._among}")
                self.splines.append(spline := spline_of(x, column, len(self.names)))
                self.names += [f"s({name}).{j + 1}" for j in range(len(spline.roughness))]
        if self.splines:
            self.matrix = self._expanded(self.matrix)
            self._set_basis()

    def constant(self, index: float) -> FloatArray:
        """Coefficients on the basis that give all rows this index, or zeros if none do."""
        means = self.basis[:, self.observed].mean(axis=1)
        return means * index * (means @ means > 1 - 1e-6)

    def new_rows(self, X: Any) -> FloatArray:
        """The regressors of other rows, found by name where both tables have names."""
        if X is None:
            return self.matrix
        if self.formula is not None:
            X = self.formula(X)
        if self.labelled and hasattr(X, "columns"):
            X = X.rename(columns=str)
            for name in self.names[: self.width]:
                if name not in X:
                    hint = suggestion(name, X.columns)
                    raise InputError(f"{self.label} lacks the column {name!r}.{hint}")
            X = X[self.names[: self.width]]
        matrix, _ = as_matrix(X, self.label)
        if matrix.shape[1] != self.width:
            raise InputError(
                f"{self.label} has {matrix.shape[1]} columns, but the fit had {self.width}."
            )
        return self._expanded(matrix) if self.splines else matrix

    def _set_basis(self) -> None:
        seen = self.matrix[self.observed, : self.width]
        self.to_params = np.linalg.inv(self._triangle(seen)) * np.sqrt(len(seen))
        if self.splines:
            self.to_params = block_diag(self.to_params, np.eye(len(self.names) - self.width))
        self.basis = self.to_params.T @ self.matrix.T

    def _expanded(self, regressors: FloatArray) -> FloatArray:
        """The regressors, the smooth ones held between their outer knots, and then the bends."""
        matrix = np.empty((len(regressors), len(self.names)))
        matrix[:, : self.width] = regressors
        for spline in self.splines:
            x = regressors[:, spline.column]
            matrix[:, spline.column] = np.clip(x, *spline.bends.knots[[0, -1]])
            matrix[:, spline.positions] = spline.bends(x)
        return matrix

    def _triangle(self, matrix: FloatArray) -> FloatArray:
        """R of the regressors' QR factors, by the quicker Cholesky route where that is safe."""
        gram = matrix.T @ matrix
        lengths = np.sqrt(np.diag(gram))
        if lengths.all() and np.linalg.eigvalsh(gram / np.outer(lengths, lengths))[0] > 1e-8:
            return np.asarray(np.linalg.cholesky(gram).T, dtype=float)
        require_full_rank(matrix, self.names[: self.width], self.label + self._among)
        return np.asarray(np.linalg.qr(matrix, mode="r"))


def row_labels(*inputs: Any) -> pd.Index | None:
    """The index that the pandas objects among the inputs share, if there are any."""
    indices = [each.index for each in inputs if isinstance(each, pd.Series | pd.DataFrame)]
    if not all(index.equals(indices[0]) for index in indices[1:]):
        raise InputError("The inputs' row labels differ. Align them, or pass arrays.")
    return indices[0] if indices else None


def linear_index(matrix: FloatArray, params: FloatArray) -> FloatArray:
    """Xβ, added column by column so that a row gives the same digits alone as in a batch."""
    index = np.zeros(len(matrix))
    for column, value in zip(matrix.T, params, strict=True):
        index += column * value
    return index
