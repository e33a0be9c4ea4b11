"""`lang="auto"`: each stretch gets its own language, and short lines the one around them."""

import pycld2
import pytest

from segcore import Segmenter
from segcore.columns import SentenceColumns
from segcore.language.blocks import SECTION

ENGLISH = "The museum opens at nine and closes at five on every weekday. Children enter for free at the door."
GERMAN = "Am 3. Mai bringen wir alles zum Flohmarkt, der wie jedes Jahr auf dem Platz vor der Kirche ist."
FRENCH = "Personne n'avait encore remarqué que la barque du passeur n'était plus attachée au ponton."
SPANISH = "El estudio lo dirigió la Dra. Robledo durante tres inviernos seguidos en las granjas del norte."
RUSSIAN = "Утром мы поехали на поезде в город и весь день ходили по старому музею, который стоит у реки."
CHINESE = "我們早上坐火車進城，參觀了那座古老的博物館，然後在廣場附近吃飯。"
JAPANESE = "私たちは朝早く電車で町へ行き、古い博物館を見学しました。"
HEBREW = "בבוקר נסענו ברכבת אל העיר וביקרנו במוזיאון הישן."
MENU = (
    "Skip to content\nHome\nAbout\nFashion\nTravel\nContact\nSearch\nPrivacy Policy\nFollow us\nRead more\n"
)


def languages(text):
    return [sentence.lang for sentence in Segmenter().sentences(text)]


@pytest.mark.parametrize(
    ("text", "lang"),
    [
        (f"\x00\x1b\ud800\uffff{GERMAN}", "de"),
        ("12 34 | " * 60 + f"{GERMAN} " * 4, "de"),
        (HEBREW, "he"),
        (CHINESE, "zh"),
        (JAPANESE, "ja"),
        ("12345", "und"),
        ("* hach *", "und"),
    ],
)
def test_codes_are_iso_and_any_character_is_survived(text, lang):
    assert set(languages(text)) == {lang}


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize(
    ("stretch", "lang"),
    [(GERMAN, "de"), (FRENCH, "fr"), (SPANISH, "es"), (RUSSIAN, "ru"), (CHINESE, "zh"), (JAPANESE, "ja")],
)
def test_the_language_changes_at_a_paragraph_and_brings_its_rules(stretch, lang, gap):
    sentences = Segmenter().sentences(gap.join([ENGLISH, stretch, ENGLISH]))
    assert [sentence.lang for sentence in sentences] == ["en", "en", lang, "en", "en"]
    assert sentences[2].text == stretch


def test_a_menu_takes_the_language_of_the_prose():
    assert set(languages(f"{MENU}{GERMAN}\nShare\n{GERMAN}\n{MENU}")) == {"de"}


def test_a_heading_takes_the_language_of_what_follows():
    assert languages(f"{ENGLISH}\n\nChapitre 2\n\n{FRENCH}") == ["en", "en", "fr", "fr"]


def test_a_licence_does_not_decide_a_novel():
    session = Segmenter().session()
    sentences = session.flush(f"{ENGLISH}\n\n" * 3 + f"{FRENCH}\n\n-- Oui.\n\n" * 400)
    assert session.lang == "fr"
    assert {sentence.lang for sentence in sentences[6:]} == {"fr"}


def test_a_given_language_is_never_changed():
    assert {sentence.lang for sentence in Segmenter("de").sentences(f"{ENGLISH}\n\n{FRENCH}")} == {"de"}


def test_one_document_says_nothing_about_the_next():
    segmenter = Segmenter()
    alone = segmenter.sentences("Pause")
    segmenter.sentences(FRENCH)
    assert segmenter.sentences("Pause") == alone


@pytest.mark.parametrize("paragraph", [f"{GERMAN}\n", f"{GERMAN} ", "Menu\n"])
def test_the_look_ahead_is_bounded(paragraph):
    session, fed, given = Segmenter().session(tokens=False), 0, 0
    while fed < 5 * SECTION:
        for sentence in session.feed(paragraph * 10):
            given = sentence.end
        fed += 10 * len(paragraph)
        assert fed - given < 1.4 * SECTION


def test_columns_know_where_the_language_changes():
    columns, segmenter = SentenceColumns(), Segmenter()
    segmenter.session().flush_into(columns, f"{ENGLISH}\n{FRENCH}")
    segmenter.session().flush_into(columns, f"{FRENCH}\n{GERMAN}")
    assert columns.language_runs == [(0, "en"), (2, "fr"), (4, "de")]
    columns.truncate(2)
    segmenter.session().flush_into(columns, f"{ENGLISH}\n{GERMAN}")
    assert columns.language_runs == [(0, "en"), (4, "de")]


