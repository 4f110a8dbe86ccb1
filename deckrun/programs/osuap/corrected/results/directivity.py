"""The power that an aircraft's antennas radiate, and the directivity that follows from it."""

from __future__ import annotations

from functools import lru_cache, partial

import numpy as np

from deckrun.core.result import Table
from deckrun.patterns.polarisation import azimuth_and_elevation
from deckrun.physics import sphere
from deckrun.physics.array_types import Reals
from deckrun.programs.osuap.corrected.field import aircraft_alone, total_field
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.geometry import frame_of, pattern_vectors
from deckrun.programs.osuap.pattern import power_of

_POWER_DIRECTIONS = 4181
"""A Fibonacci number of directions, enough to give the power to about 0.05 dB (chosen)."""
_RIDGE_DIRECTIONS = 1440
"""The rays of a pair of wings add in the plane of symmetry, in a ridge too thin for the spiral. So the search for the
peak also starts from this many directions round that plane (chosen)."""
DIRECTIVITY_DIRECTIONS = _POWER_DIRECTIONS + _RIDGE_DIRECTIONS + sphere.SEARCH_DIRECTIONS

_CANCELLED = 1e-24
"""Sources that cancel to this share of their power leave only rounding noise, which has no directivity."""


def figures(deck: AircraftDeck, pattern: Table) -> dict[str, float | None]:
    """Return the power P in the whole sphere, and the directivity 4π |E|² / P of the strongest row and direction.

    An endless fuselage has no greatest directivity, since its field grows without limit toward its axis.
    """
    peak, scale = float(power_of(pattern).max()), gain_scale(deck)
    has_peak = scale and peak > _least_power(deck)
    found = {"radiated_power": radiated_power(deck), "directivity_dbi": _dbi(peak, scale) if has_peak else None}
    names = [f"max_directivity_{name}" for name in ("dbi", "theta", "phi", "azimuth", "elevation")]
    if deck.endless or not scale:
        return found | dict.fromkeys(names)
    direction, power = _greatest(deck, pattern)
    x, y, z = direction
    polar = np.degrees(np.arctan2(np.hypot(x, y), z)), np.degrees(np.arctan2(y, x)) % 360
    (azimuth,), (elevation,) = azimuth_and_elevation(frame_of(deck), direction[None])
    return found | dict(zip(names, map(float, (_dbi(power, scale), *polar, azimuth, elevation)), strict=True))


def radiated_power(deck: AircraftDeck) -> float:
    """Return P = ∫ |E|² sin θ dθ dφ over the whole sphere."""
    return float(2 * np.pi**2 * np.mean(_power_by_solid_angle(deck)))


def gain_scale(deck: AircraftDeck) -> float:
    """Return √(4π / P), which turns a field into one whose |E|² is the directivity. It is 0 if nothing radiates."""
    power = radiated_power(deck)
    return float(np.sqrt(4 * np.pi / power)) if power > _least_power(deck) else 0.0


def power_share_near_axis(deck: AircraftDeck, angle_deg: float) -> float:
    """Return the share of the power that goes within this angle of the nose or the tail."""
    samples, count = _power_by_solid_angle(deck), round(_POWER_DIRECTIONS * angle_deg / 180)
    return float((samples[:count].sum() + samples[-count:].sum()) / samples.sum()) if samples.any() else 0.0


def _least_power(deck: AircraftDeck) -> float:
    return _CANCELLED * sum(source.amplitude**2 for source in deck.sources)


def _dbi(power: float, scale: float) -> float:
    return float(10 * np.log10(power * scale**2))


def _greatest(deck: AircraftDeck, pattern: Table) -> tuple[Reals, float]:
    """Return what the search finds, unless the pattern's own strongest direction is stronger still."""
    searched, power = _searched(aircraft_alone(deck)), power_of(pattern)
    if power.max() <= searched[1]:
        return searched
    # A pattern of only some ray families may be stronger than the whole field, so its direction is computed afresh.
    row = [power.argmax()]
    listed = pattern_vectors(deck, pattern["theta"][row], pattern["phi"][row])[0]
    return max(searched, (listed[0], float(_power_toward(deck, listed)[0])), key=lambda candidate: candidate[1])


@lru_cache(maxsize=1)
def _searched(aircraft: AircraftDeck) -> tuple[Reals, float]:
    return sphere.strongest(partial(_power_toward, aircraft), *_first_sample(aircraft))


def _power_by_solid_angle(deck: AircraftDeck) -> Reals:
    """Return |E|² sin θ along the spiral, from tail to nose."""
    directions, power = _first_sample(aircraft_alone(deck))
    return np.asarray(np.hypot(directions[:, 0], directions[:, 1]) * power)[:_POWER_DIRECTIONS]


@lru_cache(maxsize=1)
def _first_sample(aircraft: AircraftDeck) -> tuple[Reals, Reals]:
    """Return the directions of the spiral and then those of the ridge, and the power toward each."""
    angle = np.linspace(0, 2 * np.pi, 0 if aircraft.endless else _RIDGE_DIRECTIONS, endpoint=False)
    ridge = np.column_stack([np.sin(angle), np.zeros_like(angle), np.cos(angle)])
    directions = np.concatenate([sphere.spiral(_POWER_DIRECTIONS), ridge])
    return directions, _power_toward(aircraft, directions)


def _power_toward(deck: AircraftDeck, directions: Reals) -> Reals:
    return np.asarray((np.abs(total_field(deck, directions)) ** 2).sum(axis=1))
