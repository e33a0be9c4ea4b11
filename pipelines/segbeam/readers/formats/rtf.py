"""RTF is meant to be ASCII, but scripts and text editors save it in any encoding."""

import re
import struct

from segbeam.readers.pages.decoding import as_utf8
from segbeam.readers.records import ReadNotes
from segbeam.readers.streams import charsets

_START = re.compile(rb"\s*\{\\rtf")
# The parser decodes raw bytes itself by these: the file's code page, or a font's.
_DECLARATION = re.compile(rb"\\(?:ansicpg\d|(?:mac|pca?)\b|fcharset(?:77|[12]\d\d)\b)")
_BINARY = re.compile(rb"\\bin\d")
_NOT_ASCII = re.compile("[^\0-\x7f]+")


def as_strict_rtf(data: bytes, given: str | None, notes: ReadNotes) -> bytes:
    """With escapes for all that is not ASCII. Any other kind of file is returned as it is."""
    marked, bom = charsets.marked_encoding(data)
    head = data[bom : bom + 1024].decode(marked or "ascii", "replace").encode()
    if not _START.match(head):
        return data
    body = data[bom:]
    if marked not in charsets.WIDE:
        if charsets.is_utf8(body):
            marked = "utf-8"
        elif _BINARY.search(body) or (not given and not marked and _DECLARATION.search(body)):
            return body
    text = as_utf8(body, marked or given, None, notes).decode()
    return _NOT_ASCII.sub(_escaped, text.lstrip()).encode()


def _escaped(found: re.Match[str]) -> str:
    units = struct.iter_unpack("<h", found[0].encode("utf-16-le"))
    return "{\\uc1" + "".join(f"\\u{unit}?" for (unit,) in units) + "}"
