"""Puts columns side by side to make lines of bytes, with no Python object for a row."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import types

from segbeam.export.printing import LINE_BREAKS
from segcore.tables import string_offsets, utf8_of

Part: TypeAlias = bytes | pa.Array  # the same in every line, or a column of strings or bytes with no nulls

# A document's field is copied into each of its lines, and may be large.
_MOST_COPIED_BYTES = 1 << 20
SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))
_LINE_BREAK = f"[{SPACES}]*[{LINE_BREAKS}][{SPACES}]*"


def lines(parts: Sequence[Part]) -> Iterator[bytes]:
    """All the lines, in blocks. A dictionary array is decoded only a block at a time."""
    columns = [part for part in parts if not isinstance(part, bytes)]
    copied = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        if types.is_dictionary(column.type):
            copied += pc.binary_length(column.dictionary).to_numpy()[column.indices.to_numpy()]
    starts = np.flatnonzero(np.diff(np.cumsum(copied) // _MOST_COPIED_BYTES, prepend=-1)).tolist()
    for start, stop in pairwise([*starts, len(copied)]):
        block = side_by_side([part if isinstance(part, bytes) else part[start:stop] for part in parts])
        yield utf8_of(block).tobytes()


def side_by_side(parts: Sequence[Part]) -> pa.BinaryArray:
    joined: list[pa.Array | pa.Scalar] = []
    for is_fixed, run in groupby(parts, lambda part: isinstance(part, bytes)):
        alike = list(run)
        joined += [pa.scalar(b"".join(alike))] if is_fixed else map(_as_bytes, alike)
    return pc.binary_join_element_wise(*joined, pa.scalar(b""))


def _as_bytes(column: pa.Array) -> pa.BinaryArray:
    return (column.dictionary_decode() if types.is_dictionary(column.type) else column).view(pa.binary())


def replaced_bytes(
    texts: pa.StringArray, places: NDArray[Any], replacements: dict[int, bytes]
) -> pa.StringArray:
    """Replace some ASCII characters, in the order given. `places` lists them all, in `utf8_of(texts)`."""
    if not len(places):
        return texts
    codes = utf8_of(texts)
    data, found, growth = codes.tobytes(), codes[places], np.zeros(0x80, np.int32)
    present = set(np.unique(found).tolist())
    for code, replacement in replacements.items():
        if code in present:
            data = data.replace(bytes([code]), replacement)
            growth[code] = len(replacement) - 1
    offsets = string_offsets(texts) - string_offsets(texts)[0]
    offsets += np.append(0, np.cumsum(growth[found]))[np.searchsorted(places, offsets)]
    return pa.Array.from_buffers(pa.string(), len(texts), [None, pa.py_buffer(offsets), pa.py_buffer(data)])


def joined_items(lists: pa.ListArray, items: pa.StringArray, separator: str) -> pa.StringArray:
    """Each list as one string. `items` stand for the lists' own."""
    offsets = pc.subtract(lists.offsets, lists.offsets[0])
    return pc.binary_join(pa.ListArray.from_arrays(offsets, items), separator)


def on_one_line(texts: pa.StringArray) -> pa.StringArray:
    """As `printing.one_line`, for texts that are trimmed."""
    return pc.replace_substring_regex(texts, _LINE_BREAK, " ")


def text_lines(columns: dict[str, pa.Array]) -> Iterator[bytes]:
    return lines([columns["clean_text"] if "clean_text" in columns else on_one_line(columns["text"]), b"\n"])
