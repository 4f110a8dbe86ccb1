"""Where an antenna's front and top lie among the axes of its pattern, and the ways in which files name a direction."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.physics.array_types import Reals

Directions = Mapping[str, NDArray[Any]]
"""Angles in degrees, by name: `theta` and `phi`; `azimuth` and `elevation`; `plane` and `angle`; or one alone."""

HORIZONTAL, DOWNWARD, UPWARD = "horizontal", "vertical", "elevation"
"""The values of `plane`. Each angle starts at the front, and turns to the right, downward or upward."""
THROUGH = "through"
"""Beside `plane`, for cuts that miss the front: the elevation of a horizontal cone, or a vertical plane's azimuth."""
UNTURNED = (0.0, 0.0)
"""The theta and phi of a polar axis that is Z itself."""

_X, _Y, _Z = np.eye(3)


class Frame(NamedTuple):
    """The axes of an antenna. An export states them in `words`."""

    words: str
    front: Reals
    up: Reals

    def unit_vectors(self, directions: Directions) -> Reals:
        """Return a row of x, y and z for each direction. Azimuth runs clockwise from the front, seen from above."""
        from scipy.special import cosdg, sindg

        if "plane" in directions:
            plane, angle = directions["plane"], directions["angle"]
            through = directions.get(THROUGH, np.zeros_like(angle))
            azimuth = np.where(plane == HORIZONTAL, angle, through)
            elevation = np.select([plane == UPWARD, plane == DOWNWARD], [angle, -angle], through)
        else:
            azimuth = directions["azimuth"]
            elevation = directions.get("elevation", np.zeros_like(azimuth))
        level = np.outer(cosdg(azimuth), self.front) + np.outer(sindg(azimuth), np.cross(self.front, self.up))
        return np.asarray(cosdg(elevation)[:, None] * level + np.outer(sindg(elevation), self.up))

    def bearings_deg(self, vectors: Reals) -> tuple[Reals, Reals]:
        """Return the azimuth, from −180 to 180, and the elevation of each row of x, y and z."""
        # Adding 0 turns -0 into 0, which gives straight up and straight down the azimuth 0.
        ahead, right, above = np.array([self.front, np.cross(self.front, self.up), self.up]) @ vectors.T + 0.0
        return np.degrees(np.arctan2(right, ahead)), np.degrees(np.arctan2(above, np.hypot(ahead, right)))

    def polar_angles(self, directions: Directions) -> tuple[Reals, Reals]:
        """Return the theta and phi, in degrees, of directions that are named from the front and the horizon."""
        # Adding 0 turns -0 into 0, which gives a pole the phi of 0.
        x, y, z = self.unit_vectors(directions).T + 0.0
        return np.degrees(np.arctan2(np.hypot(x, y), z)), np.degrees(np.arctan2(y, x)) % 360


AIRCRAFT = Frame("Z toward the tail, X up", -_Z, _X)
INVERTED_AIRCRAFT = Frame("Z toward the tail, X down", -_Z, -_X)
PLANAR_ARRAY = Frame("array in the XY plane, Z broadside, Y up", _Z, _Y)
UPRIGHT = Frame("dipoles along Z, Z up", _X, _Z)


def frame_named_in(text: str) -> Frame:
    """Return the frame that an export's remark states. Other tools have Z up and X in front (chosen)."""
    return next((frame for frame in (AIRCRAFT, INVERTED_AIRCRAFT, PLANAR_ARRAY) if frame.words in text), UPRIGHT)


def standard_angles(theta_deg: Reals, phi_deg: Reals) -> tuple[Reals, Reals]:
    """Return the same directions with theta from 0 to 180, and phi from 0 to 360."""
    theta_deg = theta_deg % 360
    is_past_pole = theta_deg > 180
    return np.where(is_past_pole, 360 - theta_deg, theta_deg), np.where(is_past_pole, phi_deg + 180, phi_deg) % 360


def polar_vectors(theta_deg: Reals, phi_deg: Reals, axis_deg: tuple[float, float] = UNTURNED) -> Reals:
    """Return a unit vector for each theta and phi about an axis. That axis's own theta vector is its phi = 0."""
    theta, phi, (axis_theta, axis_phi) = np.radians(theta_deg), np.radians(phi_deg), np.radians(axis_deg)
    axis = np.array([np.sin(axis_theta) * np.cos(axis_phi), np.sin(axis_theta) * np.sin(axis_phi), np.cos(axis_theta)])
    across = np.array([-np.sin(axis_phi), np.cos(axis_phi), 0])
    about_axis = np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    return np.asarray(about_axis @ np.array([np.cross(across, axis), across, axis]))
