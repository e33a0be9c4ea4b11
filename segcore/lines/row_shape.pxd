cimport cython

from segcore.base.characters cimport is_space
from segcore.base.raw_text cimport count_tokens
from segcore.patterns.automaton cimport Index
from segcore.text.inline_markup cimport code_span_end, formula_end, link_target_end, tag_end

cdef int COLON, COMMA, ELLIPSIS, NO_MARK, OPERATOR, SEMICOLON, STOP
cdef int SMALL, CAPITAL, DIGIT, MARK, SYLLABLE, RUN_ON, WHITE, STOPS, PAUSE, BRACKET, SIGN, SYMBOL
cdef int SYLLABLES_IN_WORD, RUN_ON_IN_WORD, ENOUGH_WORDS
cdef int INITIALS, LENGTH, NAMES, NUMBERS, PAUSES, SHOUTS, WORDS
cdef bytearray _SORTS, _CLASSES, _MOVES

@cython.locals(sort=int)
cdef int _remember(Py_UCS4 character) except -1
@cython.locals(sort=int)
cdef int _sort_of(Py_UCS4 character) except -1
cdef int _byte(long long counts, int number) noexcept
@cython.locals(position=Index, last=Py_UCS4, character=Py_UCS4, sort=int, is_decimal=bint)
cpdef int ending_of(str text, Index start, Index end) except -1


@cython.final
cdef class RowShape:
    cdef int words, names, shouts, initials, numbers, addresses, codes, paths, signs, spans, tokens
    cdef int gaps, separators, pauses, ending, _syllables, _run_on
    cdef bint has_copyright, starts_small

    @cython.locals(position=Index, sort=int, has_halted=bint)
    cdef bint measure(self, str text, Index start, Index end, bint may_stop_early) except -1
    @cython.locals(counts=cython.longlong, lacking=int, first=Index,
                   words=int, names=int, numbers=int, shouts=int, initials=int)
    cdef inline Index _take_simple_tokens(self, str text, Index start, Index stop, bint may_stop_early) except -1
    cdef inline bint _begins_plainly(self) noexcept
    @cython.locals(end=Index, is_wide=bint, in_line=bint)
    cdef Index _take_white_space(self, str text, Index start, Index stop) except -1
    @cython.locals(sort=int, words=int)
    cdef Index _take_unspaced(self, str text, Index position, Index stop) except -1
    @cython.locals(position=Index, end=Index, small=int, capitals=int, digits=int, signs=int, first=int, sort=int,
                   is_code=bint, is_path=bint, is_address=bint, is_inner=bint, character=Py_UCS4, following=Py_UCS4)
    cdef Index _take_token(self, str text, Index start, Index stop) except -1
    @cython.locals(character=Py_UCS4, end=Index)
    cdef Index _skip_markup(self, str text, Index start, Index stop) except -1
