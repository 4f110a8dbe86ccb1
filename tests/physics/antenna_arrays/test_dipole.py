import numpy as np
import pytest

from deckrun.physics.antenna_arrays import dipole

LENGTHS = [0.01, 0.5, 1, 1.25, 1.43, 1.45, 1.5, 2, 2.3, 3, 7.75, 20]


@pytest.mark.parametrize("length", LENGTHS)
def test_field_is_the_radiation_integral_of_a_sinusoidal_current(length):
    theta = np.linspace(0, np.pi, 37)
    nodes, weights = np.polynomial.legendre.leggauss(100)
    z = (nodes + 1) * length / 4
    current = np.sin(2 * np.pi * (length / 2 - z))
    integral = np.cos(2 * np.pi * np.outer(np.cos(theta), z)) @ (current * weights) * length / 4
    np.testing.assert_allclose(dipole.dipole_field(length, theta), 2 * np.pi * np.sin(theta) * integral, atol=1e-11)


@pytest.mark.parametrize("position", range(len(LENGTHS)))
def test_lobes_agree_with_a_dense_scan(position):
    lobes, length = dipole.strongest_lobes(LENGTHS), LENGTHS[position]
    theta, step = np.linspace(1e-6, np.pi - 1e-6, 100_001, retstep=True)
    field = np.abs((np.cos(np.pi * length * np.cos(theta)) - np.cos(np.pi * length)) / np.sin(theta))
    peaks = np.flatnonzero((field[1:-1] > field[:-2]) & (field[1:-1] >= field[2:]) & (field[1:-1] > 1e-3 * field.max()))
    top = field[:50_001].argmax()
    weak = np.flatnonzero(field < field[top] / np.sqrt(2))
    assert lobes.lobe_count[position] == 2 * len(peaks)
    assert lobes.peak_rad[position] == pytest.approx(theta[top], abs=step)
    assert lobes.width_rad(0.5**0.5)[position] == pytest.approx(
        theta[weak[weak > top][0]] - theta[weak[weak < top][-1]], abs=2 * step
    )
    assert np.abs(dipole.dipole_pattern(length, theta)).max() == pytest.approx(1, abs=1e-6)


def test_short_half_wave_and_full_wave_beamwidths():
    widths = np.degrees(dipole.strongest_lobes([1e-4, 0.5, 1]).width_rad(0.5**0.5))
    assert widths == pytest.approx([90, 78.078, 47.835], abs=5e-4)


@pytest.mark.parametrize("length", LENGTHS)
def test_field_vanishes_at_each_null(length):
    assert np.abs(dipole.dipole_pattern(length, dipole.null_angles_rad(length))).max() < 1e-13
