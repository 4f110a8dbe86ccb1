"""Decks that scripts change, and misuse of the library."""

from dataclasses import replace

import numpy as np
import pytest

import deckrun

DECK = deckrun.read("osuap/a3-747-roll-no-wings")


def test_lists_and_numpy_numbers_become_plain_values():
    source = replace(DECK.sources[0], z_in=np.float32(1.5))
    changed = replace(DECK, frequency_ghz=np.int64(2), dump=np.False_, sources=[source])
    values = changed.frequency_ghz, changed.dump, changed.sources, changed.sources[0].z_in
    assert list(map(type, values)) == [int, bool, tuple, float]
    assert changed == deckrun.with_settings(DECK, {"FREQ": 2, "ZS": 1.5})


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"frequency_ghz": np.int64(0)}, "FREQ: the frequency must be at least"),
        ({"frequency_ghz": np.nan}, "FREQ: expected a finite number"),
        ({"frequency_ghz": "1"}, "FREQ: expected float, found str"),
        ({"frequency_ghz": None}, "FREQ: expected float, found NoneType"),
        ({"frequency_ghz": True}, "FREQ: expected float, found bool"),
        ({"sources": DECK.sources[0]}, "expected a list, found Antenna"),
        ({"sources": [{"z_in": 0}]}, "expected Antenna, found dict"),
        ({"sources": []}, "expected 1 to 1000 sources"),
        ({"theta_last_deg": 180, "theta_step_deg": 1e-3}, "directions; the limit is 2,000,000"),
    ],
)
def test_a_wrong_value_is_refused_before_any_work(change, said):
    with pytest.raises(deckrun.InputError, match=said):
        deckrun.run(replace(DECK, **change))


def test_misuse_says_what_to_call_instead():
    with pytest.raises(deckrun.DeckrunError, match=r"deckrun\.read"):
        deckrun.run("osuap/b04-747-elevation")
    for function in (deckrun.listing, deckrun.plot):
        with pytest.raises(deckrun.DeckrunError, match=r"deckrun\.run"):
            function(DECK)
    with pytest.raises(deckrun.DeckrunError, match="legacy or corrected"):
        deckrun.run(DECK, "modern")


def test_a_title_keeps_its_joiners_on_cards_and_in_the_listing():
    deck = replace(DECK, title="آنتن\u200cها")
    assert deckrun.parse(deckrun.punch(deck)) == [deck]
    assert deck.title in deckrun.listing(deckrun.run(deck))
