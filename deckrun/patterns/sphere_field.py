"""A far field on the sphere, in the one form that every exchange format needs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import InputError, Message, Place
from deckrun.patterns.frames import DOWNWARD, HORIZONTAL, THROUGH, UNTURNED, Frame, polar_vectors
from deckrun.physics.array_types import Complexes, Reals

Components = tuple[Complexes, Complexes]
"""E-theta and E-phi."""


@dataclass(frozen=True)
class FieldGrid:
    """A field on evenly spaced angles, indexed [theta, phi]. Unless said, |Eθ|² + |Eφ|² is the directivity."""

    theta_deg: NDArray[np.float64]
    phi_deg: NDArray[np.float64]
    e_theta: NDArray[np.complex128]
    e_phi: NDArray[np.complex128]


class ComputedPattern(NamedTuple):
    """A computed field, with what its file and its user must be told."""

    grid: FieldGrid
    remark: str
    warnings: tuple[Message, ...]
    conical: bool = False


class Peak(NamedTuple):
    """The summit of a beam, which need not fall on a sample. Its directivity is a ratio."""

    theta_deg: float
    phi_deg: float
    directivity: float


class Planes(NamedTuple):
    """The directivity at each degree from the front, turning to the right and turning downward, and at its peak."""

    horizontal: Reals
    vertical: Reals
    peak: float
    elevation_deg: float
    """Of the horizontal cut, which is a cone if this is not 0."""
    azimuth_deg: float
    """Of the vertical cut."""


class FarField(ABC):
    """One checked deck's field in any direction."""

    frame: Frame

    def __init__(self, name: str) -> None:
        self.name = name
        """The file that messages name."""

    @abstractmethod
    def raw(self, theta_deg: Reals, phi_deg: Reals) -> Components:
        """Return E-theta and E-phi in the program's own unit."""

    @abstractmethod
    def radiated_power(self) -> float:
        """Return the integral of the raw |E|² over the sphere."""

    @property
    def frequency_ghz(self) -> float | None:
        """None for a deck that is written in wavelengths."""
        return None

    @property
    def peak(self) -> Peak | None:
        """None for an antenna that is not built for one beam."""
        return None

    @property
    def axis_deg(self) -> tuple[float, float]:
        """The theta and phi of the axis about which the deck's own cuts run."""
        return UNTURNED

    @property
    def cone_elevation_deg(self) -> float:
        """The elevation of the deck's own cut, if that is one cone about the vertical. Otherwise 0, the horizon."""
        return 0.0

    def raw_about(self, axis_deg: tuple[float, float], theta_deg: Reals, phi_deg: Reals) -> Components:
        """Return `raw`, with the angles and the components taken about another polar axis."""
        if axis_deg != UNTURNED:
            raise InputError(Message("only an aircraft has cuts about a turned axis", Place(self.name)))
        return self.raw(theta_deg, phi_deg)

    def own_cuts(self) -> ComputedPattern | None:
        """Return the cuts that the deck asks for, if it asks for any."""
        return None

    @abstractmethod
    def warnings(self) -> tuple[Message, ...]:
        """Return what is doubtful about the field as a whole."""

    def with_caveats(self, warnings: tuple[Message, ...]) -> tuple[Message, ...]:
        """Return the warnings of one run, and what a reader of its file must know of the directions left out."""
        return warnings

    def at(self, theta_deg: Reals, phi_deg: Reals) -> Components:
        """Return E-theta and E-phi, scaled so that |Eθ|² + |Eφ|² is the directivity."""
        e_theta, e_phi = self.raw(*np.broadcast_arrays(theta_deg, phi_deg))
        return e_theta * self.scale, e_phi * self.scale

    def sphere(self, step_deg: float) -> ComputedPattern:
        """Return the whole sphere, with both poles and with phi at both 0 and 360."""
        theta, phi = sphere_angles(step_deg)
        return ComputedPattern(
            FieldGrid(theta, phi, *self.at(theta[:, None], phi)), f"directivity, {self.frame.words}", self.warnings()
        )

    def principal_planes(self) -> Planes:
        """Return the two cuts of a planning tool: through the beam if there is one, or else through the front."""
        aim = polar_vectors(*np.array(self.peak[:2])[:, None]) if self.peak else self.frame.front[None]
        azimuth_deg, elevation_deg = (round(angle.item(), 2) + 0.0 for angle in self.frame.bearings_deg(aim))
        planes = {
            "plane": np.repeat([HORIZONTAL, DOWNWARD], 360),
            THROUGH: np.repeat([elevation_deg, azimuth_deg], 360),
            "angle": np.tile(np.arange(360.0), 2),
        }
        e_theta, e_phi = self.at(*self.frame.polar_angles(planes))
        directivity = np.abs(e_theta) ** 2 + np.abs(e_phi) ** 2
        if not directivity.max() > 0:
            raise InputError(Message("there is no field in the two planes of an MSI file", Place(self.name)))
        peak = max(directivity.max(), self.peak.directivity if self.peak else 0.0)
        return Planes(directivity[:360], directivity[360:], peak, elevation_deg, azimuth_deg)

    @cached_property
    def scale(self) -> float:
        """The factor that turns the raw field into one whose |E|² is the directivity."""
        power = self.radiated_power()
        if not power > 0:
            raise InputError(Message("nothing radiates, so there is no pattern to export", Place(self.name)))
        return float(np.sqrt(4 * np.pi / power))


def mean_power(sphere: FieldGrid) -> float:
    """Return the mean of |E|² over a whole-sphere grid, each row weighted by the area of its band."""
    power = np.mean(np.abs(sphere.e_theta[:, :-1]) ** 2 + np.abs(sphere.e_phi[:, :-1]) ** 2, axis=1)
    edges = np.radians([0, *(sphere.theta_deg[1:] + sphere.theta_deg[:-1]) / 2, 180])
    return float(power @ -np.diff(np.cos(edges))) / 2


def sphere_angles(step_deg: float) -> tuple[Reals, Reals]:
    """Return theta from 0 to 180 and phi from 0 to 360, in degrees."""
    steps = round(180 / step_deg)
    return 180 * np.arange(steps + 1) / steps, 180 * np.arange(2 * steps + 1) / steps
