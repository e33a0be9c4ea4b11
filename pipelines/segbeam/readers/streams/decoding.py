"""From bytes to text with no byte-order mark and no lone surrogate. Light to import, for `segbeam split`."""

import codecs
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import chain
from typing import BinaryIO

from segbeam.errors import UsageError
from segbeam.readers.records import ReadNotes, ShardError
from segbeam.readers.streams import charsets
from segbeam.readers.streams.blocks import BLOCK_BYTES, HEAD_BYTES, Blocks, peek, skip
from segbeam.readers.streams.compression import MAGIC_BYTES, decompressed, detect_compression
from segcore.base.unicode import without_surrogates

CONTINUATION_BYTES = bytes(range(0x80, 0xC0))
WEAK_GUESS = (
    "a guess from too few characters to be sure. If the text looks wrong, name the encoding with --encoding"
)

# Undecodable bytes first become a surrogate, to be told from the U+FFFD that a text already has.
_MARK = "\udfff"
_MARK_ERRORS = "segbeam.mark"
_UP_TO_A_GAP = re.compile(rb".*[\0-/]", re.DOTALL)  # these bytes are never part of another character
_LONGEST_LINE_BYTES = 1 << 20  # that is decoded in one piece
# How far past a shard's first byte beyond ASCII a legacy line is looked for. Each range may have to look.
_SEARCHED_BYTES = 64 << 20


def _mark(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    if character := _vendor_character(error.encoding, error.object[error.start : error.start + 2]):
        return character, error.start + 2
    return _MARK, error.end


def _vendor_character(encoding: str, pair: bytes) -> str | None:
    """Browsers know more characters of these encodings than Python's codecs do: ① and 髙, or Hong Kong's."""
    if len(pair) < 2:
        return None
    if encoding in ("big5hkscs", "cp950"):
        sibling = "cp950" if encoding == "big5hkscs" else "big5hkscs"
    elif encoding == "euc_jp" or encoding.startswith("iso2022_jp"):
        row, cell = (byte - (0xA1 if encoding == "euc_jp" else 0x21) for byte in pair)
        if not (0 <= row < 94 and 0 <= cell < 94):
            return None
        lead, trail = divmod(row * 94 + cell, 188)  # the same place in Shift JIS
        pair = bytes([lead + (0x81 if lead < 0x1F else 0xC1), trail + (0x40 if trail < 0x3F else 0x41)])
        sibling = "cp932"
    else:
        return None
    try:
        return pair.decode(sibling)
    except UnicodeDecodeError:
        return None


codecs.register_error(_MARK_ERRORS, _mark)


def read_text(
    stream: BinaryIO, name: str, encoding: str | None, inspect: Callable[[bytes], None] = lambda head: None
) -> Iterator[str]:
    """One plain document in pieces. The stream may be a pipe, and may be compressed.

    `inspect` is shown the start of the text, before any of it is given out.
    """
    notes = ReadNotes(encoding="utf-8")
    try:
        read = partial(getattr(stream, "read1", stream.read), BLOCK_BYTES)
        magic, blocks = peek(iter(read, b""), MAGIC_BYTES)
        head, blocks = peek(decompressed(blocks, detect_compression(magic)), HEAD_BYTES)
        encoding, bom = declared_encoding(head, encoding)
        inspect(head[bom:].decode(encoding, "replace").encode(errors="replace") if encoding else head)
        check_is_text(head[bom:], encoding)
        blocks = skip(blocks, bom)
        if encoding and not extends_ascii(encoding):
            notes.encoding = encoding
            yield from decode_blocks(blocks, encoding, notes)
        else:
            ahead = Lookahead(blocks)
            yield from Decoder.for_head(head, encoding, notes, ahead.settle).pieces(ahead.blocks())
    except ShardError as error:
        raise ShardError(f"{name}: {error}") from None
    for message in decoding_warnings(notes):
        warnings.warn(f"{name}: {message}", stacklevel=1)


def decoding_warnings(notes: ReadNotes) -> Iterator[str]:
    if notes.weak_guess:
        yield f"read as {notes.weak_guess}, {WEAK_GUESS}"
    if count := notes.replaced_characters:
        yield f"{count:,} byte sequences not valid as {notes.encoding} became U+FFFD"


def codec_name(encoding: str) -> str:
    """Python's own name for an encoding that the user gave."""
    try:
        b"a\xff".decode(encoding, _MARK_ERRORS)
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise UsageError(f"--encoding {encoding}: unknown; try a name such as utf-8 or cp1252") from None
    return "utf-8" if name == "utf-8-sig" else name


def declared_encoding(head: bytes, given: str | None) -> tuple[str | None, int]:
    """The encoding, if a mark, the user or the head settles it, and the length of the mark."""
    name = codec_name(given) if given else None
    marked, bom = charsets.marked_encoding(head)
    if marked:
        return marked, bom
    if name in ("utf-16", "utf-32"):
        return name + ("-be" if charsets.unmarked_encoding(head) == name + "-be" else "-le"), 0
    return name or charsets.unmarked_encoding(head), 0


def check_is_text(head: bytes, encoding: str | None) -> None:
    if encoding and not extends_ascii(encoding):
        text = head.decode(encoding, "replace")
        # Noise is mostly valid UTF-16, but for its unpaired surrogates.
        if encoding in charsets.WIDE and text.count("\ufffd") > 2 + len(text) // 100:
            raise ShardError(f"a binary file, not {encoding} text")
        head = text.encode(errors="replace")
    charsets.refuse_binary(head)


@cache
def extends_ascii(encoding: str) -> bool:
    """Whether lines can be found in the bytes, and each decoded alone."""
    sample = bytes(range(128)) + b"\\u0041\x1b$B!!"
    return sample.decode(encoding, "replace") == sample.decode("ascii")


def decode_blocks(blocks: Iterable[bytes], encoding: str, notes: ReadNotes) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)(_MARK_ERRORS)
    for block in chain(filter(None, blocks), [b""]):
        try:
            text = decoder.decode(block, not block)
        except UnicodeError as error:  # a stateful codec can fail whatever the error handler
            raise ShardError(f"not {encoding}: {error}") from None
        if text and (_MARK in text or not extends_ascii(encoding)):
            text = replace_surrogates(text, notes)
        if text:
            yield text


