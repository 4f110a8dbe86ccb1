"""An OSUAP job, as cards 1 to 9 describe it.

+Z points aft, the span lies along Y, and +X is the side that carries the antenna. The fuselage has the section
(X/af)² + (Y/bf)² = 1. It is endless in the legacy model; `ends` gives the corrected model its nose and tail.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from deckrun.core.schema import Deck, parameter
from deckrun.physics.constants import LIGHT_SPEED_M_S

METRES_PER_INCH = 0.0254
LIGHT_INCHES_PER_NS = LIGHT_SPEED_M_S / 1e9 / METRES_PER_INCH
MAX_LENGTH_IN = 1e6
MAX_SOURCES = 1000
MAX_WINGS = 64
MAX_CORNERS = 128
MAX_SECTORS = 32
MAX_NACELLES = 16
ROOT_SLACK = 1.02
"""A wing's corner is at the fuselage if it lies within this multiple of the section, which allows for a dimension
that was rounded to the inch (chosen)."""
ROUNDED_OF_SIZE = 0.005
"""Dimensions are rounded to the inch on the report's worksheets, so a tilted wing is never exactly flat. A plate may be
out by this share of its size (chosen)."""
POLARISATIONS = ("total", "vertical", "horizontal", "rhcp", "lhcp")
_ANGLE_SLACK = 1e-9
_GREAT_CIRCLE = {"theta_first_deg": 90.0, "theta_last_deg": 90.0}
PLANES = {
    "roll": _GREAT_CIRCLE | {"thc_deg": 0.0, "phc_deg": 0.0},
    "elevation": _GREAT_CIRCLE | {"thc_deg": 90.0, "phc_deg": 90.0},
    "azimuth": _GREAT_CIRCLE | {"thc_deg": 90.0, "phc_deg": 0.0},
    "sphere": {"theta_first_deg": 0.0, "theta_last_deg": 180.0, "thc_deg": 0.0, "phc_deg": 0.0},
}
"""The values of cards 5 and 6 that each name stands for. The three axes are those of the report's Appendix B."""


def _coordinate(symbol: str, about: str, **default: float | None) -> Any:
    return parameter(symbol, about, unit="in", minimum=-MAX_LENGTH_IN, maximum=MAX_LENGTH_IN, **default)  # type: ignore[arg-type]


def _length(symbol: str, about: str) -> Any:
    return parameter(symbol, about, unit="in", default=None, above=0, maximum=2 * MAX_LENGTH_IN)


def _angle(symbol: str, about: str) -> Any:
    return parameter(symbol, about, unit="deg", default=0.0, minimum=-720, maximum=720)


@dataclass(frozen=True, kw_only=True)
class Antenna:
    """Card 3: one source on the fuselage."""

    kind: str = parameter(
        "KIND",
        "kind of source",
        default="monopole",
        choices=("slot", "monopole"),
        is_numbered=True,
        synonyms=(("blade", "monopole"), ("whip", "monopole"), ("stub", "monopole")),
    )
    slot_angle_deg: float = _angle("SLOT", "slot angle from Z")
    position_deg: float = _angle("POSITION", "position angle from +X toward +Y")
    z_in: float = _coordinate("ZS", "position along the fuselage", default=0.0)
    amplitude: float = parameter("WM", "amplitude", default=1.0, minimum=-1e9, maximum=1e9)
    phase_deg: float = parameter("WP", "phase", unit="deg", default=0.0, minimum=-1e6, maximum=1e6)


@dataclass(frozen=True, kw_only=True)
class Corner:
    """Card 8: one corner of a wing, as it lies before any bend."""

    x_in: float = _coordinate("X", "X of the corner")
    y_in: float = _coordinate("Y", "Y of the corner")
    z_in: float = _coordinate("Z", "Z of the corner")


