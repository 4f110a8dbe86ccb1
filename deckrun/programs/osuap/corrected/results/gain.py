"""The tables in dBi: the pattern's gain in each polarisation, each sector's coverage, and a map of the sphere."""

from __future__ import annotations

from functools import cache

import numpy as np

from deckrun.core.result import Table
from deckrun.patterns.coverage import SECTOR_DIRECTIONS, sector_coverage, sector_directions
from deckrun.patterns.frames import Frame
from deckrun.patterns.polarisation import azimuth_and_elevation, gains
from deckrun.physics.array_types import Reals
from deckrun.programs.osuap.corrected.results.directivity import Directivity
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.geometry import CHUNK, frame_of, pattern_vectors
from deckrun.programs.osuap.pattern import component

_MAP_STEP_DEG = 3
"""The map is for the eye alone, and at this step takes about as long as one sector (chosen)."""
_MAP_AZIMUTHS, _MAP_ELEVATIONS = np.arange(0.0, 361, _MAP_STEP_DEG), np.arange(-90.0, 91, _MAP_STEP_DEG)


def tables(deck: AircraftDeck, pattern: Table, directivity: Directivity) -> list[Table]:
    """Return `gain`, and for a study with sectors also `coverage` and `map`."""
    gain = _gain(deck, pattern, directivity.scale)
    return [gain, _coverage(deck, directivity), _map(deck, directivity)] if deck.coverage else [gain]


def coverage_direction_count(deck: AircraftDeck) -> int:
    """Return how many directions the sectors and the map take."""
    map_directions = len(_MAP_AZIMUTHS) * len(_MAP_ELEVATIONS) if deck.coverage else 0
    return len(deck.coverage) * SECTOR_DIRECTIONS + map_directions


def _gain(deck: AircraftDeck, pattern: Table, scale: float) -> Table:
    frame = frame_of(deck)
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


def _coverage(deck: AircraftDeck, directivity: Directivity) -> Table:
    # Sectors that differ only in polarisation or threshold share their directions.
    gains_within = cache(lambda *bounds: _gains_toward(frame_of(deck), directivity, *sector_directions(*bounds)))
    rows = []
    for sector in deck.coverage:
        found = gains_within(sector.azimuth_deg[0], sector.azimuth_span_deg, *sector.elevation_deg)
        rows.append(sector_coverage(found[f"{sector.polarisation}_dbi"], sector.threshold_dbi))
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return Table("coverage", {"name": np.array(deck.sector_names)} | columns, ("name",))


def _map(deck: AircraftDeck, directivity: Directivity) -> Table:
    azimuth, elevation = (angles.ravel() for angles in np.meshgrid(_MAP_AZIMUTHS, _MAP_ELEVATIONS))
    found = _gains_toward(frame_of(deck), directivity, azimuth, elevation)
    asked = {name: found[name] for name in (f"{sector.polarisation}_dbi" for sector in deck.coverage)}
    return Table("map", {"azimuth": azimuth, "elevation": elevation} | asked, ("azimuth", "elevation"))


def _gains_toward(frame: Frame, directivity: Directivity, azimuth_deg: Reals, elevation_deg: Reals) -> dict[str, Reals]:
    field = directivity.antenna.total(frame.unit_vectors({"azimuth": azimuth_deg, "elevation": elevation_deg}))
    return gains(frame, azimuth_deg, elevation_deg, directivity.scale * field)
