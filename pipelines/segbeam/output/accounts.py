"""The books of a run: what became of the records of each range of each shard."""

from collections.abc import Container, Iterable

from msgspec import Struct, field

from segbeam.readers.identify.naming import ARCHIVES


class Counts(Struct):
    """The books. Each record is a document, skipped or rejected; each sentence is a row or dropped."""

    documents: int = 0
    sentences: int = 0  # the rows written
    sentences_found: int = 0
    characters: int = 0  # in the rows written
    bytes: int = 0  # of input, as stored
    skipped: dict[str, int] = field(default_factory=dict)
    rejected: dict[str, int] = field(default_factory=dict)
    dropped: dict[str, int] = field(default_factory=dict)
    repaired: dict[str, int] = field(default_factory=dict)

    @classmethod
    def total(cls, many: Iterable["Counts"]) -> "Counts":
        total = cls()
        for counts in many:
            for name in cls.__struct_fields__:
                value = getattr(counts, name)
                if isinstance(value, dict):
                    add_counts(getattr(total, name), value)
                else:
                    setattr(total, name, getattr(total, name) + value)
        return total


def add_counts(total: dict[str, int], more: dict[str, int]) -> None:
    for name, count in more.items():
        if count:
            total[name] = total.get(name, 0) + count


class RangeAccount(Struct, omit_defaults=True):
    """What became of the records of one shard that start in its stored bytes [start, stop)."""

    source: str
    size: int
    changed: int  # the shard's storage.Entry.changed
    start: int
    stop: int
    counts: Counts
    version: str = ""  # the shard's storage.Entry.version
    checksum: str = ""  # of those bytes, for a local shard
    format: str = ""
    encoding: str = ""
    records_with_text: int = 0
    fields_seen: list[str] = field(default_factory=list)
    guessed: list[str] = field(default_factory=list)  # encodings
    weak_guess: list[str] = field(default_factory=list)  # a file and its encoding, guessed from few bytes
    guessed_formats: list[str] = field(default_factory=list)  # that the text chose, and no flag or name
    # What pages, PDFs and messages hold beside their documents' text, such as boilerplate or attachments.
    omitted: dict[str, int] = field(default_factory=dict)
    fields_missing: list[str] = field(default_factory=list)  # named by a flag, and in no record
    fields_not_kept: list[str] = field(default_factory=list)  # that came too late for --keep-fields '*'
    repeated_ids: int = 0  # documents whose id an earlier one of the part has
    repeated_id: str = ""  # the first of those
    # Of an archive: why each bad member failed, those left out by reason, and the --exclude it was read with.
    failed_members: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, int] = field(default_factory=dict)
    exclude: list[str] = field(default_factory=list)
    error: str = ""  # never in a manifest: the commit moves such a shard to `failed`

    @property
    def hashed(self) -> int:
        """Under --dedup, the sentences that passed the filters."""
        return self.counts.sentences + self.counts.dropped.get("duplicate", 0)

    @property
    def is_archive(self) -> bool:
        """Its rows and rejects then have their members' sources, which start with its own and a slash."""
        return self.format in ARCHIVES


def shard_of(source: str, archives: Container[str]) -> str:
    """The one of `archives` that has this member, or else `source` itself."""
    path = source
    while archives and (path := path.rpartition("/")[0]):
        if path in archives:
            return path
    return source
