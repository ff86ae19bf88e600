"""Compare two estimates from random parts of two samples, one of which lies inside the other."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from p2prisk.models.bivgev.model import BivariateGEV
from p2prisk.studies.bivgev.monte_carlo import PARAMETERS, Experiment

LEVEL = 0.05
_INNER_SHARE = 0.6


def overlap_p_value(gap: Any, inner_error: Any, outer_error: Any, outer_share: float) -> Any:
    """Two-sided, for one law behind all the loans.

    `outer_share` of the outer sample was fitted, and so that share of the inner fit's loans too.
    The estimates' covariance is then `outer_share` times the outer one's variance.
    """
    variance = np.square(inner_error) + (1 - 2 * outer_share) * np.square(outer_error)
    # Errors that are rounded or misprinted must not take the variance below what it is when both
    # fits draw on the same sample.
    least = 2 * (1 - outer_share) * np.minimum(inner_error, outer_error) ** 2
    return 2 * ndtr(-np.abs(gap) / np.sqrt(np.maximum(variance, least)))


def false_alarms(
    experiment: Experiment, size: int, share: float, replications: Iterable[int]
) -> pd.DataFrame:
    """How often the test rejects at 5% where one law holds, beside one that ignores the overlap.

    The inner sample is the first three fifths of the outer. The last row is for any coefficient of
    a fit, each tested at 5% over their number.
    """
    found = []
    for number in replications:
        rng = np.random.default_rng([experiment.seed, number, size])
        drawn = experiment.draw("gumbel", 0.2, size, rng)
        fits = []
        for count in (int(_INNER_SHARE * size), size):
            rows = rng.permutation(count)[: int(share * count)]
            y1, y2, X1, X2 = (each[rows] for each in drawn)
            fits.append(BivariateGEV(y1, y2, X1, X2, "gumbel", experiment.tau).fit(warn=False))
        if all(fit.converged for fit in fits):
            gap, errors = fits[0].params - fits[1].params, (fits[0].bse, fits[1].bse)
            found.append(
                [overlap_p_value(gap, *errors, share), 2 * ndtr(-abs(gap) / np.hypot(*errors))]
            )
    names = PARAMETERS[:-1]
    p_values = np.reshape(found, (-1, 2, len(names)))
    alarms = np.dstack([p_values < LEVEL, p_values.min(axis=2) < LEVEL / len(names)]).mean(axis=0)
    table = pd.DataFrame(alarms.T, [*names, "any"], ["false_alarms", "ignoring_overlap"])
    return table.rename_axis("parameter").assign(pairs_of_fits=len(found))
