"""Networks of firms, coloured by outcome."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from p2prisk.reporting.style import ACTIVE, DEFAULTED, GREY, INK


def draw_network(
    axes: Axes, positions: Any, edges: Any, defaulted: Any, sizes: Any = 1.0, signs: Any = None
) -> None:
    """Draw nodes at `positions` (n × 2), joined by `edges` (pairs of row positions).

    Defaulted firms are drawn on top. `sizes` multiplies the nodes' areas. With `signs`, one per
    edge, negative edges get a colour of their own. Nodes and edges are rasterised.
    """
    places = np.asarray(positions, dtype=float).reshape(-1, 2)
    segments = places[np.asarray(edges, dtype=np.intp).reshape(-1, 2)]
    flags = np.asarray(defaulted, dtype=bool)
    areas = np.broadcast_to(sizes, flags.shape) * min(25, 250 / max(len(places), 1) ** 0.5)
    # Where edges far outnumber nodes, faint lines keep the dense parts from turning solid.
    opacity = float(np.clip((4000 + len(places)) / max(len(segments), 1), 0.03, 1))
    kinds: list[tuple[str, str, Any]] = [("", GREY, slice(None))]
    if signs is not None:
        negative = np.asarray(signs) < 0
        kinds = [("Positive link", GREY, ~negative), ("Negative link", INK, negative)]

    handles = []
    for label, colour, chosen in (("Active", ACTIVE, ~flags), ("Defaulted", DEFAULTED, flags)):
        x, y = places[chosen].T
        axes.scatter(x, y, areas[chosen], colour, lw=0, zorder=2, rasterized=True)
        text = f"{label} ({chosen.sum():,})"
        handles.append(Line2D([], [], color=colour, marker="o", linestyle="", label=text))
    for label, colour, chosen in kinds:
        lines = LineCollection(list(segments[chosen]), colors=colour, alpha=opacity, linewidths=0.5)
        lines.set(zorder=1, rasterized=True)
        axes.add_collection(lines)
        if label:
            handles.append(Line2D([], [], color=colour, label=f"{label}s ({chosen.sum():,})"))
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.02)
    axes.set_axis_off()
    axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2)
