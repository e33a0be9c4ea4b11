"""Writes a part. The encodings are chosen per column, by measured time and size."""

import base64
import json
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from segbeam.output.manifest import FORMAT_VERSION
from segbeam.output.schema import COLUMN_NAMES, own_columns
from segbeam.storage import NewFile
from segcore.tables import string_offsets

METADATA_KEY = b"segbeam"

# These and the kept strings arrive as dictionary arrays, which Parquet stores as they are.
_DICTIONARY_COLUMNS = ("doc_id", "lang", "kind", "source")
# Tokens stay plain: on real text a dictionary takes 13% longer to write a part, and saves 4% of it.
# Delta encoding would save another 1% of a part, but Spark before 3.3 cannot read it.
_REPETITIVE_NUMBERS = ("sentence_id", "paragraph_id")
# Only where a query can skip row groups by them.
_STATISTICS_COLUMNS = ["lang", "source", "doc_offset"]
# A typed field or a plain id is copied for each of its document's rows, and may be as large as an image.
MOST_COPIED_BYTES = 32 << 20


def dictionary_columns(schema: pa.Schema) -> list[str]:
    own = own_columns(schema)
    kept = (field.name for field in schema if field.name not in own and field.type == pa.string())
    return [*(name for name in _DICTIONARY_COLUMNS if name in own), *kept]


class PartWriter:
    """Each batch becomes a row group, or several if it has large values that must be copied for each row.

    If the documents `are_short`, their ids take half the time and room without a dictionary.
    """

    def __init__(
        self, file: NewFile, schema: pa.Schema, settings: dict[str, Any], fingerprint: str, are_short: bool
    ) -> None:
        dictionaries = dictionary_columns(schema)
        self._plain = ["doc_id"] if are_short else []
        typed = [field for field in schema if field.name not in COLUMN_NAMES and field.type != pa.string()]
        self._typed = [field.name for field in typed]
        leaves = [f.name + ".list.element" * pa.types.is_list(f.type) for f in typed]
        encoded = pa.dictionary(pa.int32(), pa.string())
        self._writer = pq.ParquetWriter(
            file,
            pa.schema([f.with_type(encoded) if f.name in dictionaries else f for f in schema]),
            compression="zstd",
            compression_level=1,
            use_dictionary=sorted({*dictionaries, *_REPETITIVE_NUMBERS, *leaves} - {*self._plain}),
            write_statistics=_STATISTICS_COLUMNS,
            write_batch_size=8192,
            store_schema=False,  # or readers would get the dictionary types back
        )
        metadata = {"format_version": FORMAT_VERSION, "settings": settings, "fingerprint": fingerprint}
        footer = {METADATA_KEY: json.dumps(metadata, sort_keys=True).encode()}
        if typed:
            # Spark refuses times before 1900 unless this key says that the calendar is today's.
            footer[b"org.apache.spark.version"] = b"3.0.0"
            # Parquet's own types have no time zones or durations.
            footer[b"ARROW:schema"] = base64.b64encode(schema.with_metadata(footer).serialize())
        self._writer.add_key_value_metadata(footer)

    def write(self, batch: pa.RecordBatch) -> None:
        encoded = [name for name in self._typed if pa.types.is_dictionary(batch[name].type)]
        for rows in _slices(batch, [*self._plain, *encoded]):
            # Parquet has no dictionaries of lists.
            arrays = {n: rows[n].dictionary_decode() if n in encoded else rows[n] for n in rows.schema.names}
            self._writer.write_batch(pa.record_batch(arrays))

    def __enter__(self) -> "PartWriter":
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        try:
            # After an error, the footer would most likely meet it again.
            with suppress(Exception) if error else nullcontext():
                self._writer.close()
        finally:
            self._writer.is_open = False


def _slices(batch: pa.RecordBatch, names: list[str]) -> Iterator[pa.RecordBatch]:
    """In each, these dictionary columns take a bounded size once they are decoded."""
    sizes = np.zeros(batch.num_rows, np.int64)
    for name in names:
        values = batch[name].dictionary
        if values.type == pa.string():
            sizes += np.diff(string_offsets(values))[batch[name].indices.to_numpy()]
        elif not pa.types.is_primitive(values.type):
            each = np.array([values.slice(index, 1).nbytes for index in range(len(values))])
            sizes += each[batch[name].indices.to_numpy()]
    if sizes.sum() <= MOST_COPIED_BYTES:
        return iter([batch])
    _, starts, lengths = np.unique(np.cumsum(sizes) // MOST_COPIED_BYTES, True, return_counts=True)
    return map(batch.slice, starts.tolist(), lengths.tolist())
