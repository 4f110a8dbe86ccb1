"""What the plot of a beam shows."""

from itertools import pairwise

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import deckrun


def cuts_of(figure):
    return [axes for axes in figure.axes if axes.get_title().startswith("Cut")]


def test_a_bare_array_has_fine_cuts_and_a_scale_of_degrees(run):
    """Forty equal elements half a wavelength apart have the field sin(20πu) / (40 sin(πu/2))."""
    along_j, _ = cuts_of(deckrun.plot(run("PLARY IAPTFL=3 NWIDTH=40 NHIGH=8\nFFT2DX -")))
    u, level_db = along_j.lines[0].get_data()
    expected = np.abs(np.sinc(20 * u) / np.sinc(u / 2))
    assert np.diff(u).max() < 1 / 20 / 16
    assert 10 ** (level_db[expected > 0.01] / 20) == pytest.approx(expected[expected > 0.01])
    (degrees,) = along_j.child_axes
    ticks = dict(zip((label.get_text() for label in degrees.get_xticklabels()), degrees.get_xticks(), strict=True))
    assert ticks["10°"] == pytest.approx(np.sin(np.radians(10)))


def test_a_known_spacing_gives_degrees_and_dbi_and_a_cut_in_the_plane_of_scan(run):
    result = run("PLARY IAPTFL=3 NWIDTH=24 NHIGH=12\nELEMNT IELEM=1 THETA0=40 PHI0=30\nFFT2DX LRJWID=LRKWID=16")
    figure = deckrun.plot(result)
    cuts = cuts_of(figure)
    sine = np.sin(np.radians(40))
    for axes, expected_deg in zip(cuts, np.degrees(np.arcsin([sine, sine * 0.75**0.5, sine / 2])), strict=True):
        angle_deg, level_dbi = axes.lines[0].get_data()
        assert (axes.get_xlabel()[-9:], axes.get_ylabel()) == ("(degrees)", "Directivity (dBi)")
        assert angle_deg[np.nanargmax(level_dbi)] == pytest.approx(expected_deg, abs=0.2)
        assert np.nanmax(level_dbi) == pytest.approx(result.figures["directivity_dbi"], abs=0.01)
    # The cut along K, at u = sin 40° cos 30°, meets the horizon where v = √(1 − u²).
    assert cuts[2].patches[1].get_x() == pytest.approx(np.degrees(np.arccos(sine * 0.75**0.5)), abs=0.2)
    FigureCanvasAgg(figure).draw()
    for axes in (figure.axes[0], *cuts):
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_the_spoilt_weights_are_marked_in_the_legacy_model_alone(run):
    for model, styles in (("legacy", ["-", ":"]), ("corrected", ["-", "-"])):
        (axes,) = deckrun.plot(run("TBLS IWTFLG=5 DB=30 NBAR=6, 16", model)).axes
        assert [line.get_linestyle() for line in axes.lines] == styles


@pytest.mark.parametrize(("display", "is_shown"), [("", False), ("H3DPL -", True)])
def test_a_plot_warns_about_the_window_only_if_it_shows_the_window(run, display, is_shown):
    result = run(f"PLARY IAPTFL=3 NWIDTH=24 NHIGH=12 DELPHJ=61.56\nELEMNT IELEM=1\nFFT2DX -\n{display}")
    assert "LRJIN=9" in result.warnings[0].text
    assert any("outside the window" in text.get_text() for text in deckrun.plot(result).texts) == is_shown


def test_two_arrays_of_one_spacing_are_compared_in_degrees(run):
    cards = "PLARY IAPTFL=3 NWIDTH=24 NHIGH=12 IWTFLG={}\nELEMNT DJ={} THETA0=30\nFFT2DX -"
    first = run(cards.format(0, 0.5))
    panels = deckrun.diff(first, run(cards.format(1, 0.5))).plot().axes
    angle_deg, level_db = panels[0].lines[0].get_data()
    assert (angle_deg[level_db.argmax()], "degrees" in panels[1].get_xlabel()) == (pytest.approx(30), True)
    assert "bins" in deckrun.diff(first, run(cards.format(1, 0.52))).plot().axes[1].get_xlabel()
