"""Makes a part's files appear, with a receipt.

A runner may make two attempts at a unit at once, and the spare one may end at any time. So a name always
stands for the same bytes, and no attempt deletes a file that the manifest may list.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import chain, islice
from typing import Self

import msgspec
import pyarrow as pa

from segbeam import storage
from segbeam.output.folder import Receipt, receipt_name
from segbeam.output.parquet import PartWriter
from segbeam.output.parts import HASH_BYTES, FurtherFile, Part, StoredFile
from segbeam.output.schema import schema_for
from segbeam.plan.job import Job
from segbeam.plan.resume import is_intact
from segbeam.steps.batches import Batch
from segbeam.steps.dedup_keys import batch_hashes
from segbeam.steps.statistics import add_statistics

# Only a shard that cannot be cut into ranges gives more. S3 takes no object over 84 GB in our pieces.
_MOST_FILE_BYTES = 1 << 30
_BLOCK_BYTES = 4 << 20
_FEW_ROWS = 4  # for a document


class PartFiles:
    """One attempt at the files of `part`, which it fills in. The last file waits for `publish`."""

    last: storage.NewFile

    def __init__(self, job: Job, part: Part) -> None:
        self._job, self._folder, self._part = job, job.folder, part
        self._open_files = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """An attempt that outlives its job takes away what it wrote, unless the manifest lists that."""
        self._open_files.close()
        folder, part = self._folder, self._part
        claim = folder.claim()
        if (claim is None or claim.closing) and (manifest := folder.manifest(check_parts=False)):
            if part.id not in manifest.parts.by_id():
                folder.delete([*part.files(), part.rejects_name])
            folder.delete([receipt_name(part.id)])
            folder.remove_empty_folders()

    def write_hashes(self, batches: Iterator[Batch]) -> None:
        self._begin(self._part.hashes_name)
        for batch in batches:
            self.last.write(batch_hashes(self._job, batch.arrays))
        self._part.hashes = _finished_hashes(self.last)

    def write_rows(self, batches: Iterator[Batch], before_publishing: Callable[[], None]) -> None:
        part = self._part
        self._begin(part.data_name)
        _, rest = self._fill(batches)
        part.data = StoredFile(self.last.size, self.last.checksum())
        while rest:
            before_publishing()
            self.last.publish()
            self._begin(part.further_name(len(part.more_data)))
            rows, rest = self._fill(rest)
            part.more_data += (FurtherFile(self.last.size, self.last.checksum(), rows),)

    def _begin(self, name: str) -> None:
        self.last = self._open_files.enter_context(self._folder.create(name))

    def _fill(self, batches: Iterator[Batch]) -> tuple[int, Iterator[Batch] | None]:
        """Returns the number of rows written, and the batches that did not fit."""
        settings, written = self._job.description, 0
        schema = schema_for(settings)
        are_short, batches = _have_short_documents(batches)
        with PartWriter(self.last, schema, settings, self._part.fingerprint, are_short) as writer:
            for batch in batches:
                if written and self.last.size >= _MOST_FILE_BYTES:
                    return written, chain([batch], batches)
                rows = pa.record_batch([batch.arrays[name] for name in schema.names], schema.names)
                add_statistics(self._part.statistics, rows)
                writer.write(rows)
                written += rows.num_rows
        return written, None

    def rename(self, part_id: str) -> bool:
        """Returns whether it could be done. An upload, or a file that has appeared, keeps its name."""
        part = self._part
        if part_id != part.id:
            if part.more_data or not storage.is_local(self._folder.path):
                return False
            part.id = part_id
            self.last.path = self._folder.at(part.data_name if part.data else part.hashes_name)
        return True

    def copy_hashes(self, source: Part, is_wanted: list[bool]) -> None:
        """Those of the wanted ones among the sound accounts of `source`."""
        folder = self._folder
        with (
            storage.open_file(folder.at(source.hashes_name)) as old,
            folder.create(self._part.hashes_name) as new,
        ):
            for account, wanted in zip(source.sound_accounts, is_wanted, strict=True):
                size = account.hashed * HASH_BYTES
                for start in range(0, size, _BLOCK_BYTES):
                    block = old.read(min(_BLOCK_BYTES, size - start))
                    if wanted:
                        new.write(block)
            self._part.hashes = _finished_hashes(new)
            new.publish()

    def publish(self) -> Part:
        job, folder, part = self._job, self._folder, self._part
        claim = folder.check_claim(job.run)
        receipt = msgspec.json.encode(Receipt(job.run, job.digest, part, claim.input_root))
        if storage.is_local(folder.path):
            # A checksum shows whether the file came. The other way round, a kill would leave it unknown.
            folder.write(receipt_name(part.id), receipt)
            self.last.publish()
        else:
            self.last.publish()
            folder.write(receipt_name(part.id), receipt)
        return part.without_examples()


def _have_short_documents(batches: Iterator[Batch]) -> tuple[bool, Iterator[Batch]]:
    """By the first of them, and the batches with none consumed."""
    first = list(islice(batches, 1))
    ids = [batch.arrays["doc_id"] for batch in first]
    return any(len(each) <= _FEW_ROWS * len(each.dictionary) for each in ids), chain(first, batches)


def _finished_hashes(file: storage.NewFile) -> StoredFile:
    if not file.size:
        file.write(b"\n")  # Beam cannot write an empty object to S3
    return StoredFile(file.size, file.checksum())


def written_already(job: Job, part_id: str) -> Part | None:
    """What another attempt in this run has written, so that a restarted job does not pay for a unit twice."""
    folder = job.folder
    receipt = folder.receipt(part_id)
    if receipt is None or receipt.run != job.run:
        return None
    try:
        for name, file in receipt.part.files().items():
            with storage.open_file(folder.at(name)) as opened:
                opened.read(1)
            if not is_intact(folder.at(name), file):
                return None
    except FileNotFoundError:
        return None
    return receipt.part