@dataclass(frozen=True, kw_only=True)
class Wing:
    """Card 7 and its cards 8. The bend axis joins two corners, counted from 1; a flat wing needs none."""

    bend_from: int = parameter("BENDFROM", "first corner of the bend axis", default=0, minimum=0)
    bend_to: int = parameter("BENDTO", "second corner of the bend axis", default=0, minimum=0)
    bend_deg: float = parameter("BEND", "bend angle", unit="deg", default=180.0, minimum=0, maximum=360)
    name: str = parameter("NAME", "name in messages and pictures", default="")
    mirror: bool = parameter("MIRROR", "flag that adds the image in Y = 0", default=False)
    corners: tuple[Corner, ...] = parameter("", "corners, in order round the wing")

    def label(self, number: int) -> str:
        """Return what messages and pictures call this wing, which is the deck's `number`th."""
        return f"wing {number} ({self.name})" if self.name else f"wing {number}"

    def image(self) -> Wing:
        """Return the wing's mirror image in Y = 0."""
        return replace(self, corners=tuple(replace(corner, y_in=-corner.y_in) for corner in self.corners))


@dataclass(frozen=True, kw_only=True)
class Nacelle:
    """An engine, a tank or a pod: a closed cylinder along Z, with hemispherical ends. No card holds one."""

    name: str = parameter("NACELLE", "name in messages and pictures", default="")
    x_in: float = _coordinate("XN", "X of the nacelle's axis")
    y_in: float = _coordinate("YN", "Y of the nacelle's axis")
    radius_in: float = parameter("RN", "radius of the nacelle", unit="in", minimum=1e-3, maximum=1e5)
    front_z_in: float = _coordinate("ZFRONT", "Z of the nacelle's front tip")
    back_z_in: float = _coordinate("ZBACK", "Z of the nacelle's back tip")
    mirror: bool = parameter("MIRRORN", "flag that adds the nacelle's image in Y = 0", default=False)

    @property
    def length_in(self) -> float:
        """From tip to tip."""
        return self.back_z_in - self.front_z_in

    def label(self, number: int) -> str:
        """Return what messages and pictures call this nacelle, which is the deck's `number`th."""
        return f"nacelle {number} ({self.name})" if self.name else f"nacelle {number}"


@dataclass(frozen=True, kw_only=True)
class Sector:
    """Directions that the antennas must cover. Azimuth runs clockwise from the nose, seen from above."""

    name: str = parameter("SECTOR", "name of the sector", default="")
    elevation_deg: tuple[float, ...] = parameter(
        "ELEVATION", "lowest and highest elevation", unit="deg", minimum=-90, maximum=90
    )
    azimuth_deg: tuple[float, ...] = parameter(
        "AZIMUTH", "first and last azimuth", unit="deg", default=(0.0, 360.0), minimum=-360, maximum=360
    )
    polarisation: str = parameter("POLARISATION", "polarisation", default="total", choices=POLARISATIONS)
    threshold_dbi: float = parameter("THRESHOLD", "least gain that covers", unit="dBi", minimum=-200, maximum=100)

    @property
    def azimuth_span_deg(self) -> float:
        """How far the sector runs clockwise from its first azimuth. So [315, 45] lies across the nose."""
        first, last = self.azimuth_deg
        return last - first if last >= first else (last - first) % 360 or 360


