"""A bad record is rejected and its neighbours kept. A bad shard is an error, never a short read."""

import gzip
import io
import random
import tracemalloc
from contextlib import suppress

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from document_files import pdf
from segbeam.readers import limits, read_range
from segbeam.readers.records import Document, ReadNotes, ReadOptions, ShardError
from segbeam.readers.streams.decoding import read_text
from segbeam.readers.streams.source import library_errors
from shard_files import (
    COMPRESSORS,
    arrow,
    avro,
    jsonl,
    parquet,
    range_of,
    read,
    response,
    tarred,
    texts,
    warc,
    zipped,
)
from shared_data import shared_path

GOOD = b'{"text": "Good."}\n'
NOISE = random.Random(1).randbytes(3000)


def read_file(path, size=None, **options):
    size = path.stat().st_size if size is None else size
    part = range_of(path, size)
    return read_range(part, ReadOptions(**options), lambda name: open(name, "rb"), ReadNotes())


@pytest.mark.parametrize("before", [b"", GOOD])
@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (b'{"text": "Cut off', "invalid_json"),
        (b"{", "invalid_json"),
        (b'{"text": "x", "n": ' + b"9" * 5000 + b"}", "invalid_json"),
        (NOISE.translate(None, b"\r\n"), "invalid_json"),
        (b"[1, 2]", "not_an_object"),
        (b'{"body": "x"}', "missing_text"),
        (b'{"text": null}', "text_not_string"),
        (b'{"text": "x", "a": ' + b"[" * 256 + b"]" * 256 + b"}", "nested_too_deeply"),
        (b'{"text": "x", "a": ' + b"[" * 100_000, "nested_too_deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_json_line(before, line, reason):
    *others, reject, last = read("a.jsonl", before + line + b"\n" + GOOD)
    assert (reject.offset, reject.reason, reject.data) == (len(before), reason, line + b"\n")
    assert [document.text for document in [*others, last]] == ["Good."] * (1 + bool(before))


def test_nesting_up_to_the_limit_is_read():
    assert texts("a.jsonl", b'{"text": "x", "a": ' + b"[" * 255 + b"]" * 255 + b"}") == ["x"]


@pytest.mark.parametrize(
    ("name", "stored", "reason"),
    [
        ("a.json", b'[{"text": "A."}, {"text": oops}, {"text": "B."}]', "invalid_json"),
        ("a.json", b'[{"text": "A."}, 12, {"text": "B."}]', "not_an_object"),
        ("a.csv", b'id,text\n1,A.\n2,"Never closed\n3,B.\n', "invalid_csv"),
        ("a.csv", b'id,text\n1,A.\n2,"Never closed\n3,"B."\n', "invalid_csv"),
        ("a.csv", b"id,text\n1,A.\n2,One, two\n3,B.\n", "invalid_csv"),
        ("a.csv", b"id,text\n1,A.\n2\n3,B.\n", "missing_text"),
        ("a.csv", b"id,text\n1,A.\nid,text\n3,B.\n", "repeated_header"),
        ("a.parquet", parquet({"text": ["A.", None, "B."]}), "text_not_string"),
        ("a.wet", warc(b"A.") + warc(b"<p>", "response") + warc(b"B."), "not_text"),
        *[
            ("a.wet", warc(b"A.") + warc(b"Some text.", length=length) + warc(b"B."), "invalid_warc")
            for length in (3, 40, 10**9, "x")
        ],
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_neighbours_of_a_bad_record_are_kept(name, stored, reason):
    assert texts(name, stored) == ["A.", reason, "B."]
    assert read(name, stored)[1].data


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("a.jsonl", b'{"text":"A."}\n{"text":"%b"}\n{"text":"B."}'),
        ("a.json", b'[{"text":"A."},{"text":"%b"},{"text":"B."}]'),
        ("a.csv", b"id,text\n1,A.\n2,%b\n3,B.\n"),
        ("a.wet", warc(b"A.") + warc(b"%b", length=5 << 20) + warc(b"B.")),
    ],
    ids=["jsonl", "json", "csv", "wet"],
)
def test_a_record_over_the_size_limit(monkeypatch, name, shape):
    monkeypatch.setattr(limits, "MAX_RECORD_BYTES", 2 << 20)
    first, reject, last = read(name, shape % (b"x" * (5 << 20)))
    assert (first.text, reject.reason, last.text) == ("A.", "record_too_large", "B.")
    assert len(reject.data) == limits.OVERSIZE_BYTES_KEPT


def test_a_table_in_which_every_row_swallows_the_rest_is_refused():
    with pytest.raises(ShardError, match="too damaged"):
        read("a.csv", b"id,text\n" + b'x",y,"z\n' * 20_000)


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_every_truncation_of_a_compressed_file_is_noticed(suffix):
    stream = COMPRESSORS[suffix](GOOD * 50)
    for length in {*range(2 * len(stream))} - {len(stream)}:
        with pytest.raises(ShardError, match=r"truncated|damaged"):
            read(f"a.jsonl.{suffix}", (stream + stream)[:length])


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_a_damaged_second_stream_is_not_taken_for_the_end(suffix):
    stream = COMPRESSORS[suffix](GOOD)
    with pytest.raises(ShardError, match="damaged"):
        read(f"a.jsonl.{suffix}", stream + b"?" + stream[1:])


def test_a_wrong_gzip_checksum_is_noticed():
    stream = gzip.compress(GOOD, compresslevel=0)
    with pytest.raises(ShardError, match="damaged gzip"):
        read("a.jsonl.gz", stream.replace(b"Good", b"Food"))


@pytest.mark.parametrize(
    ("name", "stored"),
    [
        ("a.json", b'[{"text": "A."}, {"text": "B."}]'),
        ("a.parquet", parquet({"text": ["A.", "B."]})),
        ("a.wet", warc(b"Some text.")[:-4]),
        ("a.warc", response(b"<p>Some text.")[:-4]),
        ("a.feather", arrow({"text": ["A.", "B.", "C."]}, pa.ipc.new_file)),
        ("a.zip", zipped({"a.txt": b"A.", "b.txt": b"B."})),
        ("a.tar", tarred({"a.txt": b"A.", "b.txt": b"B."})[: 5 * 512]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_truncation_of_a_format_with_an_end_is_noticed(name, stored):
    for length in range(6, len(stored), 1 + len(stored) // 400):
        with pytest.raises(ShardError, match="truncated"):
            read(name, stored[:length])


@pytest.mark.parametrize(
    ("name", "stored", "whole_records"),
    [
        ("a.arrow", arrow({"text": ["A.", "B.", "C."]}), [[], ["A.", "B."], ["A.", "B.", "C."]]),
        ("a.avro", avro([{"text": "A."}, {"text": "B."}]), [[]]),  # the header alone is a file with no rows
        (
            "wiki_00",
            b'<doc id="1" url="u" title="A">\nA.\n</doc>\n<doc id="2" title="B">\nB.\n</doc>',
            [["A.\n"]] * 2,
        ),
    ],
    ids=["arrow", "avro", "wiki"],
)
def test_a_truncation_passes_only_between_records(name, stored, whole_records):
    passed = []
    for length in range(32, len(stored)):
        with suppress(ShardError):
            passed.append(texts(name, stored[:length]))
    assert passed == whole_records


@pytest.mark.parametrize(
    ("name", "stored"),
    [
        ("a.html", b"<html><p>One two.</p><script>var x;</script><p>Three four.</p></html>"),
        ("a.vtt", b"WEBVTT\n\n00:01.000 --> 00:02.000\nOne two.\n\n00:02.000 --> 00:03.000\nThree four.\n"),
    ],
    ids=["html", "subtitles"],
)
def test_a_format_with_no_end_keeps_the_text_before_a_truncation(name, stored):
    for length in range(stored.index(b"two.") + 4, len(stored)):
        (text,) = texts(name, stored[:length])
        assert text.startswith("One two.") and "var" not in text


def test_no_damaged_byte_in_a_parquet_footer_kills_the_process_or_drops_rows():
    stored = parquet({"text": ["A.", "B."]}, store_schema=False)
    footer = len(stored) - 8 - int.from_bytes(stored[-8:-4], "little")
    for place in range(footer, len(stored)):
        for value in (0, stored[place] ^ 2):
            with suppress(ShardError):
                assert len(read("a.parquet", stored[:place] + bytes([value]) + stored[place + 1 :])) == 2


def test_unreadable_files(tmp_path):
    with pytest.raises(ShardError, match="cannot be read: No such file"):
        list(read_file(tmp_path / "gone.txt", size=5))
    (tmp_path / "shrunk.txt").write_bytes(b"One.")
    with pytest.raises(ShardError, match="ends at byte 4 of 9"):
        list(read_file(tmp_path / "shrunk.txt", size=9))


@pytest.mark.parametrize("name", ["a.txt", "a.jsonl", "a.csv", "a"])
@pytest.mark.parametrize(
    "stored",
    [NOISE, b"\xff\xfe" + NOISE, bytes(500), bytes(range(256)), gzip.compress(NOISE)],
    ids=["noise", "noise with a mark", "zeros", "all bytes", "packed noise"],
)
def test_binary_files_are_never_text(name, stored):
    with pytest.raises(ShardError, match="a binary file"):
        read(name, stored)


@pytest.mark.parametrize("unit", ["file", "line", "blank-line"])
def test_an_endless_document_streams(tmp_path, unit):
    path = tmp_path / "a.txt.zst"
    path.write_bytes(COMPRESSORS["zst"]("é word ".encode() * (1 << 20)) * 8)
    tracemalloc.start()
    try:
        sizes = [sum(map(len, document.text)) for document in read_file(path, doc_unit=unit)]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert sizes == [56 << 20]
    assert peak < 24 << 20


@pytest.mark.parametrize("unit", ["line", "blank-line"])
def test_unread_pieces_do_not_leak_into_the_next_document(tmp_path, unit):
    (tmp_path / "a.txt").write_bytes(b"x" * (4 << 20) + b"\n\nNext.")
    assert list(read_file(tmp_path / "a.txt", doc_unit=unit))[-1].text == "Next."


RECORDS = [{"id": 1, "text": 'Où "ça" ?\n😀', "meta": {"tags": [1.5, None]}}, {"text": "Two."}]
SEEDS = {
    "a.txt": "Un été.\r\n\r\nDeux.\n".encode(),
    "utf16.txt": "Un été.\r\n\r\nDeux.\n".encode("utf-16"),
    "a.jsonl": jsonl(*RECORDS),
    "a.json": b"[" + jsonl(*RECORDS).replace(b"\n", b",", 1) + b"]",
    "a.csv": 'Title\nid;text\n1;"Où ""ça""\n?"\n2;Two.\n'.encode(),
    "a.tsv": b'id\ttext\n1\t"One"\n2\tTwo.\n',
    "a.wet": warc(b"x", "warcinfo") + warc("Où ?\n".encode()) + warc(b"Two."),
    "a.parquet": parquet({"text": ["Où ?", "Two."], "meta": [{"tags": [1]}, None]}, compression="none"),
    "a.arrow": arrow({"text": ["Où ?", "Two.", None], "meta": [{"tags": [1]}, None, None]}),
    "a.feather": arrow({"text": ["Où ?", "Two."]}, pa.ipc.new_file, compression="lz4"),
    "a.avro": avro(
        [{"text": "Où ?", "meta": [1]}] * 2, text="string", meta={"type": "array", "items": "int"}
    ),
    "a.html": '<meta charset="latin1"><title>Où</title><p>A &amp; b<br>c<pre> d</pre>'.encode("latin1"),
    "a.warc": response(
        b"4\r\n<p>A\r\n0\r\n\r\n", "Content-Type: text/html; charset=gbk", "Transfer-Encoding: chunked"
    ),
    "a.srt": "1\n00:00:01,000 --> 00:00:02,000\n<i>Où</i> &amp;\n\n2\n0:0:9,0 --> 0:1:0,0\n- Là\n".encode(),
    "a.arc": b"filedesc://a 0 20050101000000 text/plain 1\n1\nhttp://a 0 20050101000000 text/html 4\n<p>A\n",
    "a.ass": b"[Script Info]\n[Events]\nDialogue: 0,0:00:01.00,0:00:03.00,Default,,0,0,0,,{\\i1}A\\Nb\n",
    "a.mbox": b"From a Mon Jan 1 10:00 2024\nSubject: =?utf-8?q?=C3=B9?= a\n"
    b"Content-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: text/plain; charset*=gbk''a\n"
    b"Content-Transfer-Encoding: base64\n\nT8O5\n--b--\n",
    "a.pdf": pdf(["One", ("1", 40, 9)], ["two.", ("2", 40, 9)]),
    "a.rtf": rb"{\rtf1\ansi A caf\'e9.\par \u-10179?\u-8704? B\par}",
    "wiki_00": '<doc id="1" url="u" title="Où">\nOù &amp;\n</doc>\n'.encode() * 2,
    "spark.csv": b'id,text\n1,"A \\"b\\", c\nd"\n2,e\\\n',
    "a.zip": zipped({"é.txt": b"One.", "b.jsonl": jsonl(*RECORDS)}),
    "a.tar": tarred({"é.txt": b"One.", "b.jsonl": jsonl(*RECORDS)})[:3584],
    **{f"a.jsonl.{suffix}": compress(jsonl(*RECORDS)) for suffix, compress in COMPRESSORS.items()},
}
SYNTAX = [b'"', b"\\", b"\n", b"\r", b"\0", b"[", b"]", b"{", b"}", b",", b"\\ud800", b"\xff", b"\x1b$B"]


@st.composite
def mutations(draw, seed):
    data = bytearray(seed)
    for _ in range(draw(st.integers(1, 4))):
        place = draw(st.integers(0, len(data)))
        new = draw(st.sampled_from(SYNTAX) | st.binary(max_size=4))
        data[place : place + draw(st.sampled_from([0, len(new), len(new), 9]))] = new
    return bytes(data)


@pytest.mark.filterwarnings("ignore:.*U.FFFD")
@pytest.mark.filterwarnings("ignore:.*a guess from too few")
@pytest.mark.parametrize("name", SEEDS)
@settings(max_examples=100)
@given(data=st.data())
def test_any_bytes_give_records_or_a_shard_error(name, data):
    stored = data.draw(mutations(SEEDS[name]) | st.binary(max_size=200))
    encoding = data.draw(
        st.sampled_from([None, None, None, "utf-8", "utf-16", "utf-7", "cp932", "iso2022_jp"])
    )
    unit = data.draw(st.sampled_from(["file", "line", "blank-line"]))
    strings = []
    with suppress(ShardError):
        for record in read(name, stored, encoding=encoding, doc_unit=unit, keep_fields=("meta",)):
            is_document = isinstance(record, Document)
            strings += [record.text, record.doc_id, *record.kept] if is_document else [record.detail]
    with suppress(ShardError):
        strings += read_text(io.BytesIO(stored), name, encoding)
    assert not any("\ud800" <= character <= "\udfff" for character in "".join(filter(None, strings)))


def test_a_length_that_no_memory_could_hold_is_the_shards_fault():
    with pytest.raises(ShardError, match="damaged, or too large"), library_errors("Arrow"):
        pa.allocate_buffer(1 << 60)


def test_zstd_that_needs_a_dictionary_from_elsewhere_says_so():
    stored = shared_path("cases/files/dictionary.warc.zst").read_bytes()
    with pytest.raises(ShardError, match=r"^zstd data that needs a dictionary"):
        read("a.warc.zst", stored[8 + int.from_bytes(stored[4:8], "little") :])
