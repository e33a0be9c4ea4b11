"""The built-in tokenizer rules keep the promise that lets plain words pass by the automaton."""

from itertools import product

import pytest

from segcore import RuleFile, Segmenter
from segcore.base import builtin
from segcore.base.language_data import load_language
from segcore.base.language_files import rule_file
from segcore.base.offsets import Offsets
from segcore.freeling.lexer import _ALONE_ANYWHERE, ALL_SPACES, Lexer
from segcore.freeling.token_rules import TokenRules

LETTERS = "".join(character for character in map(chr, range(0x530)) if character.isalpha())
TEXT = (
    " ".join(
        f"{letter} a{letter}, {letter}a,b {letter}) 1{letter}? {letter}2! {letter};" for letter in LETTERS
    )
    + " 1 12, 1990) 3a; - . ; ) : @ # _ ° ' \" ฯ 好 😀 \u0301 D) P; :D :) a:) 3. x"
    + " The C and www, http mailto, wiki d l, cannot zum o clock l'eau x, (so, it) is.so, 1,a a,1 a,, end,"
)
MARKS = _ALONE_ANYWHERE + ",;?!"
NEIGHBOURS = [
    "",
    "a",
    "D",
    "1",
    "www",
    "mailto",
    "א",
    "אב",
    "τι",
    "ό",
    "\u0301",
    ".",
    ":",
    "-",
    "'",
    "/",
    *MARKS,
]
TEXT += "".join(f" {left}{mark}{right}" for left, mark, right in product(NEIGHBOURS, MARKS, NEIGHBOURS))


def tokens_both_ways(folder, sentences_for):
    rules = TokenRules(rule_file(folder, "tokenizer.dat"))
    for plain_words in False, True:
        lexer, tokens = Lexer(rules, ALL_SPACES, plain_words=plain_words), []
        for sentence in sentences_for([word.rstrip(".") for word in sorted(rules.abbreviations)]):
            lexer.tokenize(sentence, 0, len(sentence), spans := Offsets())
            tokens += spans.cut(sentence)
        yield tokens


@pytest.mark.parametrize("folder", builtin.folders())
def test_the_short_cuts_change_no_token(folder):
    def sentences_for(abbreviations):
        words = [*abbreviations, *load_language(folder).words["before_number"]]
        words += ["A", "ab", "abc", "www", "1", "123", "1990", "XIV", "Hauptstr", "NET", "İst", "ΟΔΟΣ"]
        endings = [f"So {spell(word)}." for word in words for spell in (str, str.upper, str.title)]
        return [" ".join([*abbreviations, TEXT]), *endings]

    by_rules, with_short_cuts = tokens_both_ways(folder, sentences_for)
    assert by_rules == with_short_cuts


@pytest.mark.parametrize("word", ["Dr.", "DR.", "dR.", "Дж.", "ДЖ.", "Ph.D.", "ibid.", "IBID."])
def test_an_abbreviation_is_found_in_any_case(word):
    assert Segmenter("en").tokenize(f"see {word}") == ["see", word]


@pytest.mark.parametrize("word", ["Zoom!", "Tarif.", "Art(s).", "(sic)", "was?", '"so".'])
@pytest.mark.parametrize("rest", ["", " now"])
def test_a_listed_word_keeps_its_marks(word, rest):
    segmenter = Segmenter("en", abbreviations=RuleFile("own.txt", word.encode()))
    assert segmenter.tokenize(f"see {word}{rest}") == ["see", word, *rest.split()]