@dataclass(frozen=True, kw_only=True)
class AircraftDeck(Deck):
    """An aircraft, its antennas and the directions to compute."""

    program: ClassVar[str] = "osuap"

    frequency_ghz: float = parameter("FREQ", "frequency", unit="GHz", minimum=1e-4, maximum=1000)
    semi_axis_x_in: float = parameter("AF", "fuselage semi-axis along X", unit="in", minimum=1e-3, maximum=1e5)
    semi_axis_y_in: float = parameter("BF", "fuselage semi-axis along Y", unit="in", minimum=1e-3, maximum=1e5)
    dump: bool = parameter("DUMP", "flag to print the geometry and each ray family", default=False)
    plot: bool = parameter("PLOT", "flag that asked for a plot", default=True)
    flat_wings: bool = parameter("FLAT", "flag for flat wings", default=True)
    theta_first_deg: float = parameter("THETA1", "first THETA", unit="deg", default=90.0, minimum=0, maximum=180)
    theta_last_deg: float = parameter("THETA2", "last THETA", unit="deg", default=90.0, minimum=0, maximum=180)
    theta_step_deg: float = parameter("DTHETA", "THETA step", unit="deg", default=1.0, minimum=0, maximum=360)
    phi_step_deg: float = parameter("DPHI", "PHI step", unit="deg", default=2.0, minimum=1e-4, maximum=360)
    plane: str | None = parameter("PLANE", "short way to give THETA, THC and PHC", default=None, choices=tuple(PLANES))
    thc_deg: float = _angle("THC", "theta of the pattern's axis")
    phc_deg: float = _angle("PHC", "phi of the pattern's axis")
    plot_size_in: float = parameter("RADC", "plot size", unit="in", default=4.0, minimum=0, maximum=100)
    plot_scale: int = parameter("IPLOT", "plot scale (1 field, 2 power, 3 dB)", default=3, choices=(1, 2, 3))
    up: str = parameter("UP", "side that is up", default="+x", choices=("+x", "-x"))
    nose_z_in: float | None = _coordinate("ZNOSE", "Z of the nose's tip", default=None)
    tail_z_in: float | None = _coordinate("ZTAIL", "Z of the tail's tip", default=None)
    nose_length_in: float | None = _length("LNOSE", "length of the nose")
    tail_length_in: float | None = _length("LTAIL", "length of the tapering tail")
    tail_scale: float | None = parameter(
        "STAIL", "size of the tail's end, as a share of the full section", default=None, minimum=0, maximum=1
    )
    endless: bool = parameter("ENDLESS", "flag for a fuselage without nose or tail", default=False)
    sources: tuple[Antenna, ...] = parameter("", "antennas")
    wings: tuple[Wing, ...] = parameter("", "wings and stabilisers", default=())
    nacelles: tuple[Nacelle, ...] = parameter("", "nacelles", default=())
    coverage: tuple[Sector, ...] = parameter("", "sectors to cover", default=())

    def __post_init__(self) -> None:
        """A plane is turned at once into the values that it stands for, so that they can still be changed."""
        super().__post_init__()
        if isinstance(self.plane, str) and self.plane in PLANES:
            values: dict[str, float | None] = {**PLANES[self.plane], "plane": None}
            if self.plane == "sphere" and self.theta_step_deg in (0, self.theta_first_deg):
                # The report's decks of one cut repeat their THETA as its step, which is no step for a sphere.
                values["theta_step_deg"] = self.phi_step_deg
            for name, value in values.items():
                object.__setattr__(self, name, value)

    def as_saved(self, keys: Collection[str], model: str) -> Self:
        """Before a fuselage had ends, the corrected model's was endless."""
        return replace(self, endless=True) if model == "corrected" and "endless" not in keys else self

    @property
    def radiating_sources(self) -> list[Antenna]:
        """The sources whose amplitude is not 0."""
        return [source for source in self.sources if source.amplitude]

    @property
    def sector_names(self) -> list[str]:
        """What tables and pictures call each sector."""
        return [sector.name or f"sector {number}" for number, sector in enumerate(self.coverage, 1)]

    @property
    def theta_count(self) -> int:
        """How many values THETA takes: first, first + step, ... up to last, as a DO loop would."""
        span = self.theta_last_deg - self.theta_first_deg
        return math.floor(span / self.theta_step_deg + _ANGLE_SLACK) + 1 if span > 0 else 1

    @property
    def phi_count(self) -> int:
        """How many values PHI takes: 0, step, ... up to 360."""
        return math.floor(360 / self.phi_step_deg + _ANGLE_SLACK) + 1

    @property
    def numbered_wings(self) -> list[tuple[int, Wing]]:
        """Every wing with its number in the deck, from 1. A mirror image follows its wing, and has its number."""
        return [
            (number, side)
            for number, wing in enumerate(self.wings, 1)
            for side in ((wing, wing.image()) if wing.mirror else (wing,))
        ]

    def is_bent(self, wing: Wing) -> bool:
        """Say whether `wing` bends. Card 4's flag for flat wings overrides card 7 (chosen)."""
        return not self.flat_wings and wing.bend_deg != 180 and wing.bend_from != wing.bend_to


DECK = AircraftDeck
