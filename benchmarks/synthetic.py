"""Seeded corpora and timed commands, for the benchmarks."""

import json
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

SEGBEAM = [sys.executable, "-m", "segbeam"]
SHARED = Path(__file__).resolve().parents[2] / "shared"
# A process starts with its parent's peak of memory, so a small one runs the command.
_TIMER = """
import os, sys, time
started = time.monotonic()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.monotonic() - started, status, usage.ru_maxrss)
"""


def documents(seed: int) -> Iterator[str]:
    """About 4 KB each. One sentence in twenty comes from a small stock, so some repeat."""
    chance = random.Random(seed)
    words = ["".join(chance.choices("etaoinshrdlucmfw", k=chance.randint(2, 8))) for _ in range(5000)]
    while True:
        sentences = [
            f"See page {chance.randrange(1000)} for more."
            if chance.random() < 0.05
            else " ".join(chance.choices(words, k=chance.randint(5, 30))).capitalize() + "."
            for _ in range(40)
        ]
        yield " ".join(sentences[:20]) + "\n\n" + " ".join(sentences[20:])


def write_shards(folder: Path, megabytes: float, shards: int) -> Path:
    folder.mkdir(parents=True)
    texts = documents(1)
    for shard in range(shards):
        with open(folder / f"{shard:03}.jsonl", "wb") as file:
            while file.tell() < megabytes * 1e6 / shards:
                file.write(json.dumps({"text": next(texts)}).encode() + b"\n")
    return folder


def sparse_shards(folder: Path, count: int, size: int) -> None:
    """Files that take no room, named so that they cannot be cut into ranges."""
    for number in range(count):
        if number % 1000 == 0:
            (folder / f"{number // 1000:04}").mkdir(parents=True)
        with open(f"{folder}/{number // 1000:04}/{number:07}.jsonl.gz", "wb") as file:
            file.truncate(size)


def gold_corpus(parent: Path, megabytes: int, shards: int = 16, script: str = "make_real_corpus.py") -> Path:
    """About 11 MB of web pages, books and labelled documents with their own line breaks, over and over."""
    path, folder = SHARED / "gold" / script, parent / f"{script}-{megabytes}"
    if not path.exists():
        sys.exit(f"this benchmark needs {path}")
    subprocess.run([sys.executable, path, folder, str(megabytes), str(shards)], check=True)
    return folder


def gold_records(name: str) -> list[dict]:
    with open(SHARED / "gold" / name, encoding="utf-8", newline="\n") as lines:
        return [json.loads(line) for line in lines]


def run_command(corpus: Path, output: Path, *flags: str) -> list[str]:
    return [*SEGBEAM, "run", f"--input={corpus}", f"--output={output}", "--workers=2", "--quiet", *flags]


def timed_run(corpus: Path, output: Path, *flags: str) -> tuple[float, float]:
    return timed(run_command(corpus, output, *flags))


def timed(command: list[str]) -> tuple[float, float]:
    """Whole-process seconds, and the peak megabytes of its largest process."""
    *_, seconds, status, max_rss = subprocess.check_output([sys.executable, "-c", _TIMER, *command]).split()
    if int(status):
        sys.exit(f"failed: {' '.join(command)}")
    return float(seconds), megabytes_of(int(max_rss))


def megabytes_of(max_rss: int) -> float:
    return max_rss / 1e6 * (1 if sys.platform == "darwin" else 1024)
