"""Sentences as Arrow arrays. This is the one module of segcore that imports pyarrow."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import repeat, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from segcore.base.errors import RuleTimeError
from segcore.base.kind_codes import KINDS
from segcore.columns import SentenceColumns
from segcore.session import Session

_BATCH_BYTES = 16 << 20  # of text; far below what a column's 32-bit offsets can hold
_PIECE_CHARS = 1 << 20
_TEXTS_AT_ONCE = 256


def take_arrays(columns: SentenceColumns, tokens: bool) -> dict[str, pa.Array]:
    """Empty `columns` into arrays, without a copy. They have the output's names.

    `lang` and `kind` are dictionary arrays, and the dictionary of `kind` is KINDS.
    """
    runs, spans = columns.language_runs, columns.token_spans
    kinds, clean_texts = columns.kind_numbers, columns.clean_texts
    taken = columns.take()
    arrays = {
        "sentence_id": _array(pa.int64(), taken.rows, taken.sentence_id),
        "paragraph_id": _array(pa.int64(), taken.rows, taken.paragraph_id),
        "text": _array(pa.string(), taken.rows, taken.text_offsets, taken.text_data),
        "char_start": _array(pa.int64(), taken.rows, taken.char_start),
        "char_end": _array(pa.int64(), taken.rows, taken.char_end),
    }
    if tokens:
        words = _array(pa.string(), taken.token_count, taken.token_offsets, taken.token_data)
        arrays["tokens"] = _lists(taken.token_lists, words)
    if spans:
        for name, places in (("token_starts", spans.starts), ("token_ends", spans.ends)):
            arrays[name] = _lists(spans.lists, _array(pa.int32(), len(places), places))
    arrays["lang"] = repeated([lang for _, lang in runs], np.diff([row for row, _ in runs] + [taken.rows]))
    if kinds is not None:
        numbers = _array(pa.int32(), taken.rows, kinds)
        arrays["kind"] = pa.DictionaryArray.from_arrays(numbers, pa.array(KINDS), safe=False)
    if clean_texts:
        arrays["clean_text"] = _array(pa.string(), taken.rows, *clean_texts)
    return arrays


def repeated(values: Sequence[str | None], rows: NDArray[Any]) -> pa.DictionaryArray:
    """Each value `rows` times, with no copy of its text."""
    distinct = [value for value in dict.fromkeys(values) if value is not None]
    codes: dict[str | None, int] = dict(zip(distinct, range(len(distinct)), strict=True))
    codes[None] = -1
    indices = np.repeat(np.fromiter(map(codes.__getitem__, values), np.int32, len(values)), rows)
    nulls = indices < 0 if None in values else None
    return pa.DictionaryArray.from_arrays(
        pa.array(indices, mask=nulls), pa.array(distinct, pa.string()), safe=False
    )


def string_offsets(strings: pa.StringArray) -> NDArray[np.int32]:
    """Where each string starts in the array's data, and where the last ends."""
    return np.frombuffer(strings.buffers()[1], np.int32, len(strings) + 1, 4 * strings.offset)


def utf8_of(column: pa.Array) -> NDArray[np.uint8]:
    """Its strings, one after another, with no copy."""
    offsets = string_offsets(column)
    return np.frombuffer(column.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]]


def _array(kind: pa.DataType, length: int, *buffers: memoryview) -> pa.Array:
    return pa.Array.from_buffers(kind, length, [None, *map(pa.py_buffer, buffers)], 0)


def _lists(offsets: memoryview, items: pa.Array) -> pa.Array:
    buffers = [None, pa.py_buffer(offsets)]
    return pa.Array.from_buffers(pa.list_(items.type), len(offsets) - 1, buffers, 0, children=[items])


def sentence_table(
    open_session: Callable[[str | None], Session],
    texts: Iterable[Any],
    lang: str | Iterable[Any] | None,
    columns: SentenceColumns,
    tokens: bool,
) -> pa.Table:
    """See `Segmenter.table`."""
    batches: list[pa.RecordBatch] = []
    indices: list[int] = []
    counts: list[int] = []  # of the rows that each of `indices` has in `columns`

    def take() -> None:
        documents = np.repeat(np.array(indices, np.int64), np.array(counts, np.int64))
        arrays = {"doc_index": pa.array(documents), **take_arrays(columns, tokens)}
        for name in arrays.keys() & {"lang", "kind"}:
            arrays[name] = arrays[name].dictionary_decode()
        batches.append(pa.record_batch(arrays))
        del indices[:], counts[:]

    for index, (text, own_lang) in enumerate(_with_languages(texts, lang)):
        if not isinstance(text, str):
            if _is_null(text):
                continue
            raise TypeError(f"text {index} must be a str or null, not {type(text).__name__}")
        session = open_session(own_lang)
        for start in range(0, len(text), _PIECE_CHARS):
            stop = start + _PIECE_CHARS
            write = session.feed_into if stop < len(text) else session.flush_into
            try:
                counts.append(write(columns, text[start:stop]))
            except RuleTimeError as error:
                raise RuleTimeError(error.file, error.line, f"{error.cause}, in text {index}") from None
            indices.append(index)
            if columns.text_bytes >= _BATCH_BYTES:
                take()
    if columns.rows or not batches:
        take()
    return pa.Table.from_batches(batches)


def _with_languages(
    texts: Iterable[Any], lang: str | Iterable[Any] | None
) -> Iterator[tuple[Any, str | None]]:
    if lang is None or isinstance(lang, str):
        return zip(_values(texts, "texts"), repeat(lang))
    if not isinstance(lang, Iterable) or isinstance(lang, Set):
        raise TypeError(f"lang must be a str, or a list or one column of them, not a {type(lang).__name__}")
    return _paired(_values(texts, "texts"), _values(lang, "lang"))


def _paired(texts: Iterator[Any], langs: Iterator[Any]) -> Iterator[tuple[Any, str | None]]:
    missing = object()
    for index, (text, lang) in enumerate(zip_longest(texts, langs, fillvalue=missing)):
        if text is missing or lang is missing:
            shorter = "texts" if text is missing else "lang"
            raise ValueError(f"lang must have one language for each text, but {shorter} ends after {index}")
        if not isinstance(lang, str) and not _is_null(lang):
            raise TypeError(f"lang {index} must be a str or null, not {type(lang).__name__}")
        yield text, lang if isinstance(lang, str) else None


def _values(column: Any, name: str) -> Iterator[Any]:
    # These can be iterated too, but would give characters or the names of columns.
    if isinstance(column, str | bytes | Mapping) or hasattr(type(column), "columns"):
        raise TypeError(f"{name} must be a list or one column of strings, not a {type(column).__name__}")
    if isinstance(column, pa.Array | pa.ChunkedArray):
        for start in range(0, len(column), _TEXTS_AT_ONCE):
            yield from column.slice(start, _TEXTS_AT_ONCE).to_pylist()
    else:
        yield from column


def _is_null(value: object) -> bool:
    """pandas has NaN and its own NA for a missing string."""
    return value is None or (isinstance(value, float) and value != value) or type(value).__name__ == "NAType"
