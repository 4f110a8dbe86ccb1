"""A far field in each polarisation: about a polar axis, and as an observer on the horizon names them."""

from __future__ import annotations

import numpy as np

from deckrun.patterns.frames import UNTURNED, Frame, polar_vectors
from deckrun.patterns.samples import (
    CARTESIAN,
    HORIZONTAL_POL,
    LHCP,
    LUDWIG_X,
    LUDWIG_Y,
    PHI,
    RHCP,
    THETA,
    VERTICAL_POL,
)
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


def polar_unit_vectors(
    theta_deg: Reals, phi_deg: Reals, axis_deg: tuple[float, float] = UNTURNED
) -> tuple[Reals, Reals]:
    """Return the unit vectors of theta and of phi, as rows of x, y and z."""
    equator_deg = np.full(len(phi_deg), 90.0)
    return polar_vectors(theta_deg + 90, phi_deg, axis_deg), polar_vectors(equator_deg, phi_deg + 90, axis_deg)


def components(
    fields: tuple[Complexes, Complexes], angles_deg: tuple[Reals, Reals], axis_deg: tuple[float, float], up: Reals
) -> dict[str, Complexes]:
    """Return each named component of a field that is given as E-theta and E-phi about an axis.

    With time as exp(+jωt), E_R = (E_θ + jE_φ) / √2 and E_L = (E_θ − jE_φ) / √2. Ludwig's third definition (IEEE
    Trans. AP-21, 1973) is E_x = E_θ cos φ − E_φ sin φ and E_y = E_θ sin φ + E_φ cos φ. The horizontal part is at right
    angles to `up`, and the vertical part to that. Straight up or down neither is defined, and both are NaN.
    """
    (e_theta, e_phi), phi = fields, np.radians(angles_deg[1])
    up_theta, up_phi = (unit @ up for unit in polar_unit_vectors(*angles_deg, axis_deg))
    across = np.hypot(up_theta, up_phi)
    across = np.where(across > _NOISE_OF_TOTAL, across, np.nan)
    theta_unit, phi_unit = polar_unit_vectors(*angles_deg)
    return {
        THETA: e_theta,
        PHI: e_phi,
        RHCP: (e_theta + 1j * e_phi) / np.sqrt(2),
        LHCP: (e_theta - 1j * e_phi) / np.sqrt(2),
        LUDWIG_X: e_theta * np.cos(phi) - e_phi * np.sin(phi),
        LUDWIG_Y: e_theta * np.sin(phi) + e_phi * np.cos(phi),
        VERTICAL_POL: e_theta * (up_theta / across) + e_phi * (up_phi / across),
        HORIZONTAL_POL: e_phi * (up_theta / across) - e_theta * (up_phi / across),
        **{axis: e_theta * theta_unit[:, at] + e_phi * phi_unit[:, at] for at, axis in enumerate(CARTESIAN)},
    }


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
