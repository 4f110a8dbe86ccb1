"""Decks that scripts change, and misuse of the library."""

from dataclasses import replace
from pathlib import Path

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
    for function in (deckrun.listing, deckrun.plot):
        with pytest.raises(deckrun.DeckrunError, match=r"deckrun\.run"):
            function(DECK)
    with pytest.raises(deckrun.DeckrunError, match="legacy or corrected"):
        deckrun.run(DECK, "modern")
    with pytest.raises(TypeError, match=r"run has no option modle; did you mean model\?"):
        deckrun.run(DECK, modle="corrected")


def test_a_title_keeps_its_joiners_on_cards_and_in_the_listing():
    deck = replace(DECK, title="آنتن\u200cها")
    assert deckrun.parse(deckrun.punch(deck)) == [deck]
    assert deck.title in deckrun.listing(deckrun.run(deck))


def test_the_example_of_release_1_runs_unchanged(command):
    """The file holds the Python blocks of docs/api.md in release 1.0, and is never edited."""
    example, names = Path(__file__).with_name("release1_example.txt"), {}
    exec(compile(example.read_text(encoding="utf-8"), example.name, "exec"), names)
    assert len(names["outcomes"]) == len(list(Path("listings").glob("*.lst"))) == 3


@pytest.mark.parametrize("kind", ["name", "path", "list"])
def test_a_path_serves_wherever_a_deck_does(command, kind):
    name = "osuap/a3-747-roll-no-wings"
    deckrun.convert(name, "my.toml")
    given = {"name": name, "path": Path("my.toml"), "list": deckrun.parse(deckrun.punch(DECK))}[kind]
    assert deckrun.run(given).deck == DECK == deckrun.with_settings(given, {})
    assert deckrun.sweep(given, {"FREQ": [1]}).results[0].deck == DECK
    assert (deckrun.punch(given), len(deckrun.check(given))) == (deckrun.punch(DECK), len(deckrun.check(DECK)))
    assert deckrun.three_views(given).axes
    deckrun.export(given, "my.npz")
    assert deckrun.load("my.npz").deck == DECK
    with pytest.raises(deckrun.DeckrunError, match="also an input"):
        deckrun.export("my.toml", "my.toml", format="npz")


def test_the_bundled_decks_by_name(command):
    assert list(deckrun.decks()) == command("decks").out.split()
    assert deckrun.decks("747 elevation") == {"osuap/b04-747-elevation": "BOEING 747 ELEVATION PLANE"}
    assert {name.split("/")[0] for name in deckrun.decks("sims")} == {"sims"}
    assert deckrun.decks("zeppelin") == {}


def test_a_value_from_a_script_is_not_blamed_on_a_card():
    def place(deck):
        with pytest.raises(deckrun.InputError) as caught:
            deckrun.check(deck)
        return caught.value.messages[0].place

    assert str(place(replace(DECK, frequency_ghz=-1))) == "osuap/a3-747-roll-no-wings, FREQ"
    assert str(place(replace(DECK, sources=[replace(DECK.sources[0], z_in=np.inf)]))).endswith("no-wings, ZS")
    assert not place(replace(DECK, frequency_ghz=-1)).excerpt()
