"""The shadow that a plate seen edge on casts on the wave along the fuselage, as a fin does below the tail's horizon.

The rays of a plate's near edge stop at its root. But the wave that runs on along the skin, and that the tail sends
below the horizon, has passed the plate too. So for that wave the near edge is carried on through the fuselage, square
to the axis, as a strip with the root's chord (chosen). The strip is lit by what the ends add to the source's field.

Here an *elevation* is an angle toward the plate's tip, from the line that runs from the source to the near edge.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.diffraction.fresnel import lit_fraction
from deckrun.physics.diffraction.strip import edge_on_shadow, shadow_in_plane
from deckrun.physics.phases import phasor, wrap
from deckrun.physics.revolution.pattern_table import PatternTable
from deckrun.programs.osuap.airframe.metal import JoinedWing
from deckrun.programs.osuap.corrected.panel import EDGE_ON, PARALLEL
from deckrun.programs.osuap.corrected.scene import Scene
from deckrun.programs.osuap.geometry import Source

_FORWARD = (np.pi / 2, 0)
"""Far from the axis, less and less of what the ends add has passed the plate. The shadow fades out over these angles
from the source's line (chosen)."""
_SAMPLES_PER_ROW = 8
"""The field on the strip is read this often in each row of its table, so that straight lines follow it to 0.3%."""


class RootShadow:
    """One source and one plate. `light` must be given the tables of what the ends add to that source's field."""

    def __init__(
        self, wavenumber: float, source: Reals, corner: Reals, span: Reals, chord: float, share: float
    ) -> None:
        self._wavenumber, self._corner, self._span = wavenumber, corner, span
        self._edge_on_share = self._share = share
        to_edge = corner - source - span * (span @ (corner - source))
        self.distance = float(np.linalg.norm(to_edge))
        self._onward, self._chord_ratio = to_edge / self.distance, chord / self.distance
        self._soft_fields: list[tuple[Reals, Complexes]] = []

    def shade(self, farther: RootShadow) -> None:
        """Leave a farther plate in the same line only the field that has passed this one."""
        is_in_line = ramp(min(self._span @ farther._span, self._onward @ farther._onward), *PARALLEL)
        farther._share *= 1 - float(is_in_line * self._edge_on_share * shadow_in_plane(1, self._chord_ratio))

    def light(self, table: PatternTable) -> None:
        """Keep the table's field along the span, at each elevation, with its phase referred to the root's corner."""
        widest = min(table.cone, np.pi / 2)
        elevation = np.linspace(-widest, widest, 2 * _SAMPLES_PER_ROW * len(table.theta))
        past_edge = np.outer(self._onward, np.cos(elevation)) + np.outer(self._span, np.sin(elevation))
        upward = np.outer(self._span, np.cos(elevation)) - np.outer(self._onward, np.sin(elevation))
        soft = (table.field(past_edge) * upward).sum(axis=0)
        if soft.any():
            self._soft_fields.append((elevation, soft * phasor(-self._wavenumber * self._corner @ past_edge)))

    def field(self, direction: Reals) -> Complexes:
        """Return what the strip scatters. It keeps the elevation, as a ray keeps to its Keller cone."""
        field = np.zeros(direction.shape, dtype=complex)
        rows = np.flatnonzero(self._onward @ direction > 0)
        toward = direction[:, rows]
        onward, rise = np.clip([self._onward @ toward, self._span @ toward], -1, 1)
        elevation = np.arcsin(rise)
        level = np.maximum(np.cos(elevation), onward)
        soft = sum(np.interp(elevation, known, values, left=0, right=0) for known, values in self._soft_fields)

        k_distance = self._wavenumber * self.distance
        below_root = lit_fraction(-np.sqrt(2 * k_distance) * np.sin(elevation / 2))
        shadow = edge_on_shadow(np.sqrt(k_distance * (level - onward)), self._chord_ratio)
        size = self._share * below_root * ramp(np.arccos(onward), *_FORWARD) * shadow * soft
        upward = (self._span[:, None] - rise * toward) / level
        field[:, rows] = -size * phasor(self._wavenumber * self._corner @ toward) * upward
        return field


def root_shadows(scene: Scene, source: Source) -> list[RootShadow]:
    """Return the shadow of each plate that a source sees edge on."""
    shadows = [shadow for wing in scene.airframe.wings if (shadow := _root_shadow(scene, source, wing))]
    for nearer, farther in combinations(sorted(shadows, key=lambda shadow: shadow.distance), 2):
        nearer.shade(farther)
    return shadows


def _root_shadow(scene: Scene, source: Source, wing: JoinedWing) -> RootShadow | None:
    """Return the shadow of a plate, or None unless the source lies ahead of its root or behind it, and in line with it.

    The source is in line while its way round the skin to the root is within about a radian of the way along the axis.
    A plate that is lower than the first Fresnel zone casts only the share of the shadow that its height covers.
    """
    if not wing.root or wing.root.ends[0, 2] <= source.position[2] <= wing.root.ends[1, 2]:
        return None
    section, k, span = scene.section, scene.wavenumber, wing.root.span
    corner, far_corner = sorted(wing.root.ends, key=lambda end: abs(end[2] - source.position[2]))
    turn = wrap(section.normal_angle(np.arctan2(corner[1], corner[0])) - source.normal_angle)
    arc = section.arc_length(source.normal_angle + turn) - section.arc_length(source.normal_angle)
    height = max(float(((panel.corners - corner) @ span).max()) for panel in wing.panels)
    along_axis = abs(corner[2] - source.position[2])
    off_line, to_tip = np.sqrt(k * (np.hypot([float(arc), max(height, 0)], along_axis) - along_axis))
    share = float(ramp(off_line, *EDGE_ON) * (2 * lit_fraction(to_tip) - 1))
    return RootShadow(k, source.position, corner, span, abs(far_corner[2] - corner[2]), share) if share else None
