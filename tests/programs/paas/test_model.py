"""The report's modules, against direct sums and closed forms. The published tables are compared by `verify`."""

import tracemalloc

import numpy as np
import pytest
from scipy import special
from scipy.signal import windows

import deckrun

SQUARE = "PLARY IAPTFL=3 NWIDTH=NHIGH=16 LRJ=LRK=1"


@pytest.mark.parametrize("window", ["LRJIN=17 LRKIN=11 LRJWID=3 LRKWID=2", "LRJIN=9 LRKIN=2 LRJWID=20 LRKWID=12"])
def test_an_oblong_steered_aperture_equals_a_direct_sum(run, window):
    result = run(f"PLARY IAPTFL=3 NWIDTH=22 NHIGH=10 IWTFLG=4 DELPHJ=22.5 DELPHK=-45 LRJ=2 LRK=1\nFFT2DX N2=9 {window}")
    table = result["far_field"]
    expected = sum(
        (1 - abs(x) / 11)
        * (1 - abs(y) / 5)
        * np.exp(2j * np.pi * (x * (table["p"] / 512 - 22.5 / 360) + y * (table["q"] / 512 + 45 / 360)))
        for x in np.arange(22) - 10.5
        for y in np.arange(10) - 4.5
    )
    assert (table["p"][0], table["q"][0], len(table)) in [(16, -80, 48 * 32), (-112, -224, 320 * 192)]
    assert np.abs(table["re"] + 1j * table["im"] - expected).max() < 1e-10
    assert (result.figures["peak_p"], result.figures["peak_q"]) == (32, -64)


def test_figures_of_a_uniform_rectangle(run):
    figures = run("PLARY IAPTFL=3 NWIDTH=61 NHIGH=40\nFFT2DX N2=11 LRJWID=LRKWID=20").figures
    assert (figures["peak"], figures["active_elements"], figures["taper_efficiency"]) == pytest.approx((2440, 2440, 1))
    assert figures["peak_sidelobe_db"] == pytest.approx(-13.25, abs=0.02)
    assert figures["beamwidth_j_bins"] == pytest.approx(0.8859 * 2048 / 61, rel=1e-3)
    assert figures["beamwidth_k_deg"] == pytest.approx(np.degrees(2 * np.arcsin(0.8859 / 40)), rel=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "NWIDTH=32 NHIGH=32 DELPHJ=0.703125 DELPHK=0.703125\nFFT2DX",  # a peak shared by four bins
        "NWIDTH=32 NHIGH=32 DELPHJ=179.296875\nFFT2DX LRJWID=LRKWID=16",  # a beam cut by the edge of the period
        "NWIDTH=32 NHIGH=1\nFFT2DX",
        "NWIDTH=1 NHIGH=32\nFFT2DX N2=9 LRJWID=LRKWID=32",
    ],
)
def test_the_main_lobe_is_never_taken_for_a_sidelobe(run, text):
    assert run(f"PLARY IAPTFL=3 {text}").figures["peak_sidelobe_db"] == pytest.approx(-13.25, abs=0.2)


@pytest.mark.parametrize(
    "outline", ["IAPTFL=1 XEDGE=48", "IAPTFL=2 NWIDTH=96 NHIGH=80", "IAPTFL=3 NWIDTH=96 NHIGH=48"], ids=lambda s: s[:8]
)
@pytest.mark.parametrize("weighting", [5, 8])
@pytest.mark.parametrize(("level", "nbar"), [(20, 5), (30, 6), (40, 8), (50, 10), (60, 12)])
def test_corrected_designs_reach_their_level(run, outline, weighting, level, nbar):
    text = f"PLARY {outline} IWTFLG={weighting} DB={level} NBAR={nbar} LRJ=LRK=6\nFFT2DX N2=10 LRJWID=LRKWID=16"
    assert run(text, "corrected").figures["peak_sidelobe_db"] == pytest.approx(-level, abs=1.5)


