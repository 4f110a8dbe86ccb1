"""What makes an aircraft deck impossible, too large, or doubtful."""

from __future__ import annotations

import math
from collections.abc import Iterator

from deckrun.core.schema import Finding
from deckrun.programs.osuap.airframe import polygons
from deckrun.programs.osuap.airframe.ends import assumed_keys, ends_of
from deckrun.programs.osuap.deck import (
    LIGHT_INCHES_PER_NS,
    MAX_CORNERS,
    MAX_NACELLES,
    MAX_SECTORS,
    MAX_SOURCES,
    MAX_WINGS,
    PLANES,
    ROOT_SLACK,
    ROUNDED_OF_SIZE,
    AircraftDeck,
    Wing,
)
from deckrun.programs.protocol import LEGACY_LIMIT

MAX_DIRECTIONS = 2_000_000
MAX_RAYS = 2_000_000_000
MAX_RADIUS_WAVELENGTHS = 20_000
MAX_AXIS_RATIO = 100
MAX_NACELLE_DIAMETERS = 50
_TOUCHING_OF_RADIUS = 1e-3
"""A nacelle that comes within this share of its radius of another body meets it (chosen)."""
_ORIGINAL_SOURCES = 6
_ORIGINAL_POSITION_DEG = 90
_ROUNDING = 1e-9
_SURELY_MHZ = 30
"""Aircraft antennas work below about 18 GHz, and the VHF band starts at 30 MHz (chosen)."""
_TURN_OVER = (
    "The legacy model wants the antenna on the +X side: turn the aircraft over (negate each X, move each position by "
    "180 and set UP=-x), or use --model corrected, which takes it either way up"
)


def check(deck: AircraftDeck) -> Iterator[Finding]:
    """Yield the deck's errors and warnings."""
    if too_many := list(_counts(deck)):
        yield from too_many
        return
    yield from _fuselage(deck)
    yield from _directions(deck)
    yield from _sources(deck)
    yield from (wrong_ends := list(_ends(deck)))
    for number, wing in enumerate(deck.wings, 1):
        yield from _wing(deck, wing, number)
    yield from _wings_apart(deck)
    yield from (wrong_sizes := list(_nacelle_sizes(deck)))
    if deck.nacelles and not wrong_ends and not wrong_sizes:
        yield from _nacelles_clear(deck)
    yield from _sectors(deck)


def corner_count_refusal(count: int) -> str | None:
    """Return what was expected if a wing cannot have `count` corners."""
    return None if 3 <= count <= MAX_CORNERS else f"a wing has 3 to {MAX_CORNERS} corners, not {count}"


def corner_number_refusal(number: int, count: int) -> str | None:
    """Return what was expected if a wing of `count` corners has no corner `number`."""
    return f"there is no corner {number}; expected 1 to {count}" if number > count else None


def _counts(deck: AircraftDeck) -> Iterator[Finding]:
    if not 1 <= len(deck.sources) <= MAX_SOURCES:
        yield Finding("sources", f"expected 1 to {MAX_SOURCES} sources, found {len(deck.sources)}")
    if (count := sum(1 + wing.mirror for wing in deck.wings)) > MAX_WINGS:
        yield Finding("wings", f"expected at most {MAX_WINGS} wings, found {count}")
    if (count := sum(1 + nacelle.mirror for nacelle in deck.nacelles)) > MAX_NACELLES:
        yield Finding("nacelles", f"expected at most {MAX_NACELLES} nacelles with their images, found {count}")
    if len(deck.coverage) > MAX_SECTORS:
        yield Finding("coverage", f"expected at most {MAX_SECTORS} sectors, found {len(deck.coverage)}")
    for number, wing in enumerate(deck.wings, 1):
        if refusal := corner_count_refusal(len(wing.corners)):
            yield Finding(f"wings.{number}.corners", refusal)


