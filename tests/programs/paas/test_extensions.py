"""deckrun's own modules, against closed forms, direct sums and nec2c."""

import math
import shutil
import sys
import tracemalloc

import numpy as np
import pytest

import deckrun
from deckrun.api import far_field
from tools import paas_nec2c, paas_statistics

SMALL = "PLARY IAPTFL=3 NWIDTH=16 NHIGH=10 LRJ=LRK=1"


def field_at(deck, model, theta_rad, phi_rad):
    return far_field(deck, model).at(np.degrees(theta_rad), np.degrees(phi_rad))


@pytest.mark.parametrize("case", paas_statistics.CASES, ids=lambda case: case.name)
def test_gain_loss_and_floor_are_within_3_percent_of_the_closed_forms(case):
    for measured, closed_form in paas_statistics.compare(case, trials=200 if case.correlation_radius else 25):
        assert measured == pytest.approx(closed_form, rel=0.03)


@pytest.mark.parametrize(("number", "report_db"), [(21, -38), (22, -42)])
def test_the_trials_bracket_the_report_and_follow_mangulis(number, report_db):
    result = deckrun.run(deckrun.read(f"paas/run{number}-monte"))
    low, high = np.percentile(result["trials"]["peak_sidelobe_db"], [2.5, 97.5])
    assert low < report_db < high < low + 6
    table = result["exceedance"]
    assert table["directions_share"] == pytest.approx(table["mangulis_directions_share"], abs=0.02)
    assert table["directions_share"].max() > 0.5
    assert result.figures["sidelobe_floor_db"] == pytest.approx(result.figures["mangulis_floor_db"], abs=0.15)


def test_pointing_error_is_that_of_a_least_squares_plane(run):
    result = run(f"{SMALL}\nRNDERR NTYPE=2 GSDEV=5\nFFT2DX N2=6\nMONTE NTRIAL=200 CONF=99")
    slope_variance = sum(12 / (160 * (count**2 - 1)) for count in (16, 10))
    table = result["statistics"]
    (row,) = np.flatnonzero(table["statistic"] == "rms")
    assert table["low"][row] < 5 * math.sqrt(slope_variance) / math.pi < table["high"][row] < 1.25 * table["low"][row]


def test_workers_change_nothing_and_a_trial_can_be_replayed(run):
    text = "PLARY IAPTFL=1 XEDGE=20 XKK=0.7 JRND={0}\nRNDERR UUEXT=40 ASDEV=0.1 JRND={0}\nFFT2DX\n"
    calls = []
    one = run(text.format(1) + "MONTE NTRIAL=110")
    three = run(text.format(1) + "MONTE NTRIAL=110", workers=3, progress=lambda *call: calls.append(call))
    assert one.figures == three.figures
    for ours, theirs in zip(one.tables, three.tables, strict=True):
        np.testing.assert_equal(dict(ours.columns), dict(theirs.columns))
    assert len(calls) > 2 and calls[-1] == (110, 110)
    assert run(text.format(101)).figures["peak_sidelobe_db"] == pytest.approx(one["trials"]["peak_sidelobe_db"][100])


def test_memory_does_not_grow_with_the_trials(run):
    def peak_bytes(trials):
        tracemalloc.start()
        try:
            run(f"{SMALL}\nRNDERR UUEXT=40\nFFT2DX LRJWID=LRKWID=16\nMONTE NTRIAL={trials}")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    few = peak_bytes(12)
    assert peak_bytes(72) < 1.02 * few


def test_trials_in_which_every_element_fails_are_counted_apart(run):
    result = run("PLARY IAPTFL=3 NWIDTH=2 NHIGH=1 LRJ=LRK=1\nRNDERR PFAIL=0.8\nFFT2DX N2=4\nMONTE NTRIAL=20")
    assert any("trials have no gain loss" in str(warning) for warning in result.warnings)
    assert "nan" not in deckrun.listing(result).lower()


