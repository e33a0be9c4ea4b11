"""From a record's fields to a Document: ids and field mapping, for every format that has fields."""

import json
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from itertools import chain, repeat
from types import NoneType
from typing import Any

from segbeam.readers import limits
from segbeam.readers.extracted import Extracted
from segbeam.readers.fields.content_ids import content_id, with_content_id
from segbeam.readers.identify.naming import partition_values
from segbeam.readers.records import (
    Document,
    Documents,
    KeptField,
    ReadOptions,
    Reject,
    ShardError,
    Skipped,
    Unusable,
)
from segbeam.readers.streams.lines import too_large
from segbeam.readers.streams.source import Source

_Column = Callable[[str], Sequence[Any]]  # the values of a field
_ABSENT: Any = object()
_FIELDS_NAMED = 40
_RECORDS_NAMED = 100  # whose fields are listed, while a wanted one is missing
MOST_OTHER_FIELDS = 1000


class FieldMap:
    def __init__(
        self,
        source: Source,
        columns: Iterable[str] = (),
        *,
        members: Iterable[str] = (),
        typed: Container[str] = (),
    ) -> None:
        """`columns` are the names of all fields, where the records bring only the wanted ones.

        `members` are the names of the fields within those. The caller fills in the `typed` kept fields.
        """
        columns = list(columns)
        options = self._options = source.options
        self._notes = source.notes
        self._name = source.range.source
        self._kept = [(kept.field, _converter(kept, typed)) for kept in options.kept]
        self._wants_fields = bool(self._kept or options.lang_field or options.keep_all)
        self._known: set[str] | None = None  # the names met so far, if each record brings its own
        if options.keep_all:
            known = {options.text_field, options.text_field.partition(".")[0], *kept_fields(options)}
            folded = {name.casefold() for name in known}  # as `find_column` compares them
            self._note_others(name for name in columns if name.strip().casefold() not in folded)
            self._note_others(name for name in partition_values(source.range.path) if name not in known)
            self._known = None if columns else known
        self._from_path = _path_fields(source)
        self._missing = self._notes.fields_missing
        self._missing.update(named_fields(options))
        self._records_named = 0
        if self._missing:
            self._note_names([*columns, *members, *partition_values(source.range.path)])

    def document(self, record: Mapping[str, Any], offset: int, data: bytes) -> Document | Reject:
        """`data` is the record as it is stored, for a Reject."""
        options = self._options
        text = _find(record, options.text_field)
        if not isinstance(text, str):
            if not _is_paragraphs(text):
                return self._reject(record, text, offset, data)
            text = "\n\n".join(paragraph for paragraph in text if paragraph is not None)
        self._notes.records_with_text += 1
        if self._from_path:
            record = {**self._from_path, **record}
        doc_id = _as_text(_find(record, options.id_field)) or self._derived_id(offset, text)
        document = Document(doc_id, offset, text)
        if self._missing or self._wants_fields:
            try:
                self._add_fields(document, record)
            except Unusable as fault:
                data = data or json.dumps(record, default=str).encode()
                return Reject(offset, fault.reason, fault.detail, data)
        return document

    def documents(self, records: list[dict[str, Any]], offsets: Sequence[int]) -> Documents | None:
        """What `document` gives for each, or None if any has to go through that."""
        if self._known is not None and not self._known.issuperset(chain.from_iterable(records)):
            return None

        def column(name: str) -> Sequence[Any]:
            if "." in name and name not in self._from_path:
                return [_find(record, name) for record in records]
            return list(map(dict.get, records, repeat(name), repeat(self.from_path(name))))

        return self.columns(column, offsets)

    def columns(
        self,
        column: _Column,
        offsets: Sequence[int],
        ids: Any = None,
        texts: Any = None,
    ) -> Documents | None:
        """As `documents`. A reader that has checked the `ids` or the `texts` itself passes them too."""
        options = self._options
        if self._missing or options.text_field in self._from_path:
            return None
        if texts is None:
            texts = column(options.text_field)
            if set(map(type, texts)) != {str} or max(map(len, texts)) > limits.MAX_BATCHED_CHARS:
                return None
        try:
            kept = [list(map(convert, column(name))) for name, convert in self._kept]
        except Unusable:
            return None
        if ids is None:
            ids = self._ids(column(options.id_field), offsets, texts)
        langs = None
        if options.lang_field:
            langs = [(isinstance(lang, str) and lang.strip()) or None for lang in column(options.lang_field)]
        self._notes.records_with_text += len(texts)
        return Documents(ids, offsets, texts, langs, kept)

    def _ids(self, values: Sequence[Any], offsets: Sequence[int], texts: Sequence[str]) -> Any:
        import pyarrow as pa  # slow to import

        kinds = set(map(type, values))
        if kinds <= {NoneType, type(_ABSENT)}:
            values = list(map(self._derived_id, offsets, texts))
        elif kinds != {str} or not all(values):
            own = zip(map(_as_text, values), offsets, texts, strict=True)
            values = [doc_id or self._derived_id(offset, text) for doc_id, offset, text in own]
        return pa.array(values, pa.string())

    def from_path(self, name: str) -> Any:
        """The value of a field that the records lack."""
        return self._from_path.get(name, _ABSENT)

    def _derived_id(self, offset: int, text: str) -> str:
        return content_id(text) if self._options.doc_ids == "content" else f"{self._name}#{offset}"

    def row(self, record: Mapping[str, Any], number: int) -> Document | Reject:
        """For the binary formats, whose records have no bytes of their own."""
        text = _find(record, self._options.text_field)
        if not isinstance(text, str):
            return self.document(record, number, json.dumps(record, default=str).encode())
        if len(text) > limits.MAX_RECORD_BYTES:
            return too_large(number, text[: limits.OVERSIZE_BYTES_KEPT].encode())
        return self.document(record, number, b"")

    def plain(self, doc_id: str, offset: int, text: str | Iterable[str], **fields: str) -> Document:
        """For the formats whose text is no field."""
        self._notes.records_with_text += 1
        document, own_id = Document(doc_id, offset, text), None
        if self._from_path or self._missing or fields:
            record = {**self._from_path, **fields}
            own_id = _as_text(_find(record, self._options.id_field))
            try:
                self._add_fields(document, record)
            except Unusable as fault:
                raise ShardError(fault.detail) from None
        if own_id:
            document.doc_id = own_id
        elif self._options.doc_ids == "content":
            document.doc_id, document.text = with_content_id(text)
        return document

    def plain_documents(self, offsets: list[int], texts: list[str]) -> Sequence[Document | Documents]:
        """What `plain` gives for each of a file's lines or paragraphs."""
        if self._from_path or self._missing:
            pairs = zip(offsets, texts, strict=True)
            return [self.plain(f"{self._name}#{offset}", offset, text) for offset, text in pairs]
        self._notes.records_with_text += len(texts)
        return [Documents(self._ids([], offsets, texts), offsets, texts)]

    def extracted_file(self, content: Extracted) -> Document | Skipped:
        """For a file that is one page, document or message."""
        return self._with_markup(self.plain(self._name, 0, content.text, **content.fields), content)

    def extracted_record(
        self, content: Extracted, record: dict[str, str], offset: int, data: bytes
    ) -> Document | Reject | Skipped:
        """For one of many. `record` has the fields that its container gives."""
        document = self.document(record | content.fields | {"text": content.text}, offset, data)
        return document if isinstance(document, Reject) else self._with_markup(document, content)

    def _with_markup(self, document: Document, content: Extracted) -> Document | Skipped:
        self._notes.omitted.update(content.omitted)
        if not content.text and "boilerplate_block" in content.omitted:
            return Skipped("no_main_text")
        if content.kinds and document.text == content.text:  # and not another field, by --text-field
            document.kinds = content.kinds
        return document

    def _add_fields(self, document: Document, record: Mapping[str, Any]) -> None:
        if self._missing:
            self._missing -= {name for name in self._missing if _find(record, name) is not _ABSENT}
            if self._records_named < _RECORDS_NAMED:
                self._records_named += 1
                self._note_names(_field_names(record))
        if (name := self._options.lang_field) and isinstance(lang := _find(record, name), str):
            document.lang = lang.strip() or None
        if self._known is not None and not record.keys() <= self._known:
            self._note_others(name for name in record if name not in self._known)
        if self._kept:
            document.kept = tuple(convert(_find(record, name)) for name, convert in self._kept)

    def _note_others(self, names: Iterable[str]) -> None:
        others = self._notes.other_fields
        if len(others) <= MOST_OTHER_FIELDS:
            others.update(dict.fromkeys(name for name in names if name.strip() and name.isprintable()))

    def _reject(self, record: Mapping[str, Any], text: Any, offset: int, data: bytes) -> Reject:
        name = self._options.text_field
        self._notes.advice = self._notes.advice or _advice(record, name)
        if text is _ABSENT:
            self._note_names(_field_names(record))
            return Reject(offset, "missing_text", f"the record has no field {name!r}", data)
        self._notes.records_with_text += 1
        return Reject(
            offset, "text_not_string", f"the field {name!r} is {_as_json(text):.40}, not a string", data
        )

    def _note_names(self, names: list[str]) -> None:
        if len(self._notes.fields_seen) < _FIELDS_NAMED:
            self._notes.fields_seen.update(names[:_FIELDS_NAMED])


