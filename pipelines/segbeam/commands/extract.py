"""Print the documents that sentences' offsets point into, as JSON Lines of doc_id, source and text.

Give it the input and the reading flags of the run.

examples:
  segbeam extract --input papers > documents.jsonl
  segbeam extract --input 'crawl/*.warc.gz' --main-text fast

Flags that are not listed here go to Beam's filesystems, as --s3_endpoint_url does."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import nullcontext
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile

from segbeam import storage
from segbeam.commands.reading_options import add_input_options, add_reading_options, read_options_from
from segbeam.errors import UsageError
from segbeam.export.printing import as_json
from segbeam.plan.matching import match_inputs
from segbeam.plan.roots import given_root, named_below
from segbeam.plan.selection import select
from segbeam.readers import check_options, read_range
from segbeam.readers.ranges import ShardRange
from segbeam.readers.records import (
    ArchiveError,
    Document,
    Member,
    ReadNotes,
    ReadOptions,
    Records,
    Reject,
    ShardError,
    are_faults,
)
from segbeam.readers.streams.decoding import decoding_warnings
from segbeam.runners.beam_setup import beam_loaded, pipeline_options
from segbeam.wording import by_reason, plural, printable

_HELD_BYTES = 16 << 20
_NO_OUTPUT = os.devnull  # the folder that matching leaves out
_LINE_END = '"}\n'


def configure(parser: ArgumentParser) -> None:
    parser.set_defaults(other_arguments=[])
    add_input_options(parser)
    add_reading_options(parser)


def execute(arguments: Namespace) -> int:
    if not all(arguments.input):
        raise UsageError("--input cannot be empty")
    options = read_options_from(arguments)
    check_options(options)
    needs_beam = arguments.other_arguments or not all(map(storage.is_local, arguments.input))
    with beam_loaded(arguments.other_arguments) if needs_beam else nullcontext():
        if needs_beam:
            pipeline_options(arguments.other_arguments, [f"--{n.replace('_', '-')}" for n in vars(arguments)])
        printer = _Printer()
        for shard in _shards(arguments, options):
            notes = ReadNotes()
            printer.print(shard.source, read_range(shard, options, storage.open_file, notes), notes)
    if rejected := printer.rejected:
        message = f"{plural(rejected.total(), 'record')} rejected ({by_reason(rejected)})"
        print(f"segbeam: warning: {message}", file=sys.stderr)
    return 1 if printer.has_failed else 0


def _shards(arguments: Namespace, options: ReadOptions) -> list[ShardRange]:
    shards = match_inputs(arguments.input, _NO_OUTPUT)
    if arguments.input_root:
        shards = named_below(given_root(arguments.input_root, shards), shards)
    return select(arguments.input, shards, options.exclude, set()).shards


class _Printer:
    def __init__(self) -> None:
        self.rejected: Counter[str] = Counter()
        self.has_failed = False

    def print(self, source: str, records: Records, notes: ReadNotes, is_member: bool = False) -> None:
        """A shard or member that fails is named, and the others are printed all the same."""
        try:
            self._print_records(source, records, notes)
        except ShardError as error:
            if is_member and isinstance(error, ArchiveError):
                raise
            self.has_failed = True
            print(f"segbeam: error: {printable(f'{source}: {error}')}", file=sys.stderr)

    def _print_records(self, source: str, records: Records, notes: ReadNotes) -> None:
        reasons: Counter[str] = Counter()
        has_text, first_fault = False, ""
        for record in records:
            if isinstance(record, Member):
                self.print(record.source, record.records, record.notes, is_member=True)
            elif isinstance(record, Reject):
                reasons[record.reason] += 1
                first_fault = first_fault or record.detail
            else:
                has_text = True
                if isinstance(record, Document):
                    _print_document(source, record)
        if not has_text and are_faults(reasons, notes.format):
            raise ShardError(f"every record is bad. {notes.advice or f'The first: {first_fault}'}")
        self.rejected += reasons
        for message in decoding_warnings(notes):
            print(f"segbeam: warning: {printable(f'{source}: {message}')}", file=sys.stderr)


def _print_document(source: str, document: Document) -> None:
    """A blank one has no sentences, and is left out."""
    row = {"doc_id": document.doc_id, "source": source}
    if isinstance(document.text, str):
        if document.text.strip():
            sys.stdout.buffer.write(as_json(row | {"text": document.text}).encode())
        return
    # A long text may fail half way, and must not leave half a line.
    with SpooledTemporaryFile(_HELD_BYTES) as line:
        line.write(as_json(row | {"text": ""}).removesuffix(_LINE_END).encode())
        is_blank = True
        for piece in document.text:
            is_blank = is_blank and not piece.strip()
            line.write(as_json({"": piece}).removeprefix('{"": "').removesuffix(_LINE_END).encode())
        if not is_blank:
            line.write(_LINE_END.encode())
            line.seek(0)
            copyfileobj(line, sys.stdout.buffer)
