import numpy as np
import pytest
from scipy import special

from deckrun.physics.diffraction import fock
from deckrun.physics.diffraction.cut_surface import cut_remainder
from deckrun.physics.diffraction.fresnel import lit_fraction


@pytest.mark.parametrize("xi", [0.4, 1.0, 2.5])
def test_hard_remainder_is_greens_integral_along_the_real_surface(xi):
    y = np.array([-4, -3.1, -1, 0, 0.7, 2, 4])
    s = np.linspace(0, 14, 14001)[:, None]
    # Fock's surface field v(ξ)/√ξ, from its residue series.
    tau = -special.ai_zeros(40)[1] * np.exp(-1j * np.pi / 3)
    surface = np.sqrt(np.pi / 1j) * (np.exp(-1j * (xi + s) * tau) / tau).sum(axis=1, keepdims=True)
    integrand = np.sqrt(1j / np.pi) * surface * (s + y) * np.exp(-1j * ((s + y) ** 3 - y**3) / 3)
    ray = fock.hard(xi - y) * np.exp(1j * (np.minimum(xi - y, 0) ** 3 + y**3) / 3)
    expected = (ray * (1 - lit_fraction(y)) - np.trapezoid(integrand, s, axis=0)) / fock.hard([xi])
    np.testing.assert_allclose(cut_remainder(np.array(xi), y, True)[1], expected, atol=3e-3)


@pytest.mark.parametrize("xi", [0.8, 2.0])
def test_far_from_the_boundary_the_hard_term_is_odd_and_the_soft_term_even(xi):
    (soft_before, soft_after), (hard_before, hard_after) = cut_remainder(np.array(xi), np.array([9.0, -9.0]), True)
    assert soft_before / soft_after == pytest.approx(1, abs=0.15)
    assert hard_before / hard_after == pytest.approx(-1, abs=0.15)
