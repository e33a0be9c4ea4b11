cimport cython

from segcore.base.offsets cimport Offsets
from segcore.language.stretch cimport StretchLanguage
from segcore.patterns.automaton cimport Index

cdef int AFTER_STOP, ENDS_BLOCK
cdef Index LONG_STRETCH, ENOUGH_PROSE
cdef Index OVERHANG, SHORTEST_STRETCH, SHORTEST_UNSPACED_STRETCH, LONGEST_ASIDE, LONGEST_SAMPLE, EVERYTHING
cdef Index FIRST_NOT_LATIN


@cython.final
cdef class Languages:
    cdef Offsets starts, _stretches
    cdef list langs
    cdef long long known
    cdef StretchLanguage _judge
    cdef dict _weights, _totals
    cdef bint _detects, _is_first
    cdef str _given, _current, _main, _latest

    cdef int restart(self, str lang) except -1
    cdef int _reset(self, str lang) except -1
    cdef str overall(self)
    @cython.locals(start=Index, stop=Index, changes=Index)
    cdef int advance(self, str text, Offsets breaks, Index judged, bint final) except -1
    @cython.locals(index=Index)
    cdef int forget(self, Index length, Index changes) except -1
    @cython.locals(block=Index, index=Index, position=Index)
    cdef void _find_stretches(self, str text, Offsets breaks, Index start, Index stop)
    @cython.locals(length=Index)
    cdef int _add_if_stretch(self, str text, Index start, Index stop) except -1
    @cython.locals(items="int[::1]", prose=Index, index=Index, length=Index, size=Index, start=Index, stop=Index)
    cdef int _drop_short_stretches(self, str text) except -1
    @cython.locals(langs=list, number=Index, first=Index, lang=str)
    cdef int _assign(self, str text, Index start, Index stop) except -1
    @cython.locals(items="int[::1]", count=Index, longest=Index, number=Index, turn=Index, langs=list, usual=str)
    cdef list _judge_stretches(self, str text)
    @cython.locals(number=Index, length=Index)
    cdef int _weigh(self, list langs) except -1
    @cython.locals(before=str, after=str, usual=str, other=str)
    cdef void _assign_short_lines(self, str text, Index start, Index stop, str following)
    @cython.locals(index=Index, change=Index, start=Index)
    cdef int _end_blocks_at_changes(self, Offsets breaks, Index first_change) except -1
    cdef int _change(self, Index position, str lang) except -1


cdef str _heaviest(dict weights)
@cython.locals(middle=Index, position=Index)
cdef Index _middle_letter(str text, Index start, Index stop) except -1
