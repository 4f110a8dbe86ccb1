"""The wedge's coefficients against the exact field of a plane wave on a wedge."""

import numpy as np
import pytest
from scipy import special

from deckrun.physics.diffraction import wedge


def test_the_transition_function_equals_its_fresnel_integrals():
    x = np.geomspace(1e-4, 1e3, 30)
    sine, cosine = special.fresnel(np.sqrt(2 * x / np.pi))
    tail = np.sqrt(np.pi / 2) * ((0.5 - cosine) - 1j * (0.5 - sine))
    assert wedge.transition(x) == pytest.approx(2j * np.sqrt(x) * np.exp(1j * x) * tail)


@pytest.mark.parametrize("n", [2, 1.5, 1.07, 1, 0.93])
@pytest.mark.parametrize("is_hard", [False, True])
def test_rays_and_diffraction_add_up_to_the_eigenfunction_series(n, is_hard):
    k_rho, incident, sign = 40.0, 0.7, 1 if is_hard else -1
    # The last two are the boundaries themselves, where the ray counts as striking the wedge.
    phi = np.append(np.linspace(0.01, n * np.pi - 0.01, 50), [np.pi - incident, min(np.pi + incident, n * np.pi)])
    orders = np.arange(250)[:, np.newaxis] / n
    modes = np.cos(orders * (phi - incident)) + sign * np.cos(orders * (phi + incident))
    exact = (np.where(orders, 2, 1) * 1j**orders * special.jv(orders, k_rho) * modes).sum(axis=0) / n

    def wave(angle, slack):
        return (np.abs(angle) < np.pi + slack) * np.exp(1j * k_rho * np.cos(angle))

    images = wave(phi + incident, 1e-11) + wave(phi + incident - 2 * n * np.pi, 1e-11)
    coefficient = wedge.coefficients(phi, incident, 1.0, k_rho, n)[is_hard]
    total = wave(phi - incident, -1e-11) + sign * images + coefficient * np.exp(-1j * k_rho) / np.sqrt(k_rho)
    # The theory is exact for a plane and a half-plane. Otherwise it leaves out a term in (kρ)^(−3/2).
    tolerance = 1e-9 if n in (1, 2) else k_rho**-1.5
    assert total == pytest.approx(exact, abs=tolerance)
