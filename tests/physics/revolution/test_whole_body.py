"""The exact solution of a round body, against the series of a sphere."""

import numpy as np
import pytest
from scipy import special

from deckrun.physics.revolution.finite import BodyFeed, end_tables
from deckrun.physics.revolution.profile import Profile
from deckrun.physics.revolution.rings import SkinElement

DIRECTIONS = np.random.default_rng(3).normal(size=(3, 200))
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=0)


def monopole_on_sphere(ka, normal):
    """A radial dipole on a conducting sphere radiates only the modes TM(n, 0) about its own axis.

    The field is ½ Σ (2n + 1) jⁿ ∇Pₙ(r·n) / (−(ka)² [x hₙ(x)]′ at ka), with hₙ of the second kind.
    """
    n = np.arange(1, int(ka) + 30)
    hankel, slope = (special.spherical_jn(n, ka, d) - 1j * special.spherical_yn(n, ka, d) for d in (False, True))
    terms = (2 * n + 1) * 1j**n / (-2 * ka**2 * (hankel + ka * slope))
    cosine = normal @ DIRECTIONS
    series = np.polynomial.legendre.Legendre(np.append(0, terms)).deriv()
    return series(cosine) * (normal[:, None] - cosine * DIRECTIONS)


def on_sphere(ka, kind, azimuth, directions=DIRECTIONS):
    sphere = Profile(-ka, 0, 0, 0, ka, 1)
    (table,) = end_tables(sphere, ka, [BodyFeed(SkinElement(kind, 0.0), 1, azimuth, (0, 0))], np.zeros_like)
    return table.field(directions)


@pytest.mark.parametrize("ka", [0.8, 4.493, 12])
def test_a_monopole_on_a_sphere_in_magnitude_and_phase(ka):
    # At 4.493 the inside of the sphere resonates.
    exact = monopole_on_sphere(ka, np.array([np.cos(0.7), np.sin(0.7), 0]))
    assert np.abs(on_sphere(ka, "monopole", 0.7) - exact).max() < 0.02 * np.abs(exact).max()


def test_on_a_sphere_the_two_slots_are_one_slot_turned():
    """They take different paths through the solver, whose axis is Z. A quarter turn about X takes one to the other."""
    round_slot = on_sphere(5, "circumferential slot", 0)
    y_to_z = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])
    assert np.abs(round_slot).max() > 0.8
    assert np.abs(on_sphere(5, "axial slot", 0, y_to_z @ DIRECTIONS) - y_to_z @ round_slot).max() < 0.03
