from email.message import EmailMessage

import pytest

from job_helpers import rows, run, verify
from segbeam.output.folder import OutputFolder
from segbeam.output.remarks import guessed_formats
from segbeam.readers.records import BLOCK_END, ReadNotes, ShardError
from shard_files import read, texts

RUSSIAN = "Паром снова опоздал."
HEAD = b"From: a@example.org\nMIME-Version: 1.0\n"
FROM = b"From a@example.org Mon Jan  1 10:00:00 2024\n"


def message(text=RUSSIAN, page=None, **options):
    built = EmailMessage()
    built["From"], built["Subject"] = "Jürgen <a@example.org>", "Grüße aus dem Hafen, " * 4 + "und mehr"
    built["Date"] = "Mon, 01 Jan 2024 10:00:00 +0000"
    built.set_content(text, **options)
    if page:
        built.add_alternative(page, "html")
    return built


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        (bytes(message(charset="koi8-r", cte="base64")), RUSSIAN),
        (bytes(message(charset="cp1251", cte="quoted-printable")).replace(b"\n", b"\r\n"), RUSSIAN),
        (bytes(message("港へ行く。", charset="iso-2022-jp", cte="7bit")), "港へ行く。"),
        (bytes(message(page="<p>Other.")), RUSSIAN),
        (bytes(message("", page="<p>One.<p>Two.")), f"One.{BLOCK_END}Two."),
        (HEAD + b"Content-Type: text/plain; charset=nonsense\n\n" + RUSSIAN.encode("cp1251"), RUSSIAN),
        (
            HEAD + b"Content-Type: text/plain; format=flowed; delsp=yes\n\nFer \nry  \nlate\nAnn",
            "Ferry late\nAnn",
        ),
        (HEAD + b"Content-Type: multipart/mixed; boundary=lost\n\nStill here.", "Still here."),
        (HEAD + b"Content-Type: message/rfc822\n\n" + bytes(message()), RUSSIAN),
        (HEAD + b"\n" + b"Long. " * 20_000, ("Long. " * 20_000).strip()),
        (HEAD + b"Content-Transfer-Encoding: Quoted-Printable \n\ncaf= \n=C3=A9", "café"),
    ],
    ids=range(11),
)
def test_the_text_is_the_decoded_body(stored, expected):
    assert texts("a.eml", stored) == texts("1700.host:2,S", stored) == [expected]


@pytest.mark.parametrize("declared", ["utf-8", "windows-1251", "us-ascii"])
@pytest.mark.parametrize("coding", ["8bit", "quoted-printable"])
def test_lines_may_be_in_two_encodings(declared, coding):
    head = f"Content-Type: text/plain; charset={declared}\nContent-Transfer-Encoding: {coding}\n\n"
    first = b"caf=C3=A9" if coding == "quoted-printable" else "café".encode()
    body = first + b"\n" + RUSSIAN.encode("cp1251") + b"\n" + RUSSIAN.encode()
    assert texts("a.eml", HEAD + head.encode() + body) == [f"café\n{RUSSIAN}\n{RUSSIAN}"]


def test_a_soft_break_may_join_lines_in_two_encodings():
    head = b"Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: quoted-printable\n\n"
    assert texts("a.eml", HEAD + head + b"caf=C3=A9 =\n" + RUSSIAN.encode("cp1251")) == [f"café {RUSSIAN}"]


def test_utf8_with_separate_accents_overrules_the_declared_charset():
    stored = HEAD + "Content-Type: text/plain; charset=iso-8859-1\n\nThe cafe\u0301 shut.".encode()
    assert texts("a.eml", stored) == ["The cafe\u0301 shut."]


def test_headers_are_fields_and_attachments_are_counted():
    built, notes = message("We left.\n-- \nAnn\nHarbour office"), ReadNotes()
    built.add_attachment("Not this.", filename="a.txt")
    (found,) = read(
        "a.eml", bytes(built), notes=notes, keep_fields=("subject", "from", "date"), mark_kinds=True
    )
    assert found.kept == (built["Subject"], "Jürgen <a@example.org>", "Mon, 01 Jan 2024 10:00:00 +0000")
    assert (found.text, found.kinds) == ("We left.\n-- \nAnn\nHarbour office", [(9, 31, "other")])
    assert notes.omitted == {"attachment": 1}


def test_each_message_of_an_mbox_is_a_document(tmp_path, out):
    first = (
        FROM
        + HEAD
        + b"Message-ID: <1@example.org>\n\nWe left.\n\n>From there we saw it.\n\nFrom here too.\n\n"
    )
    (tmp_path / "Inbox").write_bytes(first + FROM + bytes(message(charset="koi8-r", cte="8bit")))
    assert run(tmp_path / "Inbox", out) == 0
    assert [(row["doc_id"], row["text"]) for row in rows(out)] == [
        *(("<1@example.org>", text) for text in ("We left.", "From there we saw it.", "From here too.")),
        (f"Inbox#{len(first)}", RUSSIAN),
    ]
    assert guessed_formats(list(OutputFolder(str(out)).manifest().accounts())) == {"mbox": 1}
    assert verify(out, "--sources") == 0


@pytest.mark.parametrize("line_end", [b"\r\n", b"\r"])
def test_other_line_ends(line_end):
    stored = (FROM + bytes(message(cte="quoted-printable")) + b"\n") * 2
    assert texts("a.mbox", stored.replace(b"\n", line_end)) == [RUSSIAN] * 2


def test_what_is_not_mail_is_named():
    assert texts("a.eml", b"Just a text.") == ["invalid_mail"]
    assert texts("a.eml", HEAD + b"Content-Type: message/rfc822\n\n" * 1500) == ["nested_too_deeply"]
    with pytest.raises(ShardError, match="not an mbox"):
        read("a.mbox", b"Just a text.")
