"""How well rows are called prose, how many known sentences the clean text holds, and what both cost.

The rules were shaped on every other document of a set, from the first on. "unseen" is the rest, and all of
`answers`. The cost is measured twice: on the command with two workers, and in the CPU time of a process that
has started and warmed up, which is what a long run comes to. It ends 1 if a target is missed. With --no-cost
it takes seconds.
"""

import runpy
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyarrow.parquet as pq
from speed import median_runs
from synthetic import SHARED, gold_corpus, gold_records, run_command

from segbeam.cli import main as segbeam
from segcore import Segmenter, Sentence

SCORES = runpy.run_path(str(SHARED / "gold/score_documents.py"))
BOTH = ["--kinds", "--clean-text"]
Figure = tuple[str, float, bool]  # its name, its per cent, and whether that meets the target


def rows_of(text: str) -> list[Sentence]:
    return Segmenter().session(tokens=False, kinds=True, clean_text=True).flush(text)


def run(corpus: Path, output: Path, *flags: str) -> float:
    started = time.process_time()
    assert not segbeam(
        ["run", f"--input={corpus}", f"--output={output}", "--workers=1", "--overwrite", "--quiet", *flags]
    )
    return time.process_time() - started


def markdown() -> Iterator[Figure]:
    for name, step in ("rust_book", 2), ("d2l", 2), ("answers", 1):
        unseen = gold_records(f"documents/{name}.jsonl")[step - 1 :: step]
        right, kept = SCORES["prose"](
            unseen, lambda d: [(r.start, r.end, r.kind) for r in rows_of(d["text"])]
        )
        yield f"{name}, unseen: rows called prose that are", right, right >= 98
        yield f"{name}, unseen: prose kept", kept, kept >= 97


def papers(scratch: Path) -> Iterator[Figure]:
    run(SHARED / "gold/documents/papers", scratch / "papers", "--no-tokens", *BOTH)
    of_files = defaultdict(list)
    for row in pq.read_table(scratch / "papers").to_pylist():
        of_files[Path(row["source"]).stem].append(row["clean_text"])
    records = gold_records("documents/papers.jsonl")
    for name, texts in {
        "pymupdf": lambda paper: [row.clean_text for row in rows_of(paper["pymupdf"])],
        "PDF files": lambda paper: of_files[paper["id"]],
    }.items():
        for which, some in ("all", records), ("unseen", records[1::2]):
            found = SCORES["found"](some, texts, SCORES["words"])
            yield f"{name}, {which}: sentences word for word", found, found >= 90


def costs(scratch: Path) -> Iterator[Figure]:
    small, large = gold_corpus(scratch, 44, shards=4), gold_corpus(scratch, 300)
    for name, flags in ("with tokens", []), ("without tokens", ["--no-tokens"]):
        commands = (partial(_command, large, [*flags, *more]) for more in ([], BOTH))
        whole = [seconds for seconds, _ in median_runs(5, *commands)]
        pairs = [[run(small, scratch / "out", *flags, *more) for more in ([], BOTH)] for _ in range(5)]
        for how, (plain, annotated) in ("300 MB", whole), ("warm", map(min, zip(*pairs, strict=True))):
            share = 100 * (annotated / plain - 1)
            yield f"cost {name}, {how}, on {plain:.2f} s", share, share <= 25


def _command(corpus: Path, flags: list[str], output: Path) -> list[str]:
    return run_command(corpus, output, *flags)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        figures = [*markdown(), *papers(scratch), *([] if "--no-cost" in sys.argv else costs(scratch))]
    for name, value, is_met in figures:
        print(f"{name:52}{value:6.1f}%{'' if is_met else '  missed'}")
    return int(not all(is_met for _, _, is_met in figures))


if __name__ == "__main__":
    sys.exit(main())
