"""The corrected aircraft model: the same deck, by the uniform theory of diffraction (UTD).

The formulas are standard results unless they are marked as chosen; docs/references.md lists them, and
docs/osuap-corrected.md gives the model's accuracy. Read the modules in this order:

| Module | What it holds |
|---|---|
| `fuselage_rays` | The direct and creeping rays of one source on the bare fuselage |
| `panel`, `junction`, `wings`, `scene` | The airframe at one frequency, as rays meet it |
| `routes`, `geometrical_optics`, `shadows` | The rays that the wings intercept and reflect |
| `edges/` | Diffraction by an edge and its corners, and the shadow of a plate seen edge on |
| `fuselage_scattering` | Rays that come back from a wing to the fuselage |
| `fuselage_ends` | What the nose and the tail add to the endless fuselage |
| `nacelles` | What the nacelles scatter, by physical optics |
| `source_rays`, `field` | The sum over all rays of a source, and over all sources of an antenna |
| `results/` | The directivity, the tables in dBi, the warnings, and the largest job |

Conventions throughout:

- Time goes as exp(+jωt), phases refer to the origin, and a field of 1 is the source's peak on a ground plane.
- Lengths are in inches and angles in radians. k is the wavenumber.
- The *section* is the XY plane, and θ is the angle from the fuselage's axis, Z.
- N points or vectors are the columns of an array of shape (3, N), unless they are said to be rows.
- `way` is +1 for a ray that goes round the fuselage from +X toward +Y, and −1 for the other.
- `ramp(x, zero, one)` rises smoothly from 0 to 1. A term that holds only in some range is faded out with it, so that
  the pattern has no step. The two limits of each ramp are chosen, and are named where they are used.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from deckrun.core.errors import Message
from deckrun.core.result import Table
from deckrun.physics.array_types import Complexes, Reals
from deckrun.programs.osuap.airframe.metal import airframe_of
from deckrun.programs.osuap.corrected.field import AntennaField
from deckrun.programs.osuap.corrected.results import gain, limits, validity
from deckrun.programs.osuap.corrected.results.directivity import Directivity
from deckrun.programs.osuap.corrected.scene import Scene
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.geometry import sources_of


class CorrectedModel:
    """A deck's antenna on its airframe. Nothing is solved until it is asked for, so that a job can be refused first."""

    refuse_too_large = staticmethod(limits.refuse_too_large)

    def __init__(self, deck: AircraftDeck) -> None:
        self._deck = deck

    @cached_property
    def antenna(self) -> AntennaField:
        airframe = airframe_of(self._deck)
        limits.refuse_overlaps(self._deck, airframe)
        return AntennaField(Scene(airframe, self._deck.frequency_ghz), sources_of(self._deck))

    @cached_property
    def directivity(self) -> Directivity:
        return Directivity(self.antenna)

    def ray_fields(self, directions: Reals) -> dict[str, Complexes]:
        return self.antenna.by_family(directions)

    def figures(self, deck: AircraftDeck, pattern: Table) -> dict[str, float | None]:
        return self.directivity.figures(deck, pattern)

    def tables(self, deck: AircraftDeck, pattern: Table) -> list[Table]:
        return gain.tables(deck, pattern, self.directivity)

    def range_warnings(self, deck: AircraftDeck) -> Iterator[Message]:
        return validity.deck_warnings(deck, self.antenna)

    def warnings(self, deck: AircraftDeck, pattern: Table) -> Iterator[Message]:
        return validity.warnings(deck, pattern, self.directivity)