def replace_surrogates(text: str, notes: ReadNotes) -> str:
    text, count = without_surrogates(text)
    notes.replaced_characters += count
    return text


class Lookahead:
    """Finds the encoding of the lines that are not UTF-8, as a shard's blocks pass."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks = blocks
        self._validate = codecs.getincrementaldecoder("utf-8")().decode
        self._line = b""  # the start of the line that the last block ends in
        self._searched = 0
        self._settled: str | None = None

    def blocks(self) -> Blocks:
        while block := next(self._blocks, b""):
            if self._settled is None:
                self._search(block)
            yield block

    def settle(self) -> str:
        """For the reader of `blocks`, once it has met a line that is not UTF-8."""
        return self._settled or charsets.guess_encoding(self._line)

    def search(self) -> str:
        """For anyone else: reads on until the answer is known."""
        for _ in self.blocks():
            if self._settled:
                break
        return self.settle()

    def _search(self, block: bytes) -> None:
        if self._searched or not block.isascii():
            self._searched += len(block)
            try:
                self._validate(block)
            except UnicodeDecodeError:
                first = self._line + block
                self._settled, blocks = charsets.settle_encoding(chain([first], self._blocks))
                self._blocks = skip(blocks, len(first))
                return
            if self._searched > _SEARCHED_BYTES:
                self._settled = "utf-8"
        start = _after_last_line(block)
        self._line = block[start:] if start else self._line + block
        if len(self._line) > HEAD_BYTES:
            self._line = self._line[-HEAD_BYTES:].lstrip(CONTINUATION_BYTES)


class Decoder:
    """Decodes the records of one shard, all in one encoding."""

    def __init__(self, encoding: str, notes: ReadNotes) -> None:
        self._encoding = encoding
        self._notes = notes
        self.prefers_utf8 = encoding == "utf-8"  # whether all valid UTF-8 is decoded as such

    @staticmethod
    def for_head(head: bytes, declared: str | None, notes: ReadNotes, guess: Callable[[], str]) -> "Decoder":
        """The decoder for a shard that starts so. `guess` is asked only if a line is not UTF-8."""
        starts_as_utf8 = charsets.is_utf8(head, final=len(head) < HEAD_BYTES)
        if declared:
            notes.encoding = declared
            if declared == "utf-8" or starts_as_utf8:
                return Decoder(declared, notes)
        return _MixedDecoder(declared, notes, guess, starts_as_utf8)

    def encoding_of(self, data: bytes) -> str:
        return self._encoding

    def decode(self, data: bytes) -> str:
        return self._decoded(data, self._encoding).lstrip("\ufeff")

    def pieces(self, blocks: Blocks) -> Iterator[str]:
        pieces = self._pieces(blocks)
        yield next(pieces, "").lstrip("\ufeff")
        yield from pieces

    def _pieces(self, blocks: Blocks) -> Iterator[str]:
        return decode_blocks(blocks, self._encoding, self._notes)

    def _decoded(self, data: bytes, encoding: str) -> str:
        text = data.decode(encoding, _MARK_ERRORS)
        return replace_surrogates(text, self._notes) if _MARK in text else text


class _MixedDecoder(Decoder):
    """A line that is UTF-8 is read as such, and the others in one legacy encoding."""

    def __init__(
        self, legacy: str | None, notes: ReadNotes, guess: Callable[[], str], starts_as_utf8: bool
    ) -> None:
        super().__init__(legacy or "", notes)
        self._guess = guess
        self.prefers_utf8 = starts_as_utf8

    def encoding_of(self, data: bytes) -> str:
        return "utf-8" if charsets.is_utf8(data) else self._legacy()

    def decode(self, data: bytes) -> str:
        return self._lines(data).lstrip("\ufeff")

    def _legacy(self) -> str:
        if not self._encoding:
            guess = self._guess()
            self._encoding = self._notes.encoding = str(guess)
            if isinstance(guess, charsets.WeakGuess):
                self._notes.weak_guess = self._encoding
            self._notes.guessed |= {self._encoding} - {"utf-8"}
        return self._encoding

    def _lines(self, data: bytes) -> str:
        if self.prefers_utf8 or data.isascii():
            try:
                return data.decode()
            except UnicodeDecodeError:
                pass
        if not charsets.may_have_utf8_line(data):
            return self._decoded(data, self._legacy())
        return "".join(self._decoded(line, self._encoding_of_line(line)) for line in data.splitlines(True))

    def _encoding_of_line(self, line: bytes) -> str:
        legacy = self._legacy()
        if self.prefers_utf8 or line.isascii():
            return "utf-8" if charsets.is_utf8(line) else legacy
        return "utf-8" if charsets.is_meant_as_utf8(line, legacy) else legacy

    def _pieces(self, blocks: Blocks) -> Iterator[str]:
        held = b""
        for block in blocks:
            held += block
            cut = len(held) if held.isascii() else _after_last_line(held)
            if not cut and len(held) > _LONGEST_LINE_BYTES:
                cut = self._between_characters(held)
            if cut:
                yield self._lines(held[:cut])
                held = held[cut:]
        yield self._lines(held)

    def _between_characters(self, data: bytes) -> int:
        if gap := _UP_TO_A_GAP.match(data):
            return gap.end()
        encoding = "utf-8" if charsets.is_utf8(data, final=False) else self._legacy()
        decoder = codecs.getincrementaldecoder(encoding)("ignore")
        decoder.decode(data)
        return len(data) - len(decoder.getstate()[0])


def _after_last_line(data: bytes) -> int:
    newline = data.rfind(b"\n")
    return max(newline, data.rfind(b"\r", newline + 1)) + 1
