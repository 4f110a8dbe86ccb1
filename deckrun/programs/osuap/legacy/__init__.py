"""The 1977 model: rays from each source, round the fuselage, off the wings and off their tips.

The report prints no formula. What is *recovered* reproduces its Tables A-2 and A-3; what is *chosen* has no evidence.
Time goes as exp(+jωt), phases refer to the origin, and a field of 1 is the source's peak on a ground plane.
"""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from deckrun.core.errors import Message, Place
from deckrun.programs.osuap.geometry import FAMILIES
from deckrun.programs.osuap.legacy.aircraft import aircraft_of, distances_to, parallel_runs, shared_metal
from deckrun.programs.osuap.legacy.edges import diffracted_field
from deckrun.programs.osuap.legacy.faults import as_seen, in_void, wavenumber_of
from deckrun.programs.osuap.legacy.fuselage import field_of
from deckrun.programs.osuap.legacy.holes import VOIDS, doubts, size_doubts
from deckrun.programs.osuap.legacy.paths import escapes, is_unblocked, launch

if TYPE_CHECKING:
    from collections.abc import Iterator

    from deckrun.core.result import Table
    from deckrun.physics.array_types import Complexes, Indices, Reals
    from deckrun.programs.osuap.deck import AircraftDeck
    from deckrun.programs.osuap.geometry import Source
    from deckrun.programs.osuap.legacy.aircraft import Aircraft

__all__ = ["VOIDS", "LegacyModel"]

_Share = tuple[str, "Indices", "Complexes"]


class LegacyModel:
    """A deck's aircraft, as the 1977 program has it."""

    def __init__(self, deck: AircraftDeck) -> None:
        self._aircraft, self._wavenumber = aircraft_of(deck), wavenumber_of(deck)

    def refuse_too_large(self, deck: AircraftDeck, direction_count: int) -> None:
        """Refuse nothing: this model's limits are those of `checks`."""

    def ray_fields(self, directions: Reals) -> dict[str, Complexes]:
        """Return the far field of each ray family, as one row of X, Y and Z for each unit direction."""
        aircraft, wavenumber = as_seen(self._aircraft), self._wavenumber
        fields = {family: np.zeros(directions.shape, dtype=complex) for family in FAMILIES}
        computed = np.flatnonzero(~in_void(directions))
        for source in aircraft.sources:
            for family, rows, field in _shares(aircraft, source, wavenumber, directions[computed]):
                fields[family][computed[rows]] += source.weight * field
        return fields

    def figures(self, deck: AircraftDeck, pattern: Table) -> dict[str, float | None]:
        """Return none: the 1977 program gives no directivity."""
        return {}

    def tables(self, deck: AircraftDeck, pattern: Table) -> list[Table]:
        """Return none: without a directivity there is no gain."""
        return []

    def range_warnings(self, deck: AircraftDeck) -> Iterator[Message]:
        """Yield a line if the aircraft is too small for rays, or has metal that this model omits or counts twice."""
        for code, text in size_doubts(deck, self._aircraft):
            yield Message(text, Place(deck.origin.name), code, is_out_of_range=True)
        if deck.nacelles:
            text = "the legacy model has no nacelles, so its pattern is that without them; use --model corrected"
            yield deck.message("nacelles.1", text, "nacelles-ignored")
        if shared := next(shared_metal(self._aircraft), None):
            (first, earlier), (second, later) = (deck.numbered_wings[index] for index in shared[:2])
            meets = "overlaps" if shared[2] == "overlap" else "shares an edge with"
            text = (
                f"{later.label(second)} {meets} {earlier.label(first)}, and the legacy model takes each as if it were"
                " alone, which adds rays that are not there; give their metal once, or use --model corrected"
            )
            yield deck.message(f"wings.{second}", text, "plates-overlap")

    def warnings(self, deck: AircraftDeck, pattern: Table) -> Iterator[Message]:
        """Yield a line for each way in which the model has failed this pattern."""
        for code, text in doubts(deck, self._aircraft, pattern):
            yield Message(text, Place(deck.origin.name), code)
        yield from self.range_warnings(deck)
        if deck.coverage:
            text = "the legacy model gives no gain, so the sectors are not worked out; use --model corrected"
            yield deck.message("coverage.1", text, "coverage-ignored")


def _shares(aircraft: Aircraft, source: Source, wavenumber: float, directions: Reals) -> Iterator[_Share]:
    """Yield the family, the rows of `directions` and the field of each bundle of rays that reaches the far zone."""
    for rays in launch(aircraft, source, wavenumber, directions):
        clear = rays.only(is_unblocked(aircraft, rays))
        yield "creeping" if rays.way else "direct", clear.rows, field_of(clear, aircraft.fuselage, source, wavenumber)

    for parallel in parallel_runs(aircraft.plates):
        launched = launch(aircraft, source, wavenumber, parallel[0].mirror(directions))
        for plate, rays in product(parallel, launched):
            reach = distances_to(plate, rays.origins, rays.directions)
            rays, reach = rays.only(np.isfinite(reach)), reach[np.isfinite(reach)]
            if not len(reach):
                continue
            points, onward = rays.origins + reach[:, np.newaxis] * rays.directions, directions[rays.rows]
            is_clear = is_unblocked(aircraft, rays, reach) & escapes(aircraft, points, onward)
            rays = rays.only(is_clear)
            path_gain = np.einsum("ij,ij->i", onward[is_clear] - rays.directions, points[is_clear])
            image = -plate.mirror(field_of(rays, aircraft.fuselage, source, wavenumber))
            yield "reflected", rays.rows, image * np.exp(1j * wavenumber * path_gain)[:, np.newaxis]

    for edge in aircraft.edges:
        for rows, field in diffracted_field(aircraft, source, edge, wavenumber, directions):
            yield "diffracted", rows, field
