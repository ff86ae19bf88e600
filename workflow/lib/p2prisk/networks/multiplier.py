"""What follows for any spatial multiplier A = (I − ρW)⁻¹ from its product with a matrix."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from p2prisk.checks import FloatArray

_BLOCK = 256


class SolvedMultiplier(ABC):
    """A multiplier that solves a system for each product. Its diagonals take n such solves."""

    weights: Any

    @abstractmethod
    def __matmul__(self, values: FloatArray) -> FloatArray: ...

    def diagonal(self) -> FloatArray:
        """How much of a shock to each firm stays with it or comes back to it."""
        return np.concatenate([block.diagonal(-start).copy() for start, block in self._blocks()])

    def variance(self) -> tuple[FloatArray, FloatArray]:
        """The diagonal of A A′, and its derivative in ρ."""
        variance, slope = np.zeros((2, self.weights.shape[0]))
        for _, block in self._blocks():
            variance += (block**2).sum(axis=1)
            slope += 2 * (block * (self @ (self.weights @ block))).sum(axis=1)
        return variance, slope

    def _blocks(self) -> Iterator[tuple[int, FloatArray]]:
        """A's columns, a few at a time, so that a sparse W never needs n² of memory."""
        firms = self.weights.shape[0]
        for start in range(0, firms, _BLOCK):
            yield start, self @ np.eye(firms, min(_BLOCK, firms - start), -start)
