"""The far field of each program that has one, in the one form that the exports need."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from deckrun import api
from deckrun.errors import DeckrunError, InputError, Message, Place
from deckrun.migrate.settings import with_settings
from deckrun.output.exchange import Grid
from deckrun.schema import Deck

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Angles = NDArray[np.float64]
    Components = tuple[NDArray[np.complex128], NDArray[np.complex128]]

MAX_LINE_WAVELENGTHS = 1e6
_POWER_STEP_DEG = 1.0
_X, _Y, _Z = np.eye(3)


class Pattern(NamedTuple):
    """A computed field, with what its file and its user must be told."""

    grid: Grid
    remark: str
    warnings: tuple[Message, ...]
    conical: bool = False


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

    def own_cuts(self) -> Pattern | None:
        """Return the cuts that the deck asks for, if it asks for any."""
        return None

    def warnings(self) -> tuple[Message, ...]:
        """Return what is doubtful about the field as a whole."""
        return api.run(self.deck, self.model).warnings

    def at(self, theta_deg: Angles, phi_deg: Angles) -> Components:
        """Return E-theta and E-phi, scaled so that |Eθ|² + |Eφ|² is the directivity."""
        e_theta, e_phi = self.raw(*np.broadcast_arrays(theta_deg, phi_deg))
        return e_theta * self._scale, e_phi * self._scale

    def sphere(self, step_deg: float) -> Pattern:
        """Return the whole sphere, with both poles and with phi at both 0 and 360."""
        theta, phi = _sphere_angles(step_deg)
        return Pattern(Grid(theta, phi, *self.at(theta[:, None], phi)), f"directivity, {self.frame}", self.warnings())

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
        return 4 * np.pi * mean_power(self._power_sphere[0])

    @property
    def frequency_ghz(self) -> float:
        return self.deck.frequency_ghz

    def own_cuts(self) -> Pattern:
        grid, warnings = self._run(self.deck)
        remark = f"relative field as listed, polar axis at THC {self.deck.thc_deg:g} and PHC {self.deck.phc_deg:g}"
        return Pattern(grid, remark, warnings, conical=True)

    def warnings(self) -> tuple[Message, ...]:
        if self.model == "legacy":
            return with_voids(self.deck, self.model, api.check(self.deck))
        return self._run(self._over_sphere(5.0))[1]

    def sphere(self, step_deg: float) -> Pattern:
        raw, warnings = self._power_sphere if step_deg == _POWER_STEP_DEG else self._run(self._over_sphere(step_deg))
        grid = Grid(*_sphere_angles(step_deg), raw.e_theta * self._scale, raw.e_phi * self._scale)
        return Pattern(grid, f"directivity, {self.frame}", warnings)

    @cached_property
    def _power_sphere(self) -> tuple[Grid, tuple[Message, ...]]:
        """The run over which the legacy model's power is summed. An export at the same step shares it."""
        return self._run(self._over_sphere(_POWER_STEP_DEG))

    def _over_sphere(self, step_deg: float) -> Deck:
        """Return the deck that lists the sphere, so that the limits on a run hold for an export too."""
        angles = {"THETA1": 0, "THETA2": 180, "DTHETA": step_deg, "DPHI": step_deg, "THC": 0, "PHC": 0, "DUMP": False}
        deck = with_settings(self.deck, angles)
        try:
            api.check(deck)
        except InputError as error:
            place = Place(deck.origin.name, field=f"the sphere in steps of {step_deg:g}")
            raise InputError(*(Message(message.text, place) for message in error.messages)) from error
        return deck

    def _run(self, deck: Any) -> tuple[Grid, tuple[Message, ...]]:
        from deckrun.programs.osuap.model import component

        result = api.run(deck, self.model)
        rows, shape = result["pattern"], (deck.theta_count, deck.phi_count)
        fields = (component(rows, name).reshape(shape) for name in ("e_theta", "e_phi"))
        grid = Grid(rows["theta"][:: shape[1]], rows["phi"][: shape[1]], *fields)
        return grid, with_voids(deck, self.model, result.warnings)


class PlanarArrayField(FarField):
    frame = "array in the XY plane, Z broadside, Y up"
    front, up = _Z, _Y

    def raw(self, theta_deg: Angles, phi_deg: Angles) -> Components:
        from deckrun.programs.paas.sphere import field_at

        return field_at(self.deck, self.model, np.radians(theta_deg), np.radians(phi_deg))

    def radiated_power(self) -> float:
        return 4 * np.pi

    def warnings(self) -> tuple[Message, ...]:
        """The export is of one aperture, so a Monte Carlo run would be time lost."""
        modules = tuple(module for module in self.deck.modules if module.keyword != "MONTE")
        return api.run(replace(self.deck, modules=modules), self.model).warnings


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

    def own_cuts(self) -> Pattern:
        step_deg = getattr(self.deck.module, "step_deg", None) or 1.0
        theta, phi = np.arange(0, 180 + 1e-9, step_deg, dtype=np.float64), np.zeros(1)
        return Pattern(Grid(theta, phi, *self.at(theta[:, None], phi)), f"directivity, {self.frame}", self.warnings())


_FIELDS: dict[str, Any] = {"osuap": AircraftField, "paas": PlanarArrayField, "reddy": DipoleLineField}


def far_field_of(deck: Deck, model: str) -> FarField:
    """Return the field of `deck`, or raise if it has none or fails its checks."""
    if deck.program not in _FIELDS:
        raise DeckrunError(f"{deck.origin.name}: a {deck.program} deck has no far field; its tables can go to .npz")
    api.check(deck)
    return _FIELDS[deck.program](deck, model)


def with_voids(deck: Deck, model: str, warnings: tuple[Message, ...]) -> tuple[Message, ...]:
    """Return `warnings`, making sure that they tell of a legacy aircraft's voids even where no cut crosses one."""
    if (deck.program, model) != ("osuap", "legacy") or any("voids" in warning.text for warning in warnings):
        return warnings
    text = "a legacy pattern has voids, with no field, round the nose and tail; --model corrected fills them"
    return (*warnings, Message(text, Place(deck.origin.name)))


def mean_power(sphere: Grid) -> float:
    """Return the mean of |E|² over a whole-sphere grid, each row weighted by the area of its band."""
    power = np.mean(np.abs(sphere.e_theta[:, :-1]) ** 2 + np.abs(sphere.e_phi[:, :-1]) ** 2, axis=1)
    edges = np.radians([0, *(sphere.theta_deg[1:] + sphere.theta_deg[:-1]) / 2, 180])
    return float(power @ -np.diff(np.cos(edges))) / 2


def _sphere_angles(step_deg: float) -> tuple[Angles, Angles]:
    steps = round(180 / step_deg)
    return 180 * np.arange(steps + 1) / steps, 180 * np.arange(2 * steps + 1) / steps
