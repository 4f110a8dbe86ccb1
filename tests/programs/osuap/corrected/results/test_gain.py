"""Gain in dBi, its polarisations, and the coverage of sectors."""

import shutil
import subprocess
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import deckrun
from deckrun.programs.osuap.deck import AircraftDeck, Antenna, Sector
from tools.osuap_finite import reference

POD = AircraftDeck(frequency_ghz=0.4, semi_axis_x_in=22, semi_axis_y_in=18, sources=(Antenna(),))
CROSSED_SLOTS = replace(POD, sources=(Antenna(kind="slot"), Antenna(kind="slot", slot_angle_deg=90, phase_deg=90)))
SECTORS = (
    Sector(name="round", elevation_deg=(-30, 10), polarisation="vertical", threshold_dbi=-2),
    Sector(name="across the nose", elevation_deg=(-60, 70), azimuth_deg=(300, 20), threshold_dbi=0),
    Sector(name="right", elevation_deg=(0, 90), azimuth_deg=(0, 180), polarisation="rhcp", threshold_dbi=-3),
)


def gain_of(deck, **changes):
    return deckrun.run(replace(deck, **changes), model="corrected")["gain"]


@cache
def covered():
    """A Cessna with a fin and an offset antenna, on a grid whose poles are up and down."""
    grid = {"thc_deg": 90, "theta_first_deg": 0.5, "theta_step_deg": 1, "phi_step_deg": 1.25}
    return deckrun.run(replace(reference("cessna-300-offset").deck, coverage=SECTORS, **grid), model="corrected")


def power(table, name):
    return 10 ** (table[f"{name}_dbi"] / 10)


def solid_angles(gain):
    return np.sin(np.radians(gain["theta"])) * (gain["phi"] < 360)


@pytest.mark.slow
def test_the_mean_gain_is_that_of_an_isotropic_antenna():
    gain = covered()["gain"]
    assert 10 * np.log10(np.average(power(gain, "total"), weights=solid_angles(gain))) == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize("pair", [("vertical", "horizontal"), ("rhcp", "lhcp")])
def test_each_pair_of_polarisations_sums_to_the_total(pair):
    gain = covered()["gain"]
    np.testing.assert_allclose(power(gain, pair[0]) + power(gain, pair[1]), power(gain, "total"), rtol=1e-9)


def test_vertical_is_e_theta_about_a_vertical_axis():
    gain, pattern = covered()["gain"], covered()["pattern"]
    np.testing.assert_allclose(gain["elevation"], 90 - gain["theta"], atol=1e-6)
    for polarisation, component in (("vertical", "e_theta"), ("horizontal", "e_phi")):
        expected = gain["total_dbi"] + pattern[f"{component}_db"] - pattern["total_db"]
        np.testing.assert_allclose(gain[f"{polarisation}_dbi"], expected, atol=1e-6)


def test_coverage_agrees_with_a_count_over_a_fine_grid():
    gain, coverage = covered()["gain"], covered()["coverage"]
    assert list(coverage["name"]) == [sector.name for sector in SECTORS]
    for row, sector in enumerate(SECTORS):
        low, high = sector.elevation_deg
        is_inside = (gain["azimuth"] - sector.azimuth_deg[0]) % 360 < sector.azimuth_span_deg
        weights = solid_angles(gain) * is_inside * (low < gain["elevation"]) * (gain["elevation"] < high)
        level = gain[f"{sector.polarisation}_dbi"]
        counted = np.average(level >= sector.threshold_dbi, weights=weights)
        assert 0.1 < counted < 0.9
        assert coverage["share"][row] == pytest.approx(counted, abs=0.01)
        mean_dbi = 10 * np.log10(np.average(10 ** (level / 10), weights=weights))
        assert coverage["mean_dbi"][row] == pytest.approx(mean_dbi, abs=0.1)
        assert coverage["maximum_dbi"][row] == pytest.approx(level[weights > 0].max(), abs=0.3)
        assert covered().figures[f"share_{sector.name}"] == coverage["share"][row]


def test_coverage_does_not_depend_on_the_cut():
    one_cut = replace(covered().deck, plane="roll", phi_step_deg=30, coverage=SECTORS[:1])
    assert deckrun.run(one_cut, model="corrected")["coverage"]["share"][0] == covered()["coverage"]["share"][0]


