"""How much of a sector of the sphere has enough gain."""

from __future__ import annotations

import numpy as np

from deckrun.physics.array_types import Reals

_COUNT, _STRIDE = 6765, 4181
"""Two Fibonacci numbers, which make the most even lattice. This many directions give a share to about 0.3% (chosen)."""
_BORDER_COUNT = 181
SECTOR_DIRECTIONS = _COUNT + 4 * _BORDER_COUNT


def sector_directions(
    first_azimuth_deg: float, span_deg: float, low_deg: float, high_deg: float
) -> tuple[Reals, Reals]:
    """Return azimuths and elevations: a lattice in which each stands for an equal solid angle, and then the border.

    No two of the lattice share an azimuth or an elevation, so fringes average out however fine they are.
    """
    index, along_side = np.arange(_COUNT), np.linspace(0, 1, _BORDER_COUNT)
    sides = np.repeat([0, 1], _BORDER_COUNT)
    across = np.concatenate([(index * _STRIDE % _COUNT + 0.5) / _COUNT, np.tile(along_side, 2), sides])
    upward = np.concatenate([(index + 0.5) / _COUNT, sides, np.tile(along_side, 2)])
    sines = np.interp(upward, (0, 1), np.sin(np.radians([low_deg, high_deg])))
    return first_azimuth_deg + span_deg * across, np.degrees(np.arcsin(sines))


def sector_coverage(gain_dbi: Reals, threshold_dbi: float) -> dict[str, float]:
    """Return a sector's scalar results, given the gain in its `sector_directions`. The mean is that of the power."""
    inside = gain_dbi[:_COUNT]
    return {
        "share": float(np.mean(inside >= threshold_dbi)),
        "minimum_dbi": float(gain_dbi.min()),
        "mean_dbi": float(10 * np.log10(np.mean(10 ** (inside / 10)))),
        "maximum_dbi": float(gain_dbi.max()),
    }
