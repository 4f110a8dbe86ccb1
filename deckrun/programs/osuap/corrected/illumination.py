"""The light along an edge. It is the same for every direction, so it is worked out once, at a row of nodes."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics.lookup import ramp
from deckrun.programs.osuap.corrected.shadows import silhouette
from deckrun.programs.osuap.plates import cross

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.fuselage import Rays
    from deckrun.programs.osuap.corrected.optics import Lamp
    from deckrun.programs.osuap.corrected.wedges import Wedge

_NODES = 129
_SLOPE_STEP_RAD = 0.02
_ROUND_THE_BEND = np.tan(np.radians(15))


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
    first_diffracts: NDArray[np.float64]
    """1 where it then leaves by a free edge that is parallel to this one, so that the second diffraction is simple."""
    last_run: NDArray[np.float64]
    last_diffracts: NDArray[np.float64]
    fuselage_azimuth: NDArray[np.float64]
    fuselage_half_width: NDArray[np.float64]
    fuselage_distance: NDArray[np.float64]
    fock_xi: NDArray[np.float64]
    """Where the ray left the fuselage."""
    fock_m: NDArray[np.float64]


def brightness(lamp: Lamp, wedge: Wedge) -> float:
    """Return, from a few points, the largest amplitude that reaches the edge."""
    points = _points(wedge, np.linspace(0, 1, 17))
    rays = lamp.rays_to(points)
    return float(np.abs(rays.amplitude * lamp.arriving(rays, points, wedge.panels)).max())


def illuminate(lamp: Lamp, wedge: Wedge) -> tuple[Wedge, Light, NDArray[np.complex128]]:
    """Return the wedge turned to face the lamp, its light, and the rows of soft and hard amplitude, then of slope."""
    radiator, k = lamp.radiator, lamp.radiator.wavenumber
    wedge = _facing(lamp, wedge) if wedge.is_free else wedge
    points = _points(wedge, _node_fractions(lamp, wedge))
    rays, distance = lamp.rays_to(points), wedge.frame[2] @ (points - wedge.start[:, None])
    face, normal, cos_beta = wedge.frame @ rays.direction
    cos_beta = np.maximum.accumulate(cos_beta)
    sin_beta, sin_theta = np.sqrt(np.maximum(1 - cos_beta**2, 1e-24)), np.hypot(*rays.direction[:2])

    # The edge, seen along the ray, lies between the section and the axis, in which the wavefront has its two radii.
    in_section = cross(rays.direction.T, wedge.frame[2])[:, 2] / (sin_theta * sin_beta)
    along = 1 / (1 / rays.path + np.minimum(in_section**2, 1) * (1 / rays.radius_across - 1 / rays.path))
    across = rays.radius_across * rays.path / along * sin_beta

    weight = lamp.arriving(rays, points, wedge.panels)
    phi, broadside, slopes = np.arctan2(-normal, -face), np.ones(_NODES), np.zeros((2, _NODES), dtype=complex)
    if wedge.is_free:
        phi = np.maximum(np.where(phi < -np.pi / 2, phi + 2 * np.pi, phi), 1e-12)
        broadside = wedge.panels[1].broadside(rays.origin, rays.direction, k)
        slopes = _slopes(lamp, wedge, points, phi, across)
    elif not wedge.is_junction:
        phi %= 2 * np.pi
        weight = weight * (phi <= wedge.n * np.pi)
        phi = np.where(phi > (1 + wedge.n / 2) * np.pi, 0, np.minimum(phi, wedge.n * np.pi))

    first, last = _runs(wedge, points, np.array([sin_beta, cos_beta]), rays)
    light = Light(
        cos_beta,
        distance,
        rays.path - distance * cos_beta,
        phi,
        np.where(phi > np.pi, -1.0, 1.0),
        2 * k * across,
        2 * k * along,
        broadside,
        broadside + (1 - broadside) * ramp(phi, np.pi / 4, 3 * np.pi / 4),
        2 * k * first[0],
        first[1],
        2 * k * last[0],
        last[1],
        *silhouette(radiator.fuselage, points),
        *radiator.fock_parameters(rays.alpha, sin_theta),
    )
    return wedge, light, np.concatenate([_parts(wedge, rays), slopes]) * weight


def _facing(lamp: Lamp, wedge: Wedge) -> Wedge:
    """Return a free edge with its normal on the lit side.

    Light that seems to come from just behind an outer panel has really come round the bend, along its front.
    """
    direction, wing = lamp.rays_to(_points(wedge, np.array([0.5]))).direction[:, 0], lamp.approach.wing
    behind = float(wedge.normal @ direction)
    if (
        wing.junction
        and wedge.panels[0] in wing.panels[1:]
        and abs(behind) < _ROUND_THE_BEND * -(wedge.face @ direction)
    ):
        behind = -float(wing.junction.facing @ wing.panels[0].normal)
    return wedge.reversed() if behind > 0 else wedge


def _points(wedge: Wedge, fractions: NDArray[np.float64]) -> NDArray[np.float64]:
    return wedge.start[:, None] + np.outer(wedge.end - wedge.start, fractions)


def _node_fractions(lamp: Lamp, wedge: Wedge) -> NDArray[np.float64]:
    """Space the nodes by distance and by the turning of the ray, which a long edge crowds into one place."""
    fractions = even = np.linspace(0, 1, _NODES)
    for _ in range(4):
        direction = lamp.rays_to(_points(wedge, fractions)).direction
        turning = np.cumsum(np.linalg.norm(np.diff(direction, prepend=direction[:, :1]), axis=0))
        measure = turning + 0.3 * fractions
        fractions = np.interp(even * measure[-1], measure, fractions)
        if np.diff(measure).max() < 4 * measure[-1] / _NODES:
            break
    return fractions


def _parts(wedge: Wedge, rays: Rays) -> NDArray[np.complex128]:
    """Return the amplitudes along the unit vectors of β (soft) and φ (hard) at each ray's own direction."""
    face, normal, _ = wedge.frame @ rays.direction
    along_face, along_normal, along_edge = wedge.frame @ rays.amplitude
    return np.array([-along_edge, face * along_normal - normal * along_face]) / (np.hypot(face, normal) + 1e-30)


