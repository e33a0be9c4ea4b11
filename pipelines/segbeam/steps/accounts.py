"""Reads a range for the splitter, and writes what the reader noticed into its account."""

import os
from collections.abc import Iterable, Sequence

from segbeam import storage
from segbeam.output.accounts import Counts, RangeAccount, add_counts
from segbeam.output.remarks import FIELDS_NAMED
from segbeam.plan.job import Job
from segbeam.readers import read_range
from segbeam.readers.identify.naming import ARCHIVES
from segbeam.readers.ranges import ShardRange
from segbeam.readers.records import ReadNotes, Records, ShardError, are_faults


def new_account(shard_range: ShardRange) -> RangeAccount:
    return RangeAccount(
        shard_range.source,
        shard_range.size,
        shard_range.changed,
        shard_range.start,
        shard_range.stop,
        Counts(),
        version=shard_range.version,
    )


def member_account(source: str) -> RangeAccount:
    """It lasts until `add_member`: an archive can have a million members, and the manifest one account."""
    return RangeAccount(source, 0, 0, 0, 0, Counts())


def read_checked(job: Job, shard_range: ShardRange, account: RangeAccount, notes: ReadNotes) -> Records:
    path = shard_range.path
    local = storage.is_local(path)
    try:
        if local:
            before = os.stat(path)
            account.checksum = storage.checksum(path, shard_range.start, shard_range.stop)
        yield from read_range(shard_range, job.batch_reading, storage.open_file, notes)
        if local and (before.st_size != shard_range.size or os.stat(path).st_mtime_ns != before.st_mtime_ns):
            raise ShardError("it changed during the run")
    except OSError as error:
        raise ShardError(f"cannot be read: {error.strerror or error}") from None


def note_reading(job: Job, account: RangeAccount, notes: ReadNotes) -> None:
    account.format = notes.format
    if notes.format in ARCHIVES:
        add_counts(account.left_out, notes.left_out)
        account.exclude = list(job.reading.exclude)
        account.guessed = sorted({*account.guessed, *notes.guessed})  # for the members' names
        return
    add_counts(account.counts.repaired, {"replaced_character": notes.replaced_characters})
    add_counts(account.omitted, notes.omitted)
    account.guessed_formats = [notes.format] if notes.guessed_format else []
    account.encoding = notes.encoding
    account.guessed = sorted(notes.guessed)
    account.weak_guess = [account.source, notes.weak_guess] if notes.weak_guess else []
    account.records_with_text = notes.records_with_text
    account.fields_missing = _names(notes.fields_missing)
    account.fields_not_kept = _names(notes.other_fields)
    if account.fields_missing or not notes.records_with_text:
        account.fields_seen = _names(notes.fields_seen)


def add_member(archive: RangeAccount, member: RangeAccount) -> None:
    counts, more = archive.counts, member.counts
    counts.documents += more.documents
    counts.sentences_found += more.sentences_found
    add_counts(counts.skipped, more.skipped)
    add_counts(counts.rejected, more.rejected)
    add_counts(counts.repaired, more.repaired)
    add_counts(archive.omitted, member.omitted)
    archive.guessed_formats = sorted({*archive.guessed_formats, *member.guessed_formats})
    add_counts(archive.left_out, member.left_out)
    archive.failed_members |= member.failed_members
    archive.guessed = sorted({*archive.guessed, *member.guessed})
    archive.weak_guess = archive.weak_guess or member.weak_guess
    archive.fields_not_kept = _names({*archive.fields_not_kept, *member.fields_not_kept})
    if member.records_with_text:
        missing = archive.fields_missing if archive.records_with_text else member.fields_missing
        archive.fields_missing = [name for name in missing if name in member.fields_missing]
        archive.fields_seen = _names({*archive.fields_seen, *member.fields_seen}) if missing else []
        archive.records_with_text += member.records_with_text


def lack_of_text(job: Job, accounts: Sequence[RangeAccount], notes: ReadNotes | None = None) -> str | None:
    """Why the shard with these accounts fails, if it has records and every one is rejected."""
    if any(account.counts.documents or account.counts.skipped for account in accounts):
        return None
    reasons = Counts.total(account.counts for account in accounts).rejected
    # A document that a rule timed out on did have its text.
    if "rule_time" in reasons or not any(are_faults(reasons, account.format) for account in accounts):
        return None
    notes = notes or ReadNotes()
    fields = _names({name for account in accounts for name in account.fields_seen})
    if fields and not any(account.records_with_text for account in accounts):
        cause = f"no record has the field {job.reading.text_field!r}; its records have: {', '.join(fields)}"
        return f"{cause}. {notes.advice or 'Name the right one with --text-field'}"
    cause = f"every record is bad: {', '.join(sorted(reasons))}"
    return ". ".join(
        filter(None, [cause, notes.advice or (notes.first_fault and f"The first: {notes.first_fault}")])
    )


def _names(names: Iterable[str]) -> list[str]:
    return [name.encode(errors="replace").decode() for name in sorted(names)[:FIELDS_NAMED]]
