"""The audit in one figure: what each kind of link adds to a baseline and to the best model."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from p2prisk.reporting.style import BLUE, GREY, INK, VERMILION
from p2prisk.reporting.tables import signed

_PANELS = {"baseline": "Over the paper's\nbaseline", "best": "Over the best model\nwithout links"}
_KINDS = {"inferred": "Inferred links", "bureau": "Credit bureau", "observed": "Observed links"}
_CLEAR = {"better": ("clear gain", BLUE), "worse": ("clear loss", VERMILION)}
_UNCLEAR = ("no clear difference", GREY)


def draw_link_gains(
    panels: Sequence[Axes], gains: pd.DataFrame, dataset_name: Callable[[str], str]
) -> None:
    """The rows of `link_gains` in two panels that share their axes."""
    labels, y = {}, 0.0
    for kind, rows in gains.groupby("kind", sort=False):
        labels[y] = (_KINDS[str(kind)], "bold")
        y += 0.8
        for (links, dataset, among), pair in rows.groupby(
            ["links", "dataset", "among"], sort=False
        ):
            whole = f"{links}\n{dataset_name(str(dataset))}"
            labels[y] = (whole if among == "all" else f"The same, among\n{among} only", "normal")
            for row in pair.to_dict("records"):
                _draw_gain(panels[list(_PANELS).index(row["over"])], y, row)
            y += 1
    for axes, title in zip(panels, _PANELS.values(), strict=True):
        axes.axvline(0, color=INK, linewidth=0.9, zorder=1)
        axes.set_title(title, fontsize=13, weight="bold")
        axes.set_xlabel("Gain in AUC", fontsize=12)
        axes.set_ylim(y - 0.5, -0.4)
        axes.margins(x=0.1)
        axes.grid(visible=False, axis="y")
        axes.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10])
        axes.spines["left"].set_visible(False)
        axes.tick_params(axis="y", length=0)
        axes.tick_params(axis="y", labelsize=11.5)
    panels[0].set_yticks(list(labels), [text for text, _ in labels.values()])
    for tick, (_, weight) in zip(panels[0].get_yticklabels(), labels.values(), strict=True):
        tick.set_fontweight(weight)


def link_gains_legend(gains: pd.DataFrame) -> list[Line2D]:
    """An entry for each verdict that occurs."""
    shown = [style for verdict, style in _CLEAR.items() if verdict in set(gains["verdict"])]
    return [
        Line2D([], [], color=colour, marker="o", mfc=_face(colour), ms=8, lw=2.4, label=label)
        for label, colour in [*shown, _UNCLEAR]
    ]


def _draw_gain(axes: Axes, y: float, row: dict[Any, Any]) -> None:
    gain, colour = row["gain"], _CLEAR.get(row["verdict"], _UNCLEAR)[1]
    if not np.isfinite(gain):
        axes.text(0.5, y, "not compared", ha="center", transform=axes.get_yaxis_transform())
        return
    axes.plot([row["holm_low"], row["holm_high"]], [y, y], color=colour, linewidth=2.4)
    axes.plot(gain, y, "o", color=colour, mfc=_face(colour), markersize=8)
    axes.annotate(
        signed(gain) + ("" if row["status"] == "ok" else " †"),
        (gain, y),
        xytext=(0, 8),
        textcoords="offset points",
        ha="center",
        fontsize=10.5,
        color=INK if colour == GREY else colour,
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.4},
    )


def _face(colour: str) -> str:
    return "white" if colour == GREY else colour
