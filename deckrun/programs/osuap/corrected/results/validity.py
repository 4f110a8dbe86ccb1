"""The warnings for a deck that lies outside the corrected model's range. docs/osuap-corrected.md explains each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, product

import numpy as np

from deckrun.core.errors import Message, Place
from deckrun.core.result import Table
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.phases import wrap
from deckrun.physics.revolution.finite import HAND_OVER_WAVELENGTHS, MOST_SLENDER
from deckrun.physics.revolution.profile import Profile
from deckrun.programs.osuap.airframe.plates import bent_corners, distances_from
from deckrun.programs.osuap.corrected.edges.wing_edges import wedges_of
from deckrun.programs.osuap.corrected.field import AntennaField
from deckrun.programs.osuap.corrected.fuselage_rays import blend_range
from deckrun.programs.osuap.corrected.panel import Panel
from deckrun.programs.osuap.corrected.results.crowding import nacelle_doubts, plate_doubts
from deckrun.programs.osuap.corrected.results.directivity import Directivity
from deckrun.programs.osuap.corrected.scene import Scene
from deckrun.programs.osuap.corrected.wings import WingInPath, is_buried
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.geometry import ENDLESS_CONE_DEG, sources_of
from deckrun.programs.osuap.pattern import directions_of, power_of

_FLATTEST_FOR_RAYS = 2.5
"""Past this ratio of the semi-axes, Fock's functions are out by more than 0.02 in field at the ends (chosen)."""
_FLATTEST_WHEN_EXACT = 6.0
"""The same limit for a fuselage so small that the exact solution serves every direction (chosen)."""
_SHARPEST_BEND_DEG = 45.0
"""A sharper bend reflects rays more than the twice that are followed (chosen)."""
_NEAREST_EDGE_WAVELENGTHS, _NEAREST_ROOT_WAVELENGTHS = 1, 0.1
"""Nearer than this to a source, its field is not yet a ray. A square root is only a mirror, so it may be nearer
(chosen)."""
_NEAR_AXIS_DEG, _AXIS_EXCESS_DB = 5.0, 1.0
"""The axis sets the peak if every row within this many dB of the peak is within this angle of it (chosen)."""
_MOST_GUIDED_SHARE = 0.5
"""Cones of 20° round the nose and tail are 6% of the sphere. Half the power in them is a guided wave (chosen)."""
_SHORTEST_WAVELENGTHS, _THINNEST_WAVELENGTHS = 2.0, 0.25
"""A shorter fuselage resonates with its wings, and a thinner one is dwarfed by a quarter-wave monopole (chosen)."""
_BEHIND_NACELLES_DEG = 45.0
"""Two references with nacelles are 6 and 7 dB out in a patch about 30° from the tail. This cone holds both (chosen)."""
_NEARLY_FULL_SECTION = 0.95
_ROUNDING, _ON_WALL_TOP_RAD, _NO_LENGTH = 1e-6, 1e-3, 1e-30

_Doubt = tuple[str, str]
"""A warning's code and text."""


def warnings(deck: AircraftDeck, pattern: Table, directivity: Directivity) -> Iterator[Message]:
    """Yield one line for each way in which the deck is outside the model's range."""
    yield from deck_warnings(deck, directivity.antenna)
    if deck.endless:
        yield from _messages(deck, chain(_wave_along_axis(directivity), _peak_on_axis(deck, pattern)))
    if _looks_behind_nacelles(deck, pattern, directivity.antenna):
        where = f"within {_BEHIND_NACELLES_DEG:g} degrees of the tail, on the side away from the antenna"
        text = f"with nacelles, weak levels {where}, may be 7 dB out and show a null that is not there"
        yield Message(text, Place(deck.origin.name), "behind-nacelles")


def deck_warnings(deck: AircraftDeck, antenna: AntennaField) -> Iterator[Message]:
    """Yield the warnings that need no field in any direction. `check` gives these too."""
    scene = antenna.scene
    wings = [wing for faces in scene.wings for wing in faces]
    doubts = (
        _flat_section(scene),
        _buried(deck, scene),
        _wings(antenna, wings),
        _sources(deck, scene, wings),
        plate_doubts(scene),
        nacelle_doubts(antenna),
        *(() if deck.endless else (_size(scene), _tapers(deck, scene.airframe.profile))),
    )
    return _messages(deck, chain(*doubts))


