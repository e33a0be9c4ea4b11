"""A message in an .eml file, or each of an mbox. Its text is its decoded body, without attachments.

Its fields are `subject`, `from`, `to`, `date`, and `id`, which is its Message-ID.
"""

import re
from binascii import a2b_qp
from collections.abc import Iterator
from contextlib import suppress
from email import message_from_bytes
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message
from typing import NamedTuple, cast

from segbeam.readers import limits
from segbeam.readers.extracted import Extracted
from segbeam.readers.fields.mapping import FieldMap
from segbeam.readers.identify.first_bytes import MBOX_LINE
from segbeam.readers.isolation import isolated
from segbeam.readers.pages import read_page
from segbeam.readers.pages.decoding import as_utf8, declared_in_page
from segbeam.readers.records import Document, Reject, ShardError, Skipped, Unusable
from segbeam.readers.streams import charsets
from segbeam.readers.streams.blocks import peek, skip
from segbeam.readers.streams.cursor import Cursor
from segbeam.readers.streams.decoding import extends_ascii
from segbeam.readers.streams.lines import too_large
from segbeam.readers.streams.source import Source

_FIELDS = {"subject": "subject", "from": "from", "to": "to", "date": "date", "message-id": "id"}
_NEXT_MESSAGE = re.compile(rb"\n" + MBOX_LINE)
_ESCAPED_FROM = re.compile(rb"\n>(>*From )")
_PADDED_BREAK = re.compile(rb"=[ \t]++(?=\r?\n)")
_SOFT_BREAK = re.compile(r"^(?!>|-- $)(.*) \n(?![>\n]|-- $)", re.M)
_SIGNATURE = re.compile(r"^-- \n(?:.*\n){0,8}.*\Z", re.M)
_SMALL_BYTES = 64 << 10  # Python's parser takes time as the square of a header's length


class _Part(NamedTuple):
    data: bytes
    is_page: bool = False
    charset: str | None = None
    soft_break: str | None = None  # under format=flowed, what a space at the end of a line stands for
    is_quoted: bool = False  # whether `data` is still quoted-printable


class _Message(NamedTuple):
    headers: dict[str, list[_Part]]
    bodies: list[_Part]
    attachments: int


def read(source: Source) -> Iterator[Document | Reject | Skipped]:
    fields, is_mbox = FieldMap(source), source.notes.format == "mbox"
    for offset, data in _messages(source, is_mbox):
        if len(data) > limits.MAX_RECORD_BYTES:
            yield too_large(offset, data)
            continue
        try:
            content = _content(source, _ESCAPED_FROM.sub(rb"\n\1", data) if is_mbox else data)
        except Unusable as error:
            yield Reject(offset, error.reason, error.detail, data)
        else:
            yield (
                fields.extracted_record(content, {}, offset, data)
                if is_mbox
                else fields.extracted_file(content)
            )


def _messages(source: Source, is_mbox: bool) -> Iterator[tuple[int, bytes]]:
    if source.encoding in charsets.WIDE:
        offset, blocks = source.blocks()
    else:  # each message has an encoding of its own
        offset, blocks = source.bom, skip(source.raw_blocks(), source.bom)
    if b"\n" not in source.head:  # as old Macs end their lines
        blocks = (block.replace(b"\r", b"\n") for block in blocks)
    if not is_mbox:
        yield 0, peek(blocks, limits.MAX_RECORD_BYTES + 1)[0]
        return
    if source.head.strip() and not re.match(rb"\s*" + MBOX_LINE, source.head.replace(b"\r", b"\n")):
        raise ShardError(
            "not an mbox: it does not start with a From line; name its format with --input-format"
        )
    cursor = Cursor(blocks)
    while cursor.peek(0, 1):
        data, size = cursor.take_until(_NEXT_MESSAGE)
        if data.strip():
            yield offset, data
        offset += source.measure(data + cursor.take(1)) + size - len(data)


def _content(source: Source, data: bytes) -> Extracted:
    message = _parse(data) if len(data) <= _SMALL_BYTES else isolated(len(data), _parse, data)
    content = Extracted.joined([_body(source, part) for part in message.bodies])
    for name, parts in message.headers.items():
        content.fields[name] = " ".join("".join(_decoded(source, part).decode() for part in parts).split())
    if message.attachments:
        content.omitted["attachment"] = message.attachments
    return content


