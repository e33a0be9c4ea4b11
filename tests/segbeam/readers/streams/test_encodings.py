"""A file as people save it reads like a clean one."""

import codecs
import io
import json
import os
import subprocess
import sys
import threading

import pytest

from job_helpers import run
from segbeam.cli import main
from segbeam.errors import UsageError
from segbeam.readers.records import ReadNotes, ShardError
from segbeam.readers.streams.decoding import read_text
from shard_files import COMPRESSORS, read, texts, zipped

pytestmark = pytest.mark.filterwarnings("ignore:in.txt. read as")

FRENCH = "Le café est très chaud. Où est passée l’hôtesse ?"
RUSSIAN = "Сегодня мы идём в лес. Завтра будет дождь."
JAPANESE = (
    "明日の予定表を確認してください。ソフトは十分に使えます。"  # in Shift JIS, 表 and ソ end in a backslash
)
THAI = "วันนี้อากาศดีมาก เราจะไปเที่ยวทะเลกัน"
SAVED = [
    *[
        (FRENCH, name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    ],
    ("Voilà une crème.", "cp1252"),
    ("It costs 5 €, he said.", "cp1252"),
    ("Zażółć gęślą jaźń, proszę. Będzie później.", "cp1250"),
    *[(RUSSIAN, name) for name in ("cp1251", "koi8-r", "utf-16-le")],
    *[(JAPANESE, name) for name in ("cp932", "euc-jp", "iso2022_jp")],
    ("今天天气很好，我们一起去公园散步吧。", "gbk"),
    ("오늘은 날씨가 좋아서 공원에 갑니다.", "cp949"),
    (THAI, "cp874"),
    (THAI, "utf-16-be"),
]
SHAPES = {
    "a.txt": lambda text: text,
    "a.jsonl": lambda text: json.dumps({"text": text}, ensure_ascii=False) + "\r\n",
    "a.json": lambda text: json.dumps([{"text": text}], ensure_ascii=False),
    "a.csv": lambda text: f'id,text\r\n1,"{text}"\r\n',
}


def piped(data, encoding=None):
    return "".join(read_text(io.BytesIO(data), "in.txt", encoding))


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize(("text", "encoding"), SAVED, ids=[encoding for _, encoding in SAVED])
def test_the_encoding_is_detected_and_recorded(name, text, encoding):
    stored = SHAPES[name](text).encode(encoding)
    notes = ReadNotes()
    assert texts(name, stored, notes=notes) == [text]
    assert text in stored.decode(notes.encoding)
    assert piped(text.encode(encoding)) == text


@pytest.mark.parametrize(
    "stored",
    [
        b"Plain text \xff\xfe with debris.",
        b"A cut-off quote \xe2\x80 here.",
        b"An encoded surrogate \xed\xa0\x80 here.",
        b"Cut at the very end: caf\xc3",
        b"A NUL\0 and \xff a stray.",
        "Déjà vu".encode() + b" and caf\xe9.",
        THAI.encode() + b"\xa1" + THAI.encode(),
    ],
)
def test_stray_bytes_in_utf8_are_replaced_and_counted(stored):
    expected = stored.decode(errors="replace")
    notes = ReadNotes()
    assert texts("a.txt", stored, notes=notes) == [expected]
    assert (notes.encoding, notes.replaced_characters) == ("utf-8", expected.count("\ufffd"))
    with pytest.warns(UserWarning, match="in.txt: .* U.FFFD"):
        assert piped(stored) == expected


def test_a_replacement_character_that_was_there_is_not_counted():
    notes = ReadNotes()
    assert texts("a.txt", "Old \ufffd, new ".encode() + b"\xff", notes=notes) == ["Old \ufffd, new \ufffd"]
    assert notes.replaced_characters == 1


def test_a_lone_surrogate_in_utf16_is_replaced():
    notes = ReadNotes()
    stored = "One\ud800.\nTwo.".encode("utf-16", "surrogatepass")
    documents = read("a.txt", stored, notes=notes, doc_unit="line")
    assert [(d.offset, d.text) for d in documents] == [(2, "One\ufffd.\n"), (14, "Two.")]
    assert notes.replaced_characters == 1


@pytest.mark.parametrize(
    "stored", [b"A\0b\x01c\x02d\x03e\x1b[0m. Next.", b"Caf\xe9 au lait\0 tr\xe8s s\xe9rr\xe9."]
)
def test_control_characters_are_ordinary_text(stored):
    assert texts("a.txt", stored) == [stored.decode("cp1252")]


def test_the_flag_overrides_detection_but_not_a_byte_order_mark():
    assert texts("a.txt", b"caf\xe9", encoding="cp1251") == ["cafй"]
    assert texts("a.txt", "One.\nTwo.".encode("cp037"), encoding="cp037", doc_unit="line") == [
        "One.\n",
        "Two.",
    ]
    assert texts("a.txt", FRENCH.encode("utf-16-be"), encoding="UTF-16") == [FRENCH]
    assert texts("a.txt", FRENCH.encode("utf-8-sig"), encoding="cp1251") == [FRENCH]


def test_the_marks_of_concatenated_files_are_dropped():
    stored = 2 * (codecs.BOM_UTF8 + b'{"text": "One."}\n')
    assert texts("a.jsonl", stored) == ["One.", "One."]
    assert texts("a.txt", 2 * "One.\n".encode("utf-8-sig"), doc_unit="line") == ["One.\n", "One.\n"]


@pytest.mark.parametrize("name", ["klingon", "base64", "idna", "a\0"])
def test_an_unknown_encoding_is_a_usage_error(name):
    with pytest.raises(UsageError, match="--encoding"):
        piped(b"text", name)


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_a_pipe_may_be_compressed_and_turn_legacy_late(suffix):
    text = "Plain words. " * 200_000 + RUSSIAN
    reading, writing = os.pipe()

    def write():
        with open(writing, "wb") as pipe:
            pipe.write(COMPRESSORS[suffix](text.encode("cp1251")))

    threading.Thread(target=write).start()
    with open(reading, "rb") as pipe:
        assert "".join(read_text(pipe, "standard input", None)) == text


def test_a_binary_stream_is_named():
    with pytest.raises(ShardError, match=r"in.txt: a binary file \(PDF\)"):
        piped(b"%PDF-1.7\n")


def test_decoding_imports_nothing_heavy():
    program = "import sys, segbeam.readers.streams.decoding; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert not {"apache_beam", "pyarrow", "numpy", "msgspec"} & set(modules.split())


@pytest.mark.parametrize("name", ["a.jsonl", "a.txt", "a.csv"])
@pytest.mark.parametrize(("text", "legacy"), [(RUSSIAN, "cp1251"), (FRENCH, "cp1252"), (JAPANESE, "cp932")])
@pytest.mark.parametrize("runs", [(2, 3, 1), (0, 2000, 2), (2000, 2, 0)], ids=str)
def test_a_line_of_utf8_stays_so_among_legacy_ones(name, text, legacy, runs):
    line = SHAPES[name](text) if name == "a.jsonl" else text + "\n"
    stored = b"".join(
        line.encode(e) * count for e, count in zip((legacy, "utf-8", legacy), runs, strict=True)
    )
    stored, notes = b"text\n" * (name == "a.csv") + stored, ReadNotes()
    found = texts(name, stored, notes=notes, doc_unit="line", cuts=[len(stored) // 2])
    assert [each.strip() for each in found] == [text] * sum(runs)
    assert notes.guessed == {legacy}
    if name == "a.txt":
        assert piped(stored) == texts(name, stored)[0] == line * sum(runs)


@pytest.mark.parametrize(
    "text",
    [
        "A ticket is £3 and a meal is £11.\n" * 40,
        "£40",
        "The sums are in £m, and the debt was £3bn.",
        "It was 20°C, and we paid ½ of the £9 at the café.",
        "“Two for £1,” she said – and that’s ¥200 or 1 €.",
        "Prices in £ only. © The Harbour Trust",
        "The fare is US$4 or GB£3 for the day.",
    ],
    ids=lambda text: text[:12],
)
def test_english_in_cp1252_keeps_its_signs(text):
    assert texts("a.txt", text.encode("cp1252")) == [text]


def test_polish_keeps_the_letter_that_shares_a_byte_with_the_pound():
    text = "Łódź leży w środku Polski. Łukasz mieszka tam od 5 lat."
    assert texts("a.txt", text.encode("cp1250")) == [text]


@pytest.mark.parametrize(
    ("line", "encoding"),
    [
        ("明天上午九点在三楼会议室开会，请大家准时参加。", "gbk"),
        ("明天上午九點在三樓會議室開會，請大家準時參加。", "big5"),
        ("明日の午前九時から三階の会議室で打ち合わせを行います。", "cp932"),
        ("明日の午前九時から三階の会議室で打ち合わせを行います。", "euc-jp"),
        ("내일 오전 아홉 시에 회의실에서 회의를 진행합니다", "euc-kr"),
    ],
    ids=lambda value: value if value.isascii() else "",
)
def test_a_cut_character_costs_only_itself(line, encoding):
    whole = line.encode(encoding)
    assert texts("a.txt", whole[:-1]) == [f"{line[:-1]}\ufffd"]
    assert texts("a.txt", whole[:-1] + b"\n" + whole) == [f"{line[:-1]}\ufffd\n{line}"]


@pytest.mark.parametrize(
    ("stored", "given", "is_weak"),
    [
        ("佬簿堤棺".encode("gbk"), None, True),
        ("佬簿堤棺".encode("gbk"), "gbk", False),
        (RUSSIAN.encode("cp1251"), None, False),
        ("It was the café that we liked.".encode("cp1252"), None, False),
    ],
)
def test_a_guess_from_a_few_characters_is_a_warning(stored, given, is_weak, recwarn):
    "".join(read_text(io.BytesIO(stored), "a.txt", given))
    messages = [str(warning.message) for warning in recwarn]
    assert [m.startswith("a.txt: read as") and "--encoding" in m for m in messages] == [True] * is_weak


def test_a_quiet_run_and_extract_name_the_file_of_a_weak_guess(tmp_path, out, capsys):
    members = {"long.txt": RUSSIAN.encode("cp1251"), "short.txt": "佬簿堤棺".encode("gbk")}
    (path := tmp_path / "a.zip").write_bytes(zipped(members))
    for command in (lambda: run(path, out, "--quiet"), lambda: main(["extract", "--input", str(path)])):
        assert command() == 0
        (warning,) = capsys.readouterr().err.splitlines()
        assert "short.txt: read as" in warning and "--encoding" in warning
