import base64
import gzip
import os

import pytest

from job_helpers import (
    fresh_rows,
    manifest,
    prose,
    rejects,
    rows,
    run,
    sources,
    texts,
    verify,
    write_corpus,
    write_jsonl,
)
from segbeam import storage
from segbeam.readers import limits
from segbeam.steps import splitting
from segcore import RuleTimeError


def test_a_bad_record_is_rejected_and_its_neighbours_kept(tmp_path, out, capsys):
    shard = tmp_path / "a.jsonl"
    shard.write_bytes(b'{"text": "One."}\n{"text": \xff\n{"text": "Two."}\n')
    assert run(shard, out) == 0
    assert "warning: 1 record rejected" in capsys.readouterr().err
    assert texts(out) == ["One.", "Two."]
    (reject,) = rejects(out)
    assert (reject["source"], reject["doc_offset"]) == ("a.jsonl", 17)
    assert base64.b64decode(reject["record_base64"]).rstrip() == b'{"text": \xff'
    assert verify(out, "--sources") == 0

    assert run(shard, out, "--strict") == 1
    assert not (out / "_SUCCESS").exists()


@pytest.mark.parametrize("flags", [[], ["--dedup"]])
@pytest.mark.parametrize("small_batches", [False, True])
def test_a_truncated_shard_in_a_pack_gives_no_rows_and_is_tried_again(
    tmp_path, out, capsys, monkeypatch, flags, small_batches
):
    corpus = write_corpus(tmp_path / "in", shards=18, documents=2)
    expected = fresh_rows(corpus, *flags)
    lines = write_jsonl(tmp_path / "whole.jsonl", prose("shard 2", 300), padding="x" * 20_000).read_bytes()
    whole = gzip.compress(b'{"text": "A start."}\n{broken\n' + lines)
    (corpus / "s000b.jsonl.gz").write_bytes(whole[:-100])
    if small_batches:
        monkeypatch.setattr("segbeam.steps.batches.BATCH_BYTES", 2000)

    assert run(corpus, out, *flags) == 1
    assert "s000b.jsonl.gz" in capsys.readouterr().err
    assert rows(out) == expected
    assert not (out / "_SUCCESS").exists() and not rejects(out)
    assert verify(out) == 1
    assert run(corpus, out, *flags) == 1

    (corpus / "s000b.jsonl.gz").write_bytes(whole)
    assert run(corpus, out, *flags) == 0
    assert sorted(texts(out)) == sorted(row["text"] for row in fresh_rows(corpus, *flags))
    assert verify(out) == 0


@pytest.mark.parametrize("flags", [[], ["--dedup"]])
def test_a_failure_in_one_range_takes_the_other_ranges_too(corpus, out, shrink, monkeypatch, flags):
    expected = fresh_rows(corpus, *flags)
    write_jsonl(corpus / "large.jsonl", prose("shard 1", 200))
    shrink()
    checksum = storage.checksum

    def bad_sector(path, start, stop):
        if start <= 9000 < stop:
            raise OSError(5, "Input/output error", path)
        return checksum(path, start, stop)

    monkeypatch.setattr(storage, "checksum", bad_sector)
    assert run(corpus, out, *flags) == 1
    assert manifest(out)["failed"] == {"large.jsonl": "cannot be read: Input/output error"}
    assert rows(out) == expected


def test_the_text_field_is_looked_for_in_all_ranges(corpus, out, shrink, capsys):
    shrink()
    untitled = '{"body": "Words.", "url": "u"}\n' * 400
    (corpus / "large.jsonl").write_text(untitled)
    (corpus / "small.jsonl").write_text(untitled[:31])
    assert run(corpus, out) == 1
    assert capsys.readouterr().err.count("body, url") == 2
    assert not rejects(out)

    (corpus / "small.jsonl").unlink()
    (corpus / "large.jsonl").write_text(untitled + '{"text": "At last."}\n')
    assert run(corpus, out) == 0
    assert "At last." in texts(out) and len(rejects(out)) == 400


def test_binary_files_and_broken_links_are_named(corpus, out):
    (corpus / "picture.txt").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 9)
    (corpus / "gone.txt").symlink_to(corpus / "nowhere")
    assert run(corpus, out) == 1
    assert list(manifest(out)["failed"]) == ["gone.txt", "picture.txt"]
    assert len(sources(out)) == 3


@pytest.mark.parametrize("mode", ["a", "r+"], ids=["longer", "the same size"])
def test_a_shard_that_is_edited_while_it_is_read_fails(corpus, out, monkeypatch, mode):
    open_file = storage.open_file

    def appending(path):
        if path.endswith("s001.jsonl"):
            with open(path, mode) as file:
                file.write('{"text": "More."}\n')
            os.utime(path, ns=(0, os.stat(path).st_mtime_ns + 10**9))  # a filesystem's clock may be coarse
        return open_file(path)

    monkeypatch.setattr(storage, "open_file", appending)
    assert run(corpus, out) == 1
    assert list(manifest(out)["failed"]) == ["s001.jsonl"]


@pytest.mark.parametrize("rows_went_out", [False, True])
def test_a_rule_that_times_out_rejects_only_its_document(tmp_path, out, shrink, monkeypatch, rows_went_out):
    def run_each(session, texts, langs, kinds, columns, counts):
        """It adds a slow text's rows, and then runs out of time."""
        while len(counts) < len(texts):
            real_run_each(session, texts[: len(counts) + 1], langs, kinds, columns, counts)
            if "slow" in texts[len(counts) - 1]:
                counts.pop()
                raise RuleTimeError("own.srx", 3, "too slow")

    def pieces(text):
        yield from real_pieces(text)
        raise RuleTimeError("own.srx", 3, "too slow")

    real_run_each, real_pieces = splitting.run_each, splitting.pieces
    monkeypatch.setattr(splitting, "run_each", run_each)
    monkeypatch.setattr(splitting, "pieces", pieces)
    if rows_went_out:
        shrink()
        monkeypatch.setattr(limits, "MAX_BATCHED_CHARS", 500)
    shard = write_jsonl(tmp_path / "a.jsonl", ["Before.", " ".join(prose("slow", 200)), "After."])
    assert run(shard, out) == 0
    assert texts(out) == ["Before.", "After."]
    assert [(reject["reason"], "own.srx" in reject["detail"]) for reject in rejects(out)] == [
        ("rule_time", True)
    ]
    assert verify(out, "--sources") == 0
