"""Positions at which to draw a factor network: a dense core, and many firms with no link."""

import igraph
import numpy as np

from p2prisk.checks import FloatArray, IntArray
from p2prisk.networks.seeding import seeded_igraph

_RING = (1.1, 1.55)
_GOLDEN_RATIO = (1 + 5**0.5) / 2


def factor_layout(factors: FloatArray, edges: IntArray, seed: int = 0) -> FloatArray:
    """Linked firms by springs within the unit disc, and the others evenly on a ring round it.

    The direction of a firm's first two factors gives its starting point, or its turn on the ring.
    """
    plane = np.pad(factors[:, :2], ((0, 0), (0, 2)))[:, :2]
    linked = np.isin(np.arange(len(factors)), edges)
    positions = np.zeros((len(factors), 2))
    if linked.any():
        norms = np.linalg.norm(factors[linked], axis=1, keepdims=True)
        start = plane[linked] / np.maximum(norms, 1e-12)
        positions[linked] = _core(start, np.searchsorted(np.flatnonzero(linked), edges), seed)
    alone = np.flatnonzero(~linked)
    alone = alone[np.argsort(np.arctan2(plane[alone, 1], plane[alone, 0]), kind="stable")]
    turn = np.arange(len(alone))
    angle = np.linspace(-np.pi, np.pi, len(alone), endpoint=False)
    radius = np.sqrt(np.interp(turn * _GOLDEN_RATIO % 1, (0, 1), np.square(_RING)))
    positions[alone] = (radius * [np.cos(angle), np.sin(angle)]).T
    return positions


def _core(start: FloatArray, edges: IntArray, seed: int) -> FloatArray:
    # With equal springs the hubs, which hold most links, would collapse into one spot.
    weights = 1 / np.bincount(edges.ravel())[edges].min(axis=1)
    with seeded_igraph(seed):
        layout = igraph.Graph(len(start), edges).layout_fruchterman_reingold(
            weights=weights.tolist(),
            seed=(start * np.sqrt(len(start)) / 2).tolist(),
            niter=100,
            # The exact repulsion costs n² a step.
            grid=len(start) > 8000,
        )
    places = np.array(layout.coords)
    places -= (places.min(axis=0) + places.max(axis=0)) / 2
    return places / np.linalg.norm(places, axis=1).max()
