"""Plain text: a document is the file, a line, or the lines between blank ones. Long ones stream."""

from collections.abc import Iterator
from itertools import chain

from segbeam.readers import limits
from segbeam.readers.fields.mapping import FieldMap
from segbeam.readers.records import Document, Records
from segbeam.readers.streams.blocks import BLOCK_BYTES, Blocks
from segbeam.readers.streams.lines import LINE_ENDS, LONG_LINE_BYTES, Line, fragments, rest_of_line
from segbeam.readers.streams.source import Source

_AT_ONCE = 2048

# A document's offset, its first bytes, and the others if there may be any.
_Extents = Iterator[tuple[int, bytes, Blocks | None]]


def read(source: Source) -> Records:
    fields, unit = FieldMap(source), source.options.doc_unit
    extents = {"file": _file, "line": _lines, "blank-line": _paragraphs}[unit](source)
    if unit != "file" and source.options.in_batches:
        return _in_batches(source, fields, extents)
    return _one_by_one(source, fields, extents)


def _one_by_one(source: Source, fields: FieldMap, extents: _Extents) -> Iterator[Document]:
    name = source.range.source
    for offset, data, more in extents:
        doc_id = name if source.options.doc_unit == "file" else f"{name}#{offset}"
        if more is None:
            yield fields.plain(doc_id, offset, source.decoder.decode(data))
        else:
            yield fields.plain(doc_id, offset, source.decoder.pieces(chain([data], more)))
            for _ in more:  # whatever the caller left unread
                pass


def _in_batches(source: Source, fields: FieldMap, extents: _Extents) -> Records:
    offsets: list[int] = []
    held: list[bytes] = []
    for extent in extents:
        offset, data, more = extent
        is_short = more is None and len(data) <= limits.MAX_BATCHED_CHARS
        if held and (not is_short or offset - offsets[0] > BLOCK_BYTES or len(held) == _AT_ONCE):
            yield from fields.plain_documents(offsets, list(map(source.decoder.decode, held)))
            offsets, held = [], []
        if is_short:
            offsets.append(offset)
            held.append(data)
        else:
            yield from _one_by_one(source, fields, iter([extent]))
    if held:
        yield from fields.plain_documents(offsets, list(map(source.decoder.decode, held)))


def _file(source: Source) -> _Extents:
    _, blocks = source.blocks()
    yield (0, b"".join(blocks), None) if source.head_is_all else (0, next(blocks, b""), blocks)


def _lines(source: Source) -> _Extents:
    found = fragments(source)
    for offset, data in found:
        if offset >= source.stop:
            break
        is_long = len(data) > LONG_LINE_BYTES
        yield offset, data, (part for _, part in rest_of_line(data, found)) if is_long else None


def _paragraphs(source: Source) -> _Extents:
    """A paragraph belongs to the range that has the blank line before it, so no range looks back."""
    found = fragments(source)
    blank_offset = 0 if source.range.start == 0 else None
    for offset, data in found:
        if (offset if blank_offset is None or _is_blank(data) else blank_offset) >= source.stop:
            break
        if _is_blank(data):
            blank_offset = offset
        elif blank_offset is None:
            if any(later >= source.stop for later, _ in rest_of_line(data, found)):
                break
        else:
            paragraph = _Paragraph(data, found)
            first = paragraph.take()
            yield offset, first, None if paragraph.ended else iter(paragraph.take, b"")
            if paragraph.blank_offset is None:
                break
            blank_offset = paragraph.blank_offset


def _is_blank(line: bytes) -> bool:
    return line.isspace() and len(line) <= LONG_LINE_BYTES


class _Paragraph:
    """Takes lines up to and including the next blank one, a block at a time."""

    def __init__(self, first: bytes, found: Iterator[Line]) -> None:
        self._found = chain([(0, first)], found)
        self._at_line_start = True
        self.ended = False
        self.blank_offset: int | None = None

    def take(self) -> bytes:
        lines: list[bytes] = []
        size = 0
        while size < BLOCK_BYTES and not self.ended:
            offset, data = next(self._found, (None, b""))
            if not data or (self._at_line_start and _is_blank(data)):
                self.ended, self.blank_offset = True, offset
            else:
                self._at_line_start = data.endswith(LINE_ENDS)
                lines.append(data)
                size += len(data)
        return b"".join(lines)
