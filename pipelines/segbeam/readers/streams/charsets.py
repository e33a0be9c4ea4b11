"""Tells from bytes which encoding they are in, or that they are not text."""

import codecs
import re
from functools import lru_cache
from itertools import chain, filterfalse

from segbeam.readers.records import ShardError
from segbeam.readers.streams.blocks import HEAD_BYTES, Blocks, peek
from segcore.base.unicode import BYTE_ORDER_MARKS

WIDE = tuple(BYTE_ORDER_MARKS)[1:]

_SIGNATURES = {
    "PDF": (0, b"%PDF-"),
    "zip, docx or xlsx": (0, b"PK\x03\x04"),
    "doc or xls": (0, b"\xd0\xcf\x11\xe0"),
    "PNG": (0, b"\x89PNG"),
    "JPEG": (0, b"\xff\xd8\xff"),
    "ELF": (0, b"\x7fELF"),
    "SQLite": (0, b"SQLite format 3\0"),
    "Parquet": (0, b"PAR1\x15"),
    "gzip": (0, b"\x1f\x8b"),
    "tar": (257, b"ustar\0"),
    "GNU tar": (257, b"ustar  \0"),
}
_CONTROLS = bytes([*range(0x09), *range(0x0E, 0x1A), *range(0x1C, 0x20)])
_CUT_END = re.compile(rb"(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})\Z")
_ASCII = bytes(range(128))
_WESTERN_ACCENTS = "àáâãçèéìíîïòóôõùúû".encode("cp1252")
_SAMPLE_BYTES = 4 << 20

# What damaged UTF-8 leaves behind and no legacy text is made of: cut-off characters, encoded
# surrogates, and bytes that Western code pages use rarely or never.
_DEBRIS = (
    rb"\xed[\xa0-\xbf][\x80-\xbf]|\xe2[\x80-\x84]|\xf0\x9f[\x80-\xbf]?|\xc0[\x80\xaf]"
    rb"|(?<![A-Z])[\xc2\xc3](?![A-Za-z])|(?<!\d)(?<!\d )\x80(?! ?\d)|[\x81\x8d\x8f\x90\x9d\xfe\xff]"
)
# Python's codecs of the detector's names lack characters that Windows writes.
_SUPERSETS = {
    "shift_jis": "cp932",
    "euc-kr": "cp949",
    "gbk": "gb18030",
    "big5": "cp950",
    "windows-874": "cp874",
    "iso-2022-jp": "iso2022_jp_ext",
}
_DETECTED_DOUBLE_BYTE = ("euc_jp", "cp932", "cp949", "cp950", "gb18030")
DOUBLE_BYTE = (*_DETECTED_DOUBLE_BYTE, "gbk", "big5", "big5hkscs", "euc_kr", "shift_jis")
_ENOUGH_BYTES = 24  # beyond ASCII, for the detector to be trusted
_FEWEST_MENDED = 6  # characters beyond ASCII
_MOST_FAULTS = 0.05  # of those characters
# Letters, punctuation and emoji in daily use. Legacy bytes that are UTF-8 by chance seldom give these.
_EVERYDAY = (
    "[\0-\x7f\xa0-\u017f\u01a0-\u01b0\u0218-\u021b\u0300-\u030c\u0327\u0386-\u03ce\u0401-\u045f"
    "\u05d0-\u05ea\u0621-\u064a\u0900-\u0e5b\u1ea0-\u1ef9\u2000-\u2192\u2600-\u27bf"
    "\u3000-\u30ff\ufe0f\ufeff\ufffd\U0001f000-\U0001faff]*"
)
# In cp1252: signs beside a number or standing alone, as in £5 and 20°C. Other code pages have letters there.
_FREE_SIGNS = rb"(?<![\x80-\xff])(?:(?<=\d)%b|%b(?=\d)|(?<![A-Za-z])%b(?![A-Za-z]))(?![\x80-\xff])" % (
    (rb"[\x80\xa2\xa3\xa5\xa7\xa9\xae\xb0-\xb3\xb5-\xb7\xbc-\xbe\xd7]",) * 3
)
_PUNCTUATION = "…‘’“”•–—™\xa0".encode("cp1252")
_ENGLISH_WORDS = rb"\b(?:the|and|of|was|with|that|for|is|are|it|you|[Ww]e|The)\b"


class WeakGuess(str):
    """The name of an encoding that was guessed from too few bytes to rule out the others."""


