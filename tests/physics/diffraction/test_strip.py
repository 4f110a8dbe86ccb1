"""A strip's double diffraction, against its closed form and a moment method that shares nothing with it."""

import numpy as np
import pytest
from scipy import integrate, special

from deckrun.physics.diffraction import strip

PSI = np.radians(np.arange(-39.7, 40, 1.0))


def solved(distance, chord, alpha):
    """Return the total soft far field over the source's own. Lengths are in radians, and the strip is 0 < x < chord."""
    ends = chord * (1 - np.cos(np.linspace(0, np.pi, 301))) / 2
    x, width = (ends[1:] + ends[:-1]) / 2, np.diff(ends)
    # The logarithm of the Hankel function is integrated exactly over each pulse, and the rest at its middle.
    apart, to_ends = np.abs(x[:, None] - x) + 1e-12, ends - x[:, None]
    logarithm = np.diff(to_ends * (np.log(np.abs(to_ends)) - 1), axis=1)
    matrix = (special.hankel2(0, apart) + 2j / np.pi * np.log(apart)) * width - 2j / np.pi * logarithm
    source_x, source_y = -distance * np.cos(alpha), distance * np.sin(alpha)
    current = np.linalg.solve(matrix, -special.hankel2(0, np.hypot(x - source_x, source_y)))
    scattered = np.exp(1j * np.outer(np.cos(PSI), x)) @ (current * width)
    return 1 + scattered * np.exp(-1j * (source_x * np.cos(PSI) + source_y * np.sin(PSI)))


def singly_diffracted(distance, chord, alpha):
    """Return the field of geometrical optics with each edge's own half-plane term, after Sommerfeld."""
    height, behind = distance * np.sin(alpha), distance * np.cos(alpha) + chord
    far_distance, far_alpha = np.hypot(height, behind), np.arctan2(height, behind)

    def lit(edge_distance, angle):
        return special.erfc(-np.sqrt(2j * edge_distance) * np.sin(angle / 2)) / 2

    # Above the plane the strip's two edges bound the reflection, and below it the shadow.
    side, image = np.sign(PSI), np.exp(-2j * height * np.sin(PSI))
    direct = lit(distance, side * (PSI + alpha)) - side * lit(far_distance, -side * (PSI + far_alpha))
    reflected = lit(distance, side * (alpha - PSI)) - side * lit(far_distance, side * (far_alpha - PSI))
    return direct - image * reflected


@pytest.mark.parametrize(("distance", "chord"), [(20, 8), (20, 60), (150, 25), (60, 110)])
@pytest.mark.parametrize("alpha_deg", [1e-6, 3, 10])
def test_against_a_moment_method(distance, chord, alpha_deg):
    alpha = np.radians(alpha_deg)
    incoming, outgoing = np.sqrt(2 * distance) * np.sin(alpha / 2), np.sqrt(2 * distance) * np.abs(np.sin(PSI / 2))
    twice = strip.soft_double_diffraction(np.full_like(PSI, incoming), outgoing, chord / distance)
    twice *= np.exp(-1j * distance * (1 - np.cos(PSI + alpha)))
    true, once = solved(distance, chord, alpha), singly_diffracted(distance, chord, alpha)
    assert len(true) == 80
    assert np.abs(once + twice - true).max() < 0.005
    assert np.abs(once - true).max() > 0.1


@pytest.mark.parametrize("ratio", [0.05, 1, 12])
@pytest.mark.parametrize("q", [0, 0.3, 1.1, 2.5])
def test_edge_on_it_is_the_half_planes_current_over_the_chord(ratio, q):
    # With x = d u², the integral of √d / (π √x (d + x)) exp(−jkx (1 − cos ψ)) has no singularity.
    expected, _ = integrate.quad(
        lambda u: 2 / np.pi * np.exp(-1j * (q * u) ** 2) / (1 + u * u), 0, np.sqrt(ratio), complex_func=True, limit=200
    )
    assert strip.edge_on_shadow(np.array([q]), ratio)[0] == pytest.approx(expected, abs=1e-3)
    if q == 0:
        assert strip.shadow_in_plane(7.0, 7.0 * ratio) == pytest.approx(expected.real)