def test_a_corrected_rectangle_has_taylors_line_source(run, grid):
    currents = grid(run(f"{SQUARE} IWTFLG=5 DB=35 NBAR=5", "corrected")["aperture"])
    line = 2 / np.pi**2 * windows.taylor(16, 5, 35, norm=False)
    assert currents == pytest.approx(np.outer(line, line))


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ("IWTFLG=0", np.ones(21)),
        ("IWTFLG=1 WTPED=0.08 NWTPOW=2", windows.hamming(41)[20:]),
        ("IWTFLG=2", windows.blackman(41)[20:]),
        ("IWTFLG=3 WKASIR=6", windows.kaiser(41, 6)[20:]),
        ("IWTFLG=4", windows.bartlett(41)[20:]),
        ("IWTFLG=6 WTRAD=20 BESCAL=2 BESEDG=0.1", 2 * special.j0(0.1 * np.arange(21))),
        ("IWTFLG=7 CUBK=2", [27**0.5 * x * (x + 20) * (x - 20) / 20**3 for x in range(21)]),
    ],
)
def test_tables_of_the_plain_weightings(run, parameters, expected):
    assert run(f"TBLS {parameters}")["weights"]["weight"] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("nbar", "least", "most"), [(10, 0, 1e-6), (13, 1e-5, 1e-3), (14, 1e-3, 1e-2), (20, 0.5, 2)])
def test_the_bessel_series_spoils_legacy_tables_and_says_so(run, nbar, least, most):
    legacy, corrected = (run(f"TBLS IWTFLG=5 DB=20 NBAR={nbar}", model) for model in ("legacy", "corrected"))
    assert least < np.abs(legacy["weights"]["weight"] - corrected["weights"]["weight"]).max() < most
    assert ["--model corrected" in str(warning) for warning in legacy.warnings] == [True] * (nbar >= 14)
    assert not corrected.warnings


def test_legacy_plary_has_true_bessel_functions(run, grid):
    text = "PLARY IAPTFL=1 XEDGE=32 IWTFLG=5 DB=20 NBAR=18"
    assert np.abs(grid(run(text, "corrected")["aperture"]) - grid(run(text)["aperture"])).max() < 1e-4


@pytest.mark.parametrize(("model", "terms"), [("legacy", 17), ("corrected", 18)])
def test_legacy_plary_lacks_the_last_bayliss_term(run, grid, model, terms):
    result = run("PLARY IAPTFL=1 XEDGE=32 IWTFLG=8 DB=20 NBAR=18", model)
    x = np.arange(64) - 31.5
    r = np.hypot(x, x[:, None])
    basis = np.array([(x / r * special.j1(zero * r / 32))[r <= 32] for zero in special.jnp_zeros(1, 19)])
    coefficients = np.linalg.lstsq(basis.T, grid(result["aperture"]).real[r <= 32])[0]
    assert np.flatnonzero(np.abs(coefficients) > 1e-4).tolist() == list(range(terms))
    assert len(result.warnings) == (model == "legacy")


@pytest.mark.parametrize(
    ("weighting", "firsts", "last"),
    [(5, [3, 3, 3, 4, 4, 5, 6, 7, 8, 10, 11, 12, 14], 20), (8, [3, 3, 5, 5, 5, 5, 6, 7, 8, 9, 11, 12, 13], 19)],
)
def test_without_nbar_a_table_has_the_appendices_columns(run, weighting, firsts, last):
    levels = range(20, 85, 5)
    designs = run(f"TBLS IWTFLG={weighting} DB={', '.join(map(str, levels))}", "corrected")["designs"]
    expected = [(level, nbar) for level, first in zip(levels, firsts, strict=True) for nbar in range(first, last + 1)]
    assert list(zip(designs["db"], designs["nbar"], strict=True)) == expected


