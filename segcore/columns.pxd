cimport cython

from segcore.base.offsets cimport Offsets
from segcore.base.raw_text cimport append_joined, append_utf8, copy_bytes, lengthen
from segcore.patterns.automaton cimport Index
from segcore.splitting.collectors cimport Collector, Found

cdef Index MOST_BYTES

cdef _used(Offsets offsets)
cdef Offsets _offsets(Index capacity)


@cython.final
cdef class Numbers:
    cdef bytearray _data
    cdef long long[::1] items

    @cython.locals(larger=Numbers)
    cdef Numbers enlarged(self, Index capacity)


@cython.final
cdef class Strings:
    cdef Offsets offsets
    cdef Index size
    cdef bytearray data

    cdef inline int add(self, Found found, Offsets spans, Index first, Index last) except -1
    cdef inline int add_joined(self, str text, Offsets spans) except -1
    @cython.locals(first=Index, start=Index, end=Index, number=Index)
    cdef int catch_up(self, Strings source, Index count) except -1
    @cython.locals(room=Index)
    cdef inline int _reserve(self, Index most_bytes) except -1
    cdef void truncate(self, Index count)


cdef class SentenceColumns(Collector):
    cdef readonly Index rows
    cdef Index _row_capacity
    cdef Numbers _sentence_ids, _paragraph_ids, _char_starts, _char_ends
    cdef str _lang
    cdef list _language_runs
    cdef Strings _texts, _tokens, _clean_texts
    cdef Offsets _span, _token_lists, _span_lists, _starts, _ends, _kinds
    cdef bint _copies_tokens, _notes_spans

    cdef void _reset(self)
    cdef int add(self, Found found) except -1
    cdef int annotate(self, int kind, str clean_source, Offsets clean_spans) except -1
    @cython.locals(token=Index)
    cdef int _add_spans(self, Found found) except -1
    cpdef void truncate(self, Index rows)
