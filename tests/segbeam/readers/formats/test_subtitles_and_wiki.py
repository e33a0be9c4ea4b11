import pytest

from segbeam.readers.records import BLOCK_END, ShardError
from shard_files import COMPRESSORS, read, texts


def srt(*cues, gap=0):
    timed = ((n, n * (1 + gap), cue) for n, cue in enumerate(cues, 1))
    return "".join(f"{n}\n00:00:{at:02},000 --> 00:00:{at + 1:02},000\n{cue}\n\n" for n, at, cue in timed)


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        (srt("The tide\ncame", "in <i>fast</i>."), "The tide came in fast."),
        (srt('{\\an8}<font color="red">Look</font> &amp; see: 1 < 2'), "Look & see: 1 < 2"),
        (srt("It was", "1984", "again."), "It was 1984 again."),
        (srt("- Who\n- Me"), "- Who|- Me"),
        (srt("No stop here", "Much later", gap=5), "No stop here|Much later"),
        (srt("港へ", "行く。"), "港へ行く。"),
        (srt("One.", "Two.").replace("\n\n", "\n"), "One. Two."),
        (srt("One.\n\nStill one.", ""), "One. Still one."),
        (srt("No.", "No.", "I said\nno."), "No. No. I said no."),
        (srt("we", "we\nmend", "we\nmend\nold", "mend\nold\nnets"), "we mend old nets"),
        (srt("Мы чиним\nWe mend", "сети в Hull.\nnets.", "Yes."), "Мы чиним сети в Hull.|We mend nets. Yes."),
        (
            srt(
                "Today we are going to mend\nHeute wollen wir einen alten",
                "an old chair that is made of wood.\nStuhl aus Holz wieder reparieren.",
            ),
            "Today we are going to mend an old chair that is made of wood.|"
            "Heute wollen wir einen alten Stuhl aus Holz wieder reparieren.",
        ),
        (srt("One.", "Two.").replace("\n", "\n\n"), "One. Two."),
        (
            "0:00:01.000,0:00:02.000\nIn[br]the year\n1984\n\n0:00:02.000,0:00:03.000\nwe left.",
            "In the year 1984 we left.",
        ),
        (
            "[Script Info]\nScriptType: v4.00+\n\n[Events]\n"
            "Dialogue: 0,0:00:02.00,0:00:03.00,Default,,0,0,0,,came\\hin, fast.\n"
            "Comment: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,,check this\n"
            "Dialogue: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,,{\\p1}m 0 0 l 9 9\n"
            "Dialogue: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,,The {a note}tide\n",
            "The tide came in, fast.",
        ),
        (
            "WEBVTT - A film\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nNOTE not\nspoken\n\n"
            "intro\n00:01.000 --> 00:02.000 align:start\n<v Ann>We <c.loud>go</c>\n\n"
            "00:02.000 --> 00:03.000\n<v Bo>we stay\n",
            "We go|we stay",
        ),
        (
            "WEBVTT\n\n00:01.000 --> 00:02.000\nthe<00:01.500><c> tide</c>\n\n"
            "00:02.000 --> 00:03.000\nthe tide\ncame<00:02.500><c> in</c>\n",
            "the tide came in",
        ),
    ],
    ids=lambda value: value if "-->" not in value else "",
)
def test_the_spoken_text(stored, expected):
    for name, data in [("film", stored.encode()), ("a.srt", stored.replace("\n", "\r\n").encode("utf-16"))]:
        assert texts(name, data) == [expected.replace("|", BLOCK_END)]


def test_text_without_cues_is_not_subtitles():
    with pytest.raises(ShardError, match="no cue times"):
        read("a.srt", b"Just a text.")


WIKI = (
    '<doc id="3" url="https://example.org/?curid=3" title="The "Quay" &amp; R&D"> \n'
    "Quay\n\n1 &lt; 2.\n</doc>\n"
    '<doc id="4" url="u" title="Où"> \nOù\n</doc>\n'
).encode()


@pytest.mark.parametrize(
    ("name", "stored"),
    [("wiki_00", WIKI), ("wiki_00.bz2", COMPRESSORS["bz2"](WIKI)), ("a.xml", WIKI)],
    ids=["plain", "packed", "xml"],
)
def test_each_doc_is_a_record(name, stored):
    assert [(d.doc_id, d.offset, d.text, *d.kept) for d in read(name, stored, keep_fields=("title",))] == [
        ("3", 0, "Quay\n\n1 < 2.\n", 'The "Quay" & R&D'),
        ("4", WIKI.index(b'<doc id="4"'), "Où\n", "Où"),
    ]


def test_a_doc_that_is_never_closed_spares_the_next():
    assert texts("wiki_00", WIKI.replace(b"</doc>\n", b"", 1)) == ["invalid_doc", "Où\n"]


def test_a_bad_margin_in_substation_alpha_is_no_warning(recwarn):
    stored = b"[Script Info]\n[Events]\nDialogue: 0,0:00:01.00,0:00:02.00,Default,,wide,0,0,,We left.\n"
    assert texts("a.ass", stored) == ["We left."]
    assert not recwarn
