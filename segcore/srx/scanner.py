"""Finds SRX breaks on automata, for the `ultimate` and `accurate` algorithms. A kernel.

The goal is the very result of `reference.ReferenceEngine`, without reading the text once for each rule.

Terms:
- A *candidate* is a place where a break rule's beforebreak ends and its afterbreak starts. It becomes a
  break unless an exception of lower *rank*, one that stands earlier in the file, matches there too.
- A *cursor* is one break rule's progress through the text. It holds that rule's next candidate.
- A rule's *origin* is where the text seems to it to begin. As in `segment`, a break that cuts through a
  rule's pending match moves its origin there, so `^` matches again.
- A rule is *regular* if an automaton can run it. The reference engine runs the others, one by one.

The plan:
1. Sweep the text backwards once, with a loosened form of all the break rules together. That gives the few
   places at which each rule could start, chained in order by *links*. The sweep jumps from one punctuation
   character to the next where the rules allow it.
2. Move each cursor along its chain, running the exact rule only at those places.
3. Take the earliest candidate. One backward scan from it finds every exception whose beforebreak ends
   there, and only those have their afterbreak tried. Exceptions that cannot hold before an ordinary sentence
   wait behind a *guard*, a loosened form of all their afterbreaks, which is tried first.

The worst case is a rule that reads far from each of many starts, such as `a.*b` on a long run of `a`. The
automaton counts its steps, and past the budget in `limits` the rule is named in a RuleTimeError. Otherwise
the time is linear.
"""

import sys
from functools import lru_cache

from segcore.base import limits
from segcore.base.characters import PLAIN
from segcore.base.limits import LAST_TABULATED
from segcore.base.offsets import Offsets, zeros
from segcore.base.raw_text import find_character
from segcore.patterns import syntax
from segcore.patterns.automaton import Automaton
from segcore.patterns.widening import (
    beginnings,
    head,
    opening,
    up_to_rare_character,
    without_bounds,
    without_looks,
)
from segcore.srx.parsed import ParsedRule, too_slow
from segcore.srx.reference import ReferenceEngine

EXHAUSTED = sys.maxsize
NO_LINK = -1
FILTER_CHARS = 2  # of the afterbreak; more would multiply the states that every character runs through
OTHER_LETTERS = "éαжאاहก好のカ가"  # a class that holds one of these is no rarer than letters are
GUARD_CHARS = 64
ORDINARY_START = " The boat"
OPENS = 4  # in the table of watched characters, for the opener of a group of exceptions
EXACT_CHARS = 50  # an exception's automaton does not count repeats beyond this


# Languages share most of their nodes. Giving them the same derived nodes too lets them share DFAs.
_shared = lru_cache(maxsize=2048)


def _loosened(node: syntax.Node) -> syntax.Node:
    return without_bounds(without_looks(node), smallest=2)


def _up_to_mark(node: syntax.Node) -> syntax.Node | None:
    return up_to_rare_character(node, PLAIN + OTHER_LETTERS)


@_shared
def start_filter(before: syntax.Node, after: syntax.Node) -> syntax.Node:
    """A pattern that matches wherever a candidate of this rule could start, and is quick to sweep for."""
    before, after = _loosened(before), _loosened(after)
    return _up_to_mark(syntax.Sequence([before, after])) or syntax.Sequence(
        [before, head(after, FILTER_CHARS)]
    )


@_shared
def overlap_pattern(before: syntax.Node, after: syntax.Node) -> syntax.Node | None:
    """The starts of the beforebreak's matches. None if the filter finds each match, whatever follows it."""
    if _up_to_mark(_loosened(before)) is not None and _up_to_mark(_loosened(after)) is None:
        return None
    return beginnings(without_looks(before))


@_shared
def _guard_pattern(after: syntax.Node) -> syntax.Node:
    return opening(after, FILTER_CHARS + 1)


@_shared
def _uncounted(before: syntax.Node) -> syntax.Node:
    return without_bounds(before, EXACT_CHARS)


class Cursor:
    """One break rule's progress through the text. An entry of 0 means that the rule is not regular."""

    def __init__(self, automaton: Automaton, parsed: ParsedRule, number: int) -> None:
        self.number = number
        self.rank = parsed.rank
        self.before = self.after = self.overlap = 0
        self.shortest = parsed.before.shortest + parsed.after.shortest
        if parsed.is_regular():
            self.before = automaton.entry({0: parsed.before}, preferred_only=True)
            self.after = automaton.entry({0: parsed.after})
            if overlap := overlap_pattern(parsed.before, parsed.after):
                self.overlap = automaton.entry({0: overlap}, backward=True)
        self.link = NO_LINK  # to the next place where the rule could start
        self.origin = 0  # where the text begins, for this rule
        self.start = self.end = EXHAUSTED  # the pending candidate
        self.next_active: Cursor | None = None


def opener_of(before: syntax.Node) -> str:
    """The character that every match starts with, for a pattern that reaches far. Otherwise ""."""
    first = before.parts[0] if isinstance(before, syntax.Sequence) and before.parts else before
    far = before.longest > EXACT_CHARS
    return first.text[:1] if far and isinstance(first, syntax.Literal) else ""


