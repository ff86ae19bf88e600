"""The upper tail of a distribution, on logarithmic axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter
from scipy.special import zeta

from p2prisk.reporting.style import INK


def draw_tail(axes: Axes, values: Any, minimum: float, exponent: float, colour: str) -> None:
    """The share of the positive values at or above each, with a power law from `minimum` on."""
    values = np.asarray(values)
    levels, counts = np.unique(values[values > 0], return_counts=True)
    share = counts[::-1].cumsum()[::-1] / counts.sum()
    axes.loglog(levels, share, "o", color=colour, markersize=3.5, rasterized=True)
    if np.isfinite(exponent):
        # The margin allows for a minimum that was rounded when it was written.
        tail = levels >= minimum * (1 - 1e-9)
        discrete = values.dtype.kind in "iu"
        law = (
            zeta(exponent, levels[tail]) if discrete else (levels[tail] / minimum) ** (1 - exponent)
        )
        label = f"Power law, exponent {exponent:.2f}"
        axes.plot(levels[tail], law / law[0] * share[tail][0], "--", color=INK, label=label)
        axes.legend(loc="lower left")
    axes.xaxis.set_major_locator(
        LogLocator(subs=(1, 2, 5) if levels[-1] < 50 * levels[0] else (1,))
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
