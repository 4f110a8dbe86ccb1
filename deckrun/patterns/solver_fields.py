"""A solver's far field: turned from its own axes to the model's, and set against the gains printed beside it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from deckrun.patterns.frames import polar_vectors
from deckrun.patterns.polarisation import polar_unit_vectors
from deckrun.patterns.samples import NO_FIELD_DB, PHI, THETA, TOTAL, Samples, power_sum_db
from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.constants import LIGHT_SPEED_M_S

_SQUARE = 1e-3
"""The cosine between two axes that are at right angles, but for the rounding of their digits."""
_NOISE_DECIMALS = 9
_SAME_LEVEL_DB = 0.2
_CHECKED_RANGE_DB = 30.0
"""A file's columns must agree within 0.2 dB over their top 30 dB. Rounding spoils those further down (chosen)."""


class LocalAxes(NamedTuple):
    """The axes about which a file gives its angles and components, and the point to which it refers its phases."""

    x: Reals
    y: Reals
    origin_m: Reals

    @property
    def are_square(self) -> bool:
        lengths = np.linalg.norm(self.x) * np.linalg.norm(self.y)
        return bool(abs(self.x @ self.y) < _SQUARE * lengths)

    @property
    def rotation(self) -> Reals:
        """A row for each unit vector."""
        x, y = self.x / np.linalg.norm(self.x), self.y / np.linalg.norm(self.y)
        return np.array([x, y, np.cross(x, y)])

    @property
    def are_turned(self) -> bool:
        return not np.allclose(self.rotation, np.eye(3), rtol=0, atol=1e-6)

    @property
    def reading(self) -> str:
        """What is done to the file's numbers, for the end of the line that says how it was read."""
        done = "; turned from the file's own axes to the global ones" if self.are_turned else ""
        return done + ("; phases referred to the global origin" if self.origin_m.any() else "")

    def to_global(
        self, angles_deg: tuple[Reals, Reals], fields: tuple[Complexes, Complexes], frequency_hz: float | None
    ) -> tuple[tuple[Reals, Reals], tuple[Complexes, Complexes]]:
        """Return theta and phi, and E-theta and E-phi, in the global axes.

        With time as exp(+jωt), a field referred to the point o is referred to the global origin by exp(+jk r̂·o).
        Without a frequency that cannot be done.
        """
        if self.are_turned:
            outward, *units = (unit @ self.rotation for unit in _unit_vectors(*angles_deg))
            field = sum(part[:, None] * unit for part, unit in zip(fields, units, strict=True))
            # Rounding, and adding 0 to turn -0 into 0, gives a pole the phi of 0.
            x, y, z = outward.round(12).T + 0.0
            theta_deg, phi_deg = np.degrees([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)]).round(_NOISE_DECIMALS)
            angles_deg = theta_deg, phi_deg % 360
            _, along_theta, along_phi = _unit_vectors(*angles_deg)
            fields = (field * along_theta).sum(axis=1), (field * along_phi).sum(axis=1)
        if frequency_hz and self.origin_m.any():
            path_m = polar_vectors(*angles_deg) @ self.origin_m
            shift = np.exp(2j * np.pi * frequency_hz / LIGHT_SPEED_M_S * path_m)
            fields = fields[0] * shift, fields[1] * shift
        return angles_deg, fields


def _unit_vectors(theta_deg: Reals, phi_deg: Reals) -> tuple[Reals, Reals, Reals]:
    """Return the outward, theta and phi vectors."""
    return polar_vectors(theta_deg, phi_deg), *polar_unit_vectors(theta_deg, phi_deg)


def gain_levels(gains_db: Mapping[str, Reals]) -> dict[str, Reals]:
    """Return the levels of a file that gives gains alone, with the total first. Two components give a missing total."""
    # A gain of thousands of dB is damage, and its power is no number.
    levels = {
        name: np.where(gain < -NO_FIELD_DB, np.maximum(gain, NO_FIELD_DB), np.nan) for name, gain in gains_db.items()
    }
    if TOTAL not in levels and {THETA, PHI} <= levels.keys():
        levels[TOTAL] = power_sum_db(levels[THETA], levels[PHI])
    return {name: levels[name] for name in (TOTAL, THETA, PHI) if name in levels}


def checked_against_fields(
    block: Samples, field_levels_db: Mapping[str, Reals], gains_db: Mapping[str, Reals]
) -> Samples:
    """Leave a block's gains over, unless each is the level of its field plus one constant."""
    gains = gain_levels(gains_db)
    if not gains:
        return block
    main = next(iter(gains))
    offsets_db = gains[main] - field_levels_db[main]
    if np.isnan(offsets_db).all():
        return block
    peak = np.nanargmax(np.where(np.isnan(offsets_db), np.nan, gains[main]))
    floor_db = gains[main][peak] - _CHECKED_RANGE_DB
    differs = np.zeros(len(block), bool)
    for name, gain_db in gains.items():
        misfit_db = np.maximum(gain_db, floor_db) - np.maximum(field_levels_db[name] + offsets_db[peak], floor_db)
        differs |= ~(np.abs(misfit_db) <= _SAME_LEVEL_DB) & block.is_readable
    if not differs.any():
        return block
    phrase = f"the gains that do not fit the fields beside them, first at line {block.lines[differs][0]}"
    return replace(block, passed_over=(*block.passed_over, phrase))
