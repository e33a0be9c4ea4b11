"""The automaton with which `count_tokens` counts a row's simple tokens: most words, names and numbers.

It counts each as `RowShape` would one character at a time, and halts at any token that needs more thought.
"""

from array import array

from segcore.base.kind_codes import BRACKET, CAPITAL, DIGIT, MARK, PAUSE, SMALL, STOPS, SYMBOL, WHITE

# The classes of character. A QUIET one changes nothing, and nor does an INNER one after a letter or digit.
HARD, SPACE, LOWER, UPPER, FIGURE, QUIET, COMMA, INNER, OPENER, CLOSER = range(10)
# The states. An OPENED token has had only punctuation. An ENDED one is counted, and takes no more letters.
HALT, START, OPENED, ENDED, WORD, NAME, NUMBER, ONE_CAPITAL, TWO_CAPITALS, THREE_CAPITALS, SHOUT = range(11)
# Which byte of the result holds each count.
LENGTH, WORDS, NAMES, SHOUTS, INITIALS, NUMBERS, PAUSES = range(7)

_BY_SORT = {SMALL: LOWER, CAPITAL: UPPER, DIGIT: FIGURE, WHITE: SPACE, PAUSE: COMMA}
_BY_SORT |= dict.fromkeys((MARK, STOPS, BRACKET, SYMBOL), QUIET)
_BY_CHARACTER = {"(": OPENER} | dict.fromkeys("\t]©", HARD)
_BY_CHARACTER |= dict.fromkeys("-·•»›", INNER) | dict.fromkeys(".:;", CLOSER)
_COUNTED_AS = {WORD: WORDS, NAME: NAMES, NUMBER: NUMBERS, SHOUT: SHOUTS}
_COUNTED_AS |= dict.fromkeys((ONE_CAPITAL, TWO_CAPITALS, THREE_CAPITALS), INITIALS)


def class_of(character: str, sort: int) -> int:
    return _BY_CHARACTER.get(character, _BY_SORT.get(sort, HARD))


def _next_states(state: int) -> dict[int, int]:
    """By class. Any other halts."""
    if state in (START, OPENED):
        first = {LOWER: WORD, UPPER: ONE_CAPITAL, FIGURE: NUMBER, QUIET: OPENED, OPENER: OPENED}
        return first | ({SPACE: START} if state == OPENED else {})
    later = {SPACE: START, QUIET: state, COMMA: state, INNER: state}
    if state == ENDED:
        return later
    if state == NUMBER:
        return later | {FIGURE: NUMBER, CLOSER: NUMBER}
    if state in (WORD, NAME):
        return later | {LOWER: state, UPPER: state, CLOSER: ENDED}
    return later | {LOWER: NAME, UPPER: min(state + 1, SHOUT), CLOSER: ENDED}


def move_table() -> bytearray:
    moves = array("Q", [128 << 8 * WORDS]) * 512
    for state in range(START, SHOUT + 1):
        for which, following in _next_states(state).items():
            counts = 1 << 8 * LENGTH | (which == COMMA) << 8 * PAUSES
            if following in (START, ENDED) and state in _COUNTED_AS:
                counts |= 1 << 8 * _COUNTED_AS[state]
            moves[16 * state + which] = 16 * following << 56 | counts
    return bytearray(moves)
