"""Weighted sums of products of regressors, for fits that need hundreds of them.

BLAS copies its operands before it multiplies them, which is most of the work when there are few
regressors and many rows. This loop reads them in place. A model that makes few fits takes
`logistic.weighted_products`, and is spared the loading of Numba.
"""

import numpy as np

from p2prisk.checks import FloatArray
from p2prisk.runtime.compiled import compiled

_CACHED_ROWS = 1_024


def cross_products(first: FloatArray, second: FloatArray, weights: FloatArray) -> FloatArray:
    """A diag(w) B′, for designs with one row per regressor. Weights may have either sign.

    Where the two are one array, half is computed, and the result is exactly symmetric.
    """
    a, b, w = (np.ascontiguousarray(each, float) for each in (first, second, weights))
    if not a.shape[1] == b.shape[1] == len(w):
        raise ValueError("The designs and the weights must have equally many observations.")
    return np.asarray(_in_tiles(a, b, w, first is second))


@compiled(fastmath={"contract", "reassoc"})
def _in_tiles(a: FloatArray, b: FloatArray, weights: FloatArray, symmetric: bool) -> FloatArray:
    """Three regressors meet three at a time. A tile that overhangs repeats the last one."""
    total, last_a, last_b = np.zeros((len(a) + 2, len(b) + 2)), len(a) - 1, len(b) - 1
    for start in range(0, len(weights), _CACHED_ROWS):
        rows = slice(start, start + _CACHED_ROWS)
        w = weights[rows]
        for i in range(0, len(a), 3):
            a0, a1, a2 = a[i, rows], a[min(i + 1, last_a), rows], a[min(i + 2, last_a), rows]
            for j in range(0, i + 1 if symmetric else len(b), 3):
                b0, b1, b2 = b[j, rows], b[min(j + 1, last_b), rows], b[min(j + 2, last_b), rows]
                x0 = x1 = x2 = y0 = y1 = y2 = z0 = z1 = z2 = 0.0
                for k in range(len(w)):
                    x, y, z = a0[k] * w[k], a1[k] * w[k], a2[k] * w[k]
                    x0, x1, x2 = x0 + x * b0[k], x1 + x * b1[k], x2 + x * b2[k]
                    y0, y1, y2 = y0 + y * b0[k], y1 + y * b1[k], y2 + y * b2[k]
                    z0, z1, z2 = z0 + z * b0[k], z1 + z * b1[k], z2 + z * b2[k]
                for k, value in enumerate((x0, x1, x2, y0, y1, y2, z0, z1, z2)):
                    total[i + k // 3, j + k % 3] += value
    for i in range(len(a) if symmetric else 0):
        for j in range(i):
            total[j, i] = total[i, j]
    return total[: len(a), : len(b)].copy()
