import numpy as np
import pytest
from scipy.integrate import quad

from deckrun.physics.antenna_arrays.coupling import mutual_impedance_ohm, solve_currents


@pytest.mark.parametrize(
    ("across", "along", "ohm"), [(0, 0, 73.1 + 42.5j), (0.5, 0, -12.5 - 29.9j), (0, 0.5, 26.4 + 20.2j)]
)
def test_textbook_impedances(across, along, ohm):
    assert mutual_impedance_ohm(across, along) == pytest.approx(ohm, abs=0.06)


@pytest.mark.parametrize(("across", "along"), [(0.3, 0.2), (1.7, -0.9), (0, 1.3), (40, 25.1)])
def test_the_closed_form_equals_the_induced_emf_integral(across, along):
    def integrand(z):
        distances = np.hypot(across, [z - 0.25, z + 0.25])
        return 29.9792458j * np.sum(np.exp(-2j * np.pi * distances) / distances) * np.cos(2 * np.pi * (z - along))

    expected = quad(integrand, along - 0.25, along + 0.25, complex_func=True)[0]
    assert mutual_impedance_ohm(across, along) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("height", [None, 0.25])
def test_the_iteration_equals_a_dense_solution_with_gaps(height):
    random = np.random.default_rng(0)
    present = random.random((6, 9)) < 0.8
    voltages = present * (random.normal(size=(6, 9, 2)) @ [1, 1j])
    impedances = mutual_impedance_ohm(0.4 * np.arange(9), 0.6 * np.arange(6)[:, None], height)
    impedances[0, 0] += 50
    k, j = np.nonzero(present)
    matrix = mutual_impedance_ohm(0.4 * (j - j[:, None]), 0.6 * (k - k[:, None]), height) + 50 * np.eye(len(j))
    currents = solve_currents(impedances, voltages, present)
    assert currents[present] == pytest.approx(np.linalg.solve(matrix, voltages[present]), abs=1e-10)
    assert not currents[~present].any()
