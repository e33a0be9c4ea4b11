"""PDF, office files and e-books."""

import gzip
import sys

import pytest

from document_files import docx, epub, odt, pdf, pptx
from job_helpers import manifest, rows, run, verify
from segbeam.readers import limits
from segbeam.readers.records import BLOCK_END, ReadNotes, ShardError
from shard_files import read, texts, zipped

ONE, TWO = "Dr. Vale left the café.", "We stayed."
FILES = {
    "a.docx": docx(ONE, TWO),
    "b.odt": odt(ONE, TWO),
    "c.pptx": pptx(ONE, TWO),
    "d.epub": epub(f"<p>{ONE}</p><p>{TWO}</p>"),
    "e.pdf": pdf([ONE, TWO]),
    "f.pdf.gz": gzip.compress(pdf([ONE, TWO])),
    "g.doc": rb"{\rtf1\ansi Dr. Vale left the caf\'e9.\par We stayed.\par}",
    "h.rtf": rf"{{\rtf1\ansi {ONE}\par {TWO}\par}}".encode("utf-16"),
    "word": docx(ONE, TWO),
    "x.zip": zipped({"in.docx": docx(ONE, TWO)}),
}


def test_a_folder_of_documents_is_split_and_a_bad_one_fails_alone(tmp_path, out):
    (corpus := tmp_path / "in").mkdir()
    for name, data in FILES.items():
        (corpus / name).write_bytes(data)
    assert run(corpus, out) == 0
    assert [row["text"] for row in rows(out)] == [ONE, TWO] * len(FILES)
    assert verify(out, "--sources") == 0
    (corpus / "cut.docx").write_bytes(FILES["a.docx"][:200])
    assert run(corpus, out) == 1
    assert (list(manifest(out)["failed"]), len(rows(out))) == (["cut.docx"], 2 * len(FILES))


def test_blocks_have_their_kinds_and_no_markup():
    body = (
        "<h1>Mill</h1><p>It is <b>old</b>, <a href='http://example.org/'>see</a><br/>it.</p>"
        "<ul><li>Rope</li></ul><blockquote><p>Said.</p></blockquote><pre>x = 1</pre>"
        "<table><tr><th>Boat</th><th>Fare</th></tr><tr><td>Ferry</td><td>5</td></tr></table>"
    )
    (book,) = read("a.epub", epub(body), mark_kinds=True)
    assert book.text.replace(BLOCK_END, "|") == "Mill|It is old, see\nit.|Rope|Said.|x = 1|Boat|Fare|Ferry|5"
    spans = [(book.text[start:end].replace(BLOCK_END, "|"), kind) for start, end, kind in book.kinds]
    assert spans == [("Mill", "heading"), ("x = 1", "code"), ("Boat|Fare|Ferry|5", "table")]


@pytest.mark.parametrize("turned", [False, True])
def test_a_sentence_goes_on_over_a_page_and_its_running_heads_are_counted(turned):
    def page(number, *lines):
        return [(f"Harbour Review, page {number + 40}", 800, 9), *lines, (str(number), 40, 9)]

    notes = ReadNotes()
    stored = pdf(
        page(1, ("The mill", 740, 16), "The ferry was late again, and the recruit-", "ing of a crew took"),
        page(2, "all of the morning, so we went to", ("1 A note on the crew.", 100, 7)),
        page(3, "the mill."),
        [],
        turned=turned,
    )
    (document,) = read("a.pdf", stored, notes=notes, mark_kinds=True)
    assert document.text.split(BLOCK_END) == [
        "The mill",
        "The ferry was late again, and the recruit-\ning of a crew took\n"
        "all of the morning, so we went to\nthe mill.",
        "1 A note on the crew.",
    ]
    assert document.kinds == [(0, 8, "heading")]
    assert notes.omitted == {"running_head": 3, "page_number": 3, "page_without_text": 1}


