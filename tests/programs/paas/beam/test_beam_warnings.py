"""A legacy job warns of a lobe outside its window, even one that is only a little above the printed sidelobe."""

import numpy as np
import pytest

import deckrun


def highest_sidelobe_db(elements):
    """Scan the array factor of a uniform row beyond its first null."""
    psi = np.linspace(2 * np.pi / elements, np.pi, 20_001)
    return 20 * np.log10(np.abs(np.sin(elements * psi / 2) / (elements * np.sin(psi / 2))).max())


def test_a_sidelobe_half_a_decibel_higher_outside_the_window_is_warned_of():
    """The window holds the first sidelobe of the 16 elements, but not the wider and higher one of the 6."""
    (deck,) = deckrun.parse("PLARY IAPTFL=3 NWIDTH=16 NHIGH=6\nFFT2DX -")
    result = deckrun.run(deck)
    assert result.figures["peak_sidelobe_db"] == pytest.approx(highest_sidelobe_db(16), abs=0.02)
    assert 0.5 < highest_sidelobe_db(6) - highest_sidelobe_db(16) < 0.8
    (warning,) = (warning for warning in result.warnings if warning.code == "sidelobe-outside-window")
    assert f"{highest_sidelobe_db(6):.2f} dB" in warning.text