def _messages(deck: AircraftDeck, doubts: Iterable[_Doubt]) -> Iterator[Message]:
    place = Place(deck.origin.name)
    for code, text in doubts:
        yield Message(f"outside the corrected model's range: {text}", place, code, is_out_of_range=True)


def _flat_section(scene: Scene) -> Iterator[_Doubt]:
    fuselage = scene.section
    all_exact, _ = blend_range(fuselage)
    limit = _FLATTEST_WHEN_EXACT if scene.wavenumber < all_exact and scene.airframe.is_endless else _FLATTEST_FOR_RAYS
    if (ratio := max(fuselage) / min(fuselage)) > limit:
        text = f"one semi-axis is {ratio:.3g} times the other; at this size, past {limit:g} the ends are too sharp"
        yield "flat-section", text


def _buried(deck: AircraftDeck, scene: Scene) -> Iterator[_Doubt]:
    for number, wing in enumerate(deck.wings, 1):
        if is_buried(bent_corners(wing, deck.is_bent(wing)), scene.section):
            text = "does not reach outside the fuselage's full section, along which the rays run, so it is left out"
            yield "buried-plate", f"{wing.label(number)} {text}"


def _wings(antenna: AntennaField, wings: list[WingInPath]) -> Iterator[_Doubt]:
    scene = antenna.scene
    width = min(map(_least_width, wings), default=np.inf)
    if width < scene.wavelength:
        yield "narrow-wing", f"a wing is {width / scene.wavelength:.2g} wavelengths across; rays need one or more"
    sharpest_bend_deg = max((abs(bend.n - 1) * 180 for wing in wings for bend in wing.bends), default=0)
    if antenna.reflects_to_fuselage:
        yield "trapped-rays", "a wing reflects rays back to the fuselage, and only their first return is followed"
    elif sharpest_bend_deg > _SHARPEST_BEND_DEG + _ROUNDING:
        text = f"a wing is bent by more than {_SHARPEST_BEND_DEG:g} degrees, which needs more rays than are followed"
        yield "sharp-bend", text
    unjoined = (panel for wing in wings if not wing.junction for panel in wing.panels)
    if any(_enters(panel, scene.section) for panel in unjoined):
        yield "unjoined-plate", "a plate enters the fuselage but does not run along it, so the junction is left out"


def _least_width(wing: WingInPath) -> float:
    """Return the wing's least extent at right angles to a side of its first panel."""
    corners = np.concatenate([panel.corners for panel in wing.panels])
    return float(np.ptp(corners @ wing.panels[0].inwards.T, axis=0).min())


def _enters(panel: Panel, fuselage: Ellipse) -> bool:
    """Say whether the panel's outline, seen along the axis, passes through the section or surrounds it."""
    # The section is scaled to the unit circle of the complex plane.
    start = panel.corners[:, 0] / fuselage.a + 1j * panel.corners[:, 1] / fuselage.b
    side = np.roll(start, -1) - start
    nearest = start + side * np.clip(-(start * side.conj()).real / (np.abs(side) ** 2 + _NO_LENGTH), 0, 1)
    angle_subtended = np.angle((start + side) * start.conj()).sum()
    return bool(np.abs(nearest).min() < 1 - _ROUNDING or abs(angle_subtended) > np.pi)


def _sources(deck: AircraftDeck, scene: Scene, wings: list[WingInPath]) -> Iterator[_Doubt]:
    sources = {number: source for number, source in enumerate(sources_of(deck), 1) if source.weight}
    junctions = [wing.junction for wing in wings if wing.junction]
    positions = np.array([source.position for source in sources.values()]).reshape(-1, 3)
    edges = [(wedge.start, wedge.end) for wing in wings for wedge in wedges_of(wing)]
    roots = [(junction.start, junction.end) for junction in junctions]
    for name, lines, least in (("edge", edges, _NEAREST_EDGE_WAVELENGTHS), ("root", roots, _NEAREST_ROOT_WAVELENGTHS)):
        distances = distances_from(positions, lines)
        if (gap := distances.min(initial=np.inf) / scene.wavelength) < least:
            number = list(sources)[distances.argmin()]
            text = f"source {number} is {gap:.2f} wavelengths from a wing's {name}; rays need {least} or more"
            yield "source-near-wing", text
            break

    for (number, source), junction in product(sources.items(), junctions):
        is_beside_root = (source.position[2] - junction.start[2]) * (source.position[2] - junction.end[2]) < 0
        below_wall_top = junction.way * wrap(source.normal_angle - junction.psi)
        if is_beside_root and _ON_WALL_TOP_RAD < below_wall_top < junction.overhang:
            yield (
                "source-walled-in",
                f"source {number} is where the fuselage overhangs a wing, which the model walls in",
            )
            break


