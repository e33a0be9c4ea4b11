"""Word, OpenDocument, RTF, EPUB and slides, through anydoc. Notes come after the text."""

from collections.abc import Iterable, Iterator

import anydoc

from segbeam.readers.extracted import LONGEST_CELL, Extracted
from segbeam.readers.records import ShardError

_SPREADSHEETS = ("xlsx", "ods")
_KINDS = {"heading": "heading", "code_block": "code", "math": "code"}


def extract(data: bytes, suffix: str, mark_kinds: bool) -> Extracted:
    kind = anydoc.format_from_bytes(data) or anydoc.format_from_extension(suffix)
    if kind in _SPREADSHEETS:
        raise ShardError(f"a spreadsheet ({kind}), which is not read: save it as CSV")
    try:
        document = anydoc.to_document(data, kind)
    except anydoc.EncryptedError:
        raise ShardError("an encrypted office file: save it without its password") from None
    except anydoc.ResourceLimitError as error:
        raise ShardError(f"an office file that is over a limit of its parser: {error}") from None
    except anydoc.ConvertError as error:
        raise ShardError(f"truncated, damaged or not an office file ({kind or suffix}): {error}") from None
    blocks = [*document.blocks, *(block for note in document.notes for block in note.blocks)]
    found = [(text, kind) for raw, kind in _texts(blocks) if (text := raw.strip())]
    return Extracted.of_blocks([text for text, _ in found], [kind for _, kind in found if mark_kinds])


def _texts(blocks: Iterable[anydoc.Block]) -> Iterator[tuple[str, str]]:
    for block in blocks:
        if block.kind == "list" and block.list:
            for item in block.list.items:
                yield from _texts(item.blocks)
        elif block.kind == "table" and block.table:
            yield from _cells(block.table)
        elif block.kind == "block_quote":
            yield from _texts(block.blocks or ())
        else:
            yield block.text or _joined(block.content or ()), _KINDS.get(block.kind, "")


def _cells(table: anydoc.Table) -> Iterator[tuple[str, str]]:
    for cell in (slot.cell for row in table.grid for slot in row if slot.cell):
        texts = list(_texts(cell.blocks))
        is_data = table.kind == "data" and sum(len(text) for text, _ in texts) <= LONGEST_CELL
        yield from ((text, "table" if is_data else kind) for text, kind in texts)


def _joined(inlines: Iterable[anydoc.Inline]) -> str:
    return "".join(
        "\n" if inline.kind == "line_break" else inline.text or _joined(inline.content or ())
        for inline in inlines
    )
