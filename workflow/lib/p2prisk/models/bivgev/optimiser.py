"""Fisher scoring inside a trust region, finished by Newton's method."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from p2prisk.checks import BoolArray, FloatArray
from p2prisk.models.bivgev.likelihood import Likelihood, Point

# The decrement g′H⁻¹g is the squared distance to the maximum, in standard errors.
_CLOSE, _ARRIVED, _FLAT = 1e-5, 1e-9, 1e-13


@dataclass(frozen=True)
class Convergence:
    """How a fit ended.

    `gradient` is the score's length in standard errors, √(g′H⁻¹g). It and `definite`, which says
    whether the observed information is positive definite, leave out a parameter `at_bound`.
    `empty_cell` says that some pair of outcomes never occurs.
    """

    converged: bool
    iterations: int
    gradient: float
    definite: bool
    at_bound: bool
    empty_cell: bool
    message: str

    @property
    def warning(self) -> str:
        """What the user of this fit must be told; empty if all is well."""
        if not self.converged:
            return f"The fit did not converge. {self.message}"
        return self.message.removeprefix("Converged.").strip()


class Maximum(NamedTuple):
    """The last point, its parameters' covariance (zero for one at a bound), the report, and the
    penalty on each parameter."""

    point: Point
    covariance: FloatArray
    convergence: Convergence
    penalty: FloatArray


class _Quadratic:
    """The local model g′s − s′Hs / 2 of the gain from a step s in the free parameters."""

    def __init__(self, gradient: FloatArray, information: FloatArray, free: BoolArray) -> None:
        self.gradient, self.information, self.free = gradient, information, free
        values, self.vectors = np.linalg.eigh(information[free][:, free])
        floor = 1e-15 * max(values[-1], 1.0)
        self.definite = bool(values[0] > floor)
        self.values = np.maximum(np.abs(values), floor)
        self.rotated = gradient[free] @ self.vectors
        self.decrement = float(self.rotated @ (self.rotated / self.values))

    def step(self, radius: float = np.inf) -> FloatArray:
        """The best step of about the radius or less, by Newton's method on the damping."""
        damped, rotated = self.values, self.rotated / self.values
        while (length := np.linalg.norm(rotated)) > 1.1 * radius:
            unit = rotated / length
            damped = damped + (length / radius - 1) / (unit @ (unit / damped))
            rotated = self.rotated / damped
        step = np.zeros(len(self.free))
        step[self.free] = self.vectors @ rotated
        return step

    def gain(self, step: FloatArray) -> float:
        return float(step @ (self.gradient - self.information @ step / 2))

    def covariance(self) -> FloatArray:
        matrix = np.zeros_like(self.information)
        matrix[np.ix_(self.free, self.free)] = self.vectors / self.values @ self.vectors.T
        return matrix if self.definite else matrix + np.nan


def maximise(likelihood: Likelihood, start: FloatArray | None, maxiter: int) -> Maximum:
    """Climb from `start`, or from the likelihood's own start if that is absent or impossible."""
    point = None if start is None else likelihood.at(start)
    if point is None or point.llf == -np.inf:
        point = likelihood.first_point()
    maximum = _climb(likelihood, point, maxiter, np.zeros(likelihood.size, dtype=bool))
    bounded = np.isfinite(likelihood.upper)
    if maximum.convergence.converged or not bounded.any():
        return maximum
    # Towards perfect dependence the likelihood can turn flat long before the bound is reached.
    params, used = maximum.point.params, maximum.convergence.iterations
    nearest = np.where(params > likelihood.start(), likelihood.upper, likelihood.lower)
    edge = likelihood.at(np.where(bounded, nearest, params))
    if used == maxiter or edge.llf < maximum.point.llf - 1e-7:
        return maximum
    return _climb(likelihood, edge, maxiter, bounded, used)


