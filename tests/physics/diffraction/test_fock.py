"""Fock's functions against published values, the defining integral, and their limits."""

import numpy as np
import pytest
from scipy import integrate, special

from deckrun.physics.diffraction import fock


def by_quadrature(xi, is_hard):
    """Integrate along two straight lines from the origin: a path and a rule that the module does not use."""

    def integrand(distance, heading):
        tau = distance * heading
        ai, ai_slope, bi, bi_slope = special.airy(tau)
        return heading * np.exp(-1j * xi * tau) / (np.pi * (bi_slope - 1j * ai_slope if is_hard else bi - 1j * ai))

    outward, inward = (
        integrate.quad(integrand, 0, 22, args=(heading,), complex_func=True, limit=200)[0]
        for heading in (1, np.exp(-2j * np.pi / 3))
    )
    return (outward - inward) * np.exp(-1j * min(xi, 0) ** 3 / 3)


@pytest.mark.parametrize("xi", [-2.3, -1, -0.01, 0, 0.6, 1.7, 3.99, 4.5])
def test_both_functions_equal_their_integrals(xi):
    assert fock.hard(xi) == pytest.approx(by_quadrature(xi, True), abs=1e-7)
    assert fock.soft(xi) == pytest.approx(by_quadrature(xi, False), abs=1e-7)


def test_the_hard_function_has_its_known_values():
    assert fock.hard([0, 0.5, 1]) == pytest.approx([1.39938, 1.03834 - 0.20861j, 0.65985 - 0.33102j], abs=1e-5)


def test_deep_in_the_light_they_give_ray_optics():
    assert fock.hard(-200) == pytest.approx(2, rel=1e-7)
    assert fock.soft(-200) == pytest.approx(400j, rel=1e-7)


@pytest.mark.parametrize("function", [fock.hard, fock.soft])
def test_the_pieces_join(function):
    joins = np.arange(-6.0, 5)
    assert function(joins - 1e-12) == pytest.approx(function(joins), abs=1e-6)


def test_shapes_are_kept():
    assert fock.hard(np.zeros((2, 0, 3))).shape == (2, 0, 3)
    assert fock.soft(1).shape == ()
