cimport cython

from segcore.base.characters cimport is_space, skip_spaces
from segcore.base.raw_text cimport find_character
from segcore.lines.line_starts cimport has_time, token_end
from segcore.patterns.automaton cimport Index

cdef tuple _LEVELS, _STARTS
cdef Index LONGEST_STAMP, LONGEST_LINE

cdef bint _is_latin(Py_UCS4 character) noexcept
@cython.locals(first=Py_UCS4, end=Index, limit=Index)
cpdef bint is_ordinary(str text, Index start, Index stop) except -1
@cython.locals(first=Py_UCS4, end=Index)
cpdef bint is_listing(str text, Index start, Index stop) except -1
@cython.locals(last=Py_UCS4, before=Py_UCS4, bracket=Index, is_call=bint, is_near=bint)
cdef bint _ends_as_code(str text, Index start, Index stop) except -1
@cython.locals(last=Py_UCS4, is_prompt=bint, position=Index, second=Index)
cdef bint _is_origin(str text, Index start, Index end, Index stop) except -1
@cython.locals(closer=Index, second=Index)
cdef bint _is_stamped(str text, Index start, Index first_end, Index stop) except -1
