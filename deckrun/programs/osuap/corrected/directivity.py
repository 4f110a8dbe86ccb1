"""The power that an aircraft's antennas radiate, and the directivity that follows from it."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from deckrun.physics.arrays import Reals
from deckrun.programs.osuap.corrected.field import aircraft_alone, ray_fields
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.pattern import power_of
from deckrun.result import Table

POWER_DIRECTIONS = 4181
"""A Fibonacci number of directions, enough to give the power to about 0.05 dB (chosen)."""

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_CANCELLED = 1e-24
"""Sources that cancel to this share of their power leave only rounding noise, which has no directivity."""


def figures(deck: AircraftDeck, pattern: Table) -> dict[str, float | None]:
    """Return the power P in the whole sphere, and the directivity 4π |E|² / P toward the pattern's strongest row."""
    power, peak = radiated_power(deck), float(power_of(pattern).max())
    radiates = min(power, peak) > _CANCELLED * sum(source.amplitude**2 for source in deck.sources)
    return {
        "radiated_power": power,
        "directivity_dbi": float(10 * np.log10(4 * np.pi * peak / power)) if radiates else None,
    }


def radiated_power(deck: AircraftDeck) -> float:
    """Return P = ∫ |E|² sin θ dθ dφ over the whole sphere.

    The samples lie on a golden spiral, evenly spaced in θ so that they follow the field toward the axis. No two share a
    θ or a φ, so the fringes of a large aircraft average out however fine they are.
    """
    return float(2 * np.pi**2 * np.mean(_power_samples(aircraft_alone(deck))))


def power_share_near_axis(deck: AircraftDeck, angle_deg: float) -> float:
    """Return the share of the power that goes within this angle of the nose or the tail."""
    samples, count = _power_samples(aircraft_alone(deck)), round(POWER_DIRECTIONS * angle_deg / 180)
    return float((samples[:count].sum() + samples[-count:].sum()) / samples.sum()) if samples.any() else 0.0


@lru_cache(maxsize=1)
def _power_samples(aircraft: AircraftDeck) -> Reals:
    """Return |E|² sin θ along the spiral, from tail to nose."""
    index = np.arange(POWER_DIRECTIONS) + 0.5
    theta, phi = np.pi * index / POWER_DIRECTIONS, _GOLDEN_ANGLE * index
    directions = np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    total = np.sum(list(ray_fields(aircraft, directions).values()), axis=0)
    intensity = (np.abs(total) ** 2).sum(axis=1)
    return np.sin(theta) * intensity
