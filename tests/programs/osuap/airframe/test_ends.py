"""The ends that a study gives, and those that are assumed."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import deckrun
from deckrun.programs.osuap.airframe.ends import Ends, ends_of
from deckrun.programs.osuap.plots.sketch import surface_points

CESSNA = deckrun.with_settings("osuap/b09-cessna150-roll", {"FREQ": 0.2})
GIVEN = {"ZNOSE": -75, "ZTAIL": 212, "LNOSE": 40, "LTAIL": 152, "STAIL": 0.25}


def words_in(figure):
    from matplotlib.text import Text

    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def test_assumed_ends_hold_every_source_and_root_of_the_reports_decks():
    decks = [deckrun.read(name) for name in deckrun.decks() if name.startswith("osuap/b")]
    assert len(decks) == 14
    for deck in decks:
        ends = ends_of(deck)
        start_z, end_z = ends.parallel_z_in
        assert all(start_z < source.z_in < end_z for source in deck.sources)
        assert all(ends.nose_z_in < wing.corners[0].z_in < ends.tail_z_in for wing in deck.wings)


def test_the_listing_the_plot_and_the_json_state_assumed_ends_and_how_to_set_them(tmp_path):
    result = deckrun.run(CESSNA, model="corrected")
    deckrun.save(result, tmp_path / "r.json")
    stated = " ".join(json.loads((tmp_path / "r.json").read_text())["assumptions"])
    for text in (" ".join(deckrun.listing(result).replace("!!", "").split()), words_in(result.plot()), stated):
        assert f"ZNOSE={ends_of(CESSNA).nose_z_in:g}in" in text
        assert "which the deck does not give (set these assumed values with --set" in text


def test_the_stated_ends_are_the_ones_used_and_drawn():
    explicit = replace(CESSNA, **ends_of(CESSNA)._asdict())
    assumed, given = (deckrun.run(deck, model="corrected") for deck in (CESSNA, explicit))
    np.testing.assert_array_equal(assumed["pattern"]["e_phi_re"], given["pattern"]["e_phi_re"])
    assert "ZNOSE" not in deckrun.listing(given)
    drawn_z = surface_points(CESSNA)[..., 2]
    assert (drawn_z.min(), drawn_z.max()) == pytest.approx((explicit.nose_z_in, explicit.tail_z_in))


def test_what_a_study_gives_is_kept_and_only_the_rest_is_assumed():
    assert ends_of(deckrun.with_settings(CESSNA, GIVEN)) == Ends(*GIVEN.values())
    short = ends_of(deckrun.with_settings(CESSNA, {"ZNOSE": -30, "ZTAIL": 60}))
    assert (short.nose_z_in, short.tail_z_in) == (-30, 60)
    assert short.parallel_z_in[0] <= 0 <= short.parallel_z_in[1]


def test_the_legacy_model_ignores_the_ends():
    plain, ended = (deckrun.run(deck) for deck in (CESSNA, deckrun.with_settings(CESSNA, GIVEN)))
    assert deckrun.listing(plain) == deckrun.listing(ended)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"ZNOSE": 50, "ZTAIL": -50}, "Z grows toward the tail"),
        ({"ZNOSE": 10}, "source 1 is off the fuselage"),
        (GIVEN | {"LNOSE": 200}, "no room for both"),
    ],
)
def test_impossible_ends_are_refused(settings, words):
    with pytest.raises(deckrun.InputError, match=words):
        deckrun.check(deckrun.with_settings(CESSNA, settings))


def test_a_corrected_result_of_release_1_lists_and_plots_as_endless():
    result = deckrun.load(Path(__file__).parents[3] / "storage" / "stored" / "version1" / "osuap-corrected.json")
    assert (result.model, result.deck.endless) == ("corrected", True)
    for text in (deckrun.listing(result), words_in(result.plot())):
        assert "an endless fuselage" in text
        assert "ZNOSE" not in text
    again = deckrun.run(result.deck, model="corrected")
    np.testing.assert_allclose(again["pattern"]["e_phi_re"], result["pattern"]["e_phi_re"], atol=1e-6)


@pytest.mark.parametrize("setting", ["ZNOSE=-75", "ENDLESS=true", "UP=-x"])
def test_cards_cannot_hold_the_new_keys(command, setting):
    code, _, err = command("convert", "osuap/b09-cessna150-roll", "--set", setting, "-o", "x.deck")
    assert (code, "no card holds this" in err, Path("x.deck").exists()) == (2, True, False)
