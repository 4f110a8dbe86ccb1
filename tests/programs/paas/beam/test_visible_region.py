"""The beam and sidelobe of the whole visible region, against a dense sum that shares no code with the search."""

import re

import numpy as np
import pytest
from scipy.ndimage import maximum_filter

import deckrun

TAYLOR = "PLARY IAPTFL=3 NWIDTH=48 NHIGH=32 IWTFLG=5 DB=35 NBAR=6"
HIDDEN_LOBE = f"{TAYLOR} DELPHJ=30 NBITS=3\n"
RADAR = f"""{TAYLOR} DELPHJ=120.3 NBITS=5
ELEMNT DJ=0.52 DK=0.58 IELEM=1
RNDERR NTYPE=2 GSDEV=5 ASDEV=0.06 PFAIL=0.02
"""
SMALL = "PLARY IAPTFL=3 NWIDTH=14 NHIGH=9 LRJ=LRK=1"


def cosine(u, v, w):
    return np.sqrt(w)


def isotropic(u, v, w):
    return 1 + 0 * w


def dipole_over_ground(u, v, w):
    return np.cos(np.pi / 2 * v) / np.sqrt(1 - v**2 + 1e-20) * np.sin(np.pi / 2 * w)


ARRAYS = {
    "hidden lobe": (f"{HIDDEN_LOBE}ELEMNT IELEM=1\n", (0.5, 0.5), cosine),
    "radar": (RADAR, (0.52, 0.58), cosine),
    "no ELEMNT": (f"{SMALL} IWTFLG=1 DELPHJ=100 DELPHK=-70 NBITS=2\n", (0.5, 0.5), isotropic),
    "grating lobe": (f"{SMALL}\nELEMNT DJ=0.9 DK=0.6 IELEM=1 THETA0=20 PHI0=200\n", (0.9, 0.6), cosine),
    "sparse": (f"{SMALL} IWTFLG=4\nELEMNT DJ=1.7 DK=1.4 IELEM=1 THETA0=8 PHI0=50\n", (1.7, 1.4), cosine),
    "thinned": (
        "PLARY IAPTFL=1 XEDGE=12 IWTFLG=1 XKK=1\nELEMNT DJ=0.6 IELEM=3 HEIGHT=0.25 THETA0=35 PHI0=120\n",
        (0.6, 0.5),
        dipole_over_ground,
    ),
}


def field(currents, spacings, element, u, v):
    """Return |E| on a grid of direction cosines, and 0 outside the visible region."""
    along_j, along_k = (
        np.exp(2j * np.pi * spacing * np.outer(cosines, np.arange(count)))
        for spacing, cosines, count in zip(spacings, (u, v), currents.shape[::-1], strict=True)
    )
    square = 1 - u**2 - v[:, None] ** 2
    pattern = element(u, np.clip(v, -1, 1)[:, None], np.sqrt(np.maximum(square, 0)))
    return np.abs(along_k @ currents @ along_j.T * pattern) * (square >= 0)


def two_highest_lobes(*array):
    """Return the height, u and v of each: from a grid of 801 x 801, and then from one 20 times finer."""
    cosines, near = np.linspace(-1, 1, 801), np.linspace(-0.005, 0.005, 81)
    coarse = field(*array, cosines, cosines)
    rows, columns = np.nonzero((coarse == maximum_filter(coarse, 9)) & (coarse > 0))
    lobes = []
    for index in np.argsort(-coarse[rows, columns])[:8]:
        u, v = cosines[columns[index]] + near, cosines[rows[index]] + near
        fine = field(*array, u, v)
        row, column = np.unravel_index(fine.argmax(), fine.shape)
        lobes.append((fine.max(), u[column], v[row]))
    return sorted(lobes, reverse=True)[:2]


