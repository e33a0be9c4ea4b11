"""What must hold for each folder of rules/, whatever its words."""

import pytest

from segcore import Segmenter
from segcore.base import builtin
from segcore.base.characters import PLAIN
from segcore.base.language_data import load_language
from segcore.patterns.alphabet import Alphabet
from segcore.patterns.dialects import JAVA
from segcore.patterns.syntax import Look, Sequence, walk
from segcore.patterns.widening import up_to_rare_character
from segcore.srx.parsed import _finitized, parse_rules
from segcore.srx.scanner import OTHER_LETTERS, start_filter

KOREAN_WITHOUT_STOPS = "A final ending with no stop"


def parsed_rules(folder):
    return parse_rules(load_language(folder).sentence_rules(), JAVA, "ultimate", 100)


@pytest.mark.parametrize("folder", builtin.folders())
def test_the_rules_run_on_automata_and_skip_plain_text(folder):
    for parsed in parsed_rules(folder):
        rule = parsed.rule
        assert parsed.is_regular(), rule.why
        if rule.breaks:
            is_anchored = up_to_rare_character(
                start_filter(parsed.before, parsed.after), PLAIN + OTHER_LETTERS
            )
            assert is_anchored or rule.why.startswith(KOREAN_WITHOUT_STOPS), rule.why
        else:
            assert _finitized(rule.before, 100) == rule.before, f"{rule.why}: a bare * or + is rewritten"


@pytest.mark.parametrize("folder", sorted(set(builtin.folders()) - {"default", "th"}))
def test_the_freeling_files_split(folder):
    assert Segmenter(folder, "freeling").split("Zebras graze. Lions watch!") == [
        "Zebras graze.",
        "Lions watch!",
    ]


def test_no_mix_of_scripts_outgrows_the_alphabet():
    codes = [*range(0x700), *range(0x700, 0x3100, 3), *range(0x3100, 0x1FB00, 97)]
    befores = [parsed.before for parsed in parsed_rules("en")]
    afters = [parsed.after for parsed in parsed_rules("en")]
    looks = [node for node in walk(Sequence(befores + afters)) if isinstance(node, Look)]
    alphabets = [Alphabet(befores, True), Alphabet(afters, False), *(Alphabet([a], False) for a in afters)]
    for alphabet in alphabets + [Alphabet([look.body], look.behind) for look in looks]:
        assert max(map(alphabet.number, codes)) < alphabet.expected_size
