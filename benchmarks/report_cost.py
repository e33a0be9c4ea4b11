"""The share of a run's CPU time that goes to progress and the report. It should stay under 5%.

A difference of whole runs would drown in their noise, so this times the functions that do that work.
"""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from synthetic import write_shards

from segbeam.cli import main as segbeam
from segbeam.steps import commit, part_files, progress, splitting

_TARGET = 0.05
_TIMED = [
    (progress.Meter, "advance"),
    (splitting.UnitSplitter, "_count_characters"),
    (part_files, "add_statistics"),
    (commit, "with_leading_examples"),
    (commit, "render"),
]


def timed(function: Callable[..., Any], spent: Counter[str]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        started = time.thread_time_ns()
        result = function(*arguments)
        spent[function.__name__] += time.thread_time_ns() - started
        return result

    return call


def main(megabytes: float = 200) -> int:
    spent: Counter[str] = Counter()
    for owner, name in _TIMED:
        setattr(owner, name, timed(getattr(owner, name), spent))
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        corpus = write_shards(Path(folder, "in"), megabytes, shards=8)
        command = [
            "run",
            f"--input={corpus}",
            f"--output={folder}/out",
            "--workers=1",
            "--overwrite",
            "--quiet",
        ]
        for flags in ([], ["--no-tokens"]):
            spent.clear()
            started = time.process_time_ns()
            if status := segbeam([*command, *flags]):
                return status
            whole = time.process_time_ns() - started
            worst = max(worst, share := spent.total() / whole)
            print(f"{' '.join(['run', *flags])}: {share:.1%} of {whole / 1e9:.2f} s")
            for name, nanoseconds in spent.items():
                print(f"  {name}: {nanoseconds / 1e6:.0f} ms")
    return int(worst >= _TARGET)


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
