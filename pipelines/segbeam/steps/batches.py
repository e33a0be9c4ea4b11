"""Gathers documents' sentences into Arrow arrays. No Python code runs for a document or a sentence."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from segbeam.output.parquet import MOST_COPIED_BYTES
from segbeam.plan.job import Job
from segbeam.readers.fields.types import column_type
from segbeam.readers.records import Documents, KeptField
from segcore import Segmenter
from segcore.columns import SentenceColumns
from segcore.tables import repeated, string_offsets, take_arrays

# A batch is a row group. These bound a worker's memory.
BATCH_BYTES = 4 << 20
BATCH_ROWS = 200_000
_BYTES = attrgetter("nbytes")


class Batch(NamedTuple):
    arrays: dict[str, pa.Array]
    accounts: NDArray[np.int32]  # for each row, the index of its account in the unit

    def where(self, keep: NDArray[np.bool_]) -> "Batch":
        if keep.all():
            return self
        mask = pa.array(keep)
        return Batch({name: array.filter(mask) for name, array in self.arrays.items()}, self.accounts[keep])


class Mark(NamedTuple):
    """A state of the builder, to roll back to."""

    taken: int
    groups: int
    rows: int


class _Group(NamedTuple):
    """Documents that were added together."""

    account: int
    source: str
    rows: NDArray[Any]  # for each document, as all below
    ids: pa.StringArray
    offsets: NDArray[np.int64]
    kept: Sequence[Sequence[Any]]


class BatchBuilder:
    """Sessions add rows to `columns`, and `add` says whose they are."""

    def __init__(self, job: Job, segmenter: Segmenter, hashing: bool) -> None:
        """A pass that is only `hashing` needs no columns but those that the filters and the hashes read."""
        self._tokens = (job.tokens and not hashing) or job.filters.count_tokens
        kinds = (job.kinds and not hashing) or job.filters.keep_kinds is not None
        self.columns = SentenceColumns(
            self._tokens, job.token_offsets and not hashing, kinds=kinds, clean_text=job.clean_text
        )
        self.session = partial(segmenter.session, kinds=kinds, clean_text=job.clean_text)
        self._kept = job.reading.kept
        self._taken = 0
        self._field_bytes = 0  # of ids and kept fields, which can outweigh the text
        self._documents = 0  # or pieces of a long one, since the last batch
        self._groups: list[_Group] = []

    def add(self, documents: Documents, rows: list[int], account: int, source: str) -> None:
        kept = documents.kept or [[None] * len(rows)] * len(self._kept)  # plain text has no fields
        offsets, counts = (np.fromiter(each, np.int64, len(rows)) for each in (documents.offsets, rows))
        self._groups.append(_Group(account, source, counts, documents.doc_ids, offsets, kept))
        self._documents += len(rows)
        self._field_bytes += documents.doc_ids.get_total_buffer_size()
        for field, values in zip(self._kept, kept, strict=True):
            present = [value for value in values if value is not None]
            self._field_bytes += sum(map(len, present) if field.is_text else map(_BYTES, present))

    def is_full(self, share: float = 1.0) -> bool:
        size, rows = self.columns.text_bytes + self._field_bytes, max(self.columns.rows, self._documents)
        return size >= BATCH_BYTES * share or rows >= BATCH_ROWS * share

    def mark(self) -> Mark:
        return Mark(self._taken, len(self._groups), self.columns.rows)

    def roll_back(self, mark: Mark) -> bool:
        """Returns False if it is too late for that, since a batch has been taken."""
        if mark.taken == self._taken:
            self._documents -= sum(len(group.rows) for group in self._groups[mark.groups :])
            del self._groups[mark.groups :]
            self.columns.truncate(mark.rows)
        return mark.taken == self._taken

    def take(self) -> Iterator[Batch]:
        """Nothing, if no document had a sentence."""
        batch = self._batch() if self.columns.rows else None
        self._groups.clear()
        self._taken += 1
        self._field_bytes = self._documents = 0
        if batch:
            yield batch

    def _batch(self) -> Batch:
        accounts, sources, counts, ids, offsets, kept = zip(*self._groups, strict=True)
        rows = np.concatenate(counts)
        owned = np.add.reduceat(rows, np.cumsum([0, *map(len, counts[:-1])]))
        arrays = take_arrays(self.columns, self._tokens)
        arrays["doc_id"] = _repeated_ids(pa.concat_arrays(ids), rows)
        arrays["source"] = repeated(sources, owned)
        arrays["doc_offset"] = pa.array(np.repeat(np.concatenate(offsets), rows))
        for field, columns in zip(self._kept, zip(*kept, strict=True), strict=True):
            values = list(chain.from_iterable(columns))
            arrays[field.column] = repeated(values, rows) if field.is_text else _typed(field, values, rows)
        return Batch(arrays, np.repeat(np.array(accounts, np.int32), owned))


def _repeated_ids(ids: pa.StringArray, rows: NDArray[Any]) -> pa.DictionaryArray:
    """Parquet decodes a dictionary that holds a value twice. Only where ids are long does that matter."""
    if np.diff(string_offsets(ids)) @ rows > MOST_COPIED_BYTES:
        return repeated(ids.to_pylist(), rows)
    return pa.DictionaryArray.from_arrays(np.arange(len(ids), dtype=np.int32).repeat(rows), ids, safe=False)


def _typed(field: KeptField, values: Sequence[pa.Array | None], rows: NDArray[Any]) -> pa.Array:
    """Each value `rows` times, with no copy of it."""
    null = pa.nulls(1, column_type(field))
    each_once = pa.concat_arrays([null if value is None else value for value in values])
    return pa.DictionaryArray.from_arrays(np.repeat(np.arange(len(values)), rows), each_once)