@pytest.mark.parametrize(
    "pages",
    [
        [[(f"This is sentence {n}.", 800, 10), f"It is {word}."] for n, word in enumerate(["one", "two"])],
        [
            [(f"Chapter {n}", 800, 20), f"The {word} day came and went."]
            for n, word in enumerate(["one", "two"])
        ],
        [[("The same form.", 800, 10)]] * 3,
    ],
    ids=["sentences", "chapters", "copies"],
)
def test_text_that_comes_again_is_not_always_a_running_head(pages):
    lines = [line if isinstance(line, str) else line[0] for page in pages for line in page]
    assert texts("a.pdf", pdf(*pages))[0].splitlines() == lines


def test_a_gap_ends_a_block():
    stored = pdf(["The ferry was late and", "nobody came", "to meet it", ("Next part", 650, 10)])
    assert texts("a.pdf", stored) == [f"The ferry was late and\nnobody came\nto meet it{BLOCK_END}Next part"]


LOCK = b"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O(%b)/U(%b)>>/ID[(a)(a)]" % (b"o" * 32, b"u" * 32)


@pytest.mark.parametrize(
    ("name", "stored", "cause"),
    [
        ("a.pdf", pdf([]), "a scanned PDF"),
        ("a.pdf", pdf([ONE], trailer=LOCK), "an encrypted PDF"),
        ("a.pdf", pdf([ONE])[:200], "truncated, damaged or not a PDF"),
        ("a.pdf", b"<html><title>Sign in</title>", "error page"),
        ("a.docx", zipped({"a.txt": b"A."}), "damaged or not an office file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(name, stored, cause):
    with pytest.raises(ShardError, match=cause):
        read(name, stored)


def test_the_limits_of_size_and_time(monkeypatch):
    stored = pdf(*[[ONE] * 50] * 300)
    monkeypatch.setattr(limits, "PARSER_SECONDS", 0.02)
    with pytest.raises(ShardError, match=r"a PDF that cannot be read: .* limit of 0\.02 seconds"):
        read("a.pdf", stored)
    monkeypatch.setattr(limits, "MAX_HELD_BYTES", 1000)
    with pytest.raises(ShardError, match="a PDF that is over the limit"):
        read("a.pdf", stored)


@pytest.mark.parametrize(("name", "library"), [("e.pdf", "pypdfium2"), ("a.docx", "anydoc")])
def test_without_the_extra_the_message_gives_the_command(name, library, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ShardError, match=r"pip install 'segbeam\[documents]'"):
        read(name, FILES[name])


RUSSIAN, JAPANESE = "Паром снова опоздал на целый час.", "明日の予定表を確認してください。"


@pytest.mark.parametrize(
    ("header", "text", "encoding", "given", "guessed"),
    [
        ("", RUSSIAN, "cp1251", None, {"cp1251"}),
        ("", JAPANESE, "cp932", None, {"cp932"}),  # 表 ends in a backslash
        ("", RUSSIAN, "utf-8", "cp1251", set()),
        (r"\ansicpg1252", RUSSIAN, "mac-cyrillic", "mac-cyrillic", set()),
        (r"\ansicpg1251", "Да", "cp1251", None, set()),
        (r"{\fonttbl{\f0\fcharset204 Arial;}}\f0", "Да", "cp1251", None, set()),
    ],
)
def test_raw_bytes_in_rtf(header, text, encoding, given, guessed):
    notes, stored = ReadNotes(), rf"{{\rtf1\ansi{header} {text}\par}}".encode(encoding)
    assert texts("a.rtf", stored, notes=notes, encoding=given) == [text]
    assert notes.guessed == guessed


def test_a_stray_byte_in_rtf_spoils_no_other_character():
    notes, stored = ReadNotes(), rb"{\rtf1 Zo" + b"\xeb " + "Müller, café, Zürich.}".encode()
    assert texts("a.rtf", stored, notes=notes) == ["Zo\ufffd Müller, café, Zürich."]
    assert notes.replaced_characters == 1
