import numpy as np
import pytest
from scipy import special

from deckrun.physics.diffraction.cylinder import surface_fields
from deckrun.physics.diffraction.ellipse import Ellipse

AZIMUTHS = np.linspace(0, 2 * np.pi, 50)


# 2.404826 is a resonance of the circle itself.
@pytest.mark.parametrize("size", [1e-3, 1, 2.404826, 10, 30, 100])
def test_circle_matches_its_series(size):
    last = int(size + 8 * np.cbrt(size) + 5)
    n = np.arange(-last, last + 1)
    waves = np.exp(1j * np.outer(AZIMUTHS - 0.3 + np.pi / 2, n)) / (np.pi * size)
    hard = -1j / special.h2vp(n, size)
    expected = [waves @ hard, waves @ (-n / size * hard), waves @ (1 / special.hankel2(n, size))]
    fields = surface_fields(Ellipse(2, 2), size / 2, np.array([0.3]), AZIMUTHS)[:, 0]
    np.testing.assert_allclose(fields, expected, atol=2e-3)


def test_small_ellipse_has_the_static_flow_past_it():
    # Potential flow is 1 + b/a times as fast as the stream, at the end of the semi-axis b.
    _, slope, _ = surface_fields(Ellipse(3, 1), 1e-4, np.array([np.pi / 2]), np.array([np.pi]))
    assert 2 * slope[0, 0] == pytest.approx(1 + 1 / 3, abs=1e-3)


def test_either_axis_may_be_the_longer():
    psi = np.array([0.2, 1.1])
    turned = surface_fields(Ellipse(1, 2.5), 4, psi + np.pi / 2, AZIMUTHS + np.pi / 2)
    np.testing.assert_allclose(surface_fields(Ellipse(2.5, 1), 4, psi, AZIMUTHS), turned, atol=1e-6)
