cimport cython

from segcore.base.characters cimport is_space, skip_quote_marks, skip_spaces, trim_end
from segcore.base.offsets cimport Offsets
from segcore.patterns.automaton cimport Index
from segcore.text.edits cimport Edits
from segcore.text.markup_remover cimport MarkupRemover
from segcore.text.seen_compounds cimport SeenCompounds, word_end, word_start
from segcore.text.visible_text cimport colour_code_end, joins_letters

cdef Index LAST_TABULATED
cdef int ACCENT, ASTRAL, BLANK, HIDDEN, JOINER, SIGN, DROP, SPACE, DROP_HYPHEN, KEEP_HYPHEN_AND_SPACE

@cython.locals(code=Index)
cdef bint _is_unspaced(Py_UCS4 character) noexcept
cdef bint _is_stable_astral(Index code) noexcept


@cython.final
cdef class Cleaner:
    cdef str source, _text, _lang
    cdef Offsets spans
    cdef bytearray _table
    cdef Edits _edits
    cdef MarkupRemover _markup
    cdef SeenCompounds _compounds
    cdef Index _start, _end, _limit
    cdef bint _is_code, _is_quoted

    cdef int restart(self) except -1
    cdef int look_at(self, str text, str lang) except -1
    @cython.locals(text=str, edits=Edits, is_unstable=bint, index=Index, position=Index, code=Index, cell=int)
    cdef int clean(self, Index start, Index end, Index limit, Offsets untidy, bint is_code, bint is_quoted) except -1
    cdef bint _follows_accent(self, Index position) except -1
    @cython.locals(joined=str, index=Index)
    cdef int _normalise(self) except -1
    @cython.locals(text=str, edits=Edits, start=Index, end=Index)
    cdef void _take_white_space(self, Index position)
    @cython.locals(after=Index)
    cdef bint _is_quote_mark(self, Index position) except -1
    @cython.locals(text=str, before=Py_UCS4, after=Py_UCS4, is_glued=bint)
    cdef int _take_wrap(self, Index start, Index end) except -1
    @cython.locals(sides=int)
    cdef bint _is_unspaced_wrap(self, Py_UCS4 before, Py_UCS4 after) except -1
    @cython.locals(text=str, left=Index, end=Index, start=Index, fate=int)
    cdef void _take_hyphen(self, Index hyphen, Index right)
