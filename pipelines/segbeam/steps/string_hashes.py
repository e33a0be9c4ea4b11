"""Hashes an Arrow column of strings, with no Python object for each. A kernel."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from segcore.tables import string_offsets

# Those of FNV-1a.
BASIS, PRIME = 0xCBF29CE484222325, 0x100000001B3
ALL_BITS = (1 << 64) - 1


def string_hashes(strings: pa.StringArray) -> NDArray[np.uint64]:
    hashes = np.empty(len(strings), np.uint64)
    _fill(string_offsets(strings).data, memoryview(strings.buffers()[2]).cast("B"), hashes)
    return hashes


def _fill(offsets: memoryview, data: memoryview, hashes: NDArray[np.uint64]) -> None:
    for index in range(len(hashes)):
        hashed = BASIS
        for position in range(offsets[index], offsets[index + 1]):
            hashed = (hashed ^ data[position]) * PRIME & ALL_BITS
        hashes[index] = hashed
