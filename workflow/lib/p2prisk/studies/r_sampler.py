"""Random draws as R made them before version 3.6, to repeat the splits of older studies."""

import numpy as np

from p2prisk.checks import FloatArray, IntArray


class RStream:
    """The draws that follow `set.seed(seed)` under `sample.kind = "Rounding"`, counted from 0."""

    def __init__(self, seed: int) -> None:
        # R fills the Mersenne Twister from a congruential generator, less its first 51 values.
        words = [seed]
        for _ in range(51 + 624):
            words.append((69069 * words[-1] + 1) % 2**32)
        self._twister = np.random.MT19937()
        self._twister.state = {
            "bit_generator": "MT19937",
            "state": {"key": np.array(words[-624:], dtype=np.uint32), "pos": 624},
        }

    def uniform(self, count: int) -> FloatArray:
        """`runif(count)`."""
        return self._twister.random_raw(count) / 2**32

    def sample(self, items: int, count: int | None = None) -> IntArray:
        """`sample(items, count)`, which is a permutation if no count is given."""
        urn, drawn = list(range(items)), []
        for uniform in self.uniform(items if count is None else count).tolist():
            position = int(len(urn) * uniform)
            drawn.append(urn[position])
            urn[position] = urn[-1]
            urn.pop()
        return np.array(drawn, dtype=np.intp)

    def resample(self, items: int) -> IntArray:
        """`sample(items, replace = TRUE)`."""
        return (items * self.uniform(items)).astype(np.intp)