def kept_fields(options: ReadOptions) -> list[str]:
    """The field behind each kept column."""
    return [kept.field for kept in options.kept]


def _converter(kept: KeptField, typed: Container[str]) -> Callable[[Any], Any]:
    if kept.is_text:
        return _as_text
    if kept.field in typed:
        return lambda _: None
    from segbeam.readers.fields.types import converter  # Arrow is slow to import

    convert = converter(kept)
    return lambda value: None if value is _ABSENT else convert(value)


def named_fields(options: ReadOptions) -> list[str]:
    """The fields that the user asked for, other than the text."""
    id_field = options.id_field if options.id_named or options.id_field != ReadOptions.id_field else None
    return list(dict.fromkeys(filter(None, [id_field, options.lang_field, *kept_fields(options)])))


def wanted_fields(options: ReadOptions) -> list[str]:
    return list(dict.fromkeys([options.text_field, options.id_field, *named_fields(options)]))


def _path_fields(source: Source) -> dict[str, str | None]:
    """An id is taken only from below the input root, so that it does not change when the corpus moves."""
    if b"=" not in source.range.raw_path:
        return {}
    values = partition_values(source.range.path)
    if source.options.id_field not in partition_values(source.range.source):
        values.pop(source.options.id_field, None)
    return {name: values[name] for name in wanted_fields(source.options) if name in values}


