"""Forest plots of paired gains, and calibration curves."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from p2prisk.reporting.style import GREY, INK, PALETTE

_MARKERS = "osD^v"


def draw_gains(
    axes: Axes, gains: pd.DataFrame, kinds: Sequence[str], model_name: Callable[[str], str]
) -> None:
    """A line for each row of `paired_gains`, styled by the place of its `comparison` in `kinds`."""
    gains = gains.sort_values("comparison", key=lambda c: c.map(kinds.index), kind="stable")
    axes.axvline(0, color=INK, linewidth=0.8)
    labels = []
    for y, row in enumerate(gains.to_dict("records")):
        kind = kinds.index(row["comparison"])
        colour = PALETTE[kind]
        axes.plot([row["holm_low"], row["holm_high"]], [y, y], color=colour, linewidth=0.9)
        axes.plot([row["low"], row["high"]], [y, y], color=colour, linewidth=2.6)
        face = colour if row["verdict"] in ("better", "worse") else "white"
        axes.plot(row["gain"], y, _MARKERS[kind], color=colour, markerfacecolor=face, markersize=5)
        pair = f"{model_name(row['model'])}  vs  {model_name(row['baseline'])}"
        labels.append(pair + ("" if row["status"] == "ok" else " †"))
    axes.set_yticks(range(len(labels)), labels, fontsize=8.5)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.locator_params(axis="x", nbins=6)


def gains_legend(kinds: Sequence[str]) -> list[Line2D]:
    """The legend's entries for `draw_gains`."""
    return [
        *(
            Line2D([], [], color=colour, marker=marker, label=kind)
            for kind, colour, marker in zip(kinds, PALETTE, _MARKERS, strict=False)
        ),
        Line2D([], [], color=GREY, linewidth=2.6, label="95% interval"),
        Line2D([], [], color=GREY, linewidth=0.9, label="Holm interval; hollow if it spans zero"),
    ]


def draw_calibration(axes: Axes, curves: Mapping[str, pd.DataFrame]) -> None:
    """One line with error bars for each table from `calibration_curve`."""
    axes.axline((0, 0), slope=1, color=GREY, linewidth=0.8)
    for (label, curve), marker in zip(curves.items(), cycle(_MARKERS)):
        rate = curve["default_rate"]
        bars = [(rate - curve["low"]).clip(lower=0), (curve["high"] - rate).clip(lower=0)]
        axes.errorbar(
            curve["mean_pd"], rate, bars, label=label, marker=marker, ms=4, lw=1.2, elinewidth=0.6
        )
    axes.set(xlabel="Predicted probability of default", ylabel="Observed default rate")
    axes.set_ylim(top=1.25 * axes.get_ylim()[1])
    axes.legend(loc="upper left")
