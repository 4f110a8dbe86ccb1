"""Where the 1977 model fails a pattern: its holes, the rays that it leaves out, and an aircraft too small for rays."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from deckrun.programs.osuap.airframe.plates import distances_from
from deckrun.programs.osuap.legacy.aircraft import distances_to, parallel_runs
from deckrun.programs.osuap.legacy.faults import VOID_DEG, as_seen, in_void, unseen_plates, wavenumber_of
from deckrun.programs.osuap.legacy.paths import in_wing_shadow, launch
from deckrun.programs.osuap.pattern import directions_of, power_of

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from deckrun.core.result import Table
    from deckrun.programs.osuap.airframe.plates import Plate
    from deckrun.programs.osuap.deck import AircraftDeck
    from deckrun.programs.osuap.legacy.aircraft import Aircraft

VOIDS = "voids"
"""The code of a warning that tells of the voids round the nose and tail."""

_HOLE_POWER = 1e-4
"""A direction 40 dB below the peak is off the plot's scale, and counts as a hole (chosen)."""
_LEAST_WAVELENGTHS = 1.0
"""The report wants each scatterer about this far from the source (stated). The fuselage must be as wide (chosen)."""


def doubts(deck: AircraftDeck, aircraft: Aircraft, pattern: Table) -> Iterator[tuple[str, str]]:
    """Yield the code and the text of each warning that depends on the pattern's directions."""
    yield from _holes(deck, as_seen(aircraft), pattern)
    if _is_any_struck(deck, aircraft, unseen_plates(aircraft), pattern):
        text = "a wing's root stands off the ellipse, so the legacy model lets rays pass through it, as Table A-3 shows"
        yield "wing-unseen", f"{text}; --model corrected has its reflection and its shadow"


def _holes(deck: AircraftDeck, aircraft: Aircraft, pattern: Table) -> Iterator[tuple[str, str]]:
    power = power_of(pattern)
    in_voids, in_shadows = 0, 0
    for directions in directions_of(deck, pattern, power <= _HOLE_POWER * power.max()):
        in_voids += int(in_void(directions).sum())
        in_shadows += int(in_wing_shadow(aircraft, wavenumber_of(deck), directions).sum())
    holes = []
    if in_voids:
        holes.append(f"{in_voids} in the voids within {VOID_DEG:g} degrees of the nose and tail")
    if in_shadows:
        holes.append(f"{in_shadows} in a wing's shadow, where most edges send no ray")
    if holes:
        text = f"of {len(pattern)} directions, the 1977 model leaves {' and '.join(holes)}"
        yield VOIDS if in_voids else "wing-shadow", f"{text}; --model corrected fills them"


def _is_any_struck(deck: AircraftDeck, aircraft: Aircraft, plates: Sequence[Plate], pattern: Table) -> bool:
    """Say whether a plate would have stopped a ray toward one of the pattern's directions, or reflected one there."""
    if not plates:
        return False
    return any(
        (np.isfinite(distances_to(plate, rays.origins, rays.directions)) & (rays.turns < np.pi)).any()
        for directions in directions_of(deck, pattern, np.ones(len(pattern), bool))
        for source, parallel in product(aircraft.sources, parallel_runs(plates))
        for rays in launch(
            aircraft, source, wavenumber_of(deck), np.vstack([directions, parallel[0].mirror(directions)])
        )
        for plate in parallel
    )


def size_doubts(deck: AircraftDeck, aircraft: Aircraft) -> Iterator[tuple[str, str]]:
    """Yield the code and the text of the warning that the aircraft is too small for rays."""
    wavelength_in = 2 * np.pi / wavenumber_of(deck)
    positions = np.array([source.position for source in aircraft.sources])
    width = 2 * min(aircraft.fuselage) / wavelength_in
    nearest = distances_from(positions, [(edge.start, edge.end) for edge in aircraft.edges]).min() / wavelength_in
    small = []
    if width < _LEAST_WAVELENGTHS:
        small.append(f"the fuselage is {width:.2g} wavelengths across")
    if nearest < _LEAST_WAVELENGTHS:
        small.append(f"a wing is {nearest:.2g} wavelengths from a source")
    if small:
        yield "too-small", f"{' and '.join(small)}; the report's rays need a wavelength or more"
