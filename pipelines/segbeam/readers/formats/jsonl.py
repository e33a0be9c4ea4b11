"""JSON Lines. msgspec takes the clean records; `json` takes the rest of what real corpora hold."""

import json
from typing import Any

import msgspec

from segbeam.readers import limits
from segbeam.readers.fields.mapping import FieldMap
from segbeam.readers.records import Document, Documents, Records, Reject
from segbeam.readers.streams.decoding import replace_surrogates
from segbeam.readers.streams.lines import line_batches, too_large
from segbeam.readers.streams.source import Source

_parse_clean = msgspec.json.Decoder().decode
_parse_object = msgspec.json.Decoder(dict).decode
_parse_flat = msgspec.json.Decoder(dict[str, str | int | float | bool | None]).decode
_parse_lenient = json.JSONDecoder(strict=False).decode
_LINES_AT_ONCE = 2048
_FEW_LINES = 128  # that an odd record takes with it on the slow way
_CONTAINERS = frozenset([dict, list])


def read(source: Source) -> Records:
    parser = RecordParser(source)
    for offsets, lines in line_batches(source):
        if source.options.in_batches:
            yield from parser.in_batches(offsets, lines, _LINES_AT_ONCE)
        else:
            yield from parser.one_by_one(offsets, lines)


class RecordParser:
    """Turns the bytes of one JSON value into a record."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._fields = FieldMap(source)
        self._tries_utf8 = source.decoder.prefers_utf8

    def in_batches(self, offsets: list[int], lines: list[bytes], at_once: int) -> Records:
        for start in range(0, len(lines), at_once):
            some = offsets[start : start + at_once], lines[start : start + at_once]
            if documents := self._parse_all(*some):
                yield documents
            elif len(some[0]) > _FEW_LINES:
                yield from self.in_batches(*some, _FEW_LINES)
            else:
                yield from self.one_by_one(*some)

    def one_by_one(self, offsets: list[int], lines: list[bytes]) -> Records:
        pairs = zip(offsets, lines, strict=True)
        return (self.parse(offset, line) for offset, line in pairs if not line.isspace())

    def _parse_all(self, offsets: list[int], lines: list[bytes]) -> Documents | None:
        """None unless each line is a clean record, with nothing to reject, repair or note."""
        if not self._tries_utf8 or sum(map(len, lines)) > limits.MAX_RECORD_BYTES:
            return None
        try:
            try:
                records: list[Any] = list(map(_parse_flat, lines))
            except msgspec.ValidationError:
                if _is_too_deep(records := list(map(_parse_object, lines))):
                    return None
        except (ValueError, msgspec.DecodeError, RecursionError):
            return None
        return self._fields.documents(records, offsets)

    def parse(self, offset: int, data: bytes) -> Document | Reject:
        if len(data) > limits.MAX_RECORD_BYTES:
            return too_large(offset, data)
        try:
            value, clean = self._load(data)
        except RecursionError:
            return _too_deep(offset, data)
        except ValueError as error:
            return Reject(offset, "invalid_json", _describe(error), data)
        if not isinstance(value, dict):
            return Reject(offset, "not_an_object", "the record is JSON, but not an object", data)
        if not _CONTAINERS.isdisjoint(map(type, value.values())) and _is_too_deep([value]):
            return _too_deep(offset, data)
        record = self._fields.document(value, offset, data)
        if not clean and isinstance(record, Document):
            self._repair(record)
        return record

    def _load(self, data: bytes) -> tuple[Any, bool]:
        """The value, and whether it is sure to have no lone surrogate."""
        if self._tries_utf8:
            try:
                return _parse_clean(data), True
            except (ValueError, msgspec.DecodeError):
                pass
        return _parse_lenient(self._source.decoder.decode(data)), False

    def _repair(self, document: Document) -> None:
        notes = self._source.notes
        document.text = replace_surrogates(str(document.text), notes)
        document.doc_id = replace_surrogates(document.doc_id, notes)
        document.lang = document.lang and replace_surrogates(document.lang, notes)
        document.kept = tuple(
            replace_surrogates(v, notes) if isinstance(v, str) else v for v in document.kept
        )


def _is_too_deep(records: list[Any]) -> bool:
    level = records
    for _ in range(limits.MAX_JSON_DEPTH):
        inner = []
        for container in level:
            for value in container.values() if type(container) is dict else container:
                if type(value) is dict or type(value) is list:
                    inner.append(value)
        if not inner:
            return False
        level = inner
    return True


def _too_deep(offset: int, data: bytes) -> Reject:
    detail = f"the record is nested over the limit of {limits.MAX_JSON_DEPTH} levels"
    return Reject(offset, "nested_too_deeply", detail, data)


def _describe(error: ValueError) -> str:
    if isinstance(error, json.JSONDecodeError):
        return f"not JSON: {error.msg.removesuffix(' at')} at character {error.pos + 1:,} of the record"
    return "a number in the record has too many digits"
