"""The fitted curves of smooth regressors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import softmax

from p2prisk.checks import FloatArray, InputError, IntArray, as_vector
from p2prisk.models.bivgev.equation import Equation
from p2prisk.models.bivgev.splines import Curve, Spline
from p2prisk.models.inference import critical_value


@dataclass(frozen=True)
class SmoothEffect:
    """One regressor's curve in one equation. `positions` are its coefficients' in `params`."""

    equation: int
    outcome: str
    regressor: str
    spline: Spline
    positions: IntArray
    params: FloatArray
    covariance: FloatArray
    penalty: FloatArray
    effective_df: float
    smoothing: float

    @property
    def label(self) -> str:
        return f"{self.outcome}:{self.regressor}"

    @property
    def curve(self) -> Curve:
        shapes = self.spline.shapes
        return Curve(shapes.knots, shapes.values @ self.params)

    def band(self, at: Any, alpha: float) -> pd.DataFrame:
        shapes = self.spline.shapes
        if at is None:
            at = np.linspace(shapes.knots[0], shapes.knots[-1], 100)
        x = as_vector(np.atleast_1d(at), "at")
        matrix = shapes(x)
        effect = matrix @ self.params
        error = np.sqrt((matrix @ self._squared_error() * matrix).sum(axis=1).clip(min=0))
        spread = critical_value(alpha) * error
        columns = {
            "effect": effect,
            "se": error,
            "lower": effect - spread,
            "upper": effect + spread,
        }
        return pd.DataFrame(columns, pd.Index(x, name=self.regressor))

    def _squared_error(self) -> FloatArray:
        """The posterior mean of (b − params)(b − params)′ when the smoothing is unknown too.

        At the chosen smoothing alone, a gentle curve that was fitted as a line would get a line's
        narrow band. The prior is flat in the bends' standard deviation, λ^(−1/2).
        """
        if not np.isfinite(self.covariance).all():
            return self.covariance
        fitted, roughness = np.linalg.inv(self.covariance), self.spline.roughness
        score, logs, errors = fitted @ self.params, [], []
        for smoothing in np.geomspace(1e-3 / roughness[-1], 1e10 / roughness[0], 200):
            precision = fitted + np.diag(np.append(0, smoothing * roughness) - self.penalty)
            try:
                log_root = np.log(np.linalg.cholesky(precision).diagonal()).sum()
            except np.linalg.LinAlgError:
                continue
            covariance = np.linalg.inv(precision)
            mean = covariance @ score
            logs.append((score @ mean + (len(roughness) - 1) * np.log(smoothing)) / 2 - log_root)
            errors.append(covariance + np.outer(mean - self.params, mean - self.params))
        return np.asarray(np.average(errors, axis=0, weights=softmax(logs)))


def smooth_effects(
    equations: Sequence[Equation],
    params: FloatArray,
    covariance: FloatArray,
    freedom: FloatArray,
    penalty: FloatArray,
    smoothing: FloatArray,
) -> list[SmoothEffect]:
    """Every spline's part of a fit; `freedom` is each parameter's effective degrees of freedom."""
    effects: list[SmoothEffect] = []
    offset = 0
    for number, equation in enumerate(equations):
        for spline in equation.splines:
            own = offset + np.array(spline.terms)
            effects.append(
                SmoothEffect(
                    equation=number,
                    outcome=equation.name,
                    regressor=equation.names[spline.column],
                    spline=spline,
                    positions=own,
                    params=params[own],
                    covariance=covariance[np.ix_(own, own)],
                    penalty=penalty[own],
                    effective_df=float(freedom[own].sum()),
                    smoothing=float(smoothing[len(effects)]),
                )
            )
        offset += len(equation.names)
    return effects


def find_effect(effects: Sequence[SmoothEffect], term: str) -> SmoothEffect:
    """The effect with this label, or the only one of this regressor."""
    found = [each for each in effects if str(term) in (each.label, each.regressor)]
    if len(found) == 1:
        return found[0]
    fault = "is smooth in both equations" if found else "is not a smooth term"
    labels = [each.label for each in found or effects]
    remedy = f"Choose from {labels}." if labels else "Name it in the model's `smooth`."
    raise InputError(f"{term!r} {fault}. {remedy}")