def _decoded(source: Source, part: _Part) -> bytes:
    """Gateways and editors add lines in an encoding of their own, whatever the message declares."""
    # Mailers label anything as ASCII.
    declared = None if part.charset in (None, "us-ascii") else charsets.labelled_encoding(str(part.charset))
    given = source.encoding if source.encoding not in charsets.WIDE else None
    data = part.data
    if part.is_quoted:
        if declared == "utf-8" and not charsets.is_utf8(data):  # before soft breaks join unlike lines
            data = as_utf8(data, None, given, source.notes)
        data = a2b_qp(data)
    declared = declared or (declared_in_page(data) if part.is_page else None) or given
    marked, bom = charsets.marked_encoding(data)
    is_legacy = not marked and declared and declared != "utf-8" and extends_ascii(declared)
    if is_legacy and not charsets.is_utf8(data) and charsets.may_have_utf8_line(data):
        return b"".join(as_utf8(line, None, declared, source.notes) for line in data.splitlines(True))
    return as_utf8(data[bom:], marked, declared, source.notes)


def _body(source: Source, part: _Part) -> Extracted:
    data, mark_kinds = _decoded(source, part), source.options.mark_kinds
    if part.is_page:
        return read_page(data, None, mark_kinds)
    text = data.decode().replace("\r\n", "\n").rstrip()
    if part.soft_break is not None:
        text = _SOFT_BREAK.sub(rf"\1{part.soft_break}", text)
    signature = _SIGNATURE.search(text, max(0, len(text) - 1000)) if mark_kinds else None
    return Extracted(text, [(*signature.span(), "other")] if signature else ())


def _parse(data: bytes) -> _Message:
    try:
        message = message_from_bytes(data.lstrip())
        if data.strip() and not message.keys():
            raise Unusable("invalid_mail", "it has no headers; if it is plain text, pass --input-format text")
        parts = list(_parts(message))
    except RecursionError:
        raise Unusable("nested_too_deeply", "the message's parts are nested too deeply") from None
    except (ValueError, TypeError) as error:  # from the parameters of a header
        raise Unusable("invalid_mail", f"a header of the message cannot be parsed: {error}") from None
    headers = {
        _FIELDS[name.lower()]: _header(value)
        for name, value in message.raw_items()
        if name.lower() in _FIELDS
    }
    return _Message(headers, [part for part in parts if part], parts.count(None))


def _header(value: str) -> list[_Part]:
    if value.isascii() and "=?" in value:
        with suppress(HeaderParseError):
            words = decode_header(" ".join(value.split()))
            return [_Part(w if isinstance(w, bytes) else w.encode(), charset=charset) for w, charset in words]
    return [_Part(value.encode("ascii", "surrogateescape"))]


def _parts(message: Message) -> Iterator[_Part | None]:
    """Each text, and None for each attachment. Of alternatives, plain text is taken over HTML."""
    kind = message.get_content_type()
    if message.get_content_disposition() == "attachment":
        yield None
    elif message.is_multipart():
        inner = [list(_parts(part)) for part in cast(list[Message], message.get_payload())]
        if kind == "multipart/alternative":
            inner = sorted(inner, key=_rank)[:1]
        yield from (part for parts in inner for part in parts)
    elif kind in ("text/plain", "text/html") or kind.startswith("multipart/"):  # whose boundary is missing
        is_flowed = str(message.get_param("format")).lower() == "flowed"
        space = "" if str(message.get_param("delsp")).lower() == "yes" else " "
        data, is_quoted = _payload(message)
        charset = message.get_content_charset()
        yield _Part(data, kind == "text/html", charset, space if is_flowed else None, is_quoted)
    else:
        yield None


def _payload(message: Message) -> tuple[bytes, bool]:
    """The data, and whether it is quoted-printable. Python's decoder fails on lines that a server padded."""
    coding = str(message.get("content-transfer-encoding", "")).strip().lower()
    del message["content-transfer-encoding"]
    if coding == "quoted-printable":
        return _PADDED_BREAK.sub(b"=", cast(bytes, message.get_payload(decode=True))), True
    if coding.isascii() and coding.isprintable():
        message["content-transfer-encoding"] = coding
    return cast(bytes, message.get_payload(decode=True)), False


def _rank(parts: list[_Part | None]) -> int:
    return min((part.is_page for part in parts if part and part.data.strip()), default=2)