def test_a_new_error_leaves_the_old_draws_alone(run, grid):
    plain, more = (grid(run(f"{SMALL}\nRNDERR UUEXT=45 {extra}")["aperture"]) for extra in ("", "ASDEV=0.1 PFAIL=0.2"))
    assert 110 < np.count_nonzero(more) < 145
    assert np.angle(more[more != 0]) == pytest.approx(np.angle(plain[more != 0]))


def test_position_errors_equal_a_direct_sum(run):
    text = (
        f"{SMALL} DELPHJ=50 DELPHK=-20\nELEMNT DJ=0.6 DK=0.45\nRNDERR XSDEV=0.05 YSDEV=0.1 ZSDEV=0.2\nRTI4\nFFT2DX N2=6"
    )
    result = run(text)
    aperture, table = result["aperture"], result["far_field"]
    offsets = np.array([aperture[f"d{axis}_wavelengths"] for axis in "xyz"])
    assert offsets.std(axis=1) == pytest.approx([0.05, 0.1, 0.2], rel=0.15)
    places = offsets + np.array([0.6 * (aperture["j"] - 8.5), 0.45 * (aperture["k"] - 8.5), 0 * aperture["j"]])
    u, v = table["p"] / 64 / 0.6, table["q"] / 64 / 0.45
    seen = u**2 + v**2 <= 1
    directions = np.stack([u[seen], v[seen], np.sqrt(1 - u[seen] ** 2 - v[seen] ** 2)], axis=1)
    expected = np.exp(2j * np.pi * directions @ places) @ (aperture["re"] + 1j * aperture["im"])
    field = table["re"] + 1j * table["im"]
    assert np.abs(field[seen] - expected).max() < 1e-6 * result.figures["peak"]
    assert not field[~seen].any() and np.isnan(table["theta"][~seen]).all() and (~seen).any()


def test_angles_grating_lobes_and_directivity(run):
    result = run(f"{SMALL} DELPHJ=90\nELEMNT DJ=1.0\nFFT2DX N2=6")
    assert (result.figures["beam_theta_deg"], result.figures["beam_phi_deg"]) == pytest.approx((14.4775, 0), abs=1e-3)
    lobes = result["grating_lobes"]
    assert [*lobes["theta"], *lobes["phi"], *lobes["level_db"]] == pytest.approx([48.590, 180, 0], abs=1e-3)
    wide = run(f"{SMALL} DELPHJ=90\nELEMNT DJ=1.0\nFFT2DX N2=6 LRJWID=8")
    at_peaks = np.hypot(wide["far_field"]["re"], wide["far_field"]["im"]) > 159.99
    assert (wide["far_field"]["u"][at_peaks].tolist(), wide.figures["peak_p"]) == ([-0.75, 0.25], 16)
    line = run("PLARY IAPTFL=3 NWIDTH=20 NHIGH=1 DELPHJ=33\nELEMNT\nFFT2DX").figures
    assert line["directivity_dbi"] == pytest.approx(10 * math.log10(20))
    panel = run("PLARY IAPTFL=3 NWIDTH=NHIGH=64\nELEMNT IELEM=1\nFFT2DX").figures
    assert panel["directivity_dbi"] == pytest.approx(10 * math.log10(4 * math.pi * 32**2), abs=0.05)


@pytest.mark.parametrize("extra", ["", "ELEMNT IELEM=3 HEIGHT=0.3\nCOUPLE", "ELEMNT IELEM=1\nRNDERR ZSDEV=0.1"])
def test_the_exported_field_is_a_directivity(extra):
    (deck,) = deckrun.parse(f"PLARY IAPTFL=3 NWIDTH=5 NHIGH=4 DELPHJ=40\n{extra}")
    theta, phi = np.radians(np.arange(0.5, 180))[:, None], np.radians(np.arange(0, 360, 6))
    intensity = np.sum(np.abs(field_at(deck, "legacy", theta, phi)) ** 2, axis=0)
    assert np.mean(intensity * np.sin(theta)) * np.pi / 2 == pytest.approx(1, rel=1e-3)


