import numpy as np
import pytest

from deckrun.physics.antenna_arrays.tapers import fitted_bayliss, solved_bayliss


@pytest.mark.parametrize("level", [20, 25, 30, 35, 40])
def test_the_solved_bayliss_zeros_are_the_published_ones_where_the_fits_hold(level):
    assert solved_bayliss(level).xi == pytest.approx(fitted_bayliss(level).xi, abs=0.02)


@pytest.mark.parametrize("level", [15, 33.3, 60, 80])
def test_the_solved_bayliss_pattern_has_level_sidelobes(level):
    zeros = solved_bayliss(level).zeros(4000)
    z = np.linspace([0, *zeros[:4]], zeros[:5], 60, axis=1)
    main, *sidelobes = np.abs(z * np.prod(1 - (z[..., None] / zeros) ** 2, axis=2)).max(axis=1)
    assert 20 * np.log10(sidelobes / main) == pytest.approx([-level] * 4, abs=0.1)
