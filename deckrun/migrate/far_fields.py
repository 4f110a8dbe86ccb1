"""The far field of each program that has one, in the one form that the exports need."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from deckrun import api
from deckrun.errors import DeckrunError, InputError, Message, Place
from deckrun.output.exchange import Grid
from deckrun.schema import Deck

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Angles = NDArray[np.float64]
    Components = tuple[NDArray[np.complex128], NDArray[np.complex128]]

MAX_LINE_WAVELENGTHS = 1e6
_X, _Y, _Z = np.eye(3)


class Cuts(NamedTuple):
    """The cuts that a deck itself asks for."""

    grid: Grid
    conical: bool
    remark: str
    warnings: tuple[Message, ...] = ()


class FarField(ABC):
    """One checked deck's field in any direction."""

    frame: str
    """Where the axes point, in words."""
    front: NDArray[np.float64]
    up: NDArray[np.float64]

    def __init__(self, deck: Any, model: str) -> None:
        self.deck, self.model = deck, model

    @abstractmethod
    def raw(self, theta_deg: Angles, phi_deg: Angles) -> Components:
        """Return E-theta and E-phi in the program's own unit."""

    @abstractmethod
    def radiated_power(self) -> float:
        """Return the integral of the raw |E|² over the sphere."""

    @property
    def frequency_ghz(self) -> float | None:
        """None for a deck that is written in wavelengths."""
        return None

    def own_cuts(self, step_deg: float) -> Cuts | None:
        """Return the deck's own cuts, if it has any. `step_deg` serves where it gives no step."""
        return None

    def faults(self) -> tuple[Message, ...]:
        """Return the warnings that go with any export."""
        return api.run(self.deck, self.model).warnings

    def at(self, theta_deg: Angles, phi_deg: Angles) -> Components:
        """Return E-theta and E-phi, scaled so that |Eθ|² + |Eφ|² is the directivity."""
        e_theta, e_phi = self.raw(*np.broadcast_arrays(theta_deg, phi_deg))
        return e_theta * self._scale, e_phi * self._scale

    def sphere(self, step_deg: float) -> Grid:
        """Return the whole sphere, with both poles and with phi at both 0 and 360."""
        theta, phi = _sphere_angles(step_deg)
        return Grid(theta, phi, *self.at(theta[:, None], phi))

    @cached_property
    def _scale(self) -> float:
        power = self.radiated_power()
        if not power > 0:
            raise InputError(
                Message("nothing radiates, so there is no pattern to export", Place(self.deck.origin.name))
            )
        return float(np.sqrt(4 * np.pi / power))


class AircraftField(FarField):
    frame = "Z toward the tail, X up"
    front, up = -_Z, _X

    def raw(self, theta_deg: Angles, phi_deg: Angles) -> Components:
        from deckrun.programs.osuap.model import far_field

        return far_field(self.deck, theta_deg, phi_deg, self.model)

    def radiated_power(self) -> float:
        if self.model == "corrected":
            from deckrun.programs.osuap.corrected import radiated_power

            return radiated_power(self.deck)
        theta, phi = _sphere_angles(1.0)
        return 4 * np.pi * mean_power(Grid(theta, phi, *self.raw(theta[:, None], phi)))

    @property
    def frequency_ghz(self) -> float:
        return self.deck.frequency_ghz

    def own_cuts(self, step_deg: float) -> Cuts:
        from deckrun.programs.osuap.model import component

        result = api.run(self.deck, self.model)
        pattern, shape = result["pattern"], (self.deck.theta_count, self.deck.phi_count)
        fields = (component(pattern, name).reshape(shape) for name in ("e_theta", "e_phi"))
        grid = Grid(pattern["theta"][:: shape[1]], pattern["phi"][: shape[1]], *fields)
        remark = f"relative field as listed, polar axis at THC {self.deck.thc_deg:g} and PHC {self.deck.phc_deg:g}"
        return Cuts(grid, True, remark, result.warnings)

    def faults(self) -> tuple[Message, ...]:
        if self.model == "legacy":
            return (*api.check(self.deck), void_warning(self.deck))
        return super().faults()


class PlanarArrayField(FarField):
    frame = "array in the XY plane, Z broadside, Y up"
    front, up = _Z, _Y

    def raw(self, theta_deg: Angles, phi_deg: Angles) -> Components:
        from deckrun.programs.paas.sphere import field_at

        return field_at(self.deck, self.model, np.radians(theta_deg), np.radians(phi_deg))

    def radiated_power(self) -> float:
        return 4 * np.pi


class DipoleLineField(FarField):
    frame = "dipoles along Z, Z up"
    front, up = _X, _Z

    def raw(self, theta_deg: Angles, phi_deg: Angles) -> Components:
        from deckrun.programs.reddy.field import far_field

        return far_field(self.deck, self.model, theta_deg, phi_deg)

    def radiated_power(self) -> float:
        """A line L wavelengths long has L cycles of power per unit of cos θ, so the midpoint rule needs over 2L."""
        module = self.deck.module
        length = max(getattr(module, "element_counts", [0])) * getattr(module, "spacing_wavelengths", 0)
        if length > MAX_LINE_WAVELENGTHS:
            text = f"an array to export may be at most {MAX_LINE_WAVELENGTHS:,.0f} wavelengths long"
            raise InputError(self.deck.message("module", text))
        count = 2**16 + int(3 * length)
        theta = np.degrees(np.arccos((2 * np.arange(count) + 1) / count - 1))
        return 4 * np.pi * float(np.mean(np.abs(self.raw(theta, np.zeros(1))[0]) ** 2))

    def own_cuts(self, step_deg: float) -> Cuts:
        step_deg = getattr(self.deck.module, "step_deg", None) or step_deg
        theta, phi = np.arange(0, 180 + 1e-9, step_deg, dtype=np.float64), np.zeros(1)
        return Cuts(Grid(theta, phi, *self.at(theta[:, None], phi)), False, f"directivity, {self.frame}")


_FIELDS: dict[str, Any] = {"osuap": AircraftField, "paas": PlanarArrayField, "reddy": DipoleLineField}


def far_field_of(deck: Deck, model: str) -> FarField:
    """Return the field of `deck`, or raise if it has none or fails its checks."""
    if deck.program not in _FIELDS:
        raise DeckrunError(f"{deck.origin.name}: a {deck.program} deck has no far field; its tables can go to .npz")
    api.check(deck)
    return _FIELDS[deck.program](deck, model)


def void_warning(deck: Deck) -> Message:
    """Return what a user of any legacy aircraft pattern must know."""
    text = "a legacy pattern has voids: no field near the nose and tail, which other tools will take for true nulls"
    return Message(f"{text}; --model corrected has none", Place(deck.origin.name))


def mean_power(sphere: Grid) -> float:
    """Return the mean of |E|² over a whole-sphere grid, each row weighted by the area of its band."""
    power = np.mean(np.abs(sphere.e_theta[:, :-1]) ** 2 + np.abs(sphere.e_phi[:, :-1]) ** 2, axis=1)
    edges = np.radians([0, *(sphere.theta_deg[1:] + sphere.theta_deg[:-1]) / 2, 180])
    return float(power @ -np.diff(np.cos(edges))) / 2


def _sphere_angles(step_deg: float) -> tuple[Angles, Angles]:
    steps = round(180 / step_deg)
    return 180 * np.arange(steps + 1) / steps, 180 * np.arange(2 * steps + 1) / steps
