"""Minimise a logit's mean loss plus Σ (lasso_j |β_j| + ridge_j β_j² / 2), along a path.

Each step minimises a quadratic model of the loss, exactly, with the penalty. A Hessian costs as
much as several gradients, so the model's curvature is carried from one penalty to the next by
BFGS updates, and computed afresh only when progress slows.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

from p2prisk.checks import FloatArray
from p2prisk.models.logistic import summed_loss, weighted_products

# Bounds on the squared length of the last step, as the Hessian measures it.
PATH_TOLERANCE, FINAL_TOLERANCE = 1e-10, 1e-14
MAX_STEPS = 200


class _Point(NamedTuple):
    params: FloatArray
    loss: float
    gradient: FloatArray
    miss: FloatArray  # the probability given to the class that did not occur


class ElasticNetSolver:
    """Solves for one penalty after another, each from where the last one ended.

    `design` has one row per regressor, the constant first. `weights` make the mean a weighted one.
    """

    def __init__(
        self, design: FloatArray, flags: FloatArray, weights: FloatArray | None = None
    ) -> None:
        self._weights = None if weights is None else weights / weights.mean()
        self._signed = np.multiply(design, 1 - 2 * flags, order="C")
        start = np.zeros(len(design))
        rate = np.average(flags, weights=weights)
        start[0] = np.log(rate / (1 - rate))
        self._point = self._evaluate(start)
        self._refresh()

    def solve(
        self, lasso: FloatArray, ridge: FloatArray, *, final: bool = False
    ) -> tuple[FloatArray, bool]:
        """The minimum, and whether it was reached. A `final` one uses exact Hessians throughout."""
        previous = np.inf
        for _ in range(MAX_STEPS):
            if (final and self._age) or self._age > 20:
                self._refresh()
            params = self._point.params
            curvature = self._hessian + np.diag(ridge)
            slope = self._point.gradient + ridge * params
            step = _minimise_quadratic(curvature, slope, lasso, params) - params
            size = float(step @ curvature @ step)
            if size < (FINAL_TOLERANCE if final else PATH_TOLERANCE):
                return params + step, not final or self._settled(step)
            if self._age and size > 0.05 * previous:
                self._refresh()
                continue
            previous = size
            if not self._advance(step, size, lasso, ridge):
                if not self._age:
                    break
                self._refresh()
        return self._point.params, False

    def _advance(self, step: FloatArray, size: float, lasso: FloatArray, ridge: FloatArray) -> bool:
        """Move as far along the step as lowers the objective; say if any move does."""

        def objective(point: _Point) -> float:
            return float(point.loss + lasso @ np.abs(point.params) + ridge @ point.params**2 / 2)

        old, length = self._point, 1.0
        ceiling = objective(old) * (1 + 1e-14)
        while length > 1e-12:
            new = self._evaluate(old.params + length * step)
            if objective(new) <= ceiling - 1e-4 * length * size:
                self._point = new
                self._update(new.params - old.params, new.gradient - old.gradient)
                return True
            length /= 2
        return False

    def _evaluate(self, params: FloatArray) -> _Point:
        index = params @ self._signed
        # Beyond 700 the exponential overflows, and the loss is linear.
        excess = 0.0
        if index.max() > 700:
            excess = self._weighted(np.maximum(index - 700, 0)).sum()
            index = np.minimum(index, 700)
        odds = np.exp(index, out=index)
        loss = (summed_loss(odds, self._weights) + excess) / len(odds)
        miss = np.divide(odds, 1 + odds, out=odds)
        return _Point(params, loss, self._signed @ self._weighted(miss) / len(miss), miss)

    def _weighted(self, values: FloatArray) -> FloatArray:
        return values if self._weights is None else self._weights * values

    def _refresh(self) -> None:
        miss = self._point.miss
        spread = self._weighted(miss * (1 - miss)) / len(miss)
        self._hessian = weighted_products(self._signed, spread)
        # Damping lets columns be collinear or zero. It alters the steps, not where they end.
        self._hessian += np.diag(1e-11 * self._hessian.diagonal() + 1e-30)
        self._age = 0

    def _update(self, move: FloatArray, change: FloatArray) -> None:
        foreseen = self._hessian @ move
        actual, modelled = move @ change, move @ foreseen
        self._age += 1
        if 0.5 * modelled < actual < 2 * modelled:
            self._hessian += change[:, None] * (change / actual)
            self._hessian -= foreseen[:, None] * (foreseen / modelled)
        else:
            self._refresh()

    def _settled(self, step: FloatArray) -> bool:
        """Under separation the objective levels off too, but the index keeps on growing."""
        index = self._point.params @ self._signed
        return bool((np.abs(step @ self._signed) < 1e-3 * (1 + np.abs(index))).all())


def _minimise_quadratic(
    curvature: FloatArray, slope: FloatArray, lasso: FloatArray, start: FloatArray
) -> FloatArray:
    """Minimise slope · d + d′ curvature d / 2 + lasso · |start + d|, and return start + d.

    With the signs fixed this is a linear system. A coefficient that would change sign stops at
    zero and leaves the system; then the one whose slope most exceeds its penalty enters.
    """
    params, signs, free = start.copy(), np.sign(start), lasso == 0
    for _ in range(20 * len(start)):
        active = np.logical_or(free, signs).nonzero()[0]
        pull = slope + curvature @ (params - start) + lasso * signs
        _, move, failed = dposv(curvature.take(active, 0).take(active, 1), pull[active])
        if failed:
            move = np.linalg.lstsq(curvature[np.ix_(active, active)], pull[active])[0]
        target = params.copy()
        target[active] -= move
        crossing = ((target * signs < 0) & ~free).nonzero()[0]
        if len(crossing):
            shares = params[crossing] / (params[crossing] - target[crossing])
            params += shares.min() * (target - params)
            leaving = crossing[shares.argmin()]
            params[leaving] = signs[leaving] = 0
            continue
        params = target
        pull = slope + curvature @ (params - start)
        excess = np.abs(pull) - lasso * (1 + 1e-9)
        excess[active] = 0
        entering = excess.argmax()
        if excess[entering] <= 1e-15:
            break
        signs[entering] = -np.sign(pull[entering])
    return params
