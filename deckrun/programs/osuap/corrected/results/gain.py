"""The tables in dBi: the pattern's gain in each polarisation, each sector's coverage, and a map of the sphere."""

from __future__ import annotations

from functools import cache

import numpy as np

from deckrun.core.result import Table
from deckrun.patterns.coverage import SECTOR_DIRECTIONS, sector_coverage, sector_directions
from deckrun.patterns.polarisation import azimuth_and_elevation, gains
from deckrun.physics.array_types import Reals
from deckrun.programs.osuap.corrected.field import total_field
from deckrun.programs.osuap.corrected.results.directivity import gain_scale
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.geometry import CHUNK, frame_of, pattern_vectors
from deckrun.programs.osuap.pattern import component

_MAP_STEP_DEG = 3
"""The map is for the eye alone, and at this step takes about as long as one sector (chosen)."""
_MAP_AZIMUTHS, _MAP_ELEVATIONS = np.arange(0.0, 361, _MAP_STEP_DEG), np.arange(-90.0, 91, _MAP_STEP_DEG)


def tables(deck: AircraftDeck, pattern: Table) -> list[Table]:
    """Return `gain`, and for a study with sectors also `coverage` and `map`."""
    return [_gain(deck, pattern), *((_coverage(deck), _map(deck)) if deck.coverage else ())]


def coverage_direction_count(deck: AircraftDeck) -> int:
    """Return how many directions the sectors and the map take."""
    return len(deck.coverage) * SECTOR_DIRECTIONS + bool(deck.coverage) * len(_MAP_AZIMUTHS) * len(_MAP_ELEVATIONS)


def _gain(deck: AircraftDeck, pattern: Table) -> Table:
    frame, scale = frame_of(deck), gain_scale(deck)
    columns: dict[str, Reals] = {"theta": pattern["theta"], "phi": pattern["phi"]}
    for start in range(0, len(pattern), CHUNK):
        rows = slice(start, start + CHUNK)
        chunk = Table("pattern", {name: column[rows] for name, column in pattern.columns.items()})
        directions, along_theta, along_phi = pattern_vectors(deck, chunk["theta"], chunk["phi"])
        field = component(chunk, "e_theta")[:, None] * along_theta + component(chunk, "e_phi")[:, None] * along_phi
        azimuth, elevation = azimuth_and_elevation(frame, directions)
        found = {"azimuth": azimuth, "elevation": elevation} | gains(frame, azimuth, elevation, scale * field)
        for name, values in found.items():
            if name not in columns:
                columns[name] = np.empty(len(pattern))
            columns[name][rows] = values
    return Table("gain", columns, ("theta", "phi"))


def _coverage(deck: AircraftDeck) -> Table:
    # Sectors that differ only in polarisation or threshold share their directions.
    gains_within = cache(lambda *bounds: _gains_toward(deck, *sector_directions(*bounds)))
    rows = []
    for sector in deck.coverage:
        found = gains_within(sector.azimuth_deg[0], sector.azimuth_span_deg, *sector.elevation_deg)
        rows.append(sector_coverage(found[f"{sector.polarisation}_dbi"], sector.threshold_dbi))
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return Table("coverage", {"name": np.array(deck.sector_names)} | columns, ("name",))


def _map(deck: AircraftDeck) -> Table:
    azimuth, elevation = (angles.ravel() for angles in np.meshgrid(_MAP_AZIMUTHS, _MAP_ELEVATIONS))
    found = _gains_toward(deck, azimuth, elevation)
    asked = {name: found[name] for name in (f"{sector.polarisation}_dbi" for sector in deck.coverage)}
    return Table("map", {"azimuth": azimuth, "elevation": elevation} | asked, ("azimuth", "elevation"))


def _gains_toward(deck: AircraftDeck, azimuth_deg: Reals, elevation_deg: Reals) -> dict[str, Reals]:
    frame = frame_of(deck)
    field = total_field(deck, frame.unit_vectors({"azimuth": azimuth_deg, "elevation": elevation_deg}))
    return gains(frame, azimuth_deg, elevation_deg, gain_scale(deck) * field)
