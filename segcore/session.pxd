cimport cython

from segcore.lines.known_kinds cimport KnownKinds
from segcore.patterns.automaton cimport Index
from segcore.splitting.collectors cimport Collector
from segcore.splitting.numbering cimport Numbering
from segcore.splitting.walker cimport Walker


cdef class Session:
    cdef object _engines
    cdef str _lang, _detected
    cdef Numbering _numbering
    cdef Walker _walker
    cdef KnownKinds _known_kinds
    cdef bint _tokens, _kinds, _clean_text, _closed

    @cython.locals(before=cython.longlong)
    cdef Index _write(self, Collector collector, chunk, bint final) except -1
    @cython.locals(walker=Walker)
    cdef int _walk(self, Collector collector, str chunk, bint final) except -1


cpdef void run_whole(Session session, text, Collector collector)
@cython.locals(numbering=Numbering, walker=Walker, index=Index)
cpdef void run_each(Session session, texts, langs, known_kinds, Collector collector, list counts)
