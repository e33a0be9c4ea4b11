cimport cython

from segcore.base.offsets cimport Offsets
from segcore.base.raw_text cimport list_watched
from segcore.lines.neighbourhood cimport Neighbourhood
from segcore.lines.shape cimport Line, LineMeter
from segcore.lines.wrap_model cimport Trees
from segcore.patterns.automaton cimport Index

cdef int AFTER_STOP, ALONE, BULLETED, BY_MODEL, ENDS_BINDING, ENDS_BLOCK, ENDS_LOWER, ENDS_STOP, FENCE, HUNK
cdef int ENDS_COMMA, LONG_LINE, LONGEST_CODE, OPENS_LOWER, PROSE, REACH, SHORT_LINE, STARTS_UNSPACED
cdef int ENDS_CLOSER, LONGEST_GREETING, ENDS_COLON, OPENS, STARTS_LOWER, STARTS_UPPER, STARTS_WITH_COMMA
cdef bytearray _LINE_BREAKS

cpdef Index lines_ended(str text, Index position) except -1
cdef bint _is_a_label(Line line) noexcept
cdef bint _is_a_greeting(Line line, Line following) noexcept
cdef bint _is_a_turn_of_speech(Line line, Line following) noexcept


@cython.final
cdef class LineBreaks:
    cdef readonly Offsets breaks
    cdef Index judged, _scanned, _line_start, _waiting, _code_lines_left, _patch_indent
    cdef bint _finds_breaks, _always_ends, _always_wraps, _has_head
    cdef LineMeter _meter
    cdef Trees _gate, _trees
    cdef Line _oldest
    cdef Neighbourhood _lines
    cdef Offsets _found

    cpdef int restart(self) except -1
    @cython.locals(index=Index, position=Index, unfinished=Index)
    cpdef int scan(self, str text, bint final) except -1
    @cython.locals(index=Index)
    cdef int forget(self, Index length, Index pairs) except -1
    cdef inline int _start_line(self, str text, Index stop) except -1
    cdef inline int _end_line(self, str text, Index position) except -1
    cdef int _end_text(self, str text) except -1
    cdef inline int _finish_line(self, str text, Index stop) except -1
    @cython.locals(verdict=int)
    cdef inline int _judge(self, str text, Index still_waiting) except -1
    @cython.locals(following=Line, may_start=bint, is_full=bint, score=Index)
    cdef int _verdict(self, Line line, str text) except -1
