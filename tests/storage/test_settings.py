from dataclasses import replace

import numpy as np
import pytest

import deckrun
from deckrun import with_settings


@pytest.fixture(scope="module")
def jet():
    return deckrun.read("osuap/b04-747-elevation")


@pytest.fixture(scope="module")
def pair(jet):
    return replace(jet, sources=jet.sources * 2)


def refusal(deck, settings):
    with pytest.raises(deckrun.InputError) as caught:
        with_settings(deck, settings)
    return str(caught.value)


@pytest.mark.parametrize("name", ["ZS", "zs", "sources.1.z_in", "sources.1.ZS", "ZS(1)", "sources.*.z_in"])
@pytest.mark.parametrize("value", ["250", " 2.5D2", 250, np.float32(250)])
def test_every_way_to_name_and_spell_a_value(jet, name, value):
    changed = with_settings(jet, {name: value})
    assert changed == replace(jet, sources=(replace(jet.sources[0], z_in=250.0),))
    assert type(changed.sources[0].z_in) is float
    assert jet.sources[0].z_in == 0


def test_a_name_that_fits_several_fields_is_never_guessed(jet, pair):
    assert "sources.1.z_in or sources.2.z_in, or *.ZS for all" in refusal(pair, {"ZS": 1})
    assert "fits 9 fields" in refusal(jet, {"z_in": 1})
    assert "fits 9 fields" in refusal(jet, {"*.z_in": 1})
    assert [source.z_in for source in with_settings(pair, {"*.ZS": 7}).sources] == [7, 7]
    assert [source.z_in for source in with_settings(pair, {"ZS(2)": 7}).sources] == [0, 7]


def test_a_keyword_picks_its_module():
    deck = deckrun.read("paas/run20")
    assert "fits 2 fields" in refusal(deck, {"LRJ": 8})
    plary, fft, _ = with_settings(deck, {"PLARY.LRJ": 8, "NBAR": "9"}).modules
    assert (plary.blocks_j, plary.nbar, fft.blocks_j) == (8, 9, None)
    assert with_settings(deck, {"CLIP": "none"}).modules[2].clip is None
    assert "belongs to RNDERR" in refusal(deck, {"GSDEV": 5})


@pytest.mark.parametrize(
    ("value", "expected"), [("2,4.5", (2, 4.5)), ("[2 3]", (2, 3)), (4, (4,)), (range(2, 4), (2, 3))]
)
def test_a_list(value, expected):
    assert with_settings(deckrun.read("sims/cass"), {"MAG": value}).job.magnifications == expected


def test_text_and_flags(jet):
    changed = with_settings(jet, {"title": "1,2 = x", "FLAT": "false", "DUMP": "T", "KIND": "SLOT"})
    assert (changed.title, changed.flat_wings, changed.dump, changed.sources[0].kind) == (
        "1,2 = x",
        False,
        True,
        "slot",
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"FREQ": "1,5"}, "setting FREQ: expected a number, found '1,5': a decimal comma"),
        ({"FREQ": ""}, "found nothing"),
        ({"FREQ": "nan"}, "finite"),
        ({"FREQ": float("inf")}, "finite"),
        ({"FREQ": None}, "expected a number"),
        ({"FREQ": True}, "expected a number"),
        ({"FREQ": 0}, "at least"),
        ({"IPLOT": 2.5}, "whole number"),
        ({"FRQ": 1}, "did you mean FREQ?"),
        ({"sources.0.z_in": 1}, "no such path"),
        ({"*": 1}, "no such value"),
        ({"FREQ": 1, "frequency_ghz": 2}, "give it once"),
    ],
)
def test_a_bad_setting(jet, settings, words):
    assert words in refusal(jet, settings)


def test_a_later_fault_points_at_the_setting_and_not_at_the_card(jet):
    with pytest.raises(deckrun.InputError, match="setting BF"):
        deckrun.check(with_settings(jet, {"BF": 1}))


def test_a_sources_kind_may_be_given_by_its_cards_number():
    deck = deckrun.read("osuap/b06-727-roll")
    assert [deckrun.with_settings(deck, {"KIND": kind}).sources[0].kind for kind in ("1", 2)] == ["slot", "monopole"]
    with pytest.raises(deckrun.DeckrunError, match="slot, monopole"):
        deckrun.run(deckrun.with_settings(deck, {"KIND": 3}))
