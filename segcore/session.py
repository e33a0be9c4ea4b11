"""One document on its way through a Segmenter. A kernel, for the sake of short documents."""

from collections.abc import Iterable, Sequence
from typing import Self

from segcore.base.errors import SessionError
from segcore.base.lock import ENGINE_LOCK
from segcore.base.results import Decision, Sentence
from segcore.base.settings import Settings
from segcore.base.whole_text import plain_str
from segcore.columns import SentenceColumns
from segcore.lines.known_kinds import KnownKinds
from segcore.splitting.collectors import Collector, Sentences
from segcore.splitting.engines import Engines
from segcore.splitting.numbering import Numbering
from segcore.splitting.walker import Walker

__all__ = ["Session"]


class Session:
    """Made by `Segmenter.session`. How the text is cut into chunks changes nothing.

    It holds back the unfinished paragraph, or about 2,500 characters and a sentence if that is less. That
    becomes 20,000 while it detects languages, and a million with the user's own rules.
    """

    def __init__(
        self,
        settings: Settings,
        engines: Engines,
        lang: str,
        tokens: bool,
        decisions: list[Decision] | None = None,
        kinds: bool = False,
        clean_text: bool = False,
        known_kinds: Iterable[tuple[int, int, str]] = (),
    ) -> None:
        self._engines = engines
        self._lang = self._detected = str(lang)
        self._tokens, self._kinds, self._clean_text = tokens, kinds, clean_text
        self._known_kinds = KnownKinds(known_kinds) if known_kinds else None
        self._numbering = Numbering(settings.newlines, decisions)
        self._walker: Walker | None = None
        self._closed = False

    @property
    def lang(self) -> str:
        """As given, or that of most of the prose so far. It is "auto" only before the first sentence."""
        return self._detected

    @property
    def cut_sentences(self) -> int:
        """How many sentences were cut at the limit on their length."""
        return self._numbering.cut_sentences

    def feed(self, chunk: str) -> list[Sentence]:
        """Add text, and return the sentences that are now certain."""
        self._write(collector := Sentences(self._tokens, self._kinds, self._clean_text), chunk, False)
        return collector.sentences

    def flush(self, last_chunk: str = "") -> list[Sentence]:
        """End the text, and return the rest. Ids and offsets go on from here if more is fed."""
        self._write(collector := Sentences(self._tokens, self._kinds, self._clean_text), last_chunk, True)
        return collector.sentences

    def feed_into(self, columns: SentenceColumns, chunk: str) -> int:
        """As `feed`, but add rows to `columns` and return their number."""
        return self._write(columns, chunk, False)

    def flush_into(self, columns: SentenceColumns, last_chunk: str = "") -> int:
        """As `flush`, but add rows to `columns` and return their number."""
        return self._write(columns, last_chunk, True)

    def close(self) -> None:
        """Refuse further text. What was not flushed is dropped."""
        self._closed = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._closed = True

    def _write(self, collector: Collector, chunk: str, final: bool) -> int:
        if collector is None:  # a compiled kernel would crash on it
            raise TypeError("columns must be a SentenceColumns, not None")
        if collector.wants_kinds > self._kinds or collector.wants_clean_text > self._clean_text:
            raise SessionError("columns with `kinds` or `clean_text` need a session opened with the same")
        if self._closed:
            raise SessionError("this session is closed; open another with Segmenter.session()")
        if not isinstance(chunk, str):
            raise TypeError(f"text must be a str, not {type(chunk).__name__}")
        chunk = plain_str(chunk)
        with ENGINE_LOCK:
            self._closed = True  # and it stays so if the text is left half read
            before = self._numbering.found.sentence_id
            self._walk(collector, chunk, final)
            self._closed = False
        return self._numbering.found.sentence_id - before

    def _walk(self, collector: Collector, chunk: str, final: bool) -> None:
        walker = self._walker
        if walker is None:
            walker = self._walker = self._engines.take_walker()
            walker.begin(self._numbering, self._lang)
            if self._kinds or self._clean_text:
                walker.annotate(self._clean_text, self._known_kinds)
        walker.feed(chunk, final, collector)
        if self._lang == "auto":
            self._detected = walker.languages.overall()
        if final:
            self._walker = None
            self._engines.spare_walker = walker


def run_whole(session: Session, text: str, collector: Collector) -> None:
    """For the Segmenter's one-call methods."""
    session._write(collector, text, True)


def run_each(
    session: Session,
    texts: Sequence[str],
    langs: Sequence[str | None] | None,
    known_kinds: Sequence[Iterable[tuple[int, int, str]]] | None,
    collector: Collector,
    counts: list[int],
) -> None:
    """Split each text as a document of its own, with one session that is started afresh for each.

    Each text's number of rows is added to `counts`, and the texts that it already has are passed over. So
    after a RuleTimeError the caller knows which text failed, and can go on after it. The texts come from a
    reader, and so need no `plain_str`.
    """
    numbering, engines = session._numbering, session._engines
    with ENGINE_LOCK:
        walker = engines.take_walker()
        for index in range(len(counts), len(texts)):
            numbering.restart()
            walker.begin(numbering, (langs[index] if langs else None) or session._lang)
            if session._kinds or session._clean_text:
                known = known_kinds and known_kinds[index]
                walker.annotate(session._clean_text, KnownKinds(known) if known else None)
            walker.feed(texts[index], True, collector)
            counts.append(numbering.found.sentence_id)
        engines.spare_walker = walker
