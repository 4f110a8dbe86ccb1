"""Where things are: the pattern's directions, and the sources.

Vectors are rows of X, Y and Z in the aircraft's frame, and lengths are in inches.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.special import cosdg, sindg

from deckrun.patterns.frames import AIRCRAFT, INVERTED_AIRCRAFT, Frame
from deckrun.physics.diffraction.ellipse import Ellipse

if TYPE_CHECKING:
    from deckrun.physics.array_types import Reals
    from deckrun.programs.osuap.deck import AircraftDeck, Antenna

FAMILIES = ("direct", "creeping", "reflected", "diffracted")
"""The kinds of ray that either model keeps apart."""

CHUNK = 8192
"""How many directions are worked on at once, which keeps memory flat."""

ENDLESS_CONE_DEG = 20.0
"""Within this angle of the nose or the tail, an endless fuselage's pattern is only a guide to a real one's (chosen)."""

_ROUNDING = 1e-14


class Source(NamedTuple):
    """An antenna in its place. `normal`, `tangent` and +Z are a right-handed set."""

    is_slot: bool
    position: Reals
    normal_angle: float
    """ψ of `Ellipse`, in radians."""
    normal: Reals
    tangent: Reals
    axis: Reals
    """Along the slot, turned from +Z toward `tangent` by the slot angle; or along the monopole."""
    weight: complex
    """WM exp(j WP)."""


def sources_of(deck: AircraftDeck) -> tuple[Source, ...]:
    """Return the deck's sources, each in its place on the full section."""
    section = Ellipse(deck.semi_axis_x_in, deck.semi_axis_y_in)
    return tuple(_place(antenna, section) for antenna in deck.sources)


def frame_of(deck: AircraftDeck) -> Frame:
    """Return where the aircraft's nose and top lie."""
    return AIRCRAFT if deck.up == "+x" else INVERTED_AIRCRAFT


def _place(antenna: Antenna, fuselage: Ellipse) -> Source:
    psi = float(fuselage.normal_angle(np.radians(antenna.position_deg)))
    normal = np.array([np.cos(psi), np.sin(psi), 0])
    tangent = np.array([-normal[1], normal[0], 0])
    is_slot = antenna.kind == "slot"
    slot = sindg(antenna.slot_angle_deg) * tangent + [0, 0, cosdg(antenna.slot_angle_deg)]
    weight = antenna.amplitude * complex(cosdg(antenna.phase_deg), sindg(antenna.phase_deg))
    position = np.array([*fuselage.point(psi), antenna.z_in])
    return Source(is_slot, position, psi, normal, tangent, slot if is_slot else normal, weight)


def pattern_angles(deck: AircraftDeck) -> tuple[Reals, Reals]:
    """Return THETA and PHI of every row of the pattern, in degrees. PHI varies faster."""
    # Rounding makes a step of 0.1 give 0.3, so that rows pair by their angles.
    theta = np.round(deck.theta_first_deg + deck.theta_step_deg * np.arange(deck.theta_count, dtype=float), 9)
    phi = np.round(deck.phi_step_deg * np.arange(deck.phi_count, dtype=float), 9)
    return np.repeat(theta, len(phi)), np.tile(phi, len(theta))


def pattern_frame(deck: AircraftDeck) -> Reals:
    """Return the rows x′, y′, z′: the theta, phi and radial unit vectors of the direction (THC, PHC) (recovered)."""
    radial, theta, phi = _spherical_vectors(np.array([deck.thc_deg]), np.array([deck.phc_deg]))
    return np.concatenate([theta, phi, radial])


def pattern_vectors(deck: AircraftDeck, theta_deg: Reals, phi_deg: Reals) -> tuple[Reals, Reals, Reals]:
    """Return the direction, and the unit vectors of E-THETA and E-PHI, for each THETA and PHI."""
    frame = pattern_frame(deck)
    directions, theta_vectors, phi_vectors = (vectors @ frame for vectors in _spherical_vectors(theta_deg, phi_deg))
    # A direction in a plane of symmetry must lie exactly in it, whichever frame names it.
    directions[np.abs(directions) < _ROUNDING] = 0
    return directions, theta_vectors, phi_vectors


def _spherical_vectors(theta_deg: Reals, phi_deg: Reals) -> list[Reals]:
    sin_theta, cos_theta, sin_phi, cos_phi = sindg(theta_deg), cosdg(theta_deg), sindg(phi_deg), cosdg(phi_deg)
    return [
        np.column_stack([sin_theta * cos_phi, sin_theta * sin_phi, cos_theta]),
        np.column_stack([cos_theta * cos_phi, cos_theta * sin_phi, -sin_theta]),
        np.column_stack([-sin_phi, cos_phi, np.zeros_like(sin_phi)]),
    ]
