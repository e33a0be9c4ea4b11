cimport cython

from segcore.base.offsets cimport Offsets
from segcore.base.raw_text cimport find_character
from segcore.patterns.automaton cimport Automaton, Index

cdef Index EXHAUSTED, NO_LINK, OPENS, EXACT_CHARS, LAST_TABULATED


@cython.final
cdef class Cursor:
    cdef Index number, rank, before, after, overlap, shortest, link, origin, start, end
    cdef Cursor next_active


@cython.final
cdef class ExceptionGroup:
    cdef Index opener, opener_at, guard, reach, entry
    cdef long long window


@cython.locals(group=ExceptionGroup)
cdef list _watch_openers(list groups, bytearray watched)


@cython.final
cdef class Scanner:
    cdef object _reference
    cdef bint _opaque_after, _skips_plain_text, needs_punctuation
    cdef bytearray _watched
    cdef list _exceptions, _irregular_exceptions, _cursors, _irregular_cursors
    cdef list _groups, _all_groups, _groups_without_marks
    cdef Cursor _active
    cdef Automaton _automaton
    cdef Index _starts_entry, _step_limit, _steps_per_char, _steps_allowance
    cdef int[::1] _exception_ranks, _after_entries
    cdef long long _window
    cdef Offsets _starts, _matches

    @cython.locals(cursor=Cursor, position=Index, earliest=Index, rank=Index, broke=bint, may_be_open=bint)
    cpdef int find_breaks(self, str text, Index start, Index low, Index high, Offsets punctuation, Offsets breaks) except -1
    @cython.locals(cells=Index, index=Index)
    cdef bint _has_opener(self, str text, Offsets punctuation) except -1
    @cython.locals(cursor=Cursor, pair=Index)
    cdef int _link_starts(self, str text, Index start, Index high, Offsets punctuation) except -1
    @cython.locals(holds=bint)
    cdef int _find(self, Cursor cursor, str text, Index position, Index high) except -1
    cdef Index _scan_up_to(self, Cursor cursor, str text, Index position, Index start, Index high) except -1
    @cython.locals(found_at=Index, group=ExceptionGroup, first=Index, pair=Index, number=Index)
    cdef bint _is_excepted(self, Index rank, str text, Index position, Index low, Index high) except -1
