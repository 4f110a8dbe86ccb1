"""The pattern of an offset reflector, taken as a line source in the plane of its offset (section 3.2).

F(u) = 0.6 ∫ cos²(ψ/2) cos p · exp(2jpu) dp over |p| ≤ π/2, where the angle ψ from the paraboloid's axis falls evenly
from the edge angle ψe to 0. The report takes f/D = 0.25, for which ψ/2 = (π − 2p)/8.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from deckrun.physics.array_types import Reals
from deckrun.programs.sims.reflector.feed import edge_angle


def cosine_pattern(u: ArrayLike) -> Reals:
    """Return cos πu / (1 − 4u²), in a form that has no poles."""
    return np.pi / 4 * (np.sinc(np.asarray(u) - 0.5) + np.sinc(np.asarray(u) + 0.5))


class PatternTerms(NamedTuple):
    """F = centre + (ahead · exp(j angle) + behind · exp(−j angle))/2."""

    centre: Reals
    ahead: Reals
    behind: Reals
    angle_rad: float


def pattern_terms(u: Reals, focal_ratio: float) -> PatternTerms:
    """Return the three shifted cosine patterns into which cos²(ψ/2) splits the integral."""
    edge = float(edge_angle(focal_ratio))
    centre, ahead, behind = (0.6 * cosine_pattern(u + turn * edge / (2 * np.pi)) for turn in (0, -1, 1))
    return PatternTerms(centre, ahead, behind, angle_rad=edge / 2)