def _fuselage(deck: AircraftDeck) -> Iterator[Finding]:
    short_in, long_in = sorted((deck.semi_axis_x_in, deck.semi_axis_y_in))
    wavelengths = long_in * deck.frequency_ghz / LIGHT_INCHES_PER_NS
    if wavelengths > MAX_RADIUS_WAVELENGTHS:
        text = f"the fuselage's semi-axis is {wavelengths:,.0f} wavelengths; the limit is {MAX_RADIUS_WAVELENGTHS:,}"
        yield Finding("frequency_ghz", f"{text}. Is the frequency in GHz, and are lengths in inches?")
    elif deck.frequency_ghz >= _SURELY_MHZ:
        text = f"the frequency is {deck.frequency_ghz:g} GHz. If MHz is meant, write {deck.frequency_ghz / 1000:g}"
        yield Finding(
            "frequency_ghz", f"{text}, or use frequency_mhz or FREQ={deck.frequency_ghz:g}MHz", "frequency-in-mhz"
        )
    if long_in > MAX_AXIS_RATIO * short_in:
        text = f"one semi-axis is {long_in / short_in:.4g} times the other; the limit is {MAX_AXIS_RATIO}"
        yield Finding("semi_axis_y_in", text)


def _directions(deck: AircraftDeck) -> Iterator[Finding]:
    yield from _overridden_by_plane(deck)
    span_deg = deck.theta_last_deg - deck.theta_first_deg
    if span_deg > MAX_DIRECTIONS * deck.theta_step_deg:
        text = f"THETA runs from {deck.theta_first_deg:g} to {deck.theta_last_deg:g}"
        yield Finding("theta_step_deg", f"{text}, so expected a step above {deck.theta_step_deg:g}")
        return
    if span_deg < 0:
        text = f"the last THETA is below the first, so only THETA = {deck.theta_first_deg:g} is computed"
        yield Finding("theta_last_deg", text, warning="theta-reversed")
    directions = deck.theta_count * deck.phi_count
    rays = directions * len(deck.sources) * (1 + sum(len(wing.corners) for _, wing in deck.numbered_wings))
    if directions > MAX_DIRECTIONS:
        yield Finding("phi_step_deg", f"the steps give {directions:,} directions; the limit is {MAX_DIRECTIONS:,}")
    elif rays > MAX_RAYS:
        yield Finding("phi_step_deg", f"directions × sources × edges is {rays:,}; the limit is {MAX_RAYS:,}")


def _overridden_by_plane(deck: AircraftDeck) -> Iterator[Finding]:
    """Warn of a value that stands beside a plane, in one study or among one set of settings, and so is not used."""
    readings = deck.origin.readings
    if (plane := readings.get("plane")) and plane.value in PLANES:
        for name, value in PLANES[str(plane.value)].items():
            given = readings.get(name)
            if given and given.value != getattr(deck, name) and bool(given.place.line) == bool(plane.place.line):
                yield Finding(
                    name, f"the plane sets this to {value:g}, so {given.value:g} is not used", "plane-overrides"
                )


def _sectors(deck: AircraftDeck) -> Iterator[Finding]:
    names = deck.sector_names
    for number, sector in enumerate(deck.coverage, 1):
        path = f"coverage.{number}"
        if len(sector.elevation_deg) != 2 or sector.elevation_deg[0] > sector.elevation_deg[1]:
            yield Finding(f"{path}.elevation_deg", "expected two elevations, the lower first, such as [-30, 10]")
        if len(sector.azimuth_deg) != 2 or sector.azimuth_span_deg > 360:
            yield Finding(f"{path}.azimuth_deg", "expected two azimuths at most a turn apart, such as [315, 45]")
        if names[number - 1] in names[: number - 1]:
            yield Finding(f"{path}.name", "an earlier sector has this name; give each its own")


def _sources(deck: AircraftDeck) -> Iterator[Finding]:
    if len(deck.sources) > _ORIGINAL_SOURCES:
        text = f"the original held {_ORIGINAL_SOURCES} sources; all {len(deck.sources)} are used"
        yield Finding(f"sources.{_ORIGINAL_SOURCES + 1}", text, warning=LEGACY_LIMIT)
    for number, source in enumerate(deck.sources, 1):
        if source.amplitude == 0:
            text = f"WM is 0, so source {number} radiates nothing. Is its card cut short?"
            text += " Pictures and meshes leave it out"
            yield Finding(f"sources.{number}.amplitude", text, warning="silent-source")
    beyond = [n for n, source in enumerate(deck.sources, 1) if _is_beyond_original(source.position_deg)]
    if beyond:
        position_deg = deck.sources[beyond[0] - 1].position_deg
        text = f"the original took positions up to {_ORIGINAL_POSITION_DEG} degrees; {position_deg:g} is used"
        others = f", and {len(beyond) - 1} more like it" if beyond[1:] else ""
        yield Finding(f"sources.{beyond[0]}.position_deg", f"{text}{others}. {_TURN_OVER}", warning=LEGACY_LIMIT)