class ExceptionGroup:
    """Beforebreaks that one scan tests. Ones like `\\([^)]*` run far, so only with their opener near."""

    def __init__(
        self, automaton: Automaton, opener: str, guard: int, befores: dict[int, syntax.Node]
    ) -> None:
        self.opener = ord(opener) if opener else -1
        self.window = self.opener_at = 0  # where it was last found, or else that window's end
        self.guard = guard  # an entry, or 0
        self.reach = max([before.longest for before in befores.values()])
        loosened = {number: _uncounted(before) for number, before in befores.items()}
        self.entry = automaton.entry(loosened, backward=True)


def group_exceptions(automaton: Automaton, exceptions: list[ParsedRule]) -> list[ExceptionGroup]:
    openings = {number: _guard_pattern(parsed.after) for number, parsed in enumerate(exceptions)}
    # A guard that could read far would spend the budget in no rule's name.
    unguarded = {number for number, node in openings.items() if node.longest > GUARD_CHARS}
    ordinary = Offsets()
    automaton.collect(automaton.entry(openings), ORDINARY_START, 0, 0, len(ORDINARY_START), ordinary)
    unguarded.update(ordinary.tolist()[::2])
    members: dict[tuple[str, bool], dict[int, syntax.Node]] = {}
    for number, parsed in enumerate(exceptions):
        members.setdefault((opener_of(parsed.before), number not in unguarded), {})[number] = parsed.before
    groups = []
    for (opener, is_guarded), befores in members.items():
        guard = automaton.entry({0: syntax.Choice([openings[n] for n in befores])}) if is_guarded else 0
        groups.append(ExceptionGroup(automaton, opener, guard, befores))
    return groups


def _watch_openers(groups: list[ExceptionGroup], watched: bytearray) -> list[ExceptionGroup]:
    """Returns the groups that have no opener, or one that is never listed as punctuation."""
    others = []
    for group in groups:
        if 0 <= group.opener < LAST_TABULATED and chr(group.opener) not in PLAIN:
            watched[group.opener] |= OPENS
        else:
            others.append(group)
    return others


