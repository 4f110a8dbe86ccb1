import numpy as np
import pytest
from scipy import special

from deckrun.physics.diffraction.pekeris import DEEP_LIGHT, pekeris


def test_deep_in_the_light_a_conductor_reflects_with_minus_one_and_one():
    xi = DEEP_LIGHT
    less_pole = pekeris(np.array([xi]))[:, 0] - np.exp(-1j * xi**3 / 12) / (2 * np.sqrt(np.pi) * xi)
    reflection = -np.sqrt(-4 / xi) * np.exp(-0.25j * np.pi) * less_pole
    np.testing.assert_allclose(reflection, [-1 - 2j / xi**3, 1 - 2j / xi**3], atol=3e-3)


@pytest.mark.parametrize("xi", [1.0, 2.5, 6.0])
def test_in_the_shadow_they_are_sums_of_creeping_modes(xi):
    zeros, slope_zeros, at_slope_zeros, slope_at_zeros = special.ai_zeros(40)
    turn = np.exp(1j * np.pi / 6)
    soft = (np.exp(zeros * turn * xi) / slope_at_zeros**2).sum()
    hard = (np.exp(slope_zeros * turn * xi) / (-slope_zeros * at_slope_zeros**2)).sum()
    expected = (1 / xi - turn * np.array([soft, hard])) / (2 * np.sqrt(np.pi))
    np.testing.assert_allclose(pekeris(np.array([xi]))[:, 0], expected, atol=1e-5)
