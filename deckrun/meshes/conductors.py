"""The metal that a deck describes, before it is divided into cells. It is in the frame of the pattern exports."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from deckrun.core.errors import Place
    from deckrun.meshes.flat_metal import FlatMetal
    from deckrun.meshes.skin import Skin
    from deckrun.physics.array_types import Complexes, Reals


class SkinAntenna(NamedTuple):
    """A monopole or a slot on the skin, whose amplitude is not 0."""

    number: int
    """Its place among the deck's sources, from 1."""
    place: Place | None
    """Where the deck gives it, for messages."""
    is_slot: bool
    foot_m: Reals
    axis: Reals
    """A unit vector along the monopole or the slot."""
    weight: complex

    @property
    def name(self) -> str:
        return f"source {self.number}"


class AircraftMetal(NamedTuple):
    """A closed fuselage with thin plates, nacelles and antennas. Lengths are in metres."""

    place: Place
    """The deck, for messages."""
    skin: Skin
    plates: tuple[FlatMetal, ...]
    """They may reach into the fuselage or a nacelle; what lies inside is cut away."""
    antennas: tuple[SkinAntenna, ...]
    notes: tuple[str, ...]
    """What was assumed, in sentences for a file's comments."""
    nacelles: tuple[Skin, ...] = ()
    """They meet neither the fuselage nor each other."""

    @property
    def skins(self) -> tuple[Skin, ...]:
        """The closed bodies, with the fuselage first."""
        return self.skin, *self.nacelles


class DipoleSet(NamedTuple):
    """Equal, parallel dipoles that are fed at their centres. Lengths are in wavelengths."""

    place: Place
    centres: Reals
    axis: Reals
    length: float
    weights: Complexes
    generator_ohm: complex | None
    """If the generators' impedance is given, the weights are their voltages. Otherwise they are the currents."""
    has_ground: bool
    """Whether the plane Z = 0 is a perfect conductor."""
    notes: tuple[str, ...]


Structure = AircraftMetal | DipoleSet
