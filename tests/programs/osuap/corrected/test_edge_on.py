"""A plate that is seen edge on casts the shadow of its real chord."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import deckrun
from deckrun.programs.osuap.deck import Antenna, Corner, Wing
from deckrun.programs.osuap.model import field_at
from tools import osuap_finite as finite

CASES = Path(__file__).parent / "cases"
MEAN_TOLERANCE_DB, WORST_TOLERANCE_DB = 2.0, 4.0


@cache
def case(name):
    return deckrun.read(CASES / f"{name}.toml")


def dbi_above_tail(deck, elevations_deg):
    gain = deckrun.run(deck, model="corrected")["gain"]
    aft = np.isclose(gain["azimuth"], 180)
    return [gain["total_dbi"][aft & np.isclose(gain["elevation"], elevation)].item() for elevation in elevations_deg]


def magnitude(deck, theta_deg, phi_deg=0):
    """Return the field in the aircraft's own frame."""
    in_own_frame = replace(deck, plane=None, thc_deg=0, phc_deg=0)
    return np.linalg.norm(field_at(in_own_frame, theta_deg, phi_deg, "corrected"), axis=0)


@cache
def tail_errors_db(name):
    """Return the elevations within 26 degrees of the tail, and the model's error at each."""
    true = finite.reference(name)
    rows = (true.phi_deg % 180 == 0) & (true.theta_deg <= 26)
    level_db = 20 * np.log10(magnitude(true.deck, true.theta_deg[rows], true.phi_deg[rows]))
    return true.theta_deg[rows] * np.where(true.phi_deg[rows], -1, 1), level_db - true.level_db[rows]


@pytest.mark.parametrize("name", finite.TAILS)
@pytest.mark.parametrize("side", [1, -1], ids=["above", "below"])
def test_behind_a_fin_the_level_is_that_of_the_full_wave_solution(name, side):
    elevation_deg, errors_db = tail_errors_db(name)
    sizes = np.abs(errors_db[side * elevation_deg >= 4])
    assert len(sizes) == 12
    assert sizes.mean() <= MEAN_TOLERANCE_DB
    assert sizes.max() <= WORST_TOLERANCE_DB


def test_the_fin_of_a_737_costs_about_3_db():
    deck = case("fin-737")
    with_fin, without = (dbi_above_tail(each, [8])[0] for each in (deck, replace(deck, wings=())))
    assert without == pytest.approx(4.5, abs=0.1)
    assert without - with_fin == pytest.approx(3, abs=1)


def test_a_tall_fin_agrees_with_nec2c():
    at_14, at_26 = dbi_above_tail(case("fin-small"), [14, 26])
    assert at_14 == pytest.approx(3.8, abs=MEAN_TOLERANCE_DB)
    # The bare fuselage has a dip here, which the model leaves too deep.
    assert at_26 == pytest.approx(0.2, abs=WORST_TOLERANCE_DB)


def plate(*corners):
    return Wing(corners=tuple(Corner(x_in=x, y_in=y, z_in=z) for x, y, z in corners))


def far_above_rays(*wings, position_deg=0):
    """A frequency so high that a Fresnel zone is small beside the plates. The source is at Z = 0, 50 from the axis."""
    source = Antenna(position_deg=position_deg)
    bare = finite.reference("fin-only-250").deck
    size = {"semi_axis_x_in": 50, "semi_axis_y_in": 50, "frequency_ghz": 300}
    return replace(bare, endless=True, sources=(source,), wings=wings, **size, **finite.NO_ENDS)


@pytest.mark.parametrize("turn_deg", [0, 90], ids=["fin", "wing"])
def test_in_the_limit_of_rays_a_swept_plate_passes_the_closed_form_for_each_rays_own_chord(turn_deg):
    # Heights and stations. The leading edge is z = 300 + h, the trailing edge z = 600 + h/4, and the tip h = 250.
    outline = [(0, 300), (250, 550), (250, 662.5), (0, 600)]
    cosine, sine = np.cos(np.radians(turn_deg)).round(), np.sin(np.radians(turn_deg)).round()
    deck = far_above_rays(plate(*[((50 + h) * cosine, (50 + h) * sine, z) for h, z in outline]), position_deg=turn_deg)
    theta_deg = np.array([5, 10, 15, 19, 22.5])
    slope = np.tan(np.radians(theta_deg))
    enters, leaves = 300 / (1 - slope), np.minimum(600 / (1 - slope / 4), 250 / slope)
    passed = magnitude(deck, theta_deg, turn_deg) / magnitude(replace(deck, wings=()), theta_deg, turn_deg)
    np.testing.assert_allclose(passed, 2 / np.pi * np.arctan(np.sqrt(enters / (leaves - enters))), atol=0.03)


def test_two_plates_in_line_leave_no_null():
    first, second = (plate((50, 0, z), (400, 0, z), (400, 0, z + 200), (50, 0, z + 200)) for z in (200, 410))
    deck = far_above_rays(first, second)
    passed = magnitude(deck, 15) / magnitude(replace(deck, wings=()), 15)
    # With so small a gap they are nearly one plate. Two shadows of the whole field would leave 0.11.
    assert passed == pytest.approx(2 / np.pi * np.arctan(np.sqrt(200 / 410)), abs=0.1)


def test_the_field_has_no_step_as_the_source_leaves_the_fins_plane():
    deck = replace(finite.reference("fin-only-250").deck, frequency_ghz=0.1)
    theta_deg, phi_deg = np.arange(1, 40, 6)[:, None], np.arange(0, 360, 30)
    in_plane, beside = (
        magnitude(replace(deck, sources=(replace(deck.sources[0], position_deg=angle),)), theta_deg, phi_deg)
        for angle in (0, 0.002)
    )
    assert np.abs(in_plane - beside).max() < 0.005


def test_each_source_has_its_own_shadow():
    deck = replace(finite.reference("fin-only-250").deck, frequency_ghz=0.15)
    sources = (Antenna(z_in=60), Antenna(z_in=140), Antenna(z_in=140, position_deg=25, kind="slot", slot_angle_deg=50))
    theta_deg, phi_deg = np.arange(1, 40, 6)[:, None], np.arange(0, 360, 30)
    together, *alone = (
        np.array(field_at(replace(deck, sources=group), theta_deg, phi_deg, "corrected"))
        for group in (sources, *zip(sources, strict=True))
    )
    np.testing.assert_allclose(together, sum(alone), atol=0.005)
