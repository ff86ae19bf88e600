"""Minimise the GMM objective |L Z′u / n|², where L′L is the weight matrix.

The objective is flat in ρ and steep in β, which stops general optimisers early. So β is
concentrated out by Newton's method, and the root of the profile's slope is found by a secant
search inside a bracket.
"""

from typing import NamedTuple

import numpy as np

from p2prisk.checks import FloatArray
from p2prisk.models.spatial.moments import Design, Moments
from p2prisk.models.spatial.newton import best_coefficients, starting_coefficients

_RHO_TOLERANCE = 1e-7
_LONGEST_STEP = 0.5
_ITERATIONS = 60


class Point(NamedTuple):
    """The best coefficients at one ρ, with the profile's value, half its slope and a curvature."""

    design: Design
    coefficients: FloatArray
    linear_index: FloatArray
    residuals: FloatArray
    objective: float = np.inf
    slope: float = np.nan
    curvature: float = np.nan
    converged: bool = False

    @property
    def rho(self) -> float:
        """The ρ at which the point lies."""
        return self.design.rho


def point_at(moments: Moments, design: Design, coefficients: FloatArray) -> Point:
    """A point from which to start."""
    index = coefficients @ design.values
    return Point(design, coefficients, index, moments.residuals(index))


def minimise(moments: Moments, root: FloatArray, start: Point, bound: float) -> Point:
    """The minimum downhill from `start`, with |ρ| at most `bound`."""
    best = concentrate(moments, root, start.design, start)
    low, high, other = -np.inf, np.inf, None
    for _ in range(_ITERATIONS):
        if not best.converged:
            break
        low, high = (low, best.rho) if best.slope > 0 else (best.rho, high)
        step = _within(_step(best, other), _LONGEST_STEP * bound)
        rho = _within(best.rho + step, bound)
        if abs(rho - best.rho) < _RHO_TOLERANCE * bound or high - low < _RHO_TOLERANCE * bound:
            return best
        if not low < rho < high:
            rho = (low + high) / 2
        other = concentrate(moments, root, moments.design(float(rho)), best)
        # Near the minimum, rounding decides which objective is lower, but not the slopes.
        if other.converged and other.objective <= best.objective * (1 + 1e-7) + 1e-20:
            best, other = other, best
        else:
            low, high = (low, rho) if rho > best.rho else (rho, high)
    return best._replace(converged=False)


def _within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


def _step(best: Point, other: Point | None) -> float:
    if other is None or not other.converged:
        return -best.slope / max(best.curvature, 1e-300)
    curvature = (best.slope - other.slope) / (best.rho - other.rho)
    if curvature > 0:
        return -best.slope / curvature
    return -2 * np.sign(best.slope) * abs(best.rho - other.rho)


def concentrate(moments: Moments, root: FloatArray, design: Design, near: Point) -> Point:
    """The best coefficients at the design's ρ, starting from a point nearby."""
    known = (moments.instruments, np.ascontiguousarray(root), design.values)
    start = near.coefficients
    if design is not near.design:
        start = starting_coefficients(*known, near.linear_index, near.residuals)
    return Point(
        design, *best_coefficients(moments.y, *moments.link_arguments, *known, design.slopes, start)
    )