def marked_encoding(head: bytes) -> tuple[str | None, int]:
    """The encoding that a byte-order mark declares, and the mark's length."""
    return next(
        ((name, len(bom)) for name, bom in BYTE_ORDER_MARKS.items() if head.startswith(bom)), (None, 0)
    )


def unmarked_encoding(head: bytes) -> str | None:
    """UTF-16, UTF-32 or ISO-2022-JP, which can all pass for ASCII with control characters."""
    if head.startswith((b"WARC/", b"filedesc://")):  # whose pages each have their own
        return None
    if b"\x1b$B" in head and head.isascii():
        return "iso2022_jp_ext"
    if b"\0" not in head or (not _is_far_from_utf8(head) and _control_share(head) < 0.3):
        return None
    ascii_counts = {
        name: len(text.encode("ascii", "ignore"))
        for name in WIDE
        if (text := _decode(head, name)) and _is_readable(text)
    }
    best = max(ascii_counts, key=ascii_counts.__getitem__, default=None)
    if not best or not ascii_counts[best]:
        return None
    # Any text with a NUL in it reads as Chinese in UTF-16, but its spaces then vanish into the characters.
    return best if head.count(b" ") <= ascii_counts[best] + len(head) // 25 else None


def refuse_binary(head: bytes) -> None:
    for kind, (offset, signature) in _SIGNATURES.items():
        if head.startswith(signature, offset):
            raise ShardError(f"a binary file ({kind}), not text")
    if _is_binary(head):
        raise ShardError("a binary file, not text; if it is text, name its encoding with --encoding")


def settle_encoding(blocks: Blocks) -> tuple[str, Blocks]:
    """The encoding of the lines that are not UTF-8, of which the first block has one. Nothing is consumed.

    It is UTF-8 if they are only damaged.
    """
    first = next(blocks)
    sample, blocks = peek(chain([first], blocks), len(first) + _SAMPLE_BYTES)
    return guess_encoding(sample), blocks


def guess_encoding(sample: bytes) -> str:
    lines = dict.fromkeys(line for line in sample.splitlines(keepends=True) if not line.isascii())
    telling = b"".join(
        _from_first_accent(line) for line in lines if not is_utf8(line) and not _is_binary(line)
    )
    if _is_damaged_utf8(telling):
        return "utf-8"
    telling = telling[:HEAD_BYTES]
    guess = legacy_encoding(telling)
    is_scant = len(telling.translate(None, _ASCII)) < _ENOUGH_BYTES
    return WeakGuess(guess) if is_scant and not _is_plainly_western(telling) else guess


@lru_cache(256)
def labelled_encoding(label: str) -> str | None:
    """The codec that a browser takes for a page's charset, if it knows the label."""
    import webencodings

    found = webencodings.lookup(label)
    if found is None or found.name in ("replacement", "x-user-defined"):
        return None
    if found.name == "big5":
        return "big5hkscs"
    return codecs.lookup(_SUPERSETS.get(found.name, found.codec_info.name)).name


def is_utf8(data: bytes, final: bool = True) -> bool:
    """Unless `final`, the last character may be cut off."""
    return data.isascii() or _decode(data, "utf-8", final) is not None


def without_cut_end(data: bytes) -> bytes:
    """Less the start of a UTF-8 character, if it ends in one."""
    return data[:-3] + _CUT_END.sub(b"", data[-3:])


def may_have_utf8_line(data: bytes) -> bool:
    """Other than lines of ASCII. It is far quicker than trying each."""
    if "\ufffd".encode() in data:
        return True
    lines = data.decode(errors="replace").replace("\r", "\n").split("\n")
    return any("\ufffd" not in line for line in filterfalse(str.isascii, lines))


def is_meant_as_utf8(line: bytes, legacy: str) -> bool:
    """For a line among others in a legacy encoding, of which a word or two can be valid UTF-8 by chance."""
    text = _decode(line, "utf-8", final=True)
    if text is None:
        return False
    beyond_ascii = set(line.translate(None, _ASCII).decode())
    if len(beyond_ascii) >= 4:
        return True
    if legacy in DOUBLE_BYTE:
        return re.search("[\u0800-\U0001faff]|[a-z][\xc0-\xff]|[\xc0-\xff][a-z]", text) is not None
    # cp866 and cp874 make Chinese of their three-letter words, and the others cannot.
    chinese = legacy not in ("cp866", "cp874") and all(c >= "\u4e00" for c in beyond_ascii)
    return chinese or re.fullmatch(_EVERYDAY, text) is not None


