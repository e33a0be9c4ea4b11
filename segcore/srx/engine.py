"""Runs SRX rules on automata where it can, and on the reference engine where it cannot. A kernel."""

from collections.abc import Iterator

from segcore.base.errors import SettingsError
from segcore.base.limits import LAST_TABULATED
from segcore.base.offsets import Offsets
from segcore.base.sentence_rule import SentenceRule
from segcore.patterns.automaton import Automaton, AutomatonFull
from segcore.patterns.dialects import JAVA, JAVA_UNICODE
from segcore.srx.parsed import parse_rules
from segcore.srx.reference import ReferenceEngine, Verdict
from segcore.srx.scanner import Scanner

ALGORITHMS = ("ultimate", "accurate", "fast")
LOOKBEHIND = 100
ALWAYS_WATCHED = 3  # odd, so it is listed, and not 1, so it is never struck off


class Engine:
    """Its methods look for breaks in text[start:high], and let exceptions see back to `low`.

    Engines that are given one `automaton` share the DFAs of the patterns that they have in common.
    """

    def __init__(
        self,
        rules: list[SentenceRule],
        unicode_classes: bool = False,
        algorithm: str = "ultimate",
        lookbehind: int = LOOKBEHIND,
        automaton: Automaton | None = None,
    ) -> None:
        if algorithm not in ALGORITHMS:
            raise SettingsError(f"algorithm must be one of {', '.join(ALGORITHMS)}, not {algorithm!r}")
        if lookbehind < 1:
            raise SettingsError(f"lookbehind must be at least 1, not {lookbehind}")
        dialect = JAVA_UNICODE if unicode_classes else JAVA
        self._algorithm = algorithm
        self._reference = ReferenceEngine(parse_rules(rules, dialect, algorithm, lookbehind), algorithm)
        self._has_scanner = algorithm != "fast"
        self._automaton = automaton or Automaton()
        self._scanner: Scanner | None = None
        # The characters at which a break rule might start. The scanner strikes off those at which none does.
        self.watched = bytearray([1]) * (LAST_TABULATED + 1)

    def keep_watching(self, characters: str) -> None:
        """For a caller that needs these listed too."""
        for character in characters:
            self.watched[ord(character)] |= ALWAYS_WATCHED

    def needs_punctuation(self) -> bool:
        """Whether text with none of the `watched` characters is known to have no break."""
        return self._scanner is not None and self._scanner.needs_punctuation

    def find_breaks(
        self, text: str, start: int, low: int, high: int, punctuation: Offsets, breaks: Offsets
    ) -> None:
        """Fill `breaks`, which is empty. `punctuation` lists the `watched` characters. Hold ENGINE_LOCK."""
        may_break = punctuation.size or not self.needs_punctuation()
        if may_break and not (self._has_scanner and self._scan(text, start, low, high, punctuation, breaks)):
            for verdict in self.verdicts(text, start, low, high):
                if verdict.exception is None:
                    breaks.add(verdict.position)

    def _scan(
        self, text: str, start: int, low: int, high: int, punctuation: Offsets, breaks: Offsets
    ) -> bool:
        """False if the automaton grew too large."""
        try:
            if self._scanner is None:
                self._scanner = Scanner(
                    self._automaton, self._reference, self._algorithm == "accurate", self.watched
                )
            self._scanner.find_breaks(text, start, low, high, punctuation, breaks)
        except AutomatonFull:
            self._automaton, self._scanner = Automaton(), None
            breaks.size = 0
            return False
        return True

    def verdicts(self, text: str, start: int, low: int, high: int) -> Iterator[Verdict]:
        """The same breaks from the reference engine, with the ones withheld and the rules behind each."""
        judge = self._reference.fast_verdicts if self._algorithm == "fast" else self._reference.verdicts
        return judge(text, start, low, high)
