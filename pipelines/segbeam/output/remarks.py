"""What the accounts say of how the input was read: the things that would otherwise go wrong in silence.

There may be a million accounts, so each function takes one pass and holds none but the first of a kind.
"""

from collections import Counter
from collections.abc import Iterable, Iterator

from segbeam.output.accounts import RangeAccount, add_counts
from segbeam.readers.identify.naming import named_kind
from segbeam.readers.streams.decoding import WEAK_GUESS
from segbeam.wording import plural

FIELDS_NAMED = 20


def failed_members(accounts: Iterable[RangeAccount]) -> dict[str, str]:
    return {source: cause for account in accounts for source, cause in account.failed_members.items()}


def omitted(accounts: Iterable[RangeAccount]) -> dict[str, int]:
    """What extraction left out of the documents' text, by reason."""
    total: dict[str, int] = {}
    for account in accounts:
        add_counts(total, account.omitted)
    return dict(sorted(total.items()))


def guessed_encodings(accounts: Iterable[RangeAccount]) -> dict[str, int]:
    """For each encoding, the number of shards for which it was a guess."""
    return _shards_for_each((name, account.source) for account in accounts for name in account.guessed)


def guessed_formats(accounts: Iterable[RangeAccount]) -> dict[str, int]:
    """For each format, the number of shards whose text was taken for it, with no flag or name to say so."""
    return _shards_for_each((name, a.source) for a in accounts for name in a.guessed_formats)


def _shards_for_each(names_and_sources: Iterable[tuple[str, str]]) -> dict[str, int]:
    """A shard that was read in several ranges counts once."""
    return dict(sorted(Counter(name for name, _ in set(names_and_sources)).items()))


def reading_warnings(accounts: Iterable[RangeAccount]) -> list[str]:
    findings = _Findings()
    for account in accounts:
        findings.add(account)
    return list(findings.warnings())


class _Findings:
    def __init__(self) -> None:
        self._overruled: dict[str, set[str]] = {}  # for each guessed format, the shards named as another
        self._weak_guess: list[str] = []
        self._weakly_guessed: set[str] = set()
        self._missing: set[str] | None = None  # None until a record has text
        self._seen: set[str] = set()
        self._not_kept: set[str] = set()
        self._first_not_kept = ""
        self._repeated_ids = 0
        self._first_repeating: RangeAccount | None = None

    def add(self, account: RangeAccount) -> None:
        if account.guessed_formats and not account.is_archive and named_kind(account.source)[0]:
            self._overruled.setdefault(account.format, set()).add(account.source)
        if account.weak_guess:
            self._weak_guess = self._weak_guess or account.weak_guess
            self._weakly_guessed.add(account.source)
        if account.records_with_text:
            missing = set(account.fields_missing)
            self._missing = missing if self._missing is None else self._missing & missing
            self._seen.update(account.fields_seen)
        if account.fields_not_kept:
            self._not_kept.update(account.fields_not_kept)
            self._first_not_kept = self._first_not_kept or account.source
        if account.repeated_ids:
            self._repeated_ids += account.repeated_ids
            self._first_repeating = self._first_repeating or account

    def warnings(self) -> Iterator[str]:
        for name, sources in sorted(self._overruled.items()):
            yield (
                f"the content overruled the name of {plural(len(sources), 'shard')}, such as {min(sources)}, "
                f"read as {name}. If that is wrong, name the format with --input-format"
            )
        if self._weak_guess:
            source, encoding = self._weak_guess
            count = len(self._weakly_guessed)
            others = f" (the first of {count:,} such shards)" if count > 1 else ""
            yield f"{source}{others}: read as {encoding}, {WEAK_GUESS}"
        seen = sorted(self._seen)[:FIELDS_NAMED]
        instead = f"the records have: {', '.join(seen)}" if seen else "the input has no fields"
        for name in sorted(self._missing or ()):
            yield f"no record has the field {name!r}; {instead}"
        if names := ", ".join(map(repr, sorted(self._not_kept)[:FIELDS_NAMED])):
            yield (
                f"the output has no column for {names}, first met in {self._first_not_kept}. A folder's "
                "columns are fixed by its first run: name the fields beside '*', and pass --overwrite"
            )
        if first := self._first_repeating:
            example = f"such as {first.repeated_id!r} in" if first.repeated_id else "the first in"
            yield (
                f"a doc_id is repeated in {plural(self._repeated_ids, 'document')}, "
                f"{example} {first.source}. "
                "Name a field that is unique with --id-field, "
                "or tell documents apart by source and doc_offset"
            )
