import numpy as np
import pytest
from scipy import integrate, special

from deckrun.physics.diffraction import fresnel

EIGHTH = np.exp(0.25j * np.pi)


def whole(b, t):
    """G exp(j (b² + t²)), put together again from its two parts."""
    return fresnel.corner_remainder(b, t) + fresnel.corner_penumbra(b, t) * np.exp(1j * (b * b + t * t))


def test_knife_edge_is_the_error_function():
    b = np.linspace(0, 50, 2000)
    np.testing.assert_allclose(fresnel.knife_edge(b), special.erfcx(b * EIGHTH) / 2, atol=1e-4)
    put_together = fresnel.edge_remainder(b) + fresnel.edge_penumbra(b) * np.exp(1j * b * b)
    np.testing.assert_allclose(put_together, special.erfcx(b * EIGHTH) / 2, atol=3e-4)


@pytest.mark.parametrize(("b", "t"), [(0.05, 0.02), (0.4, 1.1), (1.3, 0.3), (2.5, 4.0)])
def test_corner_matches_its_integral(b, t):
    before, _ = integrate.quad(lambda u: np.exp(1j * (t * t - u * u)) / (b * b + u * u), 0, t, complex_func=True)
    expected = special.erfcx(b * EIGHTH) / 4 * np.exp(1j * t * t) - b / (2 * np.pi) * before
    assert whole(np.array([b]), np.array([t]))[0] == pytest.approx(expected, abs=3e-4)


def test_two_edges_at_right_angles_make_the_product_of_two_knife_edges():
    b, t = np.random.default_rng(1).uniform(0.01, 5, (2, 500))
    np.testing.assert_allclose(whole(b, t) + whole(t, b), fresnel.knife_edge(b) * fresnel.knife_edge(t), atol=5e-4)


def test_remainder_vanishes_on_the_boundary_and_the_step_takes_the_jump():
    assert not fresnel.corner_remainder(np.zeros(3), np.array([0, 0.5, 9])).any()
    np.testing.assert_allclose(
        fresnel.lit_fraction(np.array([-9, -1.5, -1e-12, 1e-12, 1.5, 9])), [0, 0, 0.5, 0.5, 1, 1]
    )
