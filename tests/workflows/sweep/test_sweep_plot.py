import numpy as np
import pytest

import deckrun


def test_the_cut_of_a_far_field_column_follows_each_steered_beam():
    """A step ψ along K moves the beam to bin q = 256 ψ / 360°, where all ten rows of elements add in phase.

    Only there is the cut ten times the array factor of one row of twelve.
    """
    (deck,) = deckrun.parse("PLARY IAPTFL=3 NWIDTH=12 NHIGH=10\nFFT2DX N2=8\n")
    done = deckrun.sweep(deck, {"DELPHK": [-22.5, 0, 33.75]})
    real, imaginary = (done.plot(part).axes[0].lines for part in ("re", "im"))
    bins = np.arange(-32, 32)
    one_row = np.abs(np.exp(2j * np.pi * np.outer(bins, np.arange(12)) / 256).sum(axis=1))
    assert [list(line.get_xdata()) for line in real] == [list(bins)] * 3
    for re, im in zip(real, imaginary, strict=True):
        assert np.hypot(re.get_ydata(), im.get_ydata()) == pytest.approx(10 * one_row, abs=1e-6)


@pytest.mark.parametrize("text", ["DIPOLE D=1 STEP=2", "LINEAR N=10 A=UNIFORM STEP=2"])
def test_a_sweep_and_a_comparison_label_and_tick_an_angle_alike(text):
    (deck,) = deckrun.parse(text)
    swept = deckrun.sweep(deck, {"STEP": 2}).plot().axes[0]
    compared = deckrun.diff(deckrun.run(deck), deckrun.run(deck)).plot().axes[-1]
    assert compared.get_xlabel() == swept.get_xlabel()
    assert {tick % 30 for tick in (*compared.get_xticks(), *swept.get_xticks())} == {0}
