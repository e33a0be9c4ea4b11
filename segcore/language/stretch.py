"""Finds the language of one stretch, with as few calls of the detector as it can. A kernel.

The detector costs far more than splitting does. So a stretch first gets a cheap *guess*, from its script or
its common words. Once a guess is confirmed in this document, by the detector or by many common words,
later stretches with the same guess take that language. Nothing is carried from one document to another.

Where the words are clear, the detector only glances at the stretch to confirm them. Otherwise it reads a
*short document* whole, and once, since the whole tells more than any part of it. A stretch of one is then
read alone only if there is a sign that it is in another language.
"""

from segcore.language.common_words import CommonWords
from segcore.language.detector import UNKNOWN, Reading, detect, east_asian_language

GLANCE = 160  # characters for a guess, and for the detector to confirm a good one
LONG_GLANCE = 640  # for a second guess, which still costs a fraction of what the detector does
SAMPLE = 256  # for the detector otherwise, and LARGE_SAMPLE if these leave a doubt
LARGE_SAMPLE = 1024  # also for a document's first sample, and the length of the longest short document
TRUSTED = 200  # on a shorter stretch the detector counts only where it agrees with the guess
PATIENCE = 3  # after so many unclear stretches in a row, a larger sample is not worth its time
PROBES = 12
UNBOUNDED = 1 << 30
MOST = 70  # per cent of a sample, for it to be clearly in one language
# Text fits its own language by 400 to 1,400, and text in a language that the detector lacks mostly fits its
# guess by under 200. A language with no list has no common words to speak for it, so it needs less.
LEAST_FIT, LEAST_RARE_FIT = 350, 120
# So much text is in these that their common words may spare the detector. Any other list also fits some
# language that has none, as Italian's fits Romansh, so it may do that only in a document of one short line.
COMMONEST = ("en", "de")
LEAST_VARIETY = 4  # different common words, to name a language without the detector
CHANCE_WORD = 70  # characters for each word that a foreign language shares with a list by chance

# A guess is the number of a list of common words, or FIRST_SCRIPT and the number of a script.
FIRST_SCRIPT = 64
HAN, KANA, HANGUL = 1, 2, 3
CYRILLIC, ARABIC, DEVANAGARI = -1, -2, -3  # many languages share these, so they make no guess


def _script_of(code: int) -> int:
    """0 for Latin, and for what is no letter."""
    if code < 0x370:
        return 0
    if 0x400 <= code < 0x530:
        return CYRILLIC
    if 0x600 <= code < 0x700:
        return ARABIC
    if 0x900 <= code < 0x980:
        return DEVANAGARI
    if 0x3041 <= code <= 0x30FF:
        return KANA
    if 0x3400 <= code <= 0x9FFF:
        return HAN
    if 0xAC00 <= code <= 0xD7A3:
        return HANGUL
    return code >> 7 if code < 0x1D00 and chr(code).isalpha() else 0


def _sure_language(sample: str) -> str | None:
    lang, share, _ = detect(sample, False)
    return lang if share >= MOST and lang != UNKNOWN else None


