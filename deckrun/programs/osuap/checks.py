"""What makes an aircraft deck impossible, too large, or doubtful."""

from __future__ import annotations

import math
from collections.abc import Iterator

from deckrun.programs.osuap import outline
from deckrun.programs.osuap.deck import MAX_CORNERS, MAX_SOURCES, MAX_WINGS, AircraftDeck, Wing
from deckrun.programs.osuap.ends import ends_of
from deckrun.schema import Finding

MAX_DIRECTIONS = 2_000_000
MAX_RAYS = 2_000_000_000
MAX_RADIUS_WAVELENGTHS = 20_000
MAX_AXIS_RATIO = 100
_INCHES_PER_NANOSECOND = 11.8028527
_ORIGINAL_SOURCES = 6
_ORIGINAL_POSITION_DEG = 90
# Dimensions are rounded to the inch on the report's worksheets, so a tilted wing is never exactly flat.
_WARP_OF_SIZE = 0.005
_ROOT_GAP_OF_RADIUS = 0.02
_ROUNDING = 1e-9


def check(deck: AircraftDeck) -> Iterator[Finding]:
    """Yield the deck's errors and warnings."""
    if too_many := list(_counts(deck)):
        yield from too_many
        return
    yield from _fuselage(deck)
    yield from _directions(deck)
    yield from _sources(deck)
    yield from _ends(deck)
    for number, wing in enumerate(deck.wings, 1):
        yield from _wing(deck, wing, number)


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
    for number, wing in enumerate(deck.wings, 1):
        if refusal := corner_count_refusal(len(wing.corners)):
            yield Finding(f"wings.{number}.corners", refusal)


def _fuselage(deck: AircraftDeck) -> Iterator[Finding]:
    short_in, long_in = sorted((deck.semi_axis_x_in, deck.semi_axis_y_in))
    wavelengths = long_in * deck.frequency_ghz / _INCHES_PER_NANOSECOND
    if wavelengths > MAX_RADIUS_WAVELENGTHS:
        text = f"the fuselage's semi-axis is {wavelengths:,.0f} wavelengths; the limit is {MAX_RADIUS_WAVELENGTHS:,}"
        yield Finding("frequency_ghz", f"{text}. Is the frequency in GHz, and are lengths in inches?")
    if long_in > MAX_AXIS_RATIO * short_in:
        text = f"one semi-axis is {long_in / short_in:.4g} times the other; the limit is {MAX_AXIS_RATIO}"
        yield Finding("semi_axis_y_in", text)


def _directions(deck: AircraftDeck) -> Iterator[Finding]:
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


def _sources(deck: AircraftDeck) -> Iterator[Finding]:
    if len(deck.sources) > _ORIGINAL_SOURCES:
        text = f"the original held {_ORIGINAL_SOURCES} sources; all {len(deck.sources)} are used"
        yield Finding(f"sources.{_ORIGINAL_SOURCES + 1}", text, warning="many-sources")
    for number, source in enumerate(deck.sources, 1):
        if source.amplitude == 0:
            text = f"WM is 0, so source {number} radiates nothing. Is its card cut short?"
            yield Finding(f"sources.{number}.amplitude", text, warning="silent-source")
    beyond = [n for n, source in enumerate(deck.sources, 1) if _is_beyond_original(source.position_deg)]
    if beyond:
        position_deg = deck.sources[beyond[0] - 1].position_deg
        text = f"the original took positions up to {_ORIGINAL_POSITION_DEG} degrees; {position_deg:g} is used"
        others = f", and {len(beyond) - 1} more like it" if beyond[1:] else ""
        yield Finding(f"sources.{beyond[0]}.position_deg", text + others, warning="position-beyond-original")


def _is_beyond_original(position_deg: float) -> bool:
    return abs(math.remainder(position_deg, 360)) > _ORIGINAL_POSITION_DEG


def _ends(deck: AircraftDeck) -> Iterator[Finding]:
    ends = ends_of(deck)
    if deck.nose_z_in is not None and deck.tail_z_in is not None and deck.tail_z_in <= deck.nose_z_in:
        yield Finding("tail_z_in", f"Z grows toward the tail, so expected more than the nose's {deck.nose_z_in:g} in")
        return
    for number, source in enumerate(deck.sources, 1):
        if not ends.nose_z_in < source.z_in < ends.tail_z_in:
            text = f"source {number} is off the fuselage; expected a Z between {ends.nose_z_in:g} and {ends.tail_z_in:g} in"
            yield Finding(f"sources.{number}.z_in", text)
            return
    length_in, taken_in = ends.tail_z_in - ends.nose_z_in, (deck.nose_length_in or 0) + (deck.tail_length_in or 0)
    if taken_in > length_in * (1 + _ROUNDING) or min(ends.nose_length_in, ends.tail_length_in) <= 0:
        text = (
            f"the nose and the tail must fit in the fuselage, which is {length_in:g} in long; {taken_in:g} in does not"
        )
        yield Finding("tail_length_in" if deck.tail_length_in else "nose_length_in", text)


def _wing(deck: AircraftDeck, wing: Wing, number: int) -> Iterator[Finding]:
    path = f"wings.{number}"
    points = [(corner.x_in, corner.y_in, corner.z_in) for corner in wing.corners]
    yield from _bend(deck, wing, path)
    if not outline.has_area(points):
        yield Finding(path, f"the corners of wing {number} lie on one line; expected them to enclose an area")
        return
    corner, warp_in = outline.worst_warp(points)
    if warp_in > _WARP_OF_SIZE * outline.size(points):
        text = f"wing {number} is not flat: corner {corner + 1} is {warp_in:.3g} in from the plane of the others"
        yield Finding(f"{path}.corners.{corner + 1}", f"{text}. A bent wing is given flat, with its bend on card 7")
    elif crossing := outline.crossing_edges(points):
        text = f"the edges from corners {crossing[0] + 1} and {crossing[1] + 1} of wing {number} cross"
        yield Finding(f"{path}.corners.{crossing[1] + 1}", f"{text}; expected the corners in order round the wing")
    # The report's decks put their roots on the rectangle round the ellipse, or on the wall below it.
    gaps_in = [max(x - deck.semi_axis_x_in, abs(y) - deck.semi_axis_y_in) for x, y, _ in points]
    spans_fuselage = min(y for _, y, _ in points) < 0 < max(y for _, y, _ in points)
    gap_in = min(x for x, _, _ in points) - deck.semi_axis_x_in if spans_fuselage else min(gaps_in)
    if gap_in > _ROOT_GAP_OF_RADIUS * max(deck.semi_axis_x_in, deck.semi_axis_y_in):
        text = f"wing {number} does not meet the fuselage: it is used as given, {gap_in:.4g} in or more away"
        yield Finding(f"{path}.corners.{gaps_in.index(min(gaps_in)) + 1}", text, warning="wing-apart")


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
