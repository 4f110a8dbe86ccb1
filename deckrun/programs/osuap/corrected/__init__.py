"""The corrected aircraft model: the same deck, by the uniform theory of diffraction (UTD).

The formulas are standard results unless they are marked as chosen; docs/references.md lists them, and
docs/osuap-corrected.md gives the model's accuracy. Read the modules in this order:

| Module | What it holds |
|---|---|
| `fuselage` | The direct and creeping rays of one source on the bare fuselage |
| `panel`, `junction`, `airframe`, `wedges` | The wings as flat panels, their roots, and their edges |
| `routes`, `geometrical_optics`, `shadows` | The rays that the wings intercept and reflect |
| `edge_illumination`, `coefficients`, `edges` | Diffraction by an edge and its corners |
| `fuselage_scattering` | Rays that come back from a wing to the fuselage |
| `fuselage_ends` | What the nose and the tail add to the endless fuselage |
| `source_rays`, `field` | The sum over all rays of a source, and over all sources |
| `directivity`, `gain` | The scalar results, and the tables in dBi |
| `validity`, `limits` | The warnings, and the largest job |

Conventions throughout:

- Time goes as exp(+jωt), phases refer to the origin, and a field of 1 is the source's peak on a ground plane.
- Lengths are in inches and angles in radians. k is the wavenumber.
- The *section* is the XY plane, and θ is the angle from the fuselage's axis, Z.
- N points or vectors are the columns of an array of shape (3, N), unless they are said to be rows.
- `way` is +1 for a ray that goes round the fuselage from +X toward +Y, and −1 for the other.
- `ramp(x, zero, one)` rises smoothly from 0 to 1. A term that holds only in some range is faded out with it, so that
  the pattern has no step. The two limits of each ramp are chosen, and are named where they are used.
"""

from deckrun.programs.osuap.corrected.field import ray_fields
from deckrun.programs.osuap.corrected.results.directivity import figures, radiated_power
from deckrun.programs.osuap.corrected.results.gain import tables
from deckrun.programs.osuap.corrected.results.limits import refuse_too_large
from deckrun.programs.osuap.corrected.results.validity import warnings

__all__ = ["figures", "radiated_power", "ray_fields", "refuse_too_large", "tables", "warnings"]
