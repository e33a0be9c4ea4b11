import subprocess
import sys

import pycld2
import pytest
from langcodes.data_dicts import LANGUAGE_ALPHA3, LANGUAGE_ALPHA3_BIBLIOGRAPHIC

from segcore import Segmenter
from segcore.base import builtin
from segcore.base.language_codes import _look_up, covers, is_known, primary_code


@pytest.mark.parametrize("codes", [LANGUAGE_ALPHA3, LANGUAGE_ALPHA3_BIBLIOGRAPHIC], ids=["T", "B"])
def test_every_three_letter_code_matches_its_two_letter_form(codes):
    pairs = [(short, long) for short, long in codes.items() if len(short) == 2]
    assert len(pairs) >= 20
    assert [pair for pair in pairs if not (covers(*pair) and covers(*reversed(pair)))] == []


@pytest.mark.parametrize(
    ("code", "spellings"),
    [
        ("de", "DE de-AT de_CH deu ger deu_Latn German german"),
        ("zh", "zho chi cmn cmn_Hani zh-Hant Chinese"),
        ("ar", "ara arb"),
        ("fa", "fas per pes Persian"),
        ("sw", "swa swh Swahili"),
        ("he", "iw heb Hebrew"),
        ("nb", "nob nb-NO"),
        ("tl", "tgl fil Tagalog"),
        ("ceb", "ceb Cebuano"),
    ],
)
def test_spellings_of_one_language(code, spellings):
    assert {primary_code(spelling) for spelling in spellings.split()} == {code}


def test_a_language_covers_its_varieties_and_no_other():
    assert covers("pt", "pt-BR") and covers("english", "eng") and covers("nb", "no")
    assert not (covers("pt-BR", "pt") or covers("sw", "swe") or covers("no", "nn") or covers("en", "und"))


@pytest.mark.parametrize("lang", ["germn", "zzz", "xq", "é", "e n", "1", "a" * 1000])
def test_what_is_no_language_stays(lang):
    assert not is_known(lang)
    assert primary_code(lang) == lang
    assert builtin.folder_for(lang) == builtin.DEFAULT


def test_a_name_chooses_the_rules():
    assert [builtin.folder_for(lang) for lang in ("german", "Deu", "nob")] == ["de", "de", "nb"]
    assert Segmenter("german").split("Am 3. Mai kam sie. Er ging.") == ["Am 3. Mai kam sie.", "Er ging."]


def test_a_two_letter_code_does_not_import_the_registry():
    program = (
        "import sys, segcore; segcore.Segmenter('de-AT').split('Ja.'); print('langcodes' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"


def test_the_registry_would_keep_the_longer_codes_of_the_detector():
    codes = {code for _, code in pycld2.LANGUAGES if len(code) == 3}
    assert "sco" in codes
    assert all(primary_code(code) == code and _look_up(code) in (code, None) for code in codes)