def _is_paragraphs(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(each, str | None) for each in value)


def _advice(record: Mapping[str, Any], text_field: str) -> str:
    """For a record that is really a whole table."""
    text = _find(record, text_field)
    columns = record.get("columns")
    if (isinstance(text, dict) and all(map(str.isdecimal, map(str, text)))) or (
        isinstance(columns, list) and text_field in columns
    ):
        return "It is a whole table: in pandas, save it with to_json(orient='records', lines=True)"
    if isinstance(text, list):
        return f"Its {text_field!r} is a list: save it as JSON Lines, with one text in each record"
    for name, value in record.items():
        if isinstance(value, list) and value and isinstance(value[0], dict) and text_field in value[0]:
            return f"Its records are inside {name!r:.60}: save them as JSON Lines, with jq -c '.{name:.60}[]'"
    if len(record) > 1 and all(isinstance(value, dict) and text_field in value for value in record.values()):
        return "Its records are the values of one object: save them as JSON Lines, with jq -c '.[]'"
    return ""


def find_column(columns: Sequence[str], name: str) -> int | None:
    """The column of exactly this name, or else the one that differs only in case and surrounding space."""
    found = [index for index, column in enumerate(columns) if column == name] or [
        index for index, column in enumerate(columns) if column.strip().casefold() == name.casefold()
    ]
    if len(found) > 1:
        raise ShardError(f"ambiguous: {len(found)} columns are named {name!r}; rename all but one")
    return found[0] if found else None


def no_text_column(options: ReadOptions, columns: Iterable[str], advice: str = "") -> ShardError:
    names = ", ".join(f"{name!r:.60}" for name in list(columns)[:_FIELDS_NAMED])
    return ShardError(
        f"no column is named {options.text_field!r}; it has {names}. Choose one with --text-field{advice}"
    )


def _find(record: Mapping[str, Any], name: str) -> Any:
    value = record.get(name, _ABSENT)
    if value is _ABSENT and "." in name:
        value = record
        for key in name.split("."):
            if not isinstance(value, dict):
                return _ABSENT
            value = value.get(key, _ABSENT)
    return value


def _field_names(record: Mapping[str, Any]) -> list[str]:
    names = []
    for name, value in record.items():
        names += [f"{name}.{key}" for key in value] if isinstance(value, dict) and value else [name]
    return names


def _as_text(value: Any) -> str | None:
    if isinstance(value, str):
        return value
    if value is _ABSENT or value is None or value != value:  # NaN is how pandas writes "none"
        return None
    if type(value) is int:  # as many ids are; JSON spells it the same, ten times more slowly
        return str(value)
    if isinstance(value, int | float | list | dict):
        return _as_json(value)
    return plain_text(value)


def _as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=plain_text)


def plain_text(value: Any) -> str:
    """Parquet's types that JSON lacks."""
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            return value.hex()
    return str(value.isoformat() if hasattr(value, "isoformat") else value)
