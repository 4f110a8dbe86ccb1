"""Nacelles: closed cylinders along Z with hemispherical ends, and how near they come to other metal."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.revolution.profile import Profile
from deckrun.programs.osuap.airframe import polygons
from deckrun.programs.osuap.airframe.outline import Outline
from deckrun.programs.osuap.airframe.plates import distances_from
from deckrun.programs.osuap.deck import AircraftDeck

_POINTS_PER_CURVE = 91
"""Curves are followed in steps of a degree, which miss them by 4e-5 of the radius at most."""
_POINTS_PER_RADIUS = 8
"""A plate is sought from points this close together on the axis, whose spheres miss 0.2% of the radius at most."""


class NacelleBody(NamedTuple):
    """A nacelle or its image. It is all that lies within `radius` of the line between the centres of its two ends."""

    number: int
    """Its place in the deck, from 1."""
    name: str
    centre: Reals
    radius: float
    length: float

    @property
    def profile(self) -> Profile:
        front, back = self.end_centres[:, 2].tolist()
        return Profile(front - self.radius, front, back, back, back + self.radius, 1.0)

    @property
    def end_centres(self) -> Reals:
        """The centres of the two hemispheres, as the rows front and back."""
        return np.asarray(self.centre + np.outer([-1, 1], [0, 0, max(self.length / 2 - self.radius, 0)]))

    def grown(self, margin: float) -> NacelleBody:
        """Return the nacelle with its skin moved out by `margin`."""
        return self._replace(radius=self.radius + margin, length=self.length + 2 * margin)

    def gaps_to(self, points: Reals) -> Reals:
        """Return how far each row of `points` is outside the skin. It is negative inside."""
        return np.asarray(np.linalg.norm(points - np.clip(points, *self.end_centres), axis=-1) - self.radius)

    def gap_to_nacelle(self, other: NacelleBody) -> float:
        """Return the least distance between the two skins, which is negative if they cross."""
        return float(self.gaps_to(np.clip(self.centre, *other.end_centres)) - other.radius)

    def gap_to_fuselage(self, section: Ellipse, profile: Profile | None) -> float:
        """Return the least gap in any plane across the axis. Without a profile the fuselage is endless.

        A point p lies max(p·n − h(n)) outside an ellipse, where h is the distance to the tangent with the normal n.
        """
        z, scale = self.profile.outline(_POINTS_PER_CURVE)[0], np.ones(1)
        if profile:
            z = np.union1d(z, profile.outline(_POINTS_PER_CURVE)[0])
            z = z[(z >= max(profile.nose_z, self.profile.nose_z)) & (z <= min(profile.tail_z, self.profile.tail_z))]
            scale = profile.scale_at(z)
        psi = np.linspace(0, 2 * np.pi, 8 * (_POINTS_PER_CURVE - 1) + 1)
        along_normals = self.centre[0] * np.cos(psi) + self.centre[1] * np.sin(psi)
        to_axis = (along_normals - np.outer(scale, section.support(psi))).max(axis=1)
        return float((to_axis - self.radius * self.profile.scale_at(z)).min(initial=np.inf))

    def meets(self, panel: Outline) -> bool:
        """Say whether a plate touches the nacelle or enters it."""
        front, back = self.end_centres
        on_axis = np.linspace(front, back, 2 + int(_POINTS_PER_RADIUS * self.length / self.radius))
        sides = list(zip(panel.corners, np.roll(panel.corners, -1, axis=0), strict=True))
        if distances_from(on_axis, sides).min() <= self.radius:
            return True
        heights = panel.height(on_axis.T)
        feet = (on_axis - np.outer(heights, panel.normal))[np.abs(heights) <= self.radius]
        return any(polygons.covers(panel.corners.tolist(), tuple(panel.normal), foot, 0) for foot in feet.tolist())


def nacelles_of(deck: AircraftDeck) -> tuple[NacelleBody, ...]:
    """Return the deck's nacelles. A mirror image follows its nacelle."""
    return tuple(
        NacelleBody(
            number,
            nacelle.label(number) if side > 0 else f"the image of {nacelle.label(number)}",
            np.array([nacelle.x_in, side * nacelle.y_in, (nacelle.front_z_in + nacelle.back_z_in) / 2], dtype=float),
            nacelle.radius_in,
            nacelle.length_in,
        )
        for number, nacelle in enumerate(deck.nacelles, 1)
        for side in ((1, -1) if nacelle.mirror else (1,))
    )
