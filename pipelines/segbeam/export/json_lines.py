"""Prints columns as JSON Lines, byte for byte as `printing.as_json` prints each row."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import types

from segbeam.export.json_values import json_values
from segbeam.export.lines import Part, joined_items, lines, replaced_bytes
from segbeam.export.printing import as_json
from segcore.tables import utf8_of


def _encoded(value: object) -> bytes:
    return as_json(value)[:-1].encode()


# The backslash is first, since the other escapes add more of them.
_ESCAPES = {code: _encoded(chr(code))[1:-1] for code in [*b'\\"', *range(0x20)]}


def json_lines(columns: dict[str, pa.Array]) -> Iterator[bytes]:
    parts: list[Part] = []
    for name, column in columns.items():
        parts += [b", " if parts else b"{", _encoded(name), b": ", *_value(column)]
    return lines([*parts, b"}\n"])


def _value(column: pa.Array) -> list[Part]:
    if types.is_string(column.type):
        return [b'"', _escaped(column), b'"']
    if types.is_integer(column.type):
        return [column.cast(pa.string())]
    if types.is_dictionary(column.type):
        if types.is_string(column.type.value_type) and not column.dictionary.null_count:
            return [b'"', pa.DictionaryArray.from_arrays(column.indices, _escaped(column.dictionary)), b'"']
        values = pa.array(map(_encoded, json_values(column.dictionary)), pa.binary())
        return [pa.DictionaryArray.from_arrays(column.indices, values)]
    if types.is_integer(column.type.value_type):
        return [b"[", joined_items(column, column.flatten().cast(pa.string()), ", "), b"]"]
    return [b'["', joined_items(column, _escaped(column.flatten()), '", "'), b'"]']  # every row has a token


def _escaped(texts: pa.StringArray) -> pa.StringArray:
    data = utf8_of(texts)
    texts = replaced_bytes(texts, np.flatnonzero((data < 0x20) | (data == 0x22) | (data == 0x5C)), _ESCAPES)
    # These line breaks are rare, and their last two bytes are quicker to look for than they are.
    lasts = np.flatnonzero((data == 0x85) | (data | 1 == 0xA9))
    if (data[lasts - 1] == np.where(data[lasts] == 0x85, 0xC2, 0x80)).any():
        for line_break in "\x85\u2028\u2029":
            texts = pc.replace_substring(texts, line_break, _encoded(line_break)[1:-1])
    return texts
