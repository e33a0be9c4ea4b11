"""Prints columns as CoNLL-U, byte for byte as `printing.as_conllu` prints each row."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from segbeam.export.lines import SPACES, Part, joined_items, lines, on_one_line, side_by_side
from segbeam.export.printing import one_line
from segcore.tables import utf8_of

_IS_SPACE = np.zeros(ord(SPACES[-1]) + 2, bool)
_IS_SPACE[list(map(ord, SPACES))] = True
_LAST_COLUMNS = pa.array([b"\t_" * 7 + b"\t_\n", b"\t_" * 7 + b"\tSpaceAfter=No\n"])


def conllu_lines(columns: dict[str, pa.Array]) -> Iterator[bytes]:
    """The tokens are `tokens`, or else are cut out by `token_starts` and `token_ends`."""
    ids = columns["doc_id"]
    one_line_ids = pa.array(map(one_line, ids.dictionary.to_pylist()), pa.string())
    parts: list[Part] = [b"# sent_id = ", pa.DictionaryArray.from_arrays(ids.indices, one_line_ids), b"-"]
    parts += [columns["sentence_id"].cast(pa.string()), b"\n# text = ", on_one_line(columns["text"]), b"\n"]
    for name in "kind", "clean_text":
        if name in columns:
            parts += [f"# {name} = ".encode(), columns[name], b"\n"]
    return lines([*parts, _token_lines(columns), b"\n"])


def _token_lines(columns: dict[str, pa.Array]) -> pa.StringArray:
    lists = columns["tokens" if "tokens" in columns else "token_starts"]
    offsets = lists.offsets.to_numpy() - lists.offsets[0].as_py()
    spaced = utf8_of(side_by_side([columns["text"], b" "]))
    is_visible = _visible(spaced)
    if "tokens" in columns:
        forms = lists.flatten()
        # Joined, the tokens have the same visible characters as the texts.
        lasts = np.cumsum(pc.utf8_length(forms).to_numpy()) - 1
        ends = (
            np.flatnonzero(is_visible).take(np.cumsum(_visible(utf8_of(forms)))[lasts] - 1, mode="clip") + 1
        )
    else:
        lengths = pc.utf8_length(columns["text"]).to_numpy() + 1
        row_starts = np.repeat(np.cumsum(lengths) - lengths, np.diff(offsets))
        ends = row_starts + columns["token_ends"].flatten().to_numpy()
        forms = _cut(spaced, row_starts + lists.flatten().to_numpy(), ends)
    numbers = np.arange(1, len(forms) + 1) - np.repeat(offsets[:-1], np.diff(offsets))
    rest = _LAST_COLUMNS.take(is_visible[ends].astype(np.int8))
    tokens = side_by_side([pa.array(numbers).cast(pa.string()), b"\t", forms, rest])
    return joined_items(lists, tokens.view(pa.string()), "")


def _visible(data: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """For each character of some UTF-8, whether it is no white space."""
    return ~_IS_SPACE.take(np.frombuffer(data.tobytes().decode().encode("utf-32-le"), np.uint32), mode="clip")


def _cut(data: NDArray[np.uint8], starts: NDArray[Any], ends: NDArray[Any]) -> pa.BinaryArray:
    """The pieces of some UTF-8 between these characters."""
    first_bytes = np.flatnonzero(data & 0xC0 != 0x80)
    offsets = first_bytes[np.column_stack([starts, ends]).ravel()].astype(np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    pieces_and_gaps = pa.Array.from_buffers(pa.binary(), len(offsets) - 1, buffers)
    return pieces_and_gaps.take(np.arange(0, len(offsets), 2))
