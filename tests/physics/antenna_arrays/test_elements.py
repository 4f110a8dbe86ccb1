import numpy as np
import pytest

from deckrun.physics.antenna_arrays.elements import Cosine, Dipole, Isotropic, mean_intensity, sphere_rule
from deckrun.physics.antenna_arrays.transforms import factor_at


@pytest.mark.parametrize(("element", "directivity"), [(Isotropic(), 1), (Cosine(0.5), 4), (Dipole(True), 1.641)])
def test_directivity_of_one_element(element, directivity):
    assert 1 / mean_intensity(np.ones((1, 1), complex), (0.5, 0.5), element) == pytest.approx(directivity, rel=1e-3)


@pytest.mark.parametrize(
    "element", [Isotropic(), Cosine(0), Cosine(0.5), Cosine(20), Dipole(True), Dipole(False), Dipole(False, 0.4)]
)
def test_the_closed_form_equals_integration_over_the_sphere(element):
    currents = np.random.default_rng(0).normal(size=(5, 8, 2)) @ [1, 1j]
    u, v, w, weights = sphere_rule(12)
    integral = weights @ np.abs(factor_at(currents, 0.6 * u, 1.3 * v) * element.field(u, v, w)) ** 2
    assert mean_intensity(currents, (0.6, 1.3), element) == pytest.approx(integral, rel=1e-8)
