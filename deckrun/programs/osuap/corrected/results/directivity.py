"""The power that an aircraft's antennas radiate, and the directivity that follows from it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from deckrun.core.result import Table
from deckrun.patterns.polarisation import azimuth_and_elevation
from deckrun.physics import sphere
from deckrun.physics.array_types import Reals
from deckrun.programs.osuap.corrected.field import AntennaField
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


class Directivity:
    """An antenna's power over the sphere. It is the same for every cut, and is sampled once."""

    def __init__(self, antenna: AntennaField) -> None:
        self.antenna = antenna
        angle = np.linspace(0, 2 * np.pi, 0 if antenna.scene.airframe.is_endless else _RIDGE_DIRECTIONS, endpoint=False)
        ridge = np.column_stack([np.sin(angle), np.zeros_like(angle), np.cos(angle)])
        self._directions = np.concatenate([sphere.spiral(_POWER_DIRECTIONS), ridge])
        self._powers = self._power_toward(self._directions)
        self._along_spiral = (np.hypot(*self._directions[:, :2].T) * self._powers)[:_POWER_DIRECTIONS]
        """|E|² sin θ, from tail to nose."""
        self._least_power = _CANCELLED * sum(abs(source.weight) ** 2 for source in antenna.sources)
        self.radiated_power = float(2 * np.pi**2 * np.mean(self._along_spiral))
        """P = ∫ |E|² sin θ dθ dφ over the whole sphere."""
        self.scale = float(np.sqrt(4 * np.pi / self.radiated_power)) if self.radiated_power > self._least_power else 0.0
        """√(4π / P), which turns a field into one whose |E|² is the directivity. It is 0 if nothing radiates."""

    def figures(self, deck: AircraftDeck, pattern: Table) -> dict[str, float | None]:
        """Return P, and the directivity 4π |E|² / P of the strongest row and of the strongest direction.

        An endless fuselage has no greatest directivity, since its field grows without limit toward its axis.
        """
        peak = float(power_of(pattern).max())
        has_peak = self.scale and peak > self._least_power
        found = {"radiated_power": self.radiated_power, "directivity_dbi": self._dbi(peak) if has_peak else None}
        names = [f"max_directivity_{name}" for name in ("dbi", "theta", "phi", "azimuth", "elevation")]
        if deck.endless or not self.scale:
            return found | dict.fromkeys(names)
        direction, power = self._greatest(deck, pattern)
        x, y, z = direction
        polar = np.degrees(np.arctan2(np.hypot(x, y), z)), np.degrees(np.arctan2(y, x)) % 360
        (azimuth,), (elevation,) = azimuth_and_elevation(frame_of(deck), direction[None])
        return found | dict(zip(names, map(float, (self._dbi(power), *polar, azimuth, elevation)), strict=True))

    def share_near_axis(self, angle_deg: float) -> float:
        """Return the share of the power that goes within this angle of the nose or the tail."""
        samples, count = self._along_spiral, round(_POWER_DIRECTIONS * angle_deg / 180)
        return float((samples[:count].sum() + samples[-count:].sum()) / samples.sum()) if samples.any() else 0.0

    def _dbi(self, power: float) -> float:
        return float(10 * np.log10(power * self.scale**2))

    def _greatest(self, deck: AircraftDeck, pattern: Table) -> tuple[Reals, float]:
        """Return what the search finds, unless the pattern's own strongest direction is stronger still."""
        searched, power = self._searched, power_of(pattern)
        if power.max() <= searched[1]:
            return searched
        # A pattern of only some ray families may be stronger than the whole field, so its direction is computed afresh.
        row = [power.argmax()]
        listed = pattern_vectors(deck, pattern["theta"][row], pattern["phi"][row])[0]
        return max(searched, (listed[0], float(self._power_toward(listed)[0])), key=lambda candidate: candidate[1])

    @cached_property
    def _searched(self) -> tuple[Reals, float]:
        return sphere.strongest(self._power_toward, self._directions, self._powers)

    def _power_toward(self, directions: Reals) -> Reals:
        return np.asarray((np.abs(self.antenna.total(directions)) ** 2).sum(axis=1))
