"""Where finished sentences go. Each collector builds only the objects that its caller wants. A kernel."""

from typing import Any

from segcore.base.kind_codes import KINDS
from segcore.base.offsets import Offsets
from segcore.base.raw_text import substring
from segcore.base.results import AnnotatedSentence, Sentence

_NO_TOKENS = Offsets()


class Found:
    """The latest sentence of a document: text[start:end], with the spans tokens[first_token:last_token].

    `text` is the part of the document that is in memory, which begins at `offset`.
    """

    def __init__(self) -> None:
        self.lang = self.text = ""
        self.tokens = _NO_TOKENS
        self.offset = self.start = self.end = self.first_token = self.last_token = 0
        self.sentence_id = self.paragraph_id = 0

    def add_tokens_to(self, forms: list[str]) -> None:
        for token in range(self.first_token, self.last_token):
            forms.append(self.text[self.tokens.items[2 * token] : self.tokens.items[2 * token + 1]])


class Collector:
    """A subclass says what it wants, so that no work is done for what it ignores."""

    def __init__(self) -> None:
        self.wants_sentences = self.wants_tokens = self.wants_kinds = self.wants_clean_text = False

    def add(self, found: Found) -> None:
        raise NotImplementedError

    def annotate(self, kind: int, clean_source: str | None, clean_spans: Offsets) -> None:
        """Of the first sentence that was added and is not yet annotated.

        `kind` is an index of KINDS. The clean text is `clean_spans.joined(clean_source)`, or with no source
        the sentence as it is.
        """


class Texts(Collector):
    def __init__(self) -> None:
        Collector.__init__(self)
        self.wants_sentences = True
        self.texts: list[str] = []

    def add(self, found: Found) -> None:
        self.texts.append(substring(found.text, found.start, found.end))


class Tokens(Collector):
    def __init__(self) -> None:
        Collector.__init__(self)
        self.wants_tokens = True
        self.forms: list[str] = []

    def add(self, found: Found) -> None:
        found.add_tokens_to(self.forms)


class Sentences(Collector):
    def __init__(self, tokens: bool, kinds: bool, clean_text: bool) -> None:
        self.wants_sentences, self.wants_tokens = True, tokens
        self.wants_kinds, self.wants_clean_text = kinds, clean_text
        self.sentences: list[Sentence] = []
        self._annotated = 0

    def add(self, found: Found) -> None:
        forms: list[str] = []
        found.add_tokens_to(forms)
        text = substring(found.text, found.start, found.end)
        start, end = found.offset + found.start, found.offset + found.end
        made = AnnotatedSentence if self.wants_kinds or self.wants_clean_text else Sentence
        self.sentences.append(
            made(found.sentence_id, text, start, end, forms, found.paragraph_id, found.lang)
        )

    def annotate(self, kind: int, clean_source: str | None, clean_spans: Offsets) -> None:
        sentence: Any = self.sentences[self._annotated]
        self._annotated += 1
        if self.wants_kinds:
            sentence.kind = KINDS[kind]
        if self.wants_clean_text:
            sentence.clean_text = sentence.text if clean_source is None else clean_spans.joined(clean_source)
