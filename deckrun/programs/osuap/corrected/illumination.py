"""The light along an edge. It is the same for every direction, so it is worked out once, at a row of nodes."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics.lookup import ramp
from deckrun.programs.osuap.corrected.shadows import silhouette

if TYPE_CHECKING:
    from collections.abc import Callable

    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.approach import Aim, Approach
    from deckrun.programs.osuap.corrected.fuselage import Rays
    from deckrun.programs.osuap.corrected.wedges import Wedge

_NODES = 129
_SLOPE_STEP_RAD = 0.02


class Light(NamedTuple):
    """The incident ray at each node, in the edge's own angles: β′ from its tangent, and φ′ round it to the source."""

    cos_beta: NDArray[np.float64]
    """It rises along the edge, so each Keller cone belongs to one point."""
    distance: NDArray[np.float64]
    """From the start of the edge."""
    delay: NDArray[np.float64]
    """Path from the source, less distance × cos β′."""
    phi: NDArray[np.float64]
    side: NDArray[np.float64]
    """−1 where the source has passed to the back of a free edge's panel, and otherwise 1."""
    across: NDArray[np.float64]
    """2k sin β′ times the wavefront's radius across the edge."""
    along: NDArray[np.float64]
    """2k times its radius in the plane of ray and edge."""
    broadside: NDArray[np.float64]
    """`Panel.broadside` of the ray."""
    beyond_entry: NDArray[np.float64]
    """The same where the ray has crossed the panel to get here, and 1 where this is the edge it comes in by."""
    first_run: NDArray[np.float64]
    """2k times the distance that the diffracted ray skims the first face."""
    first_is_free: NDArray[np.float64]
    """1 where it then leaves by a free edge."""
    last_run: NDArray[np.float64]
    last_is_free: NDArray[np.float64]
    fuselage_azimuth: NDArray[np.float64]
    fuselage_half_width: NDArray[np.float64]
    fuselage_distance: NDArray[np.float64]


def illuminate(
    approach: Approach, wedge: Wedge, unshaded: Callable[[Aim, NDArray[np.float64]], NDArray[np.float64]]
) -> tuple[Wedge, Light, NDArray[np.complex128]]:
    """Return the wedge turned to face the source, its light, and four rows of amplitudes.

    They are the soft and hard parts of the field, then their slopes round the edge. `unshaded(aim, targets)` gives the
    part of each ray that other panels let through.
    """
    radiator, k = approach.radiator, approach.radiator.wavenumber
    if wedge.is_free and _rays_at(approach, wedge, np.array([0.5]))[1].direction[:, 0] @ wedge.normal > 0:
        wedge = wedge.reversed()
    fractions = _node_fractions(approach, wedge)
    points, rays = _rays_at(approach, wedge, fractions)
    face, normal, cos_beta = wedge.frame @ rays.direction
    cos_beta = np.maximum.accumulate(cos_beta)
    sin_beta, distance = (
        np.sqrt(np.maximum(1 - cos_beta**2, 1e-24)),
        fractions * np.linalg.norm(wedge.end - wedge.start),
    )
    phi = np.arctan2(-normal, -face)

    sin_theta = np.hypot(*rays.direction[:2])
    weight = unshaded(approach.aim(rays.alpha, rays.direction[2], sin_theta), points)
    amplitudes = np.concatenate([_parts(wedge, rays), np.zeros((2, _NODES))])
    side, broadside = np.ones(_NODES), np.ones(_NODES)
    if wedge.is_junction:
        phi, amplitudes[0] = np.zeros(_NODES), 0
    elif wedge.is_free:
        phi = np.clip(np.where(phi < -np.pi / 2, phi + 2 * np.pi, phi), 1e-12, None)
        side = np.where(phi > np.pi, -1.0, 1.0)
        broadside = wedge.panels[1].broadside(rays.origin, rays.direction, k)
    else:
        phi %= 2 * np.pi
        weight = weight * (phi <= wedge.n * np.pi)
        phi = np.where(phi > (1 + wedge.n / 2) * np.pi, 0, np.minimum(phi, wedge.n * np.pi))

    # The edge, seen along the ray, lies between the section and the axis, in which the wavefront has its two radii.
    in_section = np.cross(rays.direction.T, wedge.frame[2])[:, 2] / (sin_theta * sin_beta)
    along = 1 / (1 / rays.path + np.minimum(in_section**2, 1) * (1 / rays.radius_across - 1 / rays.path))
    across = rays.radius_across * rays.path / along * sin_beta
    if wedge.is_free:
        aside = _SLOPE_STEP_RAD * across * (wedge.frame[:2].T @ np.array([np.sin(phi), -np.cos(phi)]))
        ahead, behind = (_parts(wedge, radiator.rays_to(points + shift, approach.bearing)) for shift in (aside, -aside))
        clearance = (np.hypot(*points[:2] / np.array(radiator.fuselage)[:, None]) - 1) * min(radiator.fuselage)
        is_sound = ramp(k * clearance, 0, np.pi) * ramp(k * across, 0, np.pi)
        amplitudes[2:] = (ahead - behind) / (2 * _SLOPE_STEP_RAD) * is_sound

    runs = []
    for panel, angle in zip(wedge.panels, (0, wedge.n * np.pi), strict=True):
        if panel is None:
            runs += [2 * k * rays.radius_across, np.zeros(_NODES)]
        else:
            skimming = wedge.frame.T @ np.array([sin_beta * np.cos(angle), sin_beta * np.sin(angle), cos_beta])
            run, is_free = panel.run(points, skimming)
            # Beside a corner the run dwindles to nothing, but the corner's own rays leave from all of the panel.
            runs += [2 * k * np.maximum(run, run.mean() / 2), is_free * 1.0]
    beyond_entry = broadside + (1 - broadside) * ramp(phi, np.pi / 4, 3 * np.pi / 4)
    delay = rays.path - distance * cos_beta
    shape = (cos_beta, distance, delay, phi, side, 2 * k * across, 2 * k * along, broadside, beyond_entry)
    return wedge, Light(*shape, *runs, *silhouette(radiator.fuselage, points)), amplitudes * weight


def _rays_at(approach: Approach, wedge: Wedge, fractions: NDArray[np.float64]) -> tuple[NDArray[np.float64], Rays]:
    points = wedge.start[:, None] + np.outer(wedge.end - wedge.start, fractions)
    return points, approach.radiator.rays_to(points, approach.bearing)


def _node_fractions(approach: Approach, wedge: Wedge) -> NDArray[np.float64]:
    """Space the nodes half by distance and half by the turning of the ray, which a long edge crowds into one place."""
    fractions = even = np.linspace(0, 1, _NODES)
    for _ in range(3):
        direction = _rays_at(approach, wedge, fractions)[1].direction
        turning = np.cumsum(np.linalg.norm(np.diff(direction, prepend=direction[:, :1]), axis=0))
        measure = turning + 0.3 * fractions
        fractions = np.interp(even * measure[-1], measure, fractions)
    return fractions


def _parts(wedge: Wedge, rays: Rays) -> NDArray[np.complex128]:
    """Return the amplitudes along the unit vectors of β (soft) and φ (hard) at each ray's own direction."""
    face, normal, _ = wedge.frame @ rays.direction
    sin_beta = np.hypot(face, normal) + 1e-30
    along_face, along_normal, along_edge = wedge.frame @ rays.amplitude
    return np.array([-along_edge, face * along_normal - normal * along_face]) / sin_beta