@pytest.mark.parametrize(("up", "position_deg"), [("+x", -60), ("+x", -120), ("-x", 60), ("-x", 120)])
def test_an_antenna_on_the_right_covers_azimuth_90(up, position_deg):
    # With the nose at −Z and +X up, a pilot's right hand points along (−Z) × X = −Y.
    slot = Antenna(kind="slot", position_deg=position_deg)
    gain = gain_of(POD, up=up, sources=(slot,), plane="azimuth", phi_step_deg=90)
    by_azimuth = dict(zip(gain["azimuth"], gain["total_dbi"], strict=True))
    assert by_azimuth[90] > by_azimuth[270] + 10


def test_a_belly_antenna_is_the_same_whichever_way_up_it_is_written():
    upright = gain_of(POD, sources=(Antenna(position_deg=160),), phi_step_deg=10)
    inverted = gain_of(POD, sources=(Antenna(position_deg=-20),), phi_step_deg=10, up="-x", phc_deg=180)
    assert upright["total_dbi"][upright["elevation"] < 0].max() > upright["total_dbi"][upright["elevation"] > 60].max()
    for name in ("azimuth", "elevation", "total_dbi"):
        np.testing.assert_allclose(upright[name], inverted[name], atol=1e-4)


def overhead(deck):
    gain = gain_of(deck, phi_step_deg=360)
    assert gain["elevation"][0] == 90
    return {name: column[0] for name, column in gain.columns.items()}


def test_crossed_slots_on_a_large_fuselage_are_circular_overhead_and_a_monopole_is_linear():
    assert overhead(replace(CROSSED_SLOTS, frequency_ghz=4))["axial_ratio_db"] < 1
    in_plane_of_symmetry = gain_of(POD, plane="elevation")
    assert (in_plane_of_symmetry["axial_ratio_db"][10], in_plane_of_symmetry["horizontal_dbi"][10]) == (100, -300)


def test_the_listing_gives_the_polarisation_at_the_peak_and_diff_compares_it(saved):
    result = deckrun.run(replace(CROSSED_SLOTS, phi_step_deg=30), model="corrected")
    gain, listing = result["gain"], deckrun.listing(result)
    stated = f"RHCP {gain['rhcp_dbi'][gain['total_dbi'].argmax()]:.2f},"
    assert stated in listing
    assert deckrun.diff(result, saved(listing)).verdict == "match"
    assert deckrun.diff(result, saved(listing.replace(stated, "RHCP 9.00,"))).verdict == "different"


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
@pytest.mark.parametrize("lead", [1, -1])
def test_crossed_slots_have_the_sense_of_nec2cs_crossed_dipoles(lead, tmp_path):
    """Turning both sources by 90° about the ray, as slots for dipoles do, keeps the sense."""
    wires = "GW 1 11 0 0 -.24 0 0 .24 .001\nGW 2 11 .005 -.24 0 .005 .24 0 .001\nGE 0\n"
    drive = f"EX 0 1 6 0 1 0\nEX 0 2 6 0 0 {lead}\nFR 0 1 0 0 299.8 0\nRP 0 1 1 1000 90 0 0 0\nEN\n"
    (tmp_path / "x.nec").write_text(f"CE\n{wires}{drive}")
    subprocess.run(["nec2c", "-i", "x.nec", "-o", "x.out"], cwd=tmp_path, check=True)
    (sense,) = (word for word in (tmp_path / "x.out").read_text().split() if word in ("RIGHT", "LEFT"))
    along_z, along_y = CROSSED_SLOTS.sources
    found = overhead(replace(CROSSED_SLOTS, sources=(along_z, replace(along_y, phase_deg=90 * lead))))
    assert (found["rhcp_dbi"] - found["lhcp_dbi"]) * (1 if sense == "RIGHT" else -1) > 15


def test_the_plot_maps_each_sector_with_its_gaps():
    from matplotlib.contour import ContourSet

    maps = [axes for axes in covered().plot().axes if "covered" in axes.get_title()]
    assert [axes.get_title().split(":")[0] for axes in maps] == [sector.name for sector in SECTORS]
    assert all(axes.findobj(ContourSet) for axes in maps)