def test_deterministic_phases(run, grid):
    x = np.arange(16) - 7.5
    currents = grid(run(f"{SQUARE} DELPHJ=22 DELPHK=15 NBITS=3 PHERX=90 BESERR=30 BSCAL=0.2")["aperture"])
    steering = -45 * ((22 * x + 15 * x[:, None]) // 45)
    phase_deg = steering + 90 * (x / 8) ** 2 + 30 * special.j0(0.2 * np.hypot(x, x[:, None]))
    assert currents == pytest.approx(np.exp(1j * np.radians(phase_deg)))


@pytest.mark.parametrize(("order", "cells"), [("ROWCOL", np.s_[17:19, 36]), ("COLROW", np.s_[20, 33:35])])
def test_filmod_addresses_an_oblong_field(run, grid, order, cells):
    text = f"PLARY IAPTFL=1 XEDGE=1 XHOLE=2 LRJ=3 LRK=2\nFILMOD ORDER={order}\nSet to (1,2)\nBlock 6: (2,5)-(3,5)"
    expected = np.zeros((32, 48), complex)
    expected[cells] = 1 + 2j
    assert np.array_equal(grid(run(text)["aperture"]), expected)


def test_a_hole_includes_its_edge(run, grid):
    holes = grid(run(f"{SQUARE}\nFILMOD ICNTJ=3 ICNTK=9 XHOLE=1")["aperture"]) == 0
    assert (np.argwhere(holes) + 1).tolist() == [[8, 3], [9, 2], [9, 3], [9, 4], [10, 3]]


@pytest.mark.parametrize(
    ("errors", "sigma", "extreme"), [("UMEAN=9 UUEXT=45", 45 / 12**0.5, 22.5), ("NTYPE=2 GMEAN=9 GSDEV=7", 7, 35)]
)
def test_random_phases_have_their_distribution_and_follow_their_seeds(run, grid, errors, sigma, extreme):
    first, again, *others = (
        np.angle(grid(run(f"PLARY IAPTFL=3 NWIDTH=NHIGH=64\nRNDERR {errors} {seeds}")["aperture"]), deg=True)
        for seeds in ("MAD1=5 JRND=6", "MAD1=5 JRND=6", "MAD1=6 JRND=5", "MAD1=5 JRND=7")
    )
    assert (first.mean(), first.std()) == pytest.approx((9, sigma), abs=0.6)
    assert np.abs(first - 9).max() < extreme
    assert np.array_equal(first, again)
    assert all(abs(np.corrcoef(first.ravel(), other.ravel())[0, 1]) < 0.06 for other in others)


def test_steering_moves_the_random_sidelobes_with_the_beam(grid):
    still, steered = (np.abs(grid(deckrun.run(deckrun.read(f"paas/run{n}"))["far_field"])) for n in (21, 23))
    assert steered[10:, 15:] == pytest.approx(still[:-10, :-15], abs=0.5)


def test_thinning_follows_the_taper(run):
    result = run("PLARY IAPTFL=1 XEDGE=64 IWTFLG=4 XKK=0.8 LRJ=LRK=8\nPDFESTR NRING=4")
    table, edges = result["density"], np.linspace(0, 1, 5)
    mean_radius = 2 / 3 * np.diff(edges**3) / np.diff(edges**2)
    assert table["probability"] == pytest.approx(0.8 * (1 - mean_radius), abs=0.01)
    assert table["share"] == pytest.approx(table["probability"], abs=0.04)
    assert table["active"].sum() == result.figures["active_elements"] == result["aperture"]["re"].sum()


def test_a_million_elements_never_form_the_whole_transform(run):
    tracemalloc.start()
    try:
        result = run("PLARY IAPTFL=1 XEDGE=500 IWTFLG=5 DB=40 NBAR=6 LRJ=LRK=63\nFFT2DX N2=12")
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak_bytes < 4096**2 * 16 / 3
    assert result.figures["peak"] == pytest.approx(2 * 500**2 / np.pi, rel=1e-4)
