"""Random draws as R made them before version 3.6, to repeat the splits of older studies."""

import numpy as np

from p2prisk.checks import FloatArray, IntArray


def r_uniform(count: int, seed: int) -> FloatArray:
    """The numbers that `set.seed(seed); runif(count)` gives."""
    # R fills the Mersenne Twister from a congruential generator, whose first 51 values it discards.
    words = [seed]
    for _ in range(51 + 624):
        words.append((69069 * words[-1] + 1) % 2**32)
    twister = np.random.MT19937()
    twister.state = {
        "bit_generator": "MT19937",
        "state": {"key": np.array(words[-624:], dtype=np.uint32), "pos": 624},
    }
    return twister.random_raw(count) / 2**32


def r_permutation(count: int, seed: int) -> IntArray:
    """`set.seed(seed); sample(count)` under `sample.kind = "Rounding"`, counted from zero."""
    urn, drawn = list(range(count)), []
    for uniform in r_uniform(count, seed).tolist():
        position = int(len(urn) * uniform)
        drawn.append(urn[position])
        urn[position] = urn[-1]
        urn.pop()
    return np.array(drawn, dtype=np.intp)