def mean_intensity(*array):
    """Average over the sphere, for elements that radiate to the front only. With u = cos β sin α and v = sin β,
    the element of solid angle is cos β dα dβ."""
    angles = np.pi * ((np.arange(300) + 0.5) / 300 - 0.5)
    rings = (field(*array, np.cos(beta) * np.sin(angles), np.sin([beta])) ** 2 * np.cos(beta) for beta in angles)
    return sum(ring.sum() for ring in rings) * (np.pi / 300) ** 2 / (4 * np.pi)


@pytest.mark.parametrize("name", ARRAYS)
def test_the_scalar_results_are_those_of_a_dense_direct_sum(run, grid, name):
    text, spacings, element = ARRAYS[name]
    array = grid(run(text, "corrected")["aperture"]), spacings, element
    (peak, u, v), (sidelobe, _, _) = two_highest_lobes(*array)
    figures = run(f"{text}FFT2DX -", "corrected").figures
    assert figures["peak_db"] == pytest.approx(20 * np.log10(peak), abs=0.001)
    assert figures["peak_sidelobe_db"] == pytest.approx(20 * np.log10(sidelobe / peak), abs=0.01)
    if "ELEMNT" in text:
        theta, phi = np.radians([figures["beam_theta_deg"], figures["beam_phi_deg"]])
        assert np.sin(theta) * np.exp(1j * phi) == pytest.approx(u + 1j * v, abs=1e-4)
        assert figures["directivity_dbi"] == pytest.approx(10 * np.log10(peak**2 / mean_intensity(*array)), abs=0.005)


@pytest.mark.parametrize(("name", "model"), [("radar", "legacy"), ("no ELEMNT", "corrected"), ("thinned", "corrected")])
def test_the_window_chooses_only_what_is_tabulated(run, name, model):
    text = ARRAYS[name][0]
    monte = "" if name == "no ELEMNT" else "MONTE NTRIAL=2"
    windows = "-", "LRJWID=LRKWID=16", "LRJIN=0 LRKIN=13 LRJWID=LRKWID=1", "N2=9"
    first, *others, finer = (run(f"{text}FFT2DX {window}\n{monte}", model).figures for window in windows)
    assert others == [first, first]
    unbinned = [key for key in first if not key.endswith(("_bins", "_p", "_q"))]
    assert len(unbinned) >= 7
    assert [finer[key] for key in unbinned] == [first[key] for key in unbinned]


def test_a_beam_outside_the_window_is_the_one_reported_and_tried(run):
    result = run(f"{RADAR}FFT2DX -\nMONTE NTRIAL=4", "corrected")
    assert (round(result.figures["beam_theta_deg"], 2), round(result.figures["directivity_dbi"], 1)) == (39.96, 34.5)
    # Phase errors lose 1 - exp(-σ²) of the gain, amplitude errors σ², and failures their share.
    loss_db = -10 * np.log10(np.exp(-(np.radians(5) ** 2)) * 0.98 / (1 + 0.06**2))
    assert result.figures["mean_gain_loss_db"] == pytest.approx(loss_db, abs=0.03)


def test_the_warning_of_a_beam_outside_the_window_says_what_to_type(run):
    text = "PLARY IAPTFL=3 NWIDTH=24 NHIGH=12 DELPHJ=61.56 DELPHK=-100\nFFT2DX "
    (warning,) = run(text + "-").warnings
    cures = re.findall(r"LRJIN=\d+ LRKIN=\d+|LRJWID=LRKWID=\d+", warning.text)
    assert len(cures) == 2
    for cure in cures:
        figures = run(text + cure).figures
        assert (figures["peak_p"], figures["peak_q"]) == (round(256 * 61.56 / 360), round(-256 * 100 / 360))


def test_a_legacy_job_keeps_its_window_and_warns_of_what_that_hides(run):
    narrow, whole = (run(f"{HIDDEN_LOBE}FFT2DX {window}") for window in ("-", "LRJWID=LRKWID=16"))
    assert narrow.figures["peak_sidelobe_db"] < -30
    (warning,) = (warning for warning in narrow.warnings if warning.code == "sidelobe-outside-window")
    level_db = float(re.search(r"(-[\d.]+) dB", warning.text)[1])
    assert level_db == pytest.approx(whole.figures["peak_sidelobe_db"], abs=0.1)
    assert [warning.code for warning in whole.warnings] == ["legacy-fault"]


