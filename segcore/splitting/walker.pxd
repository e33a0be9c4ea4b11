cimport cython

from segcore.base.characters cimport skip_spaces, trim_end
from segcore.base.offsets cimport Offsets
from segcore.language.blocks cimport Languages
from segcore.lines.breaks cimport LineBreaks
from segcore.lines.known_kinds cimport KnownKinds
from segcore.patterns.automaton cimport Index
from segcore.splitting.annotator cimport Annotator
from segcore.splitting.collectors cimport Collector
from segcore.splitting.length_limit cimport add_cuts
from segcore.splitting.numbering cimport Numbering
from segcore.splitting.reviser cimport Reviser
from segcore.splitting.token_cover cimport cover
from segcore.splitting.window cimport WindowSplitter
from segcore.text.offset_map cimport OffsetMap
from segcore.text.visible_text cimport VisibleText

cdef int ENDS_BLOCK, LONG_LINE
cdef Index ALWAYS_JOINED, LONGEST_LABEL, LOOKAHEAD


@cython.final
cdef class Walker:
    cdef Languages languages
    cdef VisibleText _visible
    cdef LineBreaks _lines
    cdef Numbering _numbering
    cdef Annotator _annotator
    cdef WindowSplitter _splitter
    cdef Reviser _reviser
    cdef object _splitter_for, _reviser_for
    cdef str _splitter_lang
    cdef list _chunks
    cdef Offsets _wraps, _blank, _covering, _cut_ends
    cdef Index _first_window, _window, _margin, _waiting, _given, _start, _block_start, _next_break, _next_change
    cdef Index _last_stop, _max_chars
    cdef bint _own_rules, _has_blocks, _in_block

    cdef int begin(self, Numbering numbering, str lang) except -1
    cdef int annotate(self, bint cleans, KnownKinds known_kinds) except -1
    @cython.locals(position=Index)
    cdef int feed(self, str chunk, bint final, Collector collector) except -1
    @cython.locals(held=Index, text=str)
    cdef void _take(self, str chunk, bint final, Collector collector)
    @cython.locals(start=Index, stop=Index, end=Index, is_empty=bint)
    cdef bint _take_window(self, str text, Collector collector) except -1
    @cython.locals(breaks=Offsets, starts=Offsets, splitter=WindowSplitter, limit=Index, index=Index, start=Index,
                   end=Index, is_block=bint)
    cdef void _take_labels(self, str text, Collector collector)
    @cython.locals(breaks=Offsets, index=Index)
    cdef Index _find_block_end(self, Index low, Index stop) except -2
    @cython.locals(starts=Offsets)
    cdef int _follow_language(self, Index block_start, Collector collector) except -1
    cdef int _change_reviser(self, Reviser reviser, Collector collector) except -1
    cdef int _give_white_space(self, Index stop, Collector collector) except -1
    @cython.locals(splitter=WindowSplitter, low=Index, high=Index, decisions=list, settled=Index, ends=Offsets,
                   last_end=Index, index=Index, cut=Index, mends=bint)
    cdef void _split(self, str text, Index start, Index stop, bint ends_block, Collector collector)
    cdef int _pass_on(self, Offsets ends, Offsets tokens, bint mends_tokens, list decisions, Collector collector) except -1
    cdef int _revise(self, Reviser reviser, bint ends_run, Collector collector) except -1
    @cython.locals(origins=OffsetMap, length=Index, is_changed=bint)
    cdef int _give(self, Offsets ends, Offsets tokens, bint mends_tokens, Collector collector) except -1
    @cython.locals(numbering=Numbering, cut_ends=Offsets)
    cdef Offsets _cut_to_length(self, Offsets ends)
    cdef int _explain(self, list decisions, Index last_end) except -1
    @cython.locals(given=Index, length=Index, breaks=Offsets, behind=Index)
    cdef int _forget_behind(self) except -1
