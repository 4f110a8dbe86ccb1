"""The short ways of writing an aircraft: units, named planes, mirrored wings and kinds by name."""

from dataclasses import replace

import numpy as np
import pytest

import deckrun

HEAD = 'program = "osuap"\n'
IN_INCHES = """frequency_ghz = 0.127
semi_axis_x_in = 50
semi_axis_y_in = 48
sources = [{kind = 2, z_in = 100}]
[[wings]]
corners = [{x_in=0,y_in=48,z_in=200}, {x_in=0,y_in=500,z_in=250}, {x_in=0,y_in=48,z_in=350}]
[[wings]]
corners = [{x_in=0,y_in=-48,z_in=200}, {x_in=0,y_in=-500,z_in=250}, {x_in=0,y_in=-48,z_in=350}]
"""
IN_METRES = """frequency_mhz = 127
semi_axis_x_m = 1.27
semi_axis_y_ft = 4
sources = [{kind = "blade", z_cm = 254}]
[[wings]]
name = "main"
mirror = true
corners = [{x_m=0,y_ft=4,z_mm=5080}, {x_m=0,y_m=12.7,z_m=6.35}, {x_m=0,y_ft=4,z_m=8.89}]
"""


def study(text):
    (deck,) = deckrun.parse(HEAD + text)
    return deck


@pytest.mark.parametrize("model", ["legacy", "corrected"])
def test_a_mirrored_study_in_metres_gives_the_result_of_one_in_inches(model):
    inches, metres = (deckrun.run(study(text), model=model) for text in (IN_INCHES, IN_METRES))
    assert inches.figures == metres.figures
    np.testing.assert_array_equal(inches["pattern"]["e_phi_im"], metres["pattern"]["e_phi_im"])


def test_settings_take_units_on_the_name_or_after_the_number():
    for settings in ({"ZS": "1.27m", "FREQ": "1090MHz"}, {"sources.1.z_mm": 1270, "frequency_hz": 1.09e9}):
        deck = deckrun.with_settings(study(IN_INCHES), settings)
        assert (deck.sources[0].z_in, deck.frequency_ghz) == (50, 1.09)


@pytest.mark.parametrize(
    ("text", "words"),
    [("semi_axis_x_m = 1\n" + IN_INCHES, "semi_axis_x"), (IN_METRES.replace("y_m=12.7", "y_m=-12.7"), "its own image")],
)
def test_what_is_given_twice_is_refused(text, words):
    with pytest.raises(deckrun.InputError, match=words):
        deckrun.check(study(text))


def test_a_frequency_in_the_wrong_unit_is_warned_of_or_refused():
    (warning,) = deckrun.check(deckrun.with_settings("osuap/b09-cessna150-roll", {"FREQ": 127}))
    assert (warning.code, "FREQ=127MHz" in warning.text) == ("frequency-in-mhz", True)
    with pytest.raises(deckrun.DeckrunError, match="GHz, MHz"):
        deckrun.with_settings("osuap/b09-cessna150-roll", {"FREQ": "127m"})


@pytest.mark.parametrize(("plane", "name"), [("roll", "b06-727-roll"), ("azimuth", "b08-727-azimuth")])
def test_a_named_plane_has_the_axis_of_the_reports_worksheet(plane, name):
    named, printed = deckrun.with_settings("osuap/b07-727-elevation", {"PLANE": plane}), deckrun.read(f"osuap/{name}")
    assert (named.thc_deg, named.phc_deg, named.theta_count) == (printed.thc_deg, printed.phc_deg, 1)


def test_the_sphere_of_a_deck_of_one_cut_takes_the_step_of_phi():
    sphere = deckrun.with_settings("osuap/b04-747-elevation", {"PLANE": "sphere"})
    assert (sphere.theta_count, sphere.phi_count) == (91, 181)


def test_a_value_that_the_plane_overrides_is_warned_of():
    assert [warning.code for warning in deckrun.check(study('plane = "roll"\nthc_deg = 30\n' + IN_INCHES))] == [
        "plane-overrides"
    ]


def test_only_the_legacy_model_is_told_to_turn_a_belly_antenna_over():
    belly = deckrun.with_settings(study(IN_INCHES), {"POSITION": 180})
    legacy, corrected = (str([*deckrun.run(belly, model=model).warnings]) for model in ("legacy", "corrected"))
    assert ("turn the aircraft over" in legacy, "turn the aircraft over" in corrected) == (True, False)


def test_the_pattern_has_levels_and_phases_after_the_columns_of_release_1(elevation):
    pattern = elevation["pattern"]
    assert list(pattern)[:6] == ["theta", "phi", "e_theta_re", "e_theta_im", "e_phi_re", "e_phi_im"]
    # Table A-2 of the report, at PHI = 10 and 12.
    assert pattern["e_phi_db"][5:7] == pytest.approx([-600, -38.52145], abs=0.02)
    assert pattern["e_phi_phase_deg"][5:7] == pytest.approx([0, 170.22412], abs=0.05)
    power = 10 ** (pattern["e_theta_db"] / 10) + 10 ** (pattern["e_phi_db"] / 10)
    np.testing.assert_allclose(10 ** (pattern["total_db"] / 10), power, atol=1e-12)


def test_which_way_is_up_changes_no_field(elevation):
    turned = deckrun.run(replace(elevation.deck, up="-x"))
    np.testing.assert_array_equal(turned["pattern"]["e_phi_re"], elevation["pattern"]["e_phi_re"])