def test_a_legacy_job_warns_of_a_beam_that_no_phase_step_foretells(run):
    """Columns of alternating sign radiate along the row, far outside the window."""
    edits = ", ".join(f"(1,{column})-(16,{column})" for column in range(1, 17, 2))
    text = f"PLARY IAPTFL=3 NWIDTH=NHIGH=16 LRJ=LRK=1\nFILMOD ORDER=ROWCOL\nSet to (-1,0)\nBlock 1: {edits}\nFFT2DX -"
    assert [warning.code for warning in run(text).warnings] == ["beam-outside-window"]
    assert run(text, "corrected").figures["peak"] == pytest.approx(256)


def test_a_grating_lobe_that_outgrows_the_beam_is_named(run):
    result = run(f"{SMALL}\nELEMNT DJ=0.8 IELEM=1 THETA0=60\nFFT2DX -")
    assert "grating-lobe-highest" in [warning.code for warning in result.warnings]
    assert result.figures["beam_theta_deg"] == pytest.approx(np.degrees(np.arcsin(1 / 0.8 - 0.75**0.5)), abs=0.1)


@pytest.mark.parametrize(("theta_deg", "phi_deg"), [(20, 0), (40, 90), (55, 215)])
def test_steering_in_degrees_with_spacings_in_millimetres(run, grid, theta_deg, phi_deg):
    # At this frequency a wavelength is 40 mm.
    element = f"ELEMNT FREQ={299.792458 / 40} DJMM=18 DKMM=20 THETA0={theta_deg} PHI0={phi_deg}"
    result = run(f"{SMALL}\n{element}\nFFT2DX -")
    assert (result.figures["beam_theta_deg"], result.figures["beam_phi_deg"]) == pytest.approx(
        (theta_deg, phi_deg), abs=1e-3
    )
    assert not result.warnings
    assert np.abs(grid(result["far_field"])).max() == pytest.approx(14 * 9, rel=0.01)
    sines = np.sin(np.radians(theta_deg)) * np.exp(1j * np.radians(phi_deg))
    steps = f"DELPHJ={360 * 0.45 * sines.real:.9f} DELPHK={360 * 0.5 * sines.imag:.9f}"
    in_steps = run(f"{SMALL} {steps}\nELEMNT DJ=0.45\nFFT2DX -")
    assert in_steps.figures["directivity_dbi"] == pytest.approx(result.figures["directivity_dbi"])


@pytest.mark.parametrize(
    ("cards", "words"),
    [
        ("\nELEMNT DJMM=16", "DJMM needs FREQ"),
        ("\nELEMNT FREQ=9400 DJMM=16", "FREQ is in GHz"),
        ("\nELEMNT FREQ=9.4 DJMM=16 DJ=0.5", "give one or the other"),
        (" DELPHJ=10\nELEMNT THETA0=30", "give one or the other"),
    ],
)
def test_steering_and_spacing_that_leave_a_doubt_are_refused(run, cards, words):
    with pytest.raises(deckrun.InputError, match=words):
        run(f"{SMALL}{cards}\nFFT2DX -")


def test_choices_go_by_name_or_number():
    by_name = deckrun.parse("PLARY IAPTFL=rectangle NWIDTH=NHIGH=8 IWTFLG=Blackman\nELEMNT IELEM=COSINE")
    assert by_name == deckrun.parse("PLARY IAPTFL=3 NWIDTH=NHIGH=8 IWTFLG=2\nELEMNT IELEM=1")
    assert deckrun.with_settings(*by_name, {"IWTFLG": "taylor"}).modules[0].weighting == 5


def test_check_shows_the_window_in_use(command):
    shown = dict(re.findall(r"(LR[JK](?:IN|WID)) +(\d+) blocks", command("check", "paas/run01").out))
    assert shown == {"LRJIN": "6", "LRKIN": "6", "LRJWID": "4", "LRKWID": "4"}
