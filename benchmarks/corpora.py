"""The shapes of corpus that the job is timed on, made of real text. Each is written once, below `parent`."""

import gzip
import json
from itertools import cycle
from pathlib import Path

import pyarrow.json
import pyarrow.parquet as pq
from documents import RECORD, RESPONSE, pages
from synthetic import gold_corpus, gold_records

_SHARDS = 16


def short_records(parent: Path, megabytes: int) -> Path:
    """The lines of 60 to 400 characters of the web pages, over and over."""
    if not (folder := parent / f"short-{megabytes}").exists():
        folder.mkdir()
        lines = (line for page in gold_records("web/pages.jsonl") for line in page["text"].split("\n"))
        texts = cycle(line for line in lines if 60 <= len(line) <= 400)
        for shard in range(_SHARDS):
            with open(folder / f"{shard:03}.jsonl", "wb") as file:
                while (size := file.tell()) < megabytes * 1e6 / _SHARDS:
                    record = {"id": f"{shard}-{size}", "text": next(texts)}
                    file.write(json.dumps(record, ensure_ascii=False).encode() + b"\n")
    return folder


def long_documents(parent: Path, megabytes: int) -> Path:
    folder = parent / f"make_real_corpus.py-{megabytes}"
    return folder if folder.exists() else gold_corpus(parent, megabytes, _SHARDS)


def crawl(parent: Path, megabytes: int) -> Path:
    """So many megabytes of HTML, as .warc.gz."""
    if not (folder := parent / f"crawl-{megabytes}").exists():
        folder.mkdir()
        bodies = [RESPONSE + page["html"].encode() for page in pages()]
        supply = enumerate(cycle(bodies))
        for shard in range(_SHARDS):
            with open(folder / f"{shard:03}.warc.gz", "wb") as file:
                written = 0
                while written < megabytes * 1e6 / _SHARDS:
                    number, body = next(supply)
                    written += len(body)
                    file.write(gzip.compress(RECORD % (number, len(body), body), 6))
    return folder


def saved_as(corpus: Path, kind: str) -> Path:
    """A corpus of JSON Lines, as `parquet` or `gzip`."""
    if not (folder := corpus.with_name(f"{corpus.name}-{kind}")).exists():
        folder.mkdir()
        for shard in corpus.iterdir():
            if kind == "gzip":
                (folder / f"{shard.name}.gz").write_bytes(gzip.compress(shard.read_bytes(), 6))
            else:
                table = pyarrow.json.read_json(shard, pyarrow.json.ReadOptions(block_size=16 << 20))
                pq.write_table(table, folder / f"{shard.stem}.parquet")
    return folder
