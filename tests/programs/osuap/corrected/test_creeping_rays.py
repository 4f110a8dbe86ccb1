"""A creeping ray at its caustic on the skin, against the exact series of a circular cylinder.

The depth d of the ray's line source makes its field, (g/2)/√d, equal to Fock's surface field v/√t after an arc t.
So d = t |g/2v|². For a short arc that is t (g(0)/2)² = 0.490 t. For a long one the first creeping mode gives
(ρ/m) / 4π Ai(−q)² = 0.277 ρ/m, where Ai′(−q) = 0. The series below uses neither Fock's functions nor these numbers.
"""

import numpy as np
import pytest
from scipy import special

from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.programs.osuap.corrected.fuselage_rays import FuselageSource, exact_solutions, tabulated_sines
from deckrun.programs.osuap.geometry import Source

KA = 2000
"""The radius, with k = 1. At this size an arc can be short for Fock's functions and still span a wavelength."""
M = np.cbrt(KA / 2)
MEAN_TOLERANCE_DB, WORST_TOLERANCE_DB = 0.3, 0.5
"""The depths are limits, and the join between them is approximate. Doubling either costs 3 dB at its own end."""


def exact_field(angles):
    """Return |u| on the skin, at these angles from an endless axial slot. On a plane it tends to 1/√(kt).

    u = Σ exp(jnφ) Hn(ka) / Hn′(ka) / (ka √2π), over all n.
    """
    orders = np.arange(20 * KA)
    # The Hankel functions overflow, but their ratios H(n+1)/H(n) have a stable recurrence.
    ratios = [special.hankel2(1, KA) / special.hankel2(0, KA)]
    for order in orders[1:]:
        ratios.append(2 * order / KA - 1 / ratios[-1])
    terms = np.where(orders, 2, 1) / (orders / KA - np.array(ratios))
    # The terms fall only as 1/n. A smooth taper sums them, and blurs the slot by a small part of a wavelength.
    taper = np.exp(-((orders / (12 * KA)) ** 8))
    return np.abs(np.cos(np.outer(angles, orders)) @ (terms * taper)) / (KA * np.sqrt(2 * np.pi))


def ray_field(angles):
    """Return the same from the rays. The spreading along the axis, which an endless slot lacks, is left out."""
    circle, (x, y, z) = Ellipse(KA, KA), np.eye(3)
    slot = Source(is_slot=True, position=KA * x, normal_angle=0.0, normal=x, tangent=y, axis=z, weight=1)
    sines = tabulated_sines(circle, 1.0, least=1.0)
    source = FuselageSource(circle, 1.0, slot, sines, exact_solutions(circle, 1.0, sines, [slot])[0])
    rays = source.rays_to(KA * np.array([np.cos(angles), np.sin(angles), np.zeros_like(angles)]), bearing=0.0)
    return np.linalg.norm(rays.amplitude, axis=0) / np.sqrt(rays.radius_in_section)


@pytest.mark.parametrize(("first_xi", "last_xi"), [(0.03, 0.1), (0.1, 4), (4, 10)], ids=["short", "between", "long"])
def test_a_creeping_ray_has_the_exact_field_on_the_skin(first_xi, last_xi):
    angles = np.geomspace(first_xi, last_xi, 20) / M
    errors_db = np.abs(20 * np.log10(ray_field(angles) / exact_field(angles)))
    assert errors_db.shape == (20,)
    assert errors_db.mean() < MEAN_TOLERANCE_DB
    assert errors_db.max() < WORST_TOLERANCE_DB
