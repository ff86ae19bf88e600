"""The weight matrix of observed links, for the spatial models."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, cg

from p2prisk.checks import FloatArray, InputError, IntArray
from p2prisk.networks.links import Links, keys_of
from p2prisk.networks.multiplier import SolvedMultiplier
from p2prisk.wording import examples

_TOLERANCE = 1e-12
_LARGEST_WHOLE_CIRCLE = 100


class LinkWeights:
    """W for the borrowers `ids`, from a table of `source`, `target` and optionally `weight`.

    Links have no direction. An end that is not among the ids joins the m borrowers who share it,
    each pair by √(w_i w_j) / (m − 1), as in Newman (2001); those pairs are never formed. Each row
    sums to 1, or to 0 where a borrower is not `linked`.
    """

    def __init__(self, links: Any, ids: Any) -> None:
        keys = pd.Index(keys_of(ids))
        if keys.has_duplicates:
            raise InputError(f"ids repeats {examples(pd.Series(ids)[keys.duplicated()])}.")
        given = Links.of(links, ids)
        both = pd.concat([given.table.head(0), *given.halves()])
        both = both.assign(row=keys.get_indexer(pd.Index(both["source"]))).query("row >= 0")
        self.shape = len(keys), len(keys)
        direct = both.assign(column=keys.get_indexer(pd.Index(both["target"]))).query("column >= 0")
        places = direct["row"], direct["column"]
        self._direct = sparse.csr_array((direct["weight"], places), self.shape)

        outside = both[~both["target_borrows"]]
        shared = outside.groupby(["target", "row"])["weight"].sum().reset_index()
        shared = shared[shared.duplicated("target", keep=False)]
        end, ends = pd.factorize(shared["target"])
        parts = np.sqrt(shared["weight"] / (np.bincount(end)[end] - 1))
        self._shared = sparse.csr_array((parts, (shared["row"], end)), (len(keys), len(ends)))
        self._own = self._shared.power(2).sum(axis=1)[:, None]
        total = self._summed(np.ones((len(keys), 1)))
        self.linked = total[:, 0] > 0
        self._total = np.where(total > 0, total, 1)
        if not self.linked.any():
            raise InputError(
                f"No link joins two of the ids ({examples(ids)}). Are both written alike?"
            )

    def __matmul__(self, values: Any) -> FloatArray:
        columns = np.asarray(values, dtype=float).reshape(self.shape[0], -1)
        return (self._summed(columns) / self._total).reshape(np.shape(values))

    def toarray(self) -> FloatArray:
        """The dense matrix, which takes n² of memory."""
        dense = self @ np.eye(self.shape[0])
        np.fill_diagonal(dense, 0)
        return dense

    def radius(self) -> float:
        return 1.0

    def multiplier(self, rho: float) -> "LinkMultiplier":
        """The spatial multiplier (I − ρW)⁻¹."""
        if not abs(rho) < 1:
            raise InputError(f"rho must lie between −1 and 1, but is {rho}.")
        return LinkMultiplier(self, rho)

    def influence(self) -> FloatArray:
        """The sums of W's columns: how much each borrower weighs with all its neighbours."""
        return self._summed(1 / self._total)[:, 0]

    def circles(self) -> IntArray:
        """A number for each borrower's circle: those whom links connect, if they are 100 or fewer.

        In a larger component, each borrower joins the circle of its best-connected partner or end.
        """
        firms = self.shape[0]
        graph = sparse.block_array([[self._direct, self._shared], [self._shared.T, None]])
        start, end = graph.nonzero()
        component = connected_components(graph != 0, directed=False)[1]
        kept = np.bincount(component[:firms])[component[start]] <= _LARGEST_WHOLE_CIRCLE
        order = np.lexsort((-np.bincount(start)[end], start))
        best = order[np.unique(start[order], return_index=True)[1]]
        kept[best[start[best] < firms]] = True
        joined = sparse.csr_array((np.ones(kept.sum()), (start[kept], end[kept])), graph.shape)
        return np.asarray(connected_components(joined, directed=False)[1][:firms], dtype=np.int64)

    def _summed(self, columns: FloatArray) -> FloatArray:
        """The product with the symmetric matrix of which W is the rows' shares."""
        through = self._shared @ (self._shared.T @ columns) - self._own * columns
        return self._direct @ columns + through


class LinkMultiplier(SolvedMultiplier):
    """Solves by conjugate gradients on the symmetric form. A factorisation would fill in."""

    def __init__(self, weights: LinkWeights, rho: float) -> None:
        self.weights, self.rho = weights, rho

    def __matmul__(self, values: FloatArray) -> FloatArray:
        root = np.sqrt(self.weights._total)
        right = np.asarray(values, dtype=float).reshape(len(root), -1) * root
        norms = np.linalg.norm(right, axis=0)
        right = right / np.where(norms > 0, norms, 1)

        def product(flat: FloatArray) -> FloatArray:
            columns = flat.reshape(right.shape)
            return (columns - self.rho * self.weights._summed(columns / root) / root).ravel()

        system = LinearOperator((right.size, right.size), product, dtype=float)
        solution, unfinished = cg(system, right.ravel(), rtol=_TOLERANCE)
        if unfinished:
            raise np.linalg.LinAlgError(f"I − ρW could not be solved at ρ = {self.rho}.")
        return (solution.reshape(right.shape) * norms / root).reshape(np.shape(values))