def _is_beyond_original(position_deg: float) -> bool:
    return abs(math.remainder(position_deg, 360)) > _ORIGINAL_POSITION_DEG


def _ends(deck: AircraftDeck) -> Iterator[Finding]:
    ends = ends_of(deck)
    if deck.nose_z_in is not None and deck.tail_z_in is not None and deck.tail_z_in <= deck.nose_z_in:
        yield Finding("tail_z_in", f"Z grows toward the tail, so expected more than the nose's {deck.nose_z_in:g} in")
        return
    for number, source in enumerate(deck.sources, 1):
        # An assumed tip leaves room for each source that radiates, and a silent one needs none.
        is_ahead = deck.nose_z_in is not None and source.z_in <= deck.nose_z_in
        is_behind = deck.tail_z_in is not None and source.z_in >= deck.tail_z_in
        if (is_ahead or is_behind) and (source.amplitude or not deck.radiating_sources):
            between = f"between {ends.nose_z_in:g} and {ends.tail_z_in:g} in"
            yield Finding(f"sources.{number}.z_in", f"source {number} is off the fuselage; expected a Z {between}")
            return
    length_in, taken_in = ends.tail_z_in - ends.nose_z_in, (deck.nose_length_in or 0) + (deck.tail_length_in or 0)
    if taken_in > length_in * (1 + _ROUNDING) or min(ends.nose_length_in, ends.tail_length_in) <= 0:
        text = f"the fuselage is {length_in:g} in long, which leaves no room for both its nose and its tail"
        yield Finding("tail_length_in" if deck.tail_length_in else "nose_length_in", text)


def _nacelle_sizes(deck: AircraftDeck) -> Iterator[Finding]:
    for number, nacelle in enumerate(deck.nacelles, 1):
        path, name, diameter_in = f"nacelles.{number}", nacelle.label(number), 2 * nacelle.radius_in
        if nacelle.length_in <= 0:
            tips = f"its back tip at Z = {nacelle.back_z_in:g} in and its front tip at Z = {nacelle.front_z_in:g} in"
            expected = "Z grows toward the tail, so expected the back tip's to be the greater"
            yield Finding(f"{path}.back_z_in", f"{name} has {tips}; {expected}")
        elif not 1 - _ROUNDING <= (diameters := nacelle.length_in / diameter_in) <= MAX_NACELLE_DIAMETERS:
            expected = f"expected 1, which is its two round ends alone, to {MAX_NACELLE_DIAMETERS}"
            yield Finding(f"{path}.radius_in", f"{name} is {diameters:.4g} diameters long; {expected}")


def _nacelles_clear(deck: AircraftDeck) -> Iterator[Finding]:
    """Refuse a nacelle that meets the fuselage or another nacelle. Only such a deck needs numpy to be checked."""
    from deckrun.physics.diffraction.ellipse import Ellipse
    from deckrun.programs.osuap.airframe.metal import profile_of
    from deckrun.programs.osuap.airframe.nacelles import nacelles_of

    section = Ellipse(deck.semi_axis_x_in, deck.semi_axis_y_in)
    profile = None if deck.endless else profile_of(deck)
    bodies, refusals = nacelles_of(deck), {}
    for index, body in enumerate(bodies):
        slack_in = _TOUCHING_OF_RADIUS * body.radius
        met = [other.name for other in bodies[:index] if body.gap_to_nacelle(other) <= slack_in]
        if body.gap_to_fuselage(section, profile) <= slack_in:
            met.insert(0, "the fuselage" + (", whose ends are assumed" if profile and assumed_keys(deck) else ""))
        if met and body.number not in refusals:
            refusals[body.number] = (
                f"{body.name} meets {met[0]}; expected a gap between them, so move it or make it smaller"
            )
    return (Finding(f"nacelles.{number}.y_in", text) for number, text in refusals.items())


