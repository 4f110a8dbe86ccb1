"""An airframe at one frequency: all that the rays need which depends on neither the antenna nor the direction."""

from __future__ import annotations

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.blending import ramp
from deckrun.programs.osuap.airframe.metal import Airframe
from deckrun.programs.osuap.corrected.fuselage_rays import axis_cone, tabulated_sines
from deckrun.programs.osuap.corrected.wings import WingFaces, faces_of, is_buried, moved_off
from deckrun.programs.osuap.deck import LIGHT_INCHES_PER_NS

_FIRST_ZONE = (0.2, 1.0)
"""The share rises from 0 to 1 between these values of k (1 − |cos θ|) times half the length (chosen)."""
_WIDEST_FALSE_SINE = 0.5
_OFF_PLANE = 1e-5
"""How far a source must be from a panel's plane, as a share of the wavelength or of the fuselage (chosen)."""


class Scene:
    """Any number of antennas may share one."""

    def __init__(self, airframe: Airframe, frequency_ghz: float) -> None:
        self.airframe, self.section = airframe, airframe.section
        self.wavelength = LIGHT_INCHES_PER_NS / frequency_ghz
        self.wavenumber = 2 * np.pi / self.wavelength
        self._exposed = [
            wing for wing in airframe.wings if not all(is_buried(panel.corners, self.section) for panel in wing.panels)
        ]
        self.wings = [faces_of(wing, self.section) for wing in self._exposed]

        self.length = airframe.profile.tail_z - airframe.profile.nose_z
        self._half_length_rad = self.wavenumber * self.length / 2
        endless_cone = axis_cone(self.section, self.wavenumber)
        # Within this sine of the axis, `endless_share` is 0.
        false_cone = min(float(np.sqrt(2 * _FIRST_ZONE[0] / self._half_length_rad)), _WIDEST_FALSE_SINE)
        least_sine = endless_cone if airframe.is_endless else false_cone
        self.sines = tabulated_sines(self.section, self.wavenumber, least_sine)
        self.axis_cone = min(endless_cone, least_sine)

    def endless_share(self, cos_theta: Reals) -> Reals:
        """Return the share of the bare endless fuselage's field that is kept. See `fuselage_ends`."""
        if self.airframe.is_endless:
            return np.ones_like(cos_theta)
        return ramp(self._half_length_rad * (1 - np.abs(cos_theta)), *_FIRST_ZONE)

    def wings_seen_from(self, position: Reals) -> list[list[WingFaces]]:
        """Return the wings, with none whose plane holds a source's position.

        Ahead of a fin, nothing tells on which side of it the source is. There are then two lists, one for each side,
        and half of the source goes with each. That keeps every symmetry.
        """
        gap = _OFF_PLANE * min(self.wavelength, *self.section)
        in_plane = [abs(wing.panels[0].height(position)) <= gap for wing in self._exposed]
        holds_axis = [abs(wing.panels[0].height(np.zeros(3))) <= gap for wing in self._exposed]
        return [
            [
                faces_of(moved_off(wing, gap, side), self.section) if must_move else faces
                for wing, faces, must_move in zip(self._exposed, self.wings, in_plane, strict=True)
            ]
            for side in ((1, -1) if np.logical_and(in_plane, holds_axis).any() else (1,))
        ]
