"""Prints columns as CSV or TSV, quoted as RFC 4180 and spreadsheets have it.

A spreadsheet would run a cell that starts with `=`, `+`, `-` or `@` as a formula, so such text gets an
apostrophe before it. Numbers never do.
"""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import types

from segbeam.export.json_values import json_values
from segbeam.export.lines import SPACES, Part, joined_items, lines, replaced_bytes
from segbeam.export.printing import as_json
from segcore.tables import utf8_of

_FORMULA = f"^(?:[\t\r\n]|[{SPACES}\ufeff\x00]*[-=+@＝＋－＠])"
# Many spreadsheets also part cells at a semicolon, or at whichever of these was last chosen.
_NEEDS_QUOTES = '[",;\t\r\n]'


def header(separator: bytes, names: Iterable[str]) -> bytes:
    return separator.join(_text_cells(pa.array(names)).cast(pa.binary()).to_pylist()) + b"\n"


def delimited_lines(separator: bytes, columns: dict[str, pa.Array]) -> Iterator[bytes]:
    parts: list[Part] = [part for column in columns.values() for part in (_cells(column), separator)]
    return lines([*parts[:-1], b"\n"])


def _cells(column: pa.Array) -> pa.Array:
    if types.is_dictionary(column.type):
        return pa.DictionaryArray.from_arrays(column.indices, _field_cells(column.dictionary))
    if types.is_list(column.type):
        column = joined_items(column, column.flatten().cast(pa.string()), " ")
    return _text_cells(column) if types.is_string(column.type) else column.cast(pa.string())


def _field_cells(values: pa.Array) -> pa.Array:
    """A null is an empty cell, and a list or a record is JSON."""
    if not types.is_string(values.type):
        is_number = (
            types.is_integer(values.type) or types.is_floating(values.type) or types.is_decimal(values.type)
        )
        texts = [v if v is None or isinstance(v, str) else as_json(v)[:-1] for v in json_values(values)]
        values = pa.array(texts, pa.string())
        if is_number:
            return values.fill_null("")
    return _text_cells(values.fill_null(""))


def _text_cells(texts: pa.StringArray) -> pa.StringArray:
    marks = pc.if_else(pc.match_substring_regex(texts, _FORMULA), "'", "")
    quotes = pc.if_else(pc.match_substring_regex(texts, _NEEDS_QUOTES), '"', "")
    doubled = replaced_bytes(texts, np.flatnonzero(utf8_of(texts) == 0x22), {0x22: b'""'})
    return pc.binary_join_element_wise(quotes, marks, doubled, quotes, "")
