"""Louvain's communities, in the one numbering that gives the slides' table.

A community's number is a regressor there, so every tie and every renumbering counts. igraph
visits the nodes at random and cannot give it.
"""

from collections import defaultdict

import numpy as np
from scipy.sparse import coo_array, csr_array

from p2prisk.checks import FloatArray, IntArray


def ordered_louvain(edges: IntArray, weights: FloatArray) -> list[IntArray]:
    """Each node's community, from 0, at each level."""
    ends, weights = np.r_[edges, edges[:, ::-1]].T, np.r_[weights, weights]
    community = np.arange(ends.max() + 1)
    levels: list[IntArray] = []
    while True:
        size = community.max() + 1
        graph = coo_array((weights, tuple(community[ends])), shape=(size, size)).tocsr()
        labels, merged = np.unique(_moved(graph), return_inverse=True)
        if len(labels) == size:
            return levels or [community]
        community = merged[community]
        levels.append(community)


def _moved(graph: csr_array) -> list[int]:
    """Visit the nodes in order and move each to its best neighbour, until none moves."""
    strength = graph.sum(axis=1).tolist()
    total, held, labels = sum(strength) or 1.0, list(strength), list(range(len(strength)))
    starts, others, weights = graph.indptr.tolist(), graph.indices.tolist(), graph.data.tolist()
    moving = True
    while moving:
        moving = False
        for node, own in enumerate(strength):
            links: dict[int, float] = defaultdict(float)
            for edge in range(starts[node], starts[node + 1]):
                if others[edge] != node:
                    links[labels[others[edge]]] += weights[edge]
            held[labels[node]] -= own
            best, most = labels[node], 0.0
            for label in sorted(links):
                if (gain := links[label] - own * held[label] / total) > most:
                    best, most = label, gain
            moving |= best != labels[node]
            labels[node] = best
            held[best] += own
    return labels