def _climb(
    likelihood: Likelihood, point: Point, maxiter: int, held: BoolArray, steps: int = 0
) -> Maximum:
    radius, newton, previous, setbacks = 2.0, False, np.inf, 0
    while True:
        gradient = likelihood.gradient(point)
        free = ~held & free_parameters(likelihood, point.params, gradient)
        if not newton:
            # Within a standard error of the maximum, the information hardly changes.
            if previous > 1:
                information = likelihood.expected_information(point)
            model = _Quadratic(gradient, information, free)
            # Scoring is cheap and safe far from the maximum, but may crawl near it.
            crawling = previous / 5 < model.decrement < 1 or setbacks > 2 or steps > 12
            newton, previous = model.decrement < _CLOSE or crawling, model.decrement
        if newton:
            model = _Quadratic(gradient, likelihood.observed_information(point), free)
        if model.decrement < _FLAT or steps >= maxiter:
            return _finish(likelihood, point, model, steps, maxiter)
        close = model.decrement < _CLOSE and _settled(likelihood, point, model)
        trial, radius, refused = _step(likelihood, point, model, radius)
        if trial is None:
            return _finish(likelihood, point, model, steps, maxiter)
        point, steps, setbacks = trial, steps + 1, setbacks + refused
        if close:
            # So short a step leaves the Hessian as it was.
            model = _Quadratic(likelihood.gradient(point), model.information, free)
            if model.decrement < _ARRIVED:
                return _finish(likelihood, point, model, steps, maxiter)


def free_parameters(likelihood: Likelihood, params: FloatArray, gradient: FloatArray) -> BoolArray:
    """All parameters but those that the gradient presses against a bound."""
    return np.where(gradient > 0, params < likelihood.upper, params > likelihood.lower)


def _step(
    likelihood: Likelihood, point: Point, model: _Quadratic, radius: float
) -> tuple[Point | None, float, int]:
    """A point that is no worse, the next radius, and the number of trials that were refused."""
    rounding = 1e-14 * (1 + abs(point.llf))
    for refused in range(40):
        step = model.step(radius)
        params = np.clip(point.params + step, likelihood.lower, likelihood.upper)
        trial, length = likelihood.at(params), float(np.linalg.norm(step))
        gain, promised = trial.llf - point.llf, model.gain(params - point.params)
        if gain > -rounding:
            good = gain + rounding > promised / 4
            return trial, max(radius, 3 * length) if good else length / 2, refused
        radius = length / 4
    return None, radius, 40


def _settled(likelihood: Likelihood, point: Point, model: _Quadratic) -> bool:
    """Whether a full step would leave every index in place, as it never does under separation."""
    moves = zip(likelihood.indices(model.step()), point.indices, strict=True)
    return model.definite and all((abs(move) < 2e-3 * (1 + abs(now))).all() for move, now in moves)


def _finish(
    likelihood: Likelihood, point: Point, model: _Quadratic, steps: int, maxiter: int
) -> Maximum:
    level = model.decrement < _ARRIVED
    converged = level and _settled(likelihood, point, model) and not likelihood.separated(point)
    at_bound = not model.free.all()
    if converged:
        message = "Converged."
    elif level:
        message = (
            "The likelihood is flat in some direction: the regressors separate the outcomes, so "
            "that a coefficient is infinite, or a parameter is not identified. Drop rare dummies."
        )
    elif steps >= maxiter:
        message = (
            f"No maximum was reached in {maxiter} steps. Raise maxiter, or check for outliers."
        )
    else:
        message = "No step raises the likelihood. Check for separation, or try a tau nearer to 0."
    if at_bound:
        message += (
            " The copula's parameter is at its bound, so it has no standard error. If the family "
            "cannot express the dependence in the data, try another family or a rotation."
        )
    if empty := likelihood.empty_cell():
        message += (
            f" No row has {empty}, so the data limit the dependence on one side only, and it has "
            "no interval."
        )
    gradient = float(np.sqrt(model.decrement))
    report = Convergence(converged, steps, gradient, model.definite, at_bound, bool(empty), message)
    return Maximum(point, model.covariance(), report, likelihood.penalty.copy())
