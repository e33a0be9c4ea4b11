"""Gives each sentence of a document its kind and its clean text. A kernel.

Sentences are noted as they are found, and annotated many at a time. Taking turns with the splitter for each
one would cost twice as much, since the code of the two does not fit in the processor's cache together.
"""

from segcore.base.kind_codes import CODE, LOOKAHEAD, UNDECIDED
from segcore.base.offsets import Offsets
from segcore.base.raw_text import list_untidy
from segcore.lines.known_kinds import KnownKinds
from segcore.lines.line_roles import LineRoles
from segcore.lines.row_kinds import RowKinds
from segcore.splitting.collectors import Collector, Found
from segcore.text.clean_text import Cleaner
from segcore.text.untidy_characters import untidy_table


class Annotator:
    """LOOKAHEAD characters must follow each sentence in memory, unless the document ends sooner."""

    def __init__(self) -> None:
        self._table = untidy_table()
        self._noted, self._untidy = Offsets(), Offsets()
        self._lines = LineRoles()
        self._kinds = RowKinds(self._lines)
        self._cleaner = Cleaner()

    def begin(self, offset: int, cleans: bool, known_kinds: KnownKinds | None) -> None:
        """`offset` is where the text starts in the document, which is later than 0 after a flush."""
        self._cleans, self._known_kinds = cleans, known_kinds
        self._noted.size = 0
        self._passed = offset
        self._lines.restart()
        self._kinds.restart()
        self._cleaner.restart()

    def note(self, found: Found) -> None:
        self._noted.add_span(found.start, found.end)

    def catch_up(self, found: Found, stop: int, collector: Collector) -> None:
        """Annotate the noted sentences, and pass the white space up to `stop`.

        Call this before `found` changes its language, or drops any of its text.
        """
        text, lines, cleaner, untidy, noted = (
            found.text,
            self._lines,
            self._cleaner,
            self._untidy,
            self._noted,
        )
        position = self._passed - found.offset
        cleaner.look_at(text, found.lang)
        self._kinds.look_at(text)
        for index in range(0, noted.size, 2):
            start, end = noted.items[index], noted.items[index + 1]
            limit = min(len(text), end + LOOKAHEAD)
            lines.pass_white_space(text, position, start)
            list_untidy(text, start, end, self._table, untidy)
            lines.pass_row(text, start, end, limit, untidy)
            known = UNDECIDED
            if self._known_kinds is not None:
                known = self._known_kinds.at(found.offset + (start + end) // 2)
            kind = self._kinds.judge(end, limit, known)
            if self._cleans and (untidy.size or lines.row_start > start):
                cleaner.clean(lines.row_start, end, limit, untidy, kind == CODE, lines.row_depth > 0)
                collector.annotate(kind, cleaner.source, cleaner.spans)
            else:
                collector.annotate(kind, None, cleaner.spans)
            position = end
        noted.size = 0
        lines.pass_white_space(text, position, stop)
        self._passed = found.offset + stop
