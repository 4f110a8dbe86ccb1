"""The ellipse's closed forms against a fine polygon."""

import numpy as np
import pytest

from deckrun.physics.diffraction.ellipse import Ellipse

SHAPES = [Ellipse(5, 3), Ellipse(2, 7), Ellipse(4, 4)]


@pytest.mark.parametrize("ellipse", SHAPES)
def test_the_integrals_equal_sums_along_the_curve(ellipse):
    a, b = ellipse
    parameter = np.linspace(-0.7, 7.5, 40001)
    psi = np.unwrap(np.arctan2(a * np.sin(parameter), b * np.cos(parameter)))
    x, y = a * np.cos(parameter), b * np.sin(parameter)
    steps = np.hypot(np.diff(x), np.diff(y))
    radius = steps / np.diff(psi)
    np.testing.assert_allclose(ellipse.point(psi), [x, y], atol=1e-12)
    np.testing.assert_allclose(ellipse.curvature_radius((psi[1:] + psi[:-1]) / 2), radius, rtol=1e-6)
    integrals = {0: ellipse.arc_length, -2 / 3: ellipse.fock_integral, -4 / 3: ellipse.second_order_integral}
    for power, integral in integrals.items():
        np.testing.assert_allclose(integral(psi[1:]) - integral(psi[0]), np.cumsum(steps * radius**power), rtol=1e-6)


@pytest.mark.parametrize("ellipse", SHAPES)
def test_a_polar_angle_names_the_point_seen_from_the_centre(ellipse):
    angles = np.array([-2.5, -0.4, 0.9, 2.0])
    x, y = ellipse.point(ellipse.normal_angle(angles))
    assert np.arctan2(y, x) == pytest.approx(angles)


@pytest.mark.parametrize("ellipse", SHAPES)
@pytest.mark.parametrize("way", [1, -1])
def test_a_tangent_points_at_its_target_and_bounds_the_shadow(ellipse, way):
    target = np.array([-9.0, 4.0])
    psi = ellipse.tangent_from(*target, way)
    leg = target - ellipse.point(psi)
    assert leg / np.hypot(*leg) == pytest.approx([-way * np.sin(psi), way * np.cos(psi)])
    nudges = np.outer([-1e-3, 0, 1e-3], [np.cos(psi), np.sin(psi)])
    assert list(ellipse.blocks(np.tile(target, (3, 1)), nudges - leg)) == [True, False, False]