def _from_first_accent(line: bytes) -> bytes:
    return line[max(0, len(line) - len(line.lstrip(_ASCII)) - 256) :]


def _is_binary(data: bytes) -> bool:
    share = _control_share(data)
    return round(share * len(data)) >= 4 and (share > 0.5 or (share > 0.03 and _is_far_from_utf8(data)))


def _is_damaged_utf8(sample: bytes) -> bool:
    valid = sample.decode("utf-8", "ignore")
    good = len(valid) - len(valid.encode("ascii", "ignore"))
    bad = len(sample) - len(valid.encode())
    if good > bad:
        return True
    text = sample[:HEAD_BYTES].decode("utf-8", "surrogateescape")
    unexplained = re.sub("[^\0-\x7f\udc80-\udcff]", "", text).encode("utf-8", "surrogateescape")
    if re.sub(_DEBRIS, b"", unexplained).isascii():
        return True
    # Legacy text makes valid sequences by chance, but seldom with ASCII on both sides.
    words = re.findall("(?<![^\0-\x7f])[^\0-\x7f\udc80-\udcff]+(?![^\0-\x7f])", text)
    return 3 * len(words) >= len(re.findall("[\udc80-\udcff]", text))


def legacy_encoding(sample: bytes) -> str:
    """The detector rules an encoding out for one bad character, so it is also asked without those."""
    guess = _detected_encoding(sample)
    if guess not in DOUBLE_BYTE:
        faults = {name: sample.decode(name, "replace").count("\ufffd") for name in _DETECTED_DOUBLE_BYTE}
        for encoding in sorted(faults, key=faults.__getitem__):
            if (mended := _without_faults(sample, encoding)) and _detected_encoding(mended) == encoding:
                return encoding
    return guess


def _without_faults(sample: bytes, encoding: str) -> bytes:
    """Nothing, unless the sample has few faults for its length, and the detector may have minded some."""
    text = sample.decode(encoding, "replace")
    faults, characters = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    if characters < _FEWEST_MENDED or faults > 1 + characters * _MOST_FAULTS:
        return b""
    # The detector takes GB18030's rare letters for faults too.
    mended = text.replace("\ufffd", "").encode("gbk" if encoding == "gb18030" else encoding, "ignore")
    return b"" if mended == sample else mended


def _detected_encoding(sample: bytes) -> str:
    from chardetng_py import EncodingDetector

    if _is_plainly_western(sample):
        return "cp1252"
    letters, accents = _letters_and_accents(sample)
    detector = EncodingDetector()
    detector.feed(letters, last=len(sample) < HEAD_BYTES)
    # Two or three accents fit many code pages. If they are everyday Western ones, lean that way.
    western = len(accents) <= 3 and not accents.translate(None, _WESTERN_ACCENTS)
    name = detector.guess(tld=b"fr" if western and accents else None, allow_utf8=False).lower()
    return codecs.lookup(_SUPERSETS.get(name, name)).name


def _letters_and_accents(sample: bytes) -> tuple[bytes, bytes]:
    # The detector takes a Western sign for a letter of another code page, and £5 becomes Ł5.
    letters = re.sub(_FREE_SIGNS, b" ", sample)
    return letters, letters.translate(None, _ASCII + _PUNCTUATION)


def _is_plainly_western(sample: bytes) -> bool:
    """Only signs, or English with the few accents of its loan words and of Western names."""
    letters, accents = _letters_and_accents(sample)
    words = len(letters.split())
    return letters.isascii() or (
        not accents.translate(None, _WESTERN_ACCENTS + "äëêöüñßåÉ£€¥¢©®°±§·½¼¾×".encode("cp1252"))
        and not re.search(rb"[\xc0-\xff]{3}", letters)
        and 12 * len(re.findall(_ENGLISH_WORDS, letters)) >= words >= 3 * len(accents)
    )


def _decode(head: bytes, encoding: str, final: bool = False) -> str | None:
    try:
        return head.decode(encoding) if final else codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeError:
        return None


def _is_readable(text: str) -> bool:
    return sum(character.isprintable() or character.isspace() for character in text) >= 0.95 * len(text)


def _control_share(data: bytes) -> float:
    return 1 - len(data.translate(None, _CONTROLS)) / len(data) if data else 0


def _is_far_from_utf8(head: bytes) -> bool:
    return head.decode("utf-8", "replace").count("\ufffd") > 0.05 * len(head)
