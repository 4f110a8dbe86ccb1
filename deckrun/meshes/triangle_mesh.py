"""The triangle mesh of an airframe at a frequency: how fine it is, and what its file must say of it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from deckrun.core.errors import InputError, Message
from deckrun.meshes.conductors import AircraftMetal
from deckrun.meshes.seams import SKIN
from deckrun.meshes.topology import groups_of
from deckrun.meshes.triangle_surface import Surface, quartered, rough_area_m2, surface_of

DEFAULT_CELLS = 10.0
MAX_TRIANGLES = 5_000_000
"""Making and writing so many takes about 2 GB (chosen)."""
_LEAST_CELLS_ROUND = 24
"""However long the wave, the fuselage has this many cells round it. Such a ring is 0.3% short of its circle."""
_LEAST_CELLS_ROUND_TO_SPLIT = 48
_MOST_TRIANGULATED = 30_000
"""A larger mesh is made from a coarser one by splitting its triangles, which is far quicker."""


class TriangleMesh(NamedTuple):
    coarse: Surface
    splittings: int
    """How many times each triangle of `coarse` is to be split into four."""
    cell_m: float
    warnings: tuple[Message, ...]

    def surface(self, airframe: AircraftMetal) -> Surface:
        """Return the mesh itself."""
        surface = self.coarse
        for _ in range(self.splittings):
            surface = quartered(surface, airframe.skins)
        return surface


def triangle_mesh(airframe: AircraftMetal, wavelength_m: float, cells: float | None) -> TriangleMesh:
    """Return the mesh with `cells` in a wavelength, or more where the fuselage's shape needs them."""
    cells = cells or DEFAULT_CELLS
    cell_m = min(wavelength_m / cells, largest_cell_m(airframe, _LEAST_CELLS_ROUND))
    count = 2 * rough_area_m2(airframe) / cell_m**2
    if count > MAX_TRIANGLES:
        fitting_m = cell_m * math.sqrt(count / MAX_TRIANGLES)
        advice = f"give --cells {rounded_down(wavelength_m / fitting_m, 2):g} or less, and let the solver refine it"
        if fitting_m > largest_cell_m(airframe, _LEAST_CELLS_ROUND):
            advice = "the fuselage is too slender for its length and its plates. Are all lengths in one unit?"
        text = f"the mesh would have about {count:,.0f} triangles, and the limit is {MAX_TRIANGLES:,}; {advice}"
        raise InputError(Message(text, airframe.place))
    wanted = math.ceil(math.log(count / _MOST_TRIANGULATED, 4))
    allowed = math.floor(math.log2(largest_cell_m(airframe, _LEAST_CELLS_ROUND_TO_SPLIT) / cell_m))
    splittings = max(0, min(wanted, allowed))
    coarse = surface_of(airframe, cell_m * 2**splittings)
    return TriangleMesh(coarse, splittings, cell_m, loose_plates(airframe, coarse))


def largest_cell_m(airframe: AircraftMetal, cells_round: int) -> float:
    """Return the cell of which `cells_round` go round the fuselage, crosswise or lengthwise."""
    return min(airframe.skin.girth, 2 * airframe.skin.length) / cells_round


def loose_plates(airframe: AircraftMetal, surface: Surface) -> tuple[Message, ...]:
    """Warn of each plate that no current from the fuselage can reach, and of each that has no triangle."""
    groups = groups_of(len(surface.nodes_m), surface.triangles[:, [0, 1, 1, 2]].reshape(-1, 2))[surface.triangles[:, 0]]
    is_plate = surface.faces >= len(airframe.skins)
    apart = np.unique(surface.faces[is_plate & (groups != groups[surface.faces == SKIN][0])])
    texts = [f"{surface.face_names[face]} is not joined to the fuselage, or not in all its parts" for face in apart]
    warnings = [Message(f"{text}; it floats where the deck puts it", airframe.place, "plate-loose") for text in texts]
    centres = surface.nodes_m[surface.triangles[is_plate]].mean(axis=1)
    meshed = [plate.names for plate in airframe.plates if (plate.distances(centres) < 2 * surface.weld_m).any()]
    bodies = "the fuselage or a nacelle" if airframe.nacelles else "the fuselage"
    for (name,) in dict.fromkeys(plate.names for plate in airframe.plates if plate.names not in meshed):
        text = f"{name} lies inside {bodies}, or all but a sliver of it does, so it is left out"
        warnings.append(Message(text, airframe.place, "plate-inside"))
    return tuple(dict.fromkeys(warnings))


def rounded_down(value: float, digits: int) -> float:
    """Return a positive value cut to its first `digits`, so that advice to stay under it holds."""
    unit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return float(f"{math.floor(value / unit) * unit:.{digits}g}")