def _size(scene: Scene) -> Iterator[_Doubt]:
    length, width = scene.length / scene.wavelength, sum(scene.section) / scene.wavelength
    if length < _SHORTEST_WAVELENGTHS or width < _THINNEST_WAVELENGTHS:
        size = f"the fuselage is {length:.2g} wavelengths long and {width:.2g} across"
        needed = f"under {_SHORTEST_WAVELENGTHS:g} by {_THINNEST_WAVELENGTHS:g}, the aircraft is too small"
        yield "too-small", f"{size}; {needed}: it resonates as a whole, and a real antenna is no point beside it"
    elif 2 * length / width > MOST_SLENDER and length < HAND_OVER_WAVELENGTHS[1]:
        yield "too-slender", f"the fuselage is over {MOST_SLENDER / 2:g} diameters long, and is solved as if thicker"


def _tapers(deck: AircraftDeck, profile: Profile) -> Iterator[_Doubt]:
    """The rays know only the full section, so a source on a taper or a plate past a tip is not where they have it."""
    numbers_by_part: dict[str, list[int]] = {}
    for number, source in enumerate(deck.sources, 1):
        if source.amplitude and profile.scale_at(source.z_in) < _NEARLY_FULL_SECTION:
            part = "nose" if source.z_in < profile.parallel_start_z else "tapering tail"
            numbers_by_part.setdefault(part, []).append(number)
    for part, (first, *others) in numbers_by_part.items():
        where = f"source {first} is on the {part}" + (f", with {len(others)} more" if others else "")
        yield "source-on-taper", f"{where}; the model carries the full section on to it"
    for number, wing in enumerate(deck.wings, 1):
        stations = [corner.z_in for corner in wing.corners]
        is_at_axis = any(
            np.hypot(c.x_in / deck.semi_axis_x_in, c.y_in / deck.semi_axis_y_in) <= 1 for c in wing.corners
        )
        if is_at_axis and (min(stations) > profile.tail_z or max(stations) < profile.nose_z):
            yield "plate-past-tip", f"{wing.label(number)} lies beyond the fuselage's tip, but is taken as joined to it"
            break


def _wave_along_axis(directivity: Directivity) -> Iterator[_Doubt]:
    """A fuselage that is thin in wavelengths is a wire, and an endless wire carries most of the power along itself."""
    if (share := directivity.share_near_axis(ENDLESS_CONE_DEG)) > _MOST_GUIDED_SHARE:
        where = f"{share:.0%} of the power is in a wave along the endless fuselage, which a real one does not have"
        yield "wave-along-fuselage", f"{where}, so no directivity holds; the fuselage is too thin in wavelengths"


def _peak_on_axis(deck: AircraftDeck, pattern: Table) -> Iterator[_Doubt]:
    """Warn if the rows near the axis set the pattern's peak, and so its normalised levels and its directivity."""
    power = power_of(pattern)
    for directions in directions_of(deck, pattern, power >= power.max() * 10 ** (-_AXIS_EXCESS_DB / 10)):
        if (np.abs(directions[:, 2]) < np.cos(np.radians(_NEAR_AXIS_DEG))).any():
            return
    where = f"the peak is within {_NEAR_AXIS_DEG:g} degrees of the nose or tail"
    yield "peak-on-axis", f"{where}, where a real fuselage ends and the model's does not"


def _looks_behind_nacelles(deck: AircraftDeck, pattern: Table, antenna: AntennaField) -> bool:
    """Say whether the result holds directions in which the nacelles' field meets what has come round the tail.

    Sectors always do, since their map is of the whole sphere.
    """
    if not antenna.scene.airframe.nacelles or not antenna.sources:
        return False
    normals = np.unique([source.normal for source in antenna.sources], axis=0)
    for directions in directions_of(deck, pattern, np.ones(len(pattern["theta"]), dtype=bool)):
        near_tail = directions[directions[:, 2] > np.cos(np.radians(_BEHIND_NACELLES_DEG))]
        if (near_tail @ normals.T < -_ROUNDING).any():
            return True
    return bool(deck.coverage)