class StretchLanguage:
    def __init__(self, words: CommonWords) -> None:
        self._words = words
        self._confirmed: dict[int, str] = {}
        self._guess_behind: dict[str, int] = {}
        self._unclear = 0
        self._list_scripts = [_script_of(ord(letter)) for letter in words.first_letters]
        self._shared_script = 0  # of most of the latest text that was probed, if it is in such a one
        # Of the latest guess: its votes, their lead over the next best, and whether they make a fair share.
        self._votes = self._lead = 0
        self._is_likely = self._is_backed = self._is_beyond_doubt = False
        self._length = UNBOUNDED  # of the document
        self._whole: Reading | None = None  # what the detector made of a short document

    def restart(self) -> None:
        self._confirmed.clear()
        self._guess_behind.clear()
        self._unclear = 0
        self._length, self._whole = UNBOUNDED, None

    def clear_language(self, text: str, start: int, stop: int, usual: str | None) -> str | None:
        """None if the stretch is not clearly in any. Less evidence will do for the `usual` one."""
        self._shared_script = 0
        if usual is None:  # so this is the first section: all of a short document, with nothing forgotten
            self._length = len(text)
        margin = max(0, (stop - start - GLANCE) // 2)
        is_short = stop - start < TRUSTED
        if usual is not None and (guess := self._guess_behind.get(usual, FIRST_SCRIPT)) < FIRST_SCRIPT:
            if self._words.soon_shows(text, start + margin, stop - margin, guess):
                return usual
            if is_short and self._words.common_words_seen < 3 and not self._own_script(text, start, stop):
                return self._by_shared_script(text, start, stop, usual)
        guess = self._guess(text, start + margin, stop - margin)
        lang = self._by_guess(guess, is_short, usual)
        if lang is None and not is_short and guess < FIRST_SCRIPT:
            margin = max(0, (stop - start - LONG_GLANCE) // 2)
            guess = self._guess(text, start + margin, stop - margin)
            lang = self._by_guess(guess, is_short, usual)
        if lang is None and (self._is_backed or not is_short):
            lang = self._by_detector(text, start, stop, guess, usual)
        return self._by_shared_script(text, start, stop, usual) if lang is None and is_short else lang

    def _by_guess(self, guess: int, is_short: bool, usual: str | None) -> str | None:
        """The language, if the latest guess is good enough to spare the detector."""
        known = self._confirmed.get(guess)
        if known is not None and self._is_backed and self._lead >= (1 if known == usual else 2):
            return known
        if self._is_backed and self._ties_with(guess, usual) in self._confirmed:
            return usual
        if not is_short and known is not None and known == usual and self._is_likely:
            return known
        lang = self._by_words(guess)
        if lang is not None and (lang in COMMONEST or self._length < TRUSTED):
            return self._confirm(guess, lang)
        return None

    def _by_words(self, guess: int) -> str | None:
        """The language of the latest guess, if its words rule out every other language that has a list."""
        may_settle = guess < FIRST_SCRIPT and self._is_beyond_doubt and not self._words.has_relatives[guess]
        if may_settle and self._words.variety(guess, LEAST_VARIETY) == LEAST_VARIETY:
            return self._words.codes[guess][0]
        return None

    def _by_detector(self, text: str, start: int, stop: int, guess: int, usual: str | None) -> str | None:
        margin = max(0, (stop - start - GLANCE) // 2)
        if (lang := self._by_words(guess)) and lang == _sure_language(text[start + margin : stop - margin]):
            return self._confirm(guess, lang)
        if self._length <= LARGE_SAMPLE and self._goes_with_document(text, stop - start, guess):
            lang = self._if_clear(self._detect(text, 0, len(text)), guess)
        else:
            lang = self._by_samples(text, start, stop, guess, usual)
        if lang is None or lang in self._words.numbers:
            lang = self._by_words(guess) or lang
        if lang is None:
            return None
        if self._agrees(guess, lang):
            return self._confirm(guess if guess >= FIRST_SCRIPT else self._words.numbers[lang], lang)
        return self._as_already_named(lang) if stop - start >= TRUSTED else None

    def _goes_with_document(self, text: str, length: int, guess: int) -> bool:
        """Not if the stretch's words point elsewhere, or there is enough in other languages to fill it."""
        lang, share, _ = self._detect(text, 0, len(text))
        if length == len(text):
            return True
        # The share is of bytes, of which a letter of the document's language may have three.
        is_accounted_for = 3 * (100 - share) * len(text) < 100 * length
        could_vote = lang in self._words.numbers
        return is_accounted_for and not (self._is_backed and could_vote and not self._agrees(guess, lang))

    def _by_samples(self, text: str, start: int, stop: int, guess: int, usual: str | None) -> str | None:
        size = GLANCE if self._is_backed else SAMPLE
        if usual is None and self._unclear < PATIENCE:
            size = LARGE_SAMPLE
        margin = max(0, (stop - start - size) // 2)
        lang = _sure_language(text[start + margin : stop - margin])
        is_in_doubt = (lang is None or lang != usual) and not self._agrees(guess, lang)
        if margin and size < LARGE_SAMPLE and is_in_doubt and self._unclear < PATIENCE:
            margin = max(0, (stop - start - LARGE_SAMPLE) // 2)
            lang = _sure_language(text[start + margin : stop - margin])
        self._unclear = self._unclear + 1 if lang is None else 0
        return lang

    def _detect(self, text: str, start: int, stop: int) -> Reading:
        if self._length > LARGE_SAMPLE or stop - start < len(text):
            return detect(text[start:stop], True)
        if self._whole is None:
            self._whole = detect(text, True)
        return self._whole

    def _if_clear(self, reading: Reading, guess: int) -> str | None:
        lang, share, fit = reading
        return lang if share >= MOST and lang != UNKNOWN and self._fits(lang, fit, guess) else None

    def _fits(self, lang: str, fit: float, guess: int) -> bool:
        """The script or the common words make up for a bad fit."""
        if guess >= FIRST_SCRIPT or fit >= (LEAST_FIT if lang in self._words.numbers else LEAST_RARE_FIT):
            return True
        return self._ties_with(guess, lang) >= 0 and self._words.variety(guess, LEAST_VARIETY) >= 3

    def _by_shared_script(self, text: str, start: int, stop: int, usual: str | None) -> str | None:
        """Even with few common words, a stretch in another script is not in the usual language."""
        number = self._words.numbers.get(usual) if self._shared_script and usual else None
        if number is None or self._list_scripts[number] == self._shared_script:
            return None
        for guess, lang in self._confirmed.items():
            if guess < FIRST_SCRIPT and self._list_scripts[guess] == self._shared_script:
                return lang
        lang = detect(text[start:stop], True)[0]
        return None if lang == UNKNOWN else lang

    def likeliest_language(self, text: str, start: int, stop: int) -> str:
        """For text with no clear stretch. On a few words, the common ones tell more than the detector."""
        sample = text[start:stop]
        if lang := east_asian_language(sample):
            return lang
        reading = self._detect(text, start, stop)
        lang, _, fit = reading
        guess = self._guess(text, start, stop)
        is_short = stop - start < TRUSTED
        needs_words = is_short and guess < FIRST_SCRIPT and self._if_clear(reading, guess) is None
        variety = self._words.variety(guess, LEAST_VARIETY) if needs_words and self._lead else 0
        if variety >= 2 + (stop - start) // CHANCE_WORD:
            return lang if self._agrees(guess, lang) else self._words.codes[guess][0]
        if stop - start < CHANCE_WORD and sample.isascii() and lang not in self._words.numbers:
            return UNKNOWN  # on a few such letters, it names a rare language far more often than one is there
        # The detector's scores are low on a few words in any script but Latin.
        return lang if self._fits(lang, fit, guess) or (is_short and self._shared_script) else UNKNOWN

    def likelier_of(self, text: str, start: int, stop: int, usual: str, other: str) -> str:
        """Of two languages of this document. Without evidence it is `usual`."""
        guess = self._guess(text, start, stop)
        if guess >= FIRST_SCRIPT:
            return other if self._confirmed.get(guess) == other else usual
        balance = 0
        for guess, lang in self._confirmed.items():
            if guess < FIRST_SCRIPT:
                balance += self._words.votes[guess] * ((lang == other) - (lang == usual))
        return other if balance > 0 else usual

    def _confirm(self, guess: int, lang: str) -> str:
        lang = self._confirmed.setdefault(guess, lang)
        self._guess_behind[lang] = guess
        return lang

    def _guess(self, text: str, start: int, stop: int) -> int:
        if script := self._own_script(text, start, stop):
            self._votes = self._lead = PROBES
            self._is_likely = self._is_backed = True
            return FIRST_SCRIPT + script
        words = self._words.count(text, start, stop)
        guess = most = second = 0
        for number in range(len(self._words.codes)):
            votes = self._words.votes[number]
            if votes > most:
                guess, most, second = number, votes, most
            elif votes > second:
                second = votes
        self._votes, self._lead = most, most - second
        self._is_likely = most >= 2 and most > second and 16 * most >= words
        self._is_backed = most >= 3 and 8 * most >= words
        # Slavic has no articles, so fewer of its words are common. The Cyrillic ones all have lists.
        is_full = (8 if self._shared_script == CYRILLIC else 4) * most >= words
        self._is_beyond_doubt = self._lead >= max(3, most // 4) and most >= 5 and is_full
        return guess

    def _own_script(self, text: str, start: int, stop: int) -> int:
        """The script of a third or more of some evenly spread characters, if few languages use it."""
        step = (stop - start) // PROBES + 1
        script = shared = probes = hits = shared_hits = 0
        while start < stop:
            start += text[start] == " " and start + 1 < stop
            found = _script_of(ord(text[start]))
            if found > 0:
                hits += 1
                if script != KANA and (found != HAN or not script):
                    script = found
            elif found:
                shared, shared_hits = found, shared_hits + 1
            probes += 1
            start += step
        self._shared_script = shared if 2 * shared_hits > probes else 0
        return script if 3 * hits > probes else 0

    def _agrees(self, guess: int, lang: str | None) -> bool:
        return lang is not None and (guess >= FIRST_SCRIPT or self._ties_with(guess, lang) >= 0)

    def _ties_with(self, guess: int, lang: str | None) -> int:
        """The number of the language's list, if that has as many votes as the guess. Otherwise -1."""
        number = self._words.numbers.get(lang or "", -1) if guess < FIRST_SCRIPT else -1
        return number if number >= 0 and self._words.votes[number] == self._votes > 0 else -1

    def _as_already_named(self, lang: str) -> str:
        """The detector wavers between close relatives, such as Croatian and Bosnian."""
        for guess, known in self._confirmed.items():
            if guess < FIRST_SCRIPT and lang in self._words.codes[guess]:
                return known
        return lang