class Scanner:
    def __init__(
        self, automaton: Automaton, reference: ReferenceEngine, opaque_after: bool, watched: bytearray
    ) -> None:
        self._watched = watched
        self._reference = reference
        self._opaque_after = opaque_after
        breaks = [rule.parsed for rule in reference.break_rules]
        self._exceptions = [rule for rule in reference.exceptions if rule.parsed.is_regular()]
        exceptions = [rule.parsed for rule in self._exceptions]
        self._irregular_exceptions = [rule for rule in reference.exceptions if not rule.parsed.is_regular()]
        self._automaton = automaton
        self._cursors = [Cursor(self._automaton, parsed, number) for number, parsed in enumerate(breaks)]
        filters = {
            number: start_filter(parsed.before, parsed.after)
            for number, parsed in enumerate(breaks)
            if parsed.is_regular()
        }
        self._starts_entry = self._automaton.entry(filters, backward=True, floating=True)
        self._skips_plain_text = self._automaton.rests_on(self._starts_entry, PLAIN)
        self.needs_punctuation = self._skips_plain_text and len(filters) == len(breaks)
        self._irregular_cursors = [self._cursors[n] for n in range(len(breaks)) if n not in filters]
        self._active: Cursor | None = None  # the first of a chain: those that have a place to start
        self._groups = self._all_groups = group_exceptions(self._automaton, exceptions)
        self._groups_without_marks = _watch_openers(self._all_groups, watched)
        self._exception_ranks = zeros(len(self._exceptions))
        self._after_entries = zeros(len(self._exceptions))
        for number, parsed in enumerate(exceptions):
            self._exception_ranks[number] = parsed.rank
        self._starts = Offsets()
        self._matches = Offsets()
        self._step_limit = self._window = 0  # the windows are numbered
        self._steps_per_char = limits.RULE_STEPS_PER_CHAR
        self._steps_allowance = limits.RULE_STEPS_ALLOWANCE

    def find_breaks(
        self, text: str, start: int, low: int, high: int, punctuation: Offsets, breaks: Offsets
    ) -> None:
        """Add the breaks in text[start:high], whose `punctuation` is listed. Exceptions see to `low`."""
        self._step_limit = (
            self._automaton.steps + self._steps_allowance + self._steps_per_char * (high - start)
        )
        self._link_starts(text, start, high, punctuation)
        self._window += 1
        may_be_open = low < start or self._has_opener(text, punctuation)
        self._groups = self._all_groups if may_be_open else self._groups_without_marks
        position, broke = start - 1, False  # no cursor has set out yet
        while position != EXHAUSTED:
            earliest, rank = EXHAUSTED, 0
            cursor = self._active
            while cursor is not None:
                if position < start or (broke and cursor.start < position):
                    cursor.origin = start
                    self._find(cursor, text, start, high)
                while cursor.end <= position:
                    self._find(cursor, text, max(cursor.end, cursor.start + 1), high)
                if cursor.end < earliest or (cursor.end == earliest and cursor.rank < rank):
                    earliest, rank = cursor.end, cursor.rank
                cursor = cursor.next_active
            position = earliest
            broke = start < position < EXHAUSTED and not self._is_excepted(rank, text, position, low, high)
            if broke:
                breaks.add(position)
                start = position

    def _has_opener(self, text: str, punctuation: Offsets) -> bool:
        cells = 0
        for index in range(punctuation.size):
            cells |= self._watched[min(ord(text[punctuation.items[index]]), LAST_TABULATED)]
        return cells & OPENS != 0

    def _link_starts(self, text: str, start: int, high: int, punctuation: Offsets) -> None:
        """Fill `_starts` with (link, position) pairs that chain each rule's possible starts in order."""
        while self._active is not None:
            self._active.link = NO_LINK
            self._active = self._active.next_active
        starts = self._starts
        starts.size = 0
        if self._skips_plain_text:
            self._automaton.sweep(self._starts_entry, text, start, high, punctuation, self._watched, starts)
        else:
            self._automaton.collect(self._starts_entry, text, high, start, high, starts)
        for cursor in self._irregular_cursors:
            cursor.next_active, self._active = self._active, cursor
        for pair in range(0, starts.size, 2):
            cursor = self._cursors[starts.items[pair]]
            if cursor.link == NO_LINK:
                cursor.next_active, self._active = self._active, cursor
            starts.items[pair] = cursor.link
            cursor.link = pair

    def _find(self, cursor: Cursor, text: str, position: int, high: int) -> None:
        """Move the cursor to its rule's first candidate from `position` on."""
        cursor.start = cursor.end = EXHAUSTED
        if not cursor.before and (
            found := self._reference.break_rules[cursor.number].find(text, position, cursor.origin, high)
        ):
            cursor.start, cursor.end = found
        while cursor.link != NO_LINK:
            start = self._starts.items[cursor.link + 1]
            if start + cursor.shortest > high:  # as at the stop that ends a paragraph
                break
            if start >= position:
                if self._automaton.steps > self._step_limit:
                    raise too_slow(self._reference.break_rules[cursor.number].parsed.rule)
                end = self._automaton.match(cursor.before, text, start, cursor.origin, high)
                holds = end >= 0 and self._automaton.finds(cursor.after, text, end, end, high)
                # A long match that fails is passed as a whole, or each start inside it would read it again.
                if holds or end > start + 1:
                    position = (
                        self._scan_up_to(cursor, text, position, start, high) if cursor.overlap else start
                    )
                    if position == start and holds:
                        cursor.start = start
                        cursor.end = end
                        break
                    position = end if position == start else position
            cursor.link = self._starts.items[cursor.link]

    def _scan_up_to(self, cursor: Cursor, text: str, position: int, start: int, high: int) -> int:
        """Where the rule's scan from `position` first stands at or past `start`.

        A match whose afterbreak fails still uses up its text, and may cover `start`. So step back to a place
        that no match can straddle, and scan from there.
        """
        matches = self._matches
        safe = start  # no match straddles the end of the text
        while position < safe < high:
            matches.size = 0
            self._automaton.collect(cursor.overlap, text, safe + 1, position, high, matches)
            if matches.items[matches.size - 1] >= safe:
                break
            safe = matches.items[matches.size - 1]
        while safe < start and self._automaton.steps <= self._step_limit:
            safe = max(safe + 1, self._automaton.match(cursor.before, text, safe, cursor.origin, high))
        return max(safe, start)

    def _is_excepted(self, rank: int, text: str, position: int, low: int, high: int) -> bool:
        matches = self._matches
        matches.size = 0
        for group in self._groups:
            first = max(low, position - group.reach)
            if group.opener >= 0:
                if group.window != self._window or group.opener_at < first:
                    found_at = find_character(text, group.opener, first, high)
                    group.window, group.opener_at = self._window, high if found_at < 0 else found_at
                first = group.opener_at if group.opener_at < position else -1
            if first >= 0 and (
                not group.guard or self._automaton.finds(group.guard, text, position, position, high)
            ):
                self._automaton.collect(group.entry, text, position, low, high, matches, position - first)
        after_low = position if self._opaque_after else low
        for pair in range(0, matches.size, 2):
            number = matches.items[pair]
            if self._exception_ranks[number] < rank:
                if not self._after_entries[number]:
                    self._after_entries[number] = self._automaton.entry(
                        {0: self._exceptions[number].parsed.after}
                    )
                found = self._automaton.finds(self._after_entries[number], text, position, after_low, high)
                if self._automaton.steps > self._step_limit:
                    raise too_slow(self._exceptions[number].parsed.rule)
                exact = position - matches.items[pair + 1] <= EXACT_CHARS
                if found and (exact or self._exceptions[number].applies(text, position, low, high)):
                    return True
        for exception in self._irregular_exceptions:
            if exception.parsed.rank < rank and exception.applies(text, position, low, high):
                return True
        return False
