"""Look at the bytes of Arrow's strings, so that costly steps run only where they can matter."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from p2prisk.checks import BoolArray

Strings: TypeAlias = pa.ChunkedArray | pa.Array


def may_hold(cells: Strings, characters: bytes) -> bool:
    """False if no cell has any of these ASCII characters."""
    pieces = (text[offsets[0] : offsets[-1]].tobytes() for offsets, text in _buffers(cells))
    return any(character in piece for piece in pieces for character in characters)


def may_have_spaces(cells: Strings) -> bool:
    """False if no cell has a space of any kind."""
    # As signed numbers, the bytes beyond ASCII are negative.
    pieces = (text[ends[0] : ends[-1]].view(np.int8) for ends, text in _buffers(cells))
    return any(piece.min(initial=127) <= ord(" ") for piece in pieces)


def is_ascii(cells: Strings) -> bool:
    """True only if every cell is ASCII."""
    return all(text[ends[0] : ends[-1]].max(initial=0) < 128 for ends, text in _buffers(cells))


def may_start(cells: Strings, characters: bytes) -> BoolArray:
    """True for each cell whose first byte is one of these, and perhaps for empty cells."""
    return _among([text.take(ends[:-1], mode="clip") for ends, text in _buffers(cells)], characters)


def may_end(cells: Strings, characters: bytes) -> BoolArray:
    """True for each cell whose last byte is one of these, and perhaps for empty cells."""
    last = [text.take(ends[1:] - 1, mode="clip") for ends, text in _buffers(cells)]
    return _among(last, characters)


def end_to_end(cells: pa.Array) -> memoryview:
    """The bytes of one or more cells, without a copy."""
    offsets, text = next(_buffers(cells))
    return text[offsets[0] : offsets[-1]].data


def _among(pieces: list[NDArray[np.uint8]], characters: bytes) -> BoolArray:
    table = np.zeros(256, dtype=np.uint8)
    table[list(characters)] = 1
    return np.frombuffer(bytearray().join(map(bytes, pieces)).translate(bytes(table)), dtype=bool)


def _buffers(cells: Strings) -> Iterator[tuple[NDArray[np.int32], NDArray[np.uint8]]]:
    """For each chunk of type string, where its cells start and end, and their bytes."""
    for chunk in filter(len, getattr(cells, "chunks", [cells])):
        _, offsets, text = chunk.buffers()
        yield (
            np.frombuffer(offsets, np.int32, len(chunk) + 1, 4 * chunk.offset),
            np.frombuffer(text or b"0", np.uint8),
        )
