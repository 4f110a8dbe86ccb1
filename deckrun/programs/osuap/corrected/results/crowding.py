"""Where plates and nacelles are too near other metal for the corrected model, or a nacelle is too small for it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from deckrun.programs.osuap.airframe.overlaps import PlatePair
from deckrun.programs.osuap.corrected.field import AntennaField
from deckrun.programs.osuap.corrected.scene import Scene

_NEAREST_PLATE_WAVELENGTHS = 0.5
"""Rays cannot tell on which side of a plate they are until they are this far from it (chosen)."""
_THINNEST_NACELLE_WAVELENGTHS = 0.5
"""Round a thinner nacelle the current does not stop at the shadow, as physical optics has it do (chosen)."""
_NEAREST_NACELLE_WAVELENGTHS = 1
"""Nearer than this to a source, its field is not yet a ray (chosen)."""


def plate_doubts(scene: Scene) -> Iterator[tuple[str, str]]:
    """Yield a warning's code and text if two plates that could not be made one lie edge to edge or face to face."""
    for first, second in combinations(scene.airframe.wings, 2):
        pairs = [] if first.is_opposite(second) else [PlatePair(*two) for two in product(first.panels, second.panels)]
        if any(pair.contact() for pair in pairs):
            text = "share an edge but have a bend or make a hole, so each diffracts there as if it were alone"
        elif any(pair.are_stacked(_NEAREST_PLATE_WAVELENGTHS * scene.wavelength) for pair in pairs):
            text = "lie face to face within half a wavelength, so a ray may be counted on both; give one plate"
        else:
            continue
        yield "plates-close", f"{first.name} and {second.name} {text}"
        return


def nacelle_doubts(antenna: AntennaField) -> Iterator[tuple[str, str]]:
    """Yield the code and text of each kind of warning about the nacelles, for the first that has it."""
    found: dict[str, str] = {}
    scene, airframe = antenna.scene, antenna.scene.airframe
    positions = np.array([source.position for source in antenna.sources]).reshape(-1, 3)
    for body in airframe.nacelles:
        if (width := 2 * body.radius / scene.wavelength) < _THINNEST_NACELLE_WAVELENGTHS:
            text = f"is {width:.2g} wavelengths across; physical optics needs {_THINNEST_NACELLE_WAVELENGTHS} or more"
            found.setdefault("thin-nacelle", f"{body.name} {text}")
        if (gap := body.gaps_to(positions).min(initial=np.inf) / scene.wavelength) < _NEAREST_NACELLE_WAVELENGTHS:
            text = f"is {max(gap, 0):.2f} wavelengths from a source; rays need {_NEAREST_NACELLE_WAVELENGTHS} or more"
            found.setdefault("source-near-nacelle", f"{body.name} {text}")
        if body.gap_to_fuselage(scene.section, None) < 0:
            text = "reaches inside the fuselage's full section, along which the rays run, so it is wrongly lit there"
            found.setdefault("nacelle-in-section", f"{body.name} {text}")
        for wing in airframe.wings:
            if any(body.meets(panel) for panel in wing.panels):
                text = "each shades the other, but the rays that pass between them at the joint are left out"
                found.setdefault("nacelle-on-wing", f"{body.name} meets {wing.name}; {text}")
    yield from found.items()
