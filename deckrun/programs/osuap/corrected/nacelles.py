"""What the nacelles add to an antenna's field: its first bounce off each of them, by physical optics.

A nacelle is lit by the direct and creeping rays of the bare fuselage, less what a plate or another nacelle stops on the
way. What it scatters leaves from its centre, less what the fuselage or a plate stops. Nothing that is stopped is
followed further. All of this is chosen, and no constant is fitted.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.diffraction.fresnel import lit_fraction
from deckrun.physics.phases import phasor, wrap
from deckrun.physics.revolution.physical_optics import RoundEndedCylinder, ScatteredPattern
from deckrun.programs.osuap.airframe.nacelles import NacelleBody
from deckrun.programs.osuap.corrected.fuselage_rays import TURN, FuselageSource
from deckrun.programs.osuap.corrected.panel import TINY, Panel
from deckrun.programs.osuap.corrected.scene import Scene
from deckrun.programs.osuap.corrected.shadows import Obstacles
from deckrun.programs.osuap.geometry import CHUNK


class NacelleScattering:
    """The nacelles of a scene, lit by some weighted sources. The currents of all the sources are summed first."""

    def __init__(self, scene: Scene, sources: Iterable[tuple[complex, FuselageSource]]) -> None:
        airframe = scene.airframe
        self._nacelles, self._wavenumber = airframe.nacelles, scene.wavenumber
        plates = [[Panel.of(panel.unrooted()) for panel in wing.panels] for wing in airframe.wings]
        profile = None if airframe.is_endless else airframe.profile
        self._obstacles = Obstacles(scene.section, plates, scene.wavenumber, profile)
        skins = [RoundEndedCylinder(body.radius, body.length, scene.wavenumber) for body in self._nacelles]
        currents = [np.zeros(skin.points.shape, dtype=complex) for skin in skins]
        for weight, source in sources:
            for body, skin, current in zip(self._nacelles, skins, currents, strict=True):
                current += weight * self._currents(source, body, skin)
        self._patterns = [ScatteredPattern(skin.radiation(each)) for skin, each in zip(skins, currents, strict=True)]

    def field(self, direction: Reals) -> Complexes:
        """Return the far field that the nacelles scatter."""
        field = np.zeros(direction.shape, dtype=complex)
        for body, pattern in zip(self._nacelles, self._patterns, strict=True):
            origin = np.broadcast_to(body.centre[:, None], direction.shape)
            clear = self._obstacles.past_fuselage(origin, direction) * self._obstacles.past_wings(origin, direction)
            field += pattern.field(direction) * (clear * phasor(self._wavenumber * (body.centre @ direction)))
        return field

    def _currents(self, source: FuselageSource, body: NacelleBody, skin: RoundEndedCylinder) -> Complexes:
        """Return the currents that one source drives, by its rays each way round the fuselage."""
        points = skin.points.reshape(3, -1) + body.centre[:, None]
        chunks = np.array_split(points, points.shape[1] // CHUNK + 1, axis=1)
        short_way = float(wrap(source.eccentric_angle(body.centre) - source.eccentric_angle(source.position)))
        currents = np.zeros(skin.points.shape, dtype=complex)
        for bearing in (short_way, short_way - np.copysign(TURN, short_way)):
            waves = [self._incident(source, bearing, body, chunk) for chunk in chunks]
            field, direction = (np.hstack(parts).reshape(currents.shape) for parts in zip(*waves, strict=True))
            currents += skin.currents(field, direction)
        return currents

    def _incident(
        self, source: FuselageSource, bearing: float, body: NacelleBody, points: Reals
    ) -> tuple[Complexes, Reals]:
        """Return the field and the direction of the rays that reach some points of a nacelle."""
        rays = source.rays_to(points, bearing)
        arriving = self._past_plates(rays.phase_centre, points, rays.direction)
        for other in self._nacelles:
            if other is not body:
                arriving *= past_nacelle(other, rays.phase_centre, points, self._wavenumber)
        spreading = phasor(-self._wavenumber * rays.path) / np.sqrt(rays.path * rays.radius_in_section)
        return rays.amplitude * (arriving * spreading), rays.direction

    def _past_plates(self, starts: Reals, ends: Reals, direction: Reals) -> Reals:
        """Return the part of each ray that passes the plates. A plate counts as far as the ray ends behind it."""
        clear = np.ones(ends.shape[1])
        for panels in self._obstacles.wings:
            stopped = np.zeros_like(clear)
            for panel in panels:
                rows = np.flatnonzero(panel.height(starts) * panel.height(ends) < 0)
                stopped[rows] += self._obstacles.intercepted(panel, starts[:, rows], direction[:, rows])
            clear *= 1 - np.clip(stopped, 0, 1)
        return clear


def past_nacelle(body: NacelleBody, starts: Reals, ends: Reals, wavenumber: float) -> Reals:
    """Return the part of each ray between two points that passes a nacelle, on one side or the other.

    Each side is a knife edge. A ray that clears one by c, at s₁ from its start and s₂ from its end, has
    b = c √(k (s₁ + s₂) / 2 s₁ s₂).
    """
    front, back = body.end_centres[:, :, None]
    lengths = np.linalg.norm(ends - starts, axis=0)
    along = (ends - starts) / (lengths + TINY)
    # The nearest points of the ray and of the nacelle's axis: first for endless lines, and then held to their ends.
    before = ((front - starts) * along)[:2].sum(axis=0) / ((along[:2] ** 2).sum(axis=0) + TINY)
    on_axis = np.clip(starts + np.clip(before, 0, lengths) * along, front, back)
    before = np.clip(((on_axis - starts) * along).sum(axis=0), 0, lengths)
    from_axis = body.gaps_to((starts + before * along).T) + body.radius
    scale = np.sqrt(wavenumber * lengths / (2 * before * (lengths - before) + (1 / wavenumber) ** 2))
    return lit_fraction(scale * (from_axis - body.radius)) + lit_fraction(-scale * (from_axis + body.radius))
