import numpy as np
import pytest

from deckrun.physics.antenna_arrays.line_array import uniform_factor


@pytest.mark.parametrize("count", [1, 2, 3, 10, 101])
def test_factor_is_the_mean_of_the_elements_even_on_grating_lobes(count):
    psi = np.concatenate([np.linspace(-20, 20, 97), 2 * np.pi * np.arange(-3, 4)])
    summed = np.exp(1j * np.outer(psi, np.arange(count) - (count - 1) / 2)).mean(axis=1)
    np.testing.assert_allclose(uniform_factor(count, psi), summed, atol=1e-12)
