"""What the readers take and give. A format turns a range of one shard into these records."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from segbeam.errors import SegbeamError

if TYPE_CHECKING:
    import pyarrow as pa

# Ends a block of extracted text. It is one character, as a line feed is, but no sentence runs over it.
BLOCK_END = "\u2029"


class KeptField(NamedTuple):
    """A field of the records, and its column in the output."""

    field: str
    column: str
    type: str | None = None  # as `fields/types.py` spells it; None if neither a shard nor the user gave one

    @property
    def is_text(self) -> bool:
        return self.type in (None, "string")


@dataclass(frozen=True)
class ReadOptions:
    """Everything that decides which documents a shard holds. None means "detect it"."""

    input_format: str | None = None
    compression: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    doc_unit: str = "file"
    text_field: str = "text"
    id_field: str = "id"
    lang_field: str | None = None
    keep_fields: tuple[str, ...] = ()  # by the names of their columns in the output
    renamed_fields: tuple[tuple[str, str], ...] = ()  # a kept field, and its column
    quoting: str | None = None
    columns: tuple[str, ...] = ()  # of tables that have no header row
    exclude: tuple[str, ...] = ()
    id_named: bool = False  # whether the user asked for `id_field`, and so is warned if it is missing
    keep_all: bool = False
    keep_types: bool = False
    field_types: tuple[tuple[str, str], ...] = ()  # a kept field, and the type that the user named
    # What `keep_all` and `keep_types` came to when the folder was started: each KeptField, as a plain tuple.
    found_fields: tuple[tuple[str, str, str | None], ...] | None = None
    doc_ids: str = "place"  # what names a record that has no id
    main_text: str | None = None
    mark_kinds: bool = False  # whether to fill in `Document.kinds`
    in_batches: bool = False  # whether a format that can may give `Documents`

    @classmethod
    def described(cls, settings: dict[str, Any]) -> "ReadOptions":
        """From a manifest's settings."""
        return cls(**{each.name: settings[each.name] for each in fields(cls) if each.name in settings})

    @property
    def kept(self) -> list[KeptField]:
        """In the order of their columns."""
        if self.found_fields is not None:
            return [KeptField(*found) for found in self.found_fields]
        renamed, types = {column: name for name, column in self.renamed_fields}, dict(self.field_types)
        names = [renamed.get(column, column) for column in self.keep_fields]
        return [KeptField(n, column, types.get(n)) for n, column in zip(names, self.keep_fields, strict=True)]

    def describe(self) -> dict[str, Any]:
        """The settings that a folder keeps to. The others may change from one run to the next."""
        unstored = ("exclude", "id_named", "mark_kinds", "in_batches")
        return {name: value for name, value in asdict(self).items() if name not in unstored}


@dataclass(slots=True)
class Document:
    """One record. A long plain text comes as pieces, to be read before the next record is asked for."""

    doc_id: str
    offset: int
    text: str | Iterable[str]
    lang: str | None = None
    # For each kept field: None, text (anything but a string as JSON), or else an Arrow array of one value.
    kept: tuple[Any, ...] = ()
    # Under `mark_kinds`, what the markup says of the text: sorted, disjoint (start, end, kind) spans in code
    # points. A kind is prose, heading, code, table or other. Of the text outside them, nothing is known.
    kinds: Sequence[tuple[int, int, str]] = ()


@dataclass(slots=True)
class Documents:
    """Short documents that follow one another, as columns. Those that no document has are None."""

    doc_ids: "pa.StringArray"
    offsets: Sequence[int]
    texts: Sequence[str]
    langs: Sequence[str | None] | None = None
    kept: Sequence[Sequence[Any]] | None = None  # a column for each kept field
    kinds: Sequence[Sequence[tuple[int, int, str]]] | None = None

    @classmethod
    def of(cls, documents: Sequence[Document]) -> "Documents":
        import pyarrow as pa  # slow to import

        ids, offsets, texts, langs, kept, kinds = zip(*map(_FIELDS, documents), strict=True)
        no_fields = (None,) * max(map(len, kept))  # as in plain text
        columns = list(zip(*(values or no_fields for values in kept), strict=True)) if no_fields else None
        ids = pa.array(ids, pa.string())
        return cls(ids, offsets, texts, langs if any(langs) else None, columns, kinds if any(kinds) else None)

    def at(self, index: int) -> Document:
        return Document(
            self.doc_ids[index].as_py(),
            self.offsets[index],
            self.texts[index],
            self.langs[index] if self.langs else None,
            tuple(column[index] for column in self.kept or ()),
            self.kinds[index] if self.kinds else (),
        )


_FIELDS = attrgetter("doc_id", "offset", "text", "lang", "kept", "kinds")


@dataclass(slots=True)
class Reject:
    """A record that cannot be used. `reason` is a short fixed name to count by, `detail` a sentence."""

    offset: int
    reason: str
    detail: str
    data: bytes


def are_faults(reasons: Iterable[str], format_name: str) -> bool:
    """Whether rejects for these reasons show damage. A sound crawl may hold only redirects or pictures."""
    harmless = ("http_status", "not_text") if format_name in ("warc", "wet", "arc") else ()
    return any(reason not in harmless for reason in reasons)


@dataclass(slots=True)
class Skipped:
    """A sound record that holds no text to split. It is only counted, under `reason`."""

    reason: str


@dataclass
class ReadNotes:
    """What a reader noticed in one range, updated as it goes."""

    format: str = ""
    encoding: str = ""
    stored_bytes_read: int = 0  # for progress: compressed bytes, where the shard is compressed
    replaced_characters: int = 0
    records_with_text: int = 0
    fields_seen: set[str] = field(default_factory=set)  # of records that lack a wanted field
    fields_missing: set[str] = field(default_factory=set)  # wanted, and in no record so far
    other_fields: dict[str, None] = field(default_factory=dict)  # under `keep_all`, those with no column
    column_types: dict[str, Any] = field(default_factory=dict)  # under `keep_types`, Arrow's, by field
    advice: str = ""  # how to save the shard, should all of its records be rejected
    first_fault: str = ""  # the detail of the first reject
    guessed: set[str] = field(default_factory=set)  # encodings
    weak_guess: str = ""  # one of those, if it rests on too few bytes
    guessed_format: bool = False  # whether the text chose the format, and neither a flag nor the name
    left_out: dict[str, int] = field(default_factory=dict)  # an archive's members, by reason
    omitted: Counter[str] = field(default_factory=Counter)  # what records hold beside their extracted text


@dataclass
class Member:
    """A file in an archive. Its records are to be read before the next member is asked for.

    A ShardError from them fails this member alone, unless it is an ArchiveError.
    """

    source: str
    notes: ReadNotes
    records: "Records"


Records = Iterator[Document | Documents | Reject | Skipped | Member]


class Unusable(Exception):
    """A record that is to be rejected."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(reason, detail)
        self.reason = reason
        self.detail = detail


class ShardError(SegbeamError):
    """The shard as a whole is unusable, so none of its rows may land. The message gives place and cause."""


class Truncated(ShardError):
    """Compressed data breaks off. What came before the break is sound."""


class ArchiveError(ShardError):
    """An archive is damaged or over a limit, so the members that came before are void too."""