def test_a_beam_steered_past_the_horizon_is_found_on_it(run):
    text = "PLARY IAPTFL=3 NWIDTH=NHIGH=8 DELPHJ=100\nELEMNT DJ=0.25\nRNDERR UUEXT=5\nFFT2DX LRJWID=16\nMONTE NTRIAL=2"
    assert run(text).figures["beam_theta_deg"] == pytest.approx(90, abs=2)


def test_two_coupled_dipoles(run, grid):
    currents = grid(run("PLARY IAPTFL=3 NWIDTH=2 NHIGH=1\nELEMNT IELEM=3\nCOUPLE RGEN=20 XGEN=-10")["aperture"])
    loop = 73.1 + 42.5j + 20 - 10j
    assert currents[currents != 0] == pytest.approx([loop / (loop - 12.5 - 29.9j)] * 2, abs=1e-3)


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
@pytest.mark.parametrize("case", paas_nec2c.CASES, ids=lambda case: case.name)
def test_coupled_arrays_agree_with_nec2c(case):
    lobes = paas_nec2c.compare(case)
    coupled, uncoupled = (
        max(abs(getattr(lobe, name) - lobe.nec2c) for lobe in lobes) for name in ("ours", "uncoupled")
    )
    assert len(lobes) == 3
    assert coupled < min(1, uncoupled / 2)


def test_the_work_limit_counts_the_field_of_correlated_errors():
    cards = "PLARY IAPTFL=3 NWIDTH=8 NHIGH=8 LRJ=LRK=1\nRNDERR NTYPE=2 GSDEV=5 {}\nFFT2DX N2=6\nMONTE NTRIAL=100000\n"
    deckrun.check(*deckrun.parse(cards.format("CORRAD=2")))
    with pytest.raises(deckrun.InputError, match=r"at most 9\d\d trials"):
        deckrun.check(*deckrun.parse(cards.format("CORRAD=500")))


DISPLACED = """PLARY IAPTFL=3 NWIDTH=NHIGH={0} LRJ=LRK={1}
ELEMNT IELEM=1
RNDERR XSDEV=0.02 ZSDEV=0.05
FFT2DX N2={2} LRJWID=LRKWID={3}
"""


def test_without_finufft_a_direct_sum_gives_the_same(monkeypatch):
    pytest.importorskip("finufft")
    (displaced,), regular = deckrun.parse(DISPLACED.format(12, 2, 6, 4)), deckrun.read("paas/run01")
    theta, phi = np.random.default_rng(1).uniform(0, 1.5, (2, 9000))
    fast = deckrun.run(displaced)["far_field"]["re"], field_at(regular, "legacy", theta, phi)
    monkeypatch.setattr("deckrun.physics.antenna_arrays.transforms.has_finufft", lambda: False)
    monkeypatch.setitem(sys.modules, "finufft", None)
    np.testing.assert_allclose(deckrun.run(displaced)["far_field"]["re"], fast[0], atol=1e-6)
    np.testing.assert_allclose(field_at(regular, "legacy", theta, phi), fast[1], atol=1e-6)


def test_without_finufft_a_large_job_names_the_extra(monkeypatch):
    monkeypatch.setattr("deckrun.physics.antenna_arrays.transforms.has_finufft", lambda: False)
    monkeypatch.setattr("deckrun.programs.paas.checks.workload.find_spec", lambda name: None)
    for cards in (DISPLACED.format(256, 16, 9, 32), DISPLACED.format(64, 4, 7, 8) + "MONTE NTRIAL=1000\n"):
        with pytest.raises(deckrun.InputError, match="extra `nufft`"):
            deckrun.run(*deckrun.parse(cards))
