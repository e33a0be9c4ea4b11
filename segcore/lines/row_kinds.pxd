cimport cython

from segcore.lines.line_roles cimport LineRoles
from segcore.lines.next_line cimport NextLine
from segcore.lines.references cimport leading_authors
from segcore.lines.row_shape cimport RowShape
from segcore.patterns.automaton cimport Index

cdef int CODE, HEADING, OTHER, PROSE, TABLE, UNDECIDED
cdef int COLON, COMMA, ELLIPSIS, NO_MARK, OPERATOR, SEMICOLON, STOP
cdef int SURE_WORDS, LIKELY_WORDS, CODE_REACH, SHORT_ROW, ROWS_OF_REFERENCE


@cython.final
cdef class RowKinds:
    cdef LineRoles _lines
    cdef RowShape _shape
    cdef NextLine _next
    cdef str _text
    cdef Index _end, _limit, _debris, _code_rows
    cdef int _last, _last_ending, _reference_rows, _authors
    cdef bint _last_was_item, _is_paragraph, _in_code

    cdef int restart(self) except -1
    cdef int look_at(self, str text) except -1
    @cython.locals(lines=LineRoles, kind=int, ending=int, is_debris=bint)
    cdef int judge(self, Index end, Index limit, int known) except -1
    @cython.locals(lines=LineRoles, text=str)
    cdef inline bint _goes_on_with_prose(self, Index end) except -1
    @cython.locals(lines=LineRoles, start=Index, end=Index, follows_code=bint, may_be_reference=bint, is_plain=bint)
    cdef inline bint _measure(self) except -1
    @cython.locals(shape=RowShape, lines=LineRoles, words=int, is_exclaimed=bint, is_label=bint)
    cdef int _by_shape(self) except -1
    @cython.locals(shape=RowShape, lines=LineRoles)
    cdef inline bint _is_short_label(self) except -1
    @cython.locals(shape=RowShape, people=int, are_authors=bint, is_inside=bint)
    cdef bint _is_in_bibliography(self) except -1
    @cython.locals(shape=RowShape, lines=LineRoles, weight=int, share=int, is_operator=bint, is_shown=bint)
    cdef bint _is_code(self, int words) except -1
    @cython.locals(shape=RowShape, lines=LineRoles, least=int, is_punctuated=bint, is_header=bint)
    cdef bint _is_prose_after_code(self, int words, int weight) except -1
    @cython.locals(shape=RowShape, lines=LineRoles)
    cdef bint _is_statement(self) except -1
    @cython.locals(shape=RowShape)
    cdef bint _is_table(self, int words) except -1
    @cython.locals(shape=RowShape, lines=LineRoles, labels=int)
    cdef bint _is_sentence(self) except -1
    @cython.locals(shape=RowShape, lines=LineRoles, is_phrase=bint)
    cdef bint _is_prose_without_stop(self) except -1
    @cython.locals(shape=RowShape, lines=LineRoles, following=NextLine, is_long=bint, is_title=bint)
    cdef bint _fits_its_neighbours(self) except -1
    @cython.locals(shape=RowShape, stands_alone=bint)
    cdef bint _is_prose_item(self) except -1
    cdef bint _is_underlined(self) except -1
    @cython.locals(shape=RowShape)
    cdef bint _is_attribution(self) except -1
    cdef bint _is_greeting(self) except -1
