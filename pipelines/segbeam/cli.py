"""The `segbeam` command. It imports only the command that is asked for, so that `split` starts fast."""

import atexit
import codecs
import gc
import os
import sys
import warnings
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stderr, redirect_stdout
from importlib import import_module
from io import RawIOBase, StringIO, TextIOBase
from typing import Any, TextIO

from segbeam.errors import SegbeamError
from segcore import RuleTimeError, SegcoreError
from segcore.base.version import VERSION, kernel_mode

__all__ = ["main"]

_COMMANDS = {
    "run": "split a corpus into Parquet sentences",
    "split": "split one document and print its sentences",
    "segment": "apply an SRX file, with the flags of loomchild's segment",
    "verify": "check an output folder against its manifest",
    "changes": "list the shards that runs added, changed and removed, for an index",
    "report": "write an output folder's HTML report again",
    "export": "print an output folder as text, JSON Lines, CoNLL-U or passages",
    "extract": "print the documents that offsets point into, as JSON Lines",
    "evaluate": "score settings against labelled sentences",
    "train": "learn a model of your own text from labelled sentences",
    "rules": "list the built-in languages, or write one's SRX and FreeLing files",
}

_REPORTING_COMMANDS = ("run", "verify", "report", "train")

_EXAMPLES = """\
examples:
  segbeam run --input 'corpus/*.jsonl.gz' --output sentences
  echo 'Dr. Vale left. We stayed.' | segbeam split
  segbeam export sentences | head

`segbeam COMMAND --help` lists a command's flags.
Exit status: 0 done, 1 failed or incomplete, 2 wrong usage or rules."""


def parse(argv: Sequence[str]) -> Namespace:
    """Parse a whole command line, less the program's name. `execute` on the result runs it.

    A command that sets the default `other_arguments` gets there the flags it does not know.
    """
    parser = ArgumentParser(
        prog="segbeam",
        description="Text shards in, Parquet sentences with stable ids out.",
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"segbeam {VERSION} ({kernel_mode()} kernels)")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, allow_abbrev=False, formatter_class=RawDescriptionHelpFormatter
        )
        if name in argv[:1]:
            module = import_module(f"segbeam.commands.{name}")
            command.description = module.__doc__
            command.set_defaults(execute=module.execute)
            module.configure(command)
    arguments, others = parser.parse_known_args(argv)
    if "other_arguments" in arguments:
        arguments.other_arguments = others
    elif others:
        commands.choices[arguments.command].error(f"unrecognized arguments: {' '.join(others)}")
    return arguments


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status."""
    if argv is None:
        argv = sys.argv[1:]
        # Imports make many objects and no garbage. Searching them is a fifth of a short command.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    output = _Pipe(sys.stdout)
    # Where the output is only a report on the work, a reader that leaves changes neither work nor status.
    is_report = any(name in argv[:1] for name in _REPORTING_COMMANDS)
    stands_in = is_report or not hasattr(sys.stdout, "buffer")
    with redirect_stderr(_Pipe(sys.stderr)), redirect_stdout(output) if stands_in else nullcontext():
        status = _execute(argv, is_report)
        try:
            output.flush()
        except OSError as error:
            return _fail(f"standard output: {error.strerror}", status or 1)
        return status


class _Pipe(TextIOBase):
    """A standard stream that discards what it is given once its reader has gone."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or StringIO()  # None if it was closed from the start
        self.buffer = _Decoded(self._stream)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except BrokenPipeError:
            self._discard()
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except BrokenPipeError:
            self._discard()

    def close(self) -> None:
        """The stream is not ours to close."""

    def fileno(self) -> int:
        return self._stream.fileno()

    def isatty(self) -> bool:
        return self._stream.isatty()

    def _discard(self) -> None:
        # Python would otherwise complain as it flushes at exit.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), self.fileno())


class _Decoded(RawIOBase):
    """Takes the UTF-8 that commands print, for a stream that takes only text, as a notebook's does."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def write(self, data: Any) -> int:
        self._stream.write(self._decoder.decode(data))
        return len(data)


def _execute(argv: Sequence[str], is_report: bool) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: print(f"segbeam: warning: {message}", file=sys.stderr)
            arguments = parse(argv)
            status: int = arguments.execute(arguments)
        return status
    except MemoryError:
        return _fail("out of memory", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 1)
    except SegbeamError as error:
        return _fail(error, error.exit_status)
    except RuleTimeError as error:
        return _fail(error, 1)
    except SegcoreError as error:
        return _fail(error, 2)
    except OSError as error:
        # One with a file's name is a store's connection, and not the reader who has all they want.
        if isinstance(error, BrokenPipeError) and not error.filename and not is_report:
            return 0
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else error, 1)


def _fail(message: object, status: int) -> int:
    print(f"segbeam: error: {message}", file=sys.stderr)
    return status