def _slopes(lamp: Lamp, wedge: Wedge, points: NDArray, phi: NDArray, across: NDArray) -> NDArray[np.complex128]:
    """Return the rate at which `_parts` change as the ray turns round the edge, where it is far enough out to tell."""
    k, fuselage = lamp.radiator.wavenumber, lamp.radiator.fuselage
    aside = _SLOPE_STEP_RAD * across * (wedge.frame[:2].T @ np.array([np.sin(phi), -np.cos(phi)]))
    ahead, behind = (_parts(wedge, lamp.rays_to(points + shift)) for shift in (aside, -aside))
    clearance = (np.hypot(points[0] / fuselage.a, points[1] / fuselage.b) - 1) * min(fuselage)
    return (ahead - behind) / (2 * _SLOPE_STEP_RAD) * ramp(k * clearance, 0, np.pi) * ramp(k * across, 0, np.pi)


def _runs(wedge: Wedge, points: NDArray, cone: NDArray, rays: Rays) -> Iterator[tuple[NDArray, NDArray]]:
    """Yield for each face how far the diffracted ray skims it, and whether it is then diffracted again."""
    sin_beta, cos_beta = cone
    for panel, angle in zip(wedge.panels, (0, wedge.n * np.pi), strict=True):
        if panel is None:
            yield rays.radius_across, np.zeros(_NODES)
            continue
        skimming = wedge.frame.T @ np.array([sin_beta * np.cos(angle), sin_beta * np.sin(angle), cos_beta])
        run, exit_edge = panel.run(points, skimming)
        # Beside a corner the run dwindles to nothing, but a ray there is as wide as anywhere else.
        depth = _smoothed(np.maximum(run * sin_beta, np.median(run * sin_beta) / 2))
        yield depth / np.maximum(sin_beta, 0.05), _smoothed(ramp(np.abs(exit_edge @ wedge.frame[2]), 0.9, 0.98))


def _smoothed(values: NDArray[np.float64]) -> NDArray[np.float64]:
    window = np.hanning(_NODES // 4 + 1)
    return np.convolve(np.pad(values, len(window) // 2, mode="reflect"), window / window.sum(), mode="valid")
