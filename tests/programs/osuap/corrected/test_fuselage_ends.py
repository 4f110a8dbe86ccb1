"""The fuselage with a nose and a tail, against full-wave solutions of whole aircraft, and beyond their reach."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import deckrun
from deckrun.physics.revolution import travelling_wave
from deckrun.programs.osuap.corrected.fuselage_ends import FuselageEnds
from deckrun.programs.osuap.deck import Antenna, Corner, Wing
from deckrun.programs.osuap.model import field_at
from tools import osuap_finite as finite
from tools import osuap_long_fuselage as long
from tools.osuap_accuracy import APPENDIX_B

PLANE_TOLERANCE_DB, MEAN_TOLERANCE_DB, PEAK_TOLERANCE_DB = 2.0, 1.0, 1.0
BARE = finite.reference("cessna-1000-bare").deck


def warning_codes(deck, **settings):
    return [warning.code for warning in deckrun.run(deckrun.with_settings(deck, settings), model="corrected").warnings]


@pytest.mark.parametrize("names", [finite.FIRST_SET, finite.SECOND_SET], ids=["first", "second"])
@pytest.mark.slow
def test_whole_aircraft(names):
    errors = np.array([[*finite.errors_db(name), finite.peak_error_db(name)] for name in names])
    assert {sum(plane.sum() for plane in finite.reference(name).planes()) for name in names} <= {544, 545}
    assert errors.shape in ((9, 4), (7, 4))
    assert errors[:, :3].max() < PLANE_TOLERANCE_DB
    assert errors[:, :3].mean() < MEAN_TOLERANCE_DB
    assert np.abs(errors[:, 3]).max() < PEAK_TOLERANCE_DB


def test_an_endless_fuselage_misses_the_elevation_plane():
    assert finite.errors_db("cessna-120", endless=True)[1] > 3 * PLANE_TOLERANCE_DB


def test_the_travelling_wave_agrees_with_the_exact_solution():
    *planes, peak = fast_against_exact()
    assert max(planes) < 0.5
    assert abs(peak) < 0.5


@cache
def exact_level_db():
    with long.ends_by(long.EXACT):
        return finite.level_db(BARE, finite.reference("cessna-1000-bare"))


def fast_against_exact():
    true = finite.reference("cessna-1000-bare")
    with long.ends_by(long.TRAVELLING_WAVE):
        fast = finite.level_db(BARE, true)
    return [*finite.plane_errors_db(fast, exact_level_db(), true.planes()), fast.max() - exact_level_db().max()]


def test_without_the_current_on_the_ends_the_travelling_wave_is_farther_out(monkeypatch):
    with_it = fast_against_exact()[1]
    monkeypatch.setattr(travelling_wave, "radiate", lambda *_: 0)
    assert fast_against_exact()[1] > 2 * with_it


def test_without_the_crowding_of_charge_an_ellipse_is_farther_out(monkeypatch):
    with_it = finite.errors_db("cessna-1000-bare")[1]
    monkeypatch.setattr(FuselageEnds, "_crowding", lambda *_: 1.0)
    assert finite.errors_db("cessna-1000-bare")[1] > 1.1 * with_it


def test_a_longer_and_longer_fuselage_tends_to_the_endless_one():
    distances = [long.distance_from_endless(long.lengthened(BARE, factor)) for factor in (2, 16, 256)]
    assert distances == sorted(distances, reverse=True)
    assert distances[0] > 0.05
    assert distances[-1] < 0.005


def test_a_sweep_of_frequency_has_no_step_where_the_methods_hand_over():
    thin = replace(BARE, semi_axis_x_in=10, semi_axis_y_in=8)
    for frequency_ghz in long.hand_over_ghz(thin):
        assert long.steps_of_sweep(thin, frequency_ghz * np.array([1 - 1e-5, 1 + 1e-5])) < 0.005


@pytest.mark.parametrize("name", ["b01-747-roll", "b02-747-roll-z768", "b07-727-elevation", "b11-cessna150-azimuth"])
@pytest.mark.slow
def test_the_reports_aircraft_have_a_sane_peak_and_no_warning(name):
    assert name in [path.stem for path in APPENDIX_B]
    result = deckrun.run(f"osuap/{name}", model="corrected")
    assert result.figures["directivity_dbi"] <= result.figures["max_directivity_dbi"] < 10
    assert not result.warnings


@pytest.mark.slow
def test_the_greatest_directivity_is_that_of_a_dense_grid_whatever_the_cut():
    deck = finite.reference("cessna-300-offset").deck
    figures = [
        deckrun.run(deckrun.with_settings(deck, cut), model="corrected").figures
        for cut in ({"PLANE": "azimuth", "DPHI": 1}, {"PLANE": "roll", "DPHI": 5})
    ]
    power = (np.abs(field_at(deck, np.arange(0.5, 180)[:, None], np.arange(360), "corrected")) ** 2).sum(axis=0)
    mean_power = np.average(power.mean(axis=1), weights=np.sin(np.radians(np.arange(0.5, 180))))
    for found in figures:
        assert found["max_directivity_dbi"] == pytest.approx(10 * np.log10(power.max() / mean_power), abs=0.05)
    toward = field_at(deck, figures[0]["max_directivity_theta"], figures[0]["max_directivity_phi"], "corrected")
    assert (np.abs(toward) ** 2).sum() >= power.max()


def test_the_cessna_at_vhf_is_exported_with_a_sane_gain(command, tmp_path):
    arguments = "export osuap/b11-cessna150-azimuth --model corrected --set FREQ=0.127 -o c.msi"
    assert command(*arguments.split()).code == 0
    (line,) = (line for line in (tmp_path / "c.msi").read_text().splitlines() if line.startswith("GAIN"))
    assert float(line.split()[1]) == pytest.approx(finite.reference("cessna-120").dbi.max(), abs=PEAK_TOLERANCE_DB)


def test_an_aircraft_with_a_t_tail_is_symmetric_and_its_tailplane_is_joined():
    deck = finite.reference("airliner-127").deck
    theta, phi = np.arange(1, 180, 7)[:, None], np.arange(0, 181, 5)
    left, right = (np.abs(field_at(deck, theta, side * phi, "corrected")) for side in (1, -1))
    np.testing.assert_allclose(left, right, atol=1e-4)
    assert [warning.code for warning in deckrun.check(deck) if not warning.is_out_of_range] == []


def test_a_ray_that_a_t_tail_reflects_passes_behind_the_tail():
    deck = replace(finite.reference("airliner-127").deck, frequency_ghz=30, sources=(Antenna(z_in=400),))
    deck = replace(deck, wings=deck.wings[3:], plane="roll", phi_step_deg=360)
    # The ray from the antenna to the middle of the tailplane, turned downward.
    below_tail_deg = np.degrees(np.arctan2(190 - deck.semi_axis_x_in, 685 - 400))
    with_ends, endless = (
        np.linalg.norm(field_at(replace(deck, endless=flag), below_tail_deg, 180, "corrected", ["reflected"]))
        for flag in (False, True)
    )
    assert with_ends == pytest.approx(np.cos(np.radians(below_tail_deg)), abs=0.05)
    assert endless < 0.05
    assert "trapped-rays" not in warning_codes(deck, FREQ=2)


def test_the_shadow_of_a_fin_seen_edge_on_fades_at_its_corner():
    deck = finite.reference("airliner-127").deck
    # The fin's leading corner is 11.8 degrees above the tail, seen from the antenna.
    magnitude = np.abs(field_at(deck, np.arange(8, 16, 0.1), 0, "corrected")[0])
    assert magnitude[-1] > magnitude[0]
    assert np.abs(np.diff(magnitude)).max() < 0.03


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"FREQ": "30MHz"}, "too-small"),
        ({"FREQ": "30MHz", "PLANE": "azimuth"}, "too-small"),
        ({"FREQ": 0.2, "ZS": 150}, "source-on-taper"),
    ],
)
def test_an_aircraft_outside_the_range_gets_a_warning_in_any_cut(settings, code):
    roll = deckrun.with_settings(BARE, {"PLANE": "roll", "FREQ": 0.2})
    assert code in warning_codes(roll, **settings)
    assert warning_codes(roll) == []


def test_a_plate_within_the_full_section_is_left_out_with_a_warning():
    points = (0, 6, 185), (0, 18, 190), (0, 18, 205), (0, 6, 205)
    stub = Wing(corners=tuple(Corner(x_in=x, y_in=y, z_in=z) for x, y, z in points), name="stub", mirror=True)
    bare = replace(BARE, frequency_ghz=0.2, plane="roll", phi_step_deg=30)
    without, with_it = (deckrun.run(replace(bare, wings=wings), model="corrected") for wings in ((), (stub,)))
    assert with_it.figures == without.figures
    assert [(warning.code, "wing 1 (stub)" in warning.text) for warning in with_it.warnings] == [("buried-plate", True)]
