"""The table `pattern`: its levels and phases, and what the models, the listing and the plot read from it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.physics.decibels import level_db
from deckrun.programs.osuap.geometry import CHUNK, pattern_vectors

if TYPE_CHECKING:
    from collections.abc import Iterator

    from deckrun.core.result import Result, Table
    from deckrun.physics.array_types import Complexes, Flags, Reals
    from deckrun.programs.osuap.deck import AircraftDeck

ZERO_DB = -600.0
"""The level of no field, as Table A-2 prints it."""
LEVEL_COLUMNS = "e_theta_db", "e_theta_phase_deg", "e_phi_db", "e_phi_phase_deg", "total_db"
POLARISATION_COLUMNS = ("vertical_dbi", "horizontal_dbi", "rhcp_dbi", "lhcp_dbi", "axial_ratio_db")


def phase_deg(field: Complexes) -> Reals:
    """Return the phase from −180 to 180 degrees. That of no field is 0, as in Table A-2."""
    return np.where(field == 0, 0, np.angle(field, deg=True))


def level_columns(e_theta: Complexes, e_phi: Complexes) -> dict[str, Reals]:
    """Return each component's level and phase, and the level of both together. 0 dB is a field of 1."""
    columns = np.empty((5, len(e_theta)))
    for start in range(0, len(e_theta), CHUNK):
        rows = slice(start, start + CHUNK)
        parts = e_theta[rows], e_phi[rows]
        columns[:4, rows] = [values for part in parts for values in (level_db(part, ZERO_DB), phase_deg(part))]
        columns[4, rows] = level_db(np.hypot(*np.abs(parts)), ZERO_DB)
    return dict(zip(LEVEL_COLUMNS, columns, strict=True))


def component(table: Table, name: str) -> Complexes:
    """Return the complex column `name`, such as `e_phi` or `direct_e_theta`, from its two real halves."""
    return table[f"{name}_re"] + 1j * table[f"{name}_im"]


def power_of(pattern: Table) -> Reals:
    """Return |E|² of each row."""
    return pattern["e_theta_re"] ** 2 + pattern["e_theta_im"] ** 2 + pattern["e_phi_re"] ** 2 + pattern["e_phi_im"] ** 2


def directions_of(deck: AircraftDeck, pattern: Table, chosen: Flags) -> Iterator[Reals]:
    """Yield the unit directions of the chosen rows, a chunk at a time."""
    rows = np.flatnonzero(chosen)
    for chunk in np.array_split(rows, len(rows) // CHUNK + 1):
        yield pattern_vectors(deck, pattern["theta"][chunk], pattern["phi"][chunk])[0]


def polarisation_at_peak(result: Result) -> dict[str, float]:
    """Return the POLARISATION_COLUMNS of the table `gain` in the pattern's strongest direction, if there is one."""
    gain = result["gain"].columns if "gain" in result and result.figures.get("directivity_dbi") is not None else {}
    if not {"theta", "phi", *POLARISATION_COLUMNS} <= gain.keys():
        return {}
    is_peak = (gain["theta"] == result.figures.get("peak_theta")) & (gain["phi"] == result.figures.get("peak_phi"))
    return {name: float(gain[name][row]) for row in np.flatnonzero(is_peak)[:1] for name in POLARISATION_COLUMNS}