def _wing(deck: AircraftDeck, wing: Wing, number: int) -> Iterator[Finding]:
    path, name, points = f"wings.{number}", wing.label(number), _points(wing)
    yield from _bend(deck, wing, path)
    if not polygons.has_area(points):
        yield Finding(path, f"the corners of {name} lie on one line; expected them to enclose an area")
        return
    corner, warp_in = polygons.worst_warp(points)
    if warp_in > ROUNDED_OF_SIZE * polygons.size(points):
        text = f"{name} is not flat: corner {corner + 1} is {warp_in:.3g} in from the plane of the others"
        yield Finding(f"{path}.corners.{corner + 1}", f"{text}. A bent wing is given flat, with its bend on card 7")
    elif crossing := polygons.crossing_edges(points):
        text = f"the edges from corners {crossing[0] + 1} and {crossing[1] + 1} of {name} cross"
        yield Finding(f"{path}.corners.{crossing[1] + 1}", f"{text}; expected the corners in order round the wing")
    sides, slack_in = [y for _, y, _ in points], _ROUNDING * polygons.size(points)
    if wing.mirror and ((min(sides) < -slack_in and max(sides) > slack_in) or max(map(abs, sides)) <= slack_in):
        yield Finding(f"{path}.mirror", f"{name} would overlap its own image; expected it on one side of Y = 0")


def _wings_apart(deck: AircraftDeck) -> Iterator[Finding]:
    """Warn of each wing that meets neither the fuselage nor, as a T-tail does, a plate that is joined to it."""
    slack_in = (ROOT_SLACK - 1) * max(deck.semi_axis_x_in, deck.semi_axis_y_in)
    plates = [(number, _points(wing)) for number, wing in deck.numbered_wings]
    apart = [(number, points) for number, points in plates if _gap(deck, points)[1] > slack_in]
    joined = [plate[1] for plate in plates if apart and plate not in apart and polygons.has_area(plate[1])]
    apart = [(number, points) for number, points in apart if polygons.has_area(points)]
    # The list grows as it is read, so that a plate may hang on another that is itself not at the fuselage.
    for carrier in joined:
        carried = [plate for plate in apart if polygons.touch(plate[1], carrier, slack_in)]
        joined += [points for _, points in carried]
        apart = [plate for plate in apart if plate not in carried]
    for number, points in dict(apart).items():
        corner, gap_in = _gap(deck, points)
        name = deck.wings[number - 1].label(number)
        text = f"{name} does not meet the fuselage: it is used as given, {gap_in:.4g} in or more away"
        yield Finding(f"wings.{number}.corners.{corner + 1}", text, warning="wing-apart")


def _gap(deck: AircraftDeck, points: list[polygons.Point]) -> tuple[int, float]:
    """Return the index of a wing's corner nearest the fuselage, and the least gap between the two in inches."""
    # The report's decks put their roots on the rectangle round the ellipse, or on the wall below it.
    gaps_in = [max(x - deck.semi_axis_x_in, abs(y) - deck.semi_axis_y_in) for x, y, _ in points]
    spans_fuselage = min(y for _, y, _ in points) < 0 < max(y for _, y, _ in points)
    gap_in = min(x for x, _, _ in points) - deck.semi_axis_x_in if spans_fuselage else min(gaps_in)
    return gaps_in.index(min(gaps_in)), gap_in


def _points(wing: Wing) -> list[polygons.Point]:
    return [(corner.x_in, corner.y_in, corner.z_in) for corner in wing.corners]


def _bend(deck: AircraftDeck, wing: Wing, path: str) -> Iterator[Finding]:
    count = len(wing.corners)
    axis = {"bend_from": wing.bend_from, "bend_to": wing.bend_to}
    refusals = {name: corner_number_refusal(corner, count) for name, corner in axis.items()}
    if any(refusals.values()):
        yield from (Finding(f"{path}.{name}", refusal) for name, refusal in refusals.items() if refusal)
    elif wing.bend_deg == 180 or (wing.bend_deg == 0 and wing.bend_from == wing.bend_to):
        return
    elif deck.flat_wings:
        text = f"card 4 says that the wings are flat, so 180 is used and not this bend of {wing.bend_deg:g} degrees"
        yield Finding(f"{path}.bend_deg", text, warning="bend-ignored")
    elif wing.bend_from == wing.bend_to:
        text = f"the bend axis needs two different corners, so 180 is used and not {wing.bend_deg:g} degrees"
        yield Finding(f"{path}.bend_to", text, warning="bend-ignored")
    elif 0 in axis.values():
        yield Finding(f"{path}.{min(axis, key=axis.__getitem__)}", f"there is no corner 0; expected 1 to {count}")
    elif (wing.bend_from - wing.bend_to) % count in (1, count - 1):
        text = f"corners {wing.bend_from} and {wing.bend_to} are neighbours; expected an axis across the wing"
        yield Finding(f"{path}.bend_to", text)
    elif wing.bend_deg in (0, 360):
        yield Finding(f"{path}.bend_deg", "this bend folds the wing onto itself; expected 180 for a flat wing")
