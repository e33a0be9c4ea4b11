"""A PDF or an office file is one document."""

from collections.abc import Iterator
from importlib import import_module

from segbeam.readers import limits
from segbeam.readers.extracted import Extracted
from segbeam.readers.extras import lacking
from segbeam.readers.fields.mapping import FieldMap
from segbeam.readers.formats.rtf import as_strict_rtf
from segbeam.readers.isolation import isolated
from segbeam.readers.records import Document, ShardError, Skipped, Unusable
from segbeam.readers.streams.blocks import peek
from segbeam.readers.streams.compression import split_name
from segbeam.readers.streams.source import Source

_LIBRARIES = {"pdf": ("a PDF", "pypdfium2"), "office": ("an office file or e-book", "anydoc")}


def read(source: Source) -> Iterator[Document | Skipped]:
    name = source.notes.format
    noun, library = _LIBRARIES[name]
    if remedy := lacking(library):
        raise ShardError(f"{noun}, which {remedy}")
    data = peek(source.raw_blocks(), limits.MAX_HELD_BYTES + 1)[0]
    if len(data) > limits.MAX_HELD_BYTES:
        raise ShardError(f"{noun} that is over the limit of {limits.MAX_HELD_BYTES >> 20} MiB: divide it")
    data = as_strict_rtf(data, source.encoding, source.notes)
    suffix = split_name(source.range.path)[0].encode("ascii", "replace").decode()
    try:
        content = isolated(len(data), _extract, name, data, suffix, source.options.mark_kinds)
    except Unusable as error:
        raise ShardError(f"{noun} that cannot be read: {error.detail}") from None
    yield FieldMap(source).extracted_file(content)


def _extract(name: str, data: bytes, suffix: str, mark_kinds: bool) -> Extracted:
    """Only the child process loads the library."""
    adapter = import_module(f"segbeam.readers.documents.{name}")
    content: Extracted = adapter.extract(data, suffix, mark_kinds)
    return content