@pytest.mark.parametrize("prose", [2, 30])
@pytest.mark.parametrize(
    ("line", "lang"),
    [
        ("Το πλοίο έφυγε από το λιμάνι στις εννέα και εμείς μείναμε εδώ σπίτι", "el"),
        ("시장은 아침 일찍 문을 열고 저녁 늦게 닫습니다.", "ko"),
        ("Вчера вечером старый рыбак долго чинил свою порванную сеть.", "ru"),
        ("Кеше кешке қарт балықшы жыртылған торын ұзақ жөндеп отырды.", "kk"),
        ("أصلح الصياد العجوز شبكته الممزقة طوال مساء أمس قرب الميناء القديم.", "ar"),
    ],
)
def test_a_short_line_in_another_script_has_its_own_language(line, lang, prose):
    around = [f"{ENGLISH} {ENGLISH}"] * prose
    for padding in range(4):  # which moves the middle of the line
        sentences = Segmenter().sentences("\n\n".join([*around, " " * padding + line, *around]))
        assert [(s.text, s.lang) for s in sentences if s.lang != "en"] == [(line, lang)]


def test_foreign_titles_in_the_middle_of_a_long_paragraph_do_not_decide_its_language():
    titles = (
        "Northern Harbour Lights, Quiet Winter Mornings, Broken Garden Walls, Little Yellow Sailing Boats, "
    )
    paragraph = f"{GERMAN} {GERMAN} Dort spielen sie {titles * 3}und mehr. {GERMAN} {GERMAN}"
    assert set(languages(paragraph)) == {"de"}


# Model-written, and not checked by native speakers.
GAELIC = (
    "Tha an t-eilean beag seo air a bhith falamh bho chionn fhada, ach bha daoine a' fuireach ann agus "
    "bha iad ag obair air an fhearann agus aig muir. Tha na taighean ri fhaicinn fhathast air an taobh an "
    "iar, agus is e sin an t-àite as fheàrr le luchd-turais a tha a' tighinn ann as t-samhradh."
)
CEBUANO = (
    "Ang mga mangingisda sa among lungsod mogikan sa sayo sa buntag ug mobalik sila sa hapon dala ang mga "
    "isda nga ilang ibaligya sa merkado. Ang mga bata na usab ang motabang sa ilang mga ginikanan kung "
    "walay klase ug si Nanay ang magluto para sa tanan."
)
# In no language, but full of the short words of several.
SYLLABLES = (
    "Kpodzi le a gbefã na wo le xɔdzo la me e nyagblɔ le dzidzi la ŋu i tsɔe na ame siwo le afima la eye wo "
    "kpɔ dzidzɔ le eŋu a ɖe esi wòva ɖo la gbɔ e mekpɔ naneke le mɔa dzi o ke boŋ le tɔsisi la to kple woƒe "
    "ʋuwo le zã la me e gake womegblɔe na ame aɖeke o."
)


@pytest.mark.parametrize(("text", "lang"), [(GAELIC, "gd"), (CEBUANO, "ceb"), (SYLLABLES, "und")])
def test_shared_common_words_do_not_decide_the_language(text, lang):
    assert set(languages(text)) == {lang}


@pytest.mark.parametrize(
    ("text", "lang"),
    [
        ("如何在 Docker Compose 中配置 PostgreSQL 和 Redis", "zh"),
        ("The signs said 出口 and 入口, and we could read neither of them.", "en"),
    ],
)
def test_names_in_latin_letters_do_not_outweigh_the_words_between_them(text, lang):
    assert languages(text) == [lang]


@pytest.mark.parametrize(
    "text",
    [
        "Northern harbour lights, quiet winter mornings, broken garden walls, yellow boats",
        SYLLABLES,
        SYLLABLES[:120],
        GAELIC,
        f"{HEBREW} {HEBREW}\n\n{HEBREW} {HEBREW}",
    ],
)
def test_a_short_document_in_one_language_is_read_whole_and_once(text, monkeypatch):
    samples, detect = [], pycld2.detect
    monkeypatch.setattr(pycld2, "detect", lambda s, *a, **k: samples.append(s) or detect(s, *a, **k))
    assert len(set(languages(text))) == 1
    assert samples == [text]


# Model-written, and not checked by native speakers.
ROMANSH = (
    "La vischnanca da la val ha decidì da construir ina nova punt per la via che maina a la staziun e da "
    "renovar il plaz da la scola. Il cussegl e la populaziun han discutà la dumonda dals custs e da la "
    "segirtad per ils uffants che van mintga di a pe a la scola e per la glieud che lavura en la citad."
)


@pytest.mark.parametrize("paragraphs", [1, 5])
def test_a_language_with_no_list_is_not_taken_for_the_one_whose_words_it_shares(paragraphs):
    assert set(languages("\n\n".join([ROMANSH] * paragraphs))) == {"rm"}
