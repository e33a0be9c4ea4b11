"""From Arrow batches to records, for Parquet and Arrow files."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from segbeam.readers import limits
from segbeam.readers.fields.mapping import FieldMap, find_column, no_text_column, wanted_fields
from segbeam.readers.fields.types import column_type, fits, stored_type, times_as_text, with_leaves
from segbeam.readers.formats.stored_texts import StoredTexts
from segbeam.readers.records import Document, KeptField, Records, ShardError
from segbeam.readers.streams.decoding import Decoder
from segbeam.readers.streams.source import Source
from segcore.tables import string_offsets

BATCH_ROWS = 2048


class Columns:
    """The wanted fields of one schema."""

    def __init__(self, source: Source, schema: Any) -> None:
        options = source.options
        known, kinds = zip(*_all_paths(schema), strict=True) if len(schema) else ((), ())
        names = [".".join(path) for path in known]
        found = {name: find_column(names, name) for name in wanted_fields(source.options)}
        self._text_field, self._id_field = options.text_field, options.id_field
        if found[self._text_field] is None:
            raise no_text_column(source.options, names)
        # For each wanted field that the file has, its column and the struct members below that.
        self._paths = {name: known[index] for name, index in found.items() if index is not None}
        self.wanted = [".".join(path) for path in self._paths.values()]
        present = {name: stored_type(kinds[index]) for name, index in found.items() if index is not None}
        if options.keep_types:
            source.notes.column_types = {f.name: stored_type(f.type) for f in schema} | present
        self._typed = {}  # by their places among the kept fields
        for place, kept in enumerate(options.kept):
            if kept.type and kept.field in present:
                if kept.field not in dict(options.field_types):
                    _check_type(kept, present[kept.field])
                if not kept.is_text:
                    self._typed[place] = (kept.field, column_type(kept))
        typed = {name for name, _ in self._typed.values()}
        self._only_typed = typed - {options.text_field, options.id_field, options.lang_field}
        members = (name for name, path in zip(names, known, strict=True) if len(path) > 1)
        self._fields = FieldMap(source, schema.names, members=members, typed=typed)
        self._in_batches = options.in_batches
        self._decoder = Decoder("utf-8", source.notes)
        source.notes.encoding = "utf-8"

    def records(self, batch: Any, first_row: int) -> Records:
        paths = self._paths

        @cache  # reading a column notes the characters that were replaced
        def column(name: str) -> list[Any]:
            return self._values(batch, name) if name in paths else [self._fields.from_path(name)] * len(batch)

        if self._in_batches and not self._typed:
            numbers = range(first_row, first_row + batch.num_rows)
            if documents := self._fields.columns(column, numbers, self._ids(batch), self._texts(batch)):
                yield documents
                return
        typed = {
            place: _cast(name, _column(batch, paths[name]), kind)
            for place, (name, kind) in self._typed.items()
        }
        for number, row in enumerate(zip(*map(column, paths), strict=True), first_row):
            record = self._fields.row(dict(zip(paths, row, strict=True)), number)
            if typed and isinstance(record, Document):
                record.kept = tuple(
                    typed[place].slice(number - first_row, 1) if place in typed else value
                    for place, value in enumerate(record.kept)
                )
            yield record

    def _sound_strings(self, batch: Any, name: str) -> Any:
        """A copy of the column, if it holds only valid strings. A slice would keep the whole in memory."""
        column = _column(batch, self._paths[name]) if name in self._paths else None
        if column is None or column.type != pa.string() or column.null_count:
            return None
        try:
            column.validate(full=True)
        except pa.ArrowInvalid:  # not UTF-8
            return None
        return pa.concat_arrays([column])

    def _ids(self, batch: Any) -> Any:
        """None unless all can go to the output as they are."""
        ids = self._sound_strings(batch, self._id_field)
        return ids if ids is not None and np.diff(string_offsets(ids)).all() else None

    def _texts(self, batch: Any) -> Any:
        """None unless all are short."""
        if (texts := self._sound_strings(batch, self._text_field)) is None:
            return None
        offsets = string_offsets(texts)
        is_short = np.diff(offsets).max(initial=0) <= limits.MAX_BATCHED_CHARS
        return StoredTexts(offsets, texts.buffers()[2].to_pybytes()) if is_short else None

    def _values(self, batch: Any, name: str) -> list[Any]:
        if name in self._only_typed:
            return [None] * batch.num_rows
        column = _column(batch, self._paths[name])
        try:
            values: list[Any] = column.to_pylist()
        except UnicodeDecodeError:
            stored = column.cast(with_leaves(column.type, _strings_as_bytes)).to_pylist()
            values = [_decoded(value, self._decoder) for value in stored]
        except (ValueError, OverflowError):  # times beyond Python's range or precision
            values = column.cast(with_leaves(column.type, times_as_text)).to_pylist()
        if name != self._text_field or stored_type(column.type) == pa.string():
            return values
        return [value if isinstance(value, str) else document_text(value, self._decoder) for value in values]


def document_text(value: Any, decoder: Decoder) -> Any:
    """Bytes are decoded, and a list of strings is joined as paragraphs. Any other value stays as it is."""
    if isinstance(value, list) and all(isinstance(item, str | bytes | None) for item in value):
        return "\n\n".join(_decoded(item, decoder) for item in value if item is not None)
    return decoder.decode(value) if isinstance(value, bytes) else value


def _decoded(value: Any, decoder: Decoder) -> Any:
    if isinstance(value, list | tuple):
        return [_decoded(item, decoder) for item in value]
    if isinstance(value, dict):
        return {name: _decoded(member, decoder) for name, member in value.items()}
    return decoder.decode(value) if isinstance(value, bytes) else value


def _strings_as_bytes(kind: Any) -> Any:
    return pa.large_binary() if stored_type(kind) == pa.string() else kind


def _check_type(kept: KeptField, kind: Any) -> None:
    wanted = column_type(kept)
    if kind is None or not fits(kind, wanted):
        raise ShardError(
            f"its column {kept.field!r} is {kind or 'of a type that Parquet lacks'}, and the output's is "
            f"{wanted}. Name a type that fits every shard, as with --field-types {kept.field}=string"
        )


def _cast(name: str, column: Any, kind: Any) -> Any:
    try:
        column = column.cast(kind)
        column.validate(full=True)
    except pa.ArrowException as error:
        raise ShardError(f"its column {name!r} cannot become {kind}: {error!s:.200}") from None
    return column


def _all_paths(fields: Any) -> Iterator[tuple[list[str], Any]]:
    """With the type of each."""
    for field in fields:
        yield [field.name], field.type
        if pa.types.is_struct(field.type):
            yield from (([field.name, *path], kind) for path, kind in _all_paths(field.type))


def _column(batch: Any, path: list[str]) -> Any:
    column = batch.column(path[0])
    for name in path[1:]:
        column = column.flatten()[column.type.get_field_index(name)]
    return column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
