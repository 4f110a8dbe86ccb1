"""The gain of a far field in each polarisation, as an observer on the horizon names them."""

from __future__ import annotations

import numpy as np

from deckrun.patterns.frames import Frame
from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.decibels import level_db

NO_GAIN_DBI = -300.0
"""The gain that is written where there is no field, or only rounding noise."""
_NOISE_OF_TOTAL = 1e-10
"""A polarisation this far below the total field is rounding noise, as in a plane of symmetry (chosen)."""
LINEAR_AXIAL_RATIO_DB = 100.0
"""The axial ratio of a linear polarisation is infinite, and is written as this."""

_NOISE_DECIMALS = 9


def azimuth_and_elevation(frame: Frame, directions: Reals) -> tuple[Reals, Reals]:
    """Return the bearings of rows of unit vectors as a table gives them: rounded, with azimuth from 0 to 360."""
    azimuth_deg, elevation_deg = np.round(frame.bearings_deg(directions), _NOISE_DECIMALS)
    return azimuth_deg % 360, elevation_deg + 0.0


def gains(frame: Frame, azimuth_deg: Reals, elevation_deg: Reals, field: Complexes) -> dict[str, Reals]:
    """Return the gain in each polarisation, and the axial ratio. `field` is rows whose |E|² is the directivity.

    The vertical part lies along v, toward higher elevation, and the horizontal part along h, toward higher azimuth.
    v × h is the direction of travel. With time as exp(+jωt), the IEEE's right hand is then the unit vector
    (v − jh) / √2, so E_R = (E_v + jE_h) / √2 and E_L = (E_v − jE_h) / √2. The axial ratio is
    (|E_R| + |E_L|) / ||E_R| − |E_L||. These are standard results.
    """
    upward = frame.unit_vectors({"azimuth": azimuth_deg, "elevation": elevation_deg + 90})
    rightward = frame.unit_vectors({"azimuth": azimuth_deg + 90})
    vertical, horizontal = ((field * unit).sum(axis=1) for unit in (upward, rightward))
    right, left = (np.abs(vertical + hand * horizontal) / np.sqrt(2) for hand in (1j, -1j))
    parts = {
        "total": np.hypot(right, left),
        "vertical": vertical,
        "horizontal": horizontal,
        "rhcp": right,
        "lhcp": left,
    }
    minor_over_major = np.divide(right - left, right + left, out=np.zeros_like(right), where=right + left > 0)
    noise = _NOISE_OF_TOTAL * np.hypot(right, left)
    columns = {
        f"{name}_dbi": level_db(np.where(np.abs(part) > noise, part, 0), NO_GAIN_DBI) for name, part in parts.items()
    }
    return columns | {"axial_ratio_db": 0.0 - level_db(minor_over_major, -LINEAR_AXIAL_RATIO_DB)}
