"""Join a column's fine bins into the few that the card shows."""

from dataclasses import dataclass, replace

import numpy as np

from p2prisk.checks import BoolArray, FloatArray, IntArray
from p2prisk.models.scorecard.bins import FINE_BINS
from p2prisk.models.scorecard.evidence import Evidence

# Each price is a number of chi-square units, plus a share of the column's whole effect.
_BIN_PRICE = (0.1, 0.003)
_SMALL_BIN_PRICE = (4.0, 0.15)
_TURN_PRICE = (4.0, 0.05)
_SMALLEST_BIN = 20


@dataclass(frozen=True)
class Limits:
    """`direction` is +1 if risk must rise, -1 if it must fall, and 0 if the data decide."""

    max_bins: int
    min_share: float
    direction: int


def group_ranges(
    effect: FloatArray, information: FloatArray, evidence: Evidence, limits: Limits
) -> IntArray:
    """The group of each range: the steps that fit `effect` best, with default rates in order."""
    return _best_groups(np.arange(len(effect)), effect, information, evidence, limits)


def group_categories(
    effect: FloatArray, information: FloatArray, evidence: Evidence, limits: Limits
) -> IntArray:
    """The group of each category, from the safest to the riskiest."""
    order = np.argsort(effect, kind="stable")
    place = np.argsort(order)
    if len(effect) > FINE_BINS:
        # Slots are narrow both in loans and in effect, so that an outlier keeps its own.
        share = np.cumsum(information[order])[place] / information.sum()
        spread = (effect - effect.min()) / max(np.ptp(effect), 1e-12)
        place = np.unique(np.floor((share + spread) * FINE_BINS / 2), return_inverse=True)[1]
    return _best_groups(place, effect, information, evidence, replace(limits, direction=1))


def _best_groups(
    place: IntArray, effect: FloatArray, information: FloatArray, evidence: Evidence, limits: Limits
) -> IntArray:
    """Cut the places into runs. Entry [i, j] of each matrix is about the run from i to j - 1."""
    if len(place) < 2:
        return place

    def runs(values: FloatArray) -> FloatArray:
        running = np.concatenate([[0], np.cumsum(np.bincount(place, values[: len(place)]))])
        return np.maximum(running - running[:, None], 0)

    centred = effect - np.average(effect, weights=information)
    whole = float(information @ centred**2)
    bin_price, small_price, turn_price = (
        units + share * whole for units, share in (_BIN_PRICE, _SMALL_BIN_PRICE, _TURN_PRICE)
    )
    loans, good, bad = runs(evidence.loans), runs(evidence.good), runs(evidence.bad)
    weight = np.maximum(runs(information), 1e-300)
    mean = runs(information * (centred - centred.min())) / weight + centred.min()
    small = good + bad < limits.min_share * evidence.totals.sum()
    gain = np.where(loans >= _SMALLEST_BIN, weight * mean**2, -np.inf)
    gain -= bin_price + small_price * small
    gain[0, -1] = -bin_price

    # Entry [i, j, k] says whether risk rises from run [i, j] to run [j, k] by every measure.
    joined = replace(evidence, loans=loans, good=good, bad=bad)
    measures = (joined.default_rate, -joined.woe, mean)
    rises, falls = (
        np.logical_and.reduce([sign * each[:, :, None] + 1e-9 < sign * each for each in measures])
        for sign in (1, -1)
    )
    found = []
    for direction, first, second in ((1, rises, falls), (-1, falls, rises)):
        if limits.direction in (0, direction):
            turned = None if limits.direction else second
            found.append(_best_cuts(gain, first, turned, turn_price, limits.max_bins))
    cuts = max(found, key=lambda each: each[0])[1]
    return np.searchsorted(cuts, place, side="right")


def _best_cuts(
    gain: FloatArray, first: BoolArray, second: BoolArray | None, turn_price: float, max_bins: int
) -> tuple[float, list[int]]:
    """The largest total gain and its cuts, by dynamic programming over the last run.

    Neighbouring runs obey `first`, and after a turn, which has its price, they obey `second`.
    """
    end = len(gain) - 1
    phases = [np.where(each, 0, -np.inf) for each in (first, second) if each is not None]
    start = np.full((len(phases), *gain.shape), -np.inf)
    start[0, 0] = gain[0]

    def before(totals: FloatArray, phase: int) -> FloatArray:
        return np.maximum(totals[1], totals[0] - turn_price) if phase else totals[0]

    layers = [start]
    for _ in range(min(max_bins, end) - 1):
        reached = [
            (before(layers[-1], phase)[:, :, None] + allowed).max(axis=0)
            for phase, allowed in enumerate(phases)
        ]
        layers.append(np.array(reached) + gain)
    ends = np.array(layers)[..., end]
    layer, phase, left = (int(each) for each in np.unravel_index(ends.argmax(), ends.shape))
    cuts, right = [], end
    for totals in reversed(layers[:layer]):
        cuts.append(left)
        left, right = (
            int((before(totals, phase)[:, left] + phases[phase][:, left, right]).argmax()),
            left,
        )
        if phase and totals[1, left, right] < totals[0, left, right] - turn_price:
            phase = 0
    return float(ends.max()), cuts[::-1]
