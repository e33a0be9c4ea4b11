cimport cython

from segcore.base.characters cimport skip_quote_marks
from segcore.base.raw_text cimport sum_cells
from segcore.language.common_words cimport CommonWords
from segcore.lines.markup cimport kind_of_line
from segcore.patterns.automaton cimport Index

ctypedef long long Size

cdef int ENDS_CAPITALISED, ENDS_CASELESS, ENDS_CLOSER, ENDS_HYPHEN, ENDS_LOWER, ENDS_SIGN, ENDS_STOP, LONG_LINE
cdef int ENDS_BINDING, NOTHING, OPENS, OPENS_LOWER, PROSE, STARTS_LOWER, STARTS_UNSPACED, STARTS_UPPER
cdef int STARTS_WITH_SIGN
cdef Index LAST_TABULATED, LONG_WORD, LONGEST_WORD
cdef Size WIDTH_MASK, COUNT_MASK, INK, COLUMNS, CAPITALS, SPACES, PAUSES, DIGITS

cdef bint _is_web_address(str text, Index start, Index stop) except -1


@cython.final
cdef class Line:
    cdef Line previous, following
    cdef Index content, start, end
    cdef bint is_blank, is_measured, is_long, is_padded, is_closed, is_signed, is_field
    cdef bint starts_with_common_word, ends_with_common_word
    cdef int kind, first, ending, last, length, indent, quote_depth, last_word
    cdef long long tally
    cdef int columns, ink, capitals, spaces, pauses, digits, first_word_columns, first_word_ink

    cdef int put_after(self, Line line) except -1
    cdef void clear(self) noexcept


@cython.final
cdef class LineMeter:
    cdef CommonWords _words
    cdef bytearray _size_bytes
    cdef object _sizes
    cdef unsigned char[::1] _firsts, _lasts

    @cython.locals(is_long=bint, first=int)
    cdef int glance_at_start(self, Line line, str text, Index start, Index stop) except -1
    @cython.locals(content=Index, position=Index)
    cdef int _read_markup(self, Line line, str text, Index start, Index stop) except -1
    @cython.locals(end=Index)
    cdef int glance_at_end(self, Line line, str text, Index start, Index stop) except -1
    @cython.locals(end=Index, position=Index)
    cdef bint _stops_a_long_word(self, Line line, str text) except -1
    @cython.locals(size=Size)
    cdef int measure(self, Line line, str text) except -1
    @cython.locals(end=Index, size=Size)
    cdef int _measure_first_word(self, Line line, str text, Index stop) except -1
    @cython.locals(start=Index, end=Index, limit=Index, first_letter=int, ending=int)
    cdef void _measure_last_word(self, Line line, str text)
    @cython.locals(position=Index)
    cdef Index _before_closers(self, Line line, str text) except -1
    @cython.locals(size=Size, position=Index)
    cdef inline Size _size(self, str text, Index start, Index stop)
    cdef inline int _as_first(self, str text, Index position) except -1
    cdef inline int _as_last(self, str text, Index position) except -1
    @cython.locals(code=Index, character=object)
    cdef Index _learn(self, str text, Index position) except -1
