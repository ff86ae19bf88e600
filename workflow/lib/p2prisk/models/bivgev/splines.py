"""Natural cubic splines of one regressor, split into a straight line and penalised bends."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from p2prisk.checks import FloatArray, InputError, suggestion

KNOTS = 10


@dataclass(frozen=True)
class Curve:
    """The natural cubic spline with these values at its knots, and level beyond the outer two."""

    knots: FloatArray
    values: FloatArray

    def __call__(self, x: FloatArray, derivative: int = 0) -> FloatArray:
        """Derivatives are on the scale that puts the outer knots at 0 and 1."""
        from scipy.interpolate import CubicSpline

        low, high = self.knots[[0, -1]]
        spline = CubicSpline((self.knots - low) / (high - low), self.values, bc_type="natural")
        return np.asarray(spline((np.clip(x, low, high) - low) / (high - low), derivative))


@dataclass(frozen=True)
class Spline:
    """What the regressor in an equation's `column` adds to its straight line.

    On the fitted rows the `bends` have a mean square of one, and are orthogonal to each other, to
    the regressor and to a constant. With coefficients b, ∫f″² is Σ `roughness` b². `positions`
    are those of b among the equation's coefficients.
    """

    column: int
    positions: slice
    mean: float
    bends: Curve
    roughness: FloatArray

    @property
    def terms(self) -> list[int]:
        """The positions of the slope and of the bends among the equation's coefficients."""
        return [self.column, *range(self.positions.start, self.positions.stop)]

    @property
    def shapes(self) -> Curve:
        """The centred line and the bends, which the coefficients at `terms` multiply."""
        knots = self.bends.knots
        return Curve(knots, np.column_stack([knots - self.mean, self.bends.values]))


def spline_of(x: FloatArray, column: int, first_position: int) -> Spline:
    """The spline whose knots are evenly spaced in rank among the distinct values of x."""
    distinct = _distinct(x)
    knots = distinct[np.linspace(0, len(distinct) - 1, KNOTS).round().astype(int)]
    x = np.clip(x, knots[0], knots[-1])
    scaled = (knots - knots[0]) / np.ptp(knots)
    values = np.column_stack([np.ones(KNOTS), scaled, np.eye(KNOTS)[:, 1:-1]])
    triangle = np.linalg.qr(Curve(knots, values)(x) / np.sqrt(len(x)), mode="r")
    values = (values @ np.linalg.inv(triangle))[:, 2:]
    # f″ is linear between knots, so two Gauss points in each gap integrate its square exactly.
    middles, offsets = (knots[1:] + knots[:-1]) / 2, np.diff(knots) / np.sqrt(12)
    second = Curve(knots, values)(np.append(middles - offsets, middles + offsets), 2)
    weights = np.sqrt(np.tile(np.diff(scaled) / 2, 2))
    _, singular, rotation = np.linalg.svd(weights[:, None] * second, full_matrices=False)
    positions = slice(first_position, first_position + KNOTS - 2)
    bends = Curve(knots, values @ rotation[::-1].T)
    return Spline(column, positions, float(x.mean()), bends, singular[::-1] ** 2)


def many_valued(x: FloatArray) -> bool:
    """Whether x has a distinct value for each knot."""
    return len(_distinct(x)) >= KNOTS


def require_many_values(x: FloatArray, label: str) -> None:
    if not many_valued(x):
        raise InputError(
            f"{label} cannot be smooth: that needs {KNOTS} distinct values besides outliers, and "
            f"it has {len(_distinct(x))}. Leave it linear, or turn it into dummies."
        )


def smooth_by_equation(smooth: Any, first: list[str], second: list[str]) -> list[bool | list[str]]:
    """For each equation, given its columns: the names of the smooth ones, or True for all."""
    if smooth is None or isinstance(smooth, bool | np.bool_):
        return [True, True] if smooth else [[], []]
    items = list(smooth) if _is_list(smooth) else [smooth]
    if not any(map(_is_list, items)):
        chosen = _known(items, [*first, *second], "neither X1 nor X2 has")
        return [[name for name in chosen if name in names] for names in (first, second)]
    if len(items) != 2 or not all(map(_is_list, items)):
        raise InputError(
            f"smooth must be True, a list of columns, or one list per equation, but is {smooth!r}."
        )
    return [_known(items[0], first, "X1 lacks"), _known(items[1], second, "X2 lacks")]


def _is_list(value: Any) -> bool:
    return bool(np.iterable(value)) and not isinstance(value, str)


def _known(chosen: Any, names: list[str], lacking: str) -> list[str]:
    for name in map(str, chosen):
        if name not in names:
            raise InputError(f"smooth names {name!r}, which {lacking}.{suggestion(name, names)}")
    return list(map(str, chosen))


def _distinct(x: FloatArray) -> FloatArray:
    """The sorted values, less far outliers and those that differ by rounding alone.

    An outlier is further from the middle 98% of the values than that is wide. As a knot it would
    get a bend to itself, which separates its outcome.
    """
    values = np.unique(x)
    if len(values) < KNOTS:
        return values
    tail = -(-len(values) // 100)
    low, high = values[[tail, -1 - tail]]
    values = values[(values >= 2 * low - high) & (values <= 2 * high - low)]
    return values[np.append(True, np.diff(values) > 1e-12 * np.abs(values).max())]
