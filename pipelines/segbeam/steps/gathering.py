"""Gives the splitter its documents in two shapes: short ones in batches, and a long one in pieces."""

from collections.abc import Iterable, Iterator

from segbeam.readers import limits
from segbeam.readers.records import Document, Documents, Records

_GATHERED_CHARS, _GATHERED_DOCUMENTS = 1 << 17, 256


def gathered(records: Records) -> Records:
    """The same records in order. Short documents come in batches, and only those that stream come alone."""
    held: list[Document] = []
    characters, longest = 0, limits.MAX_BATCHED_CHARS
    for record in records:
        if isinstance(record, Document) and isinstance(record.text, str) and len(record.text) <= longest:
            held.append(record)
            characters += len(record.text)
            if characters >= _GATHERED_CHARS or len(held) >= _GATHERED_DOCUMENTS:
                yield Documents.of(held)
                held, characters = [], 0
            continue
        if held:
            yield Documents.of(held)
            held, characters = [], 0
        yield record
    if held:
        yield Documents.of(held)


def pieces(text: str | Iterable[str]) -> Iterator[str]:
    for piece in [text] if isinstance(text, str) else text:
        for start in range(0, len(piece), limits.MAX_BATCHED_CHARS):
            yield piece[start : start + limits.MAX_BATCHED_CHARS]
