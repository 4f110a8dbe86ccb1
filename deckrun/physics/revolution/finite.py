"""What the ends of a round body add to the field of antennas on the endless cylinder."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.phases import phasor
from deckrun.physics.revolution.endless import current_patterns
from deckrun.physics.revolution.pattern_table import PatternTable
from deckrun.physics.revolution.profile import Profile
from deckrun.physics.revolution.rings import SkinElement, element_patterns, order_count
from deckrun.physics.revolution.travelling_wave import End, cone_half_angle, end_effect
from deckrun.physics.revolution.whole_body import Body

HAND_OVER_WAVELENGTHS = (28.0, 34.0)
"""The length of the skin from tip to tip, over which the exact solution gives way to the travelling wave (chosen). The
first takes about a second there, and the second is within half a decibel of it."""

MOST_SLENDER = 150.0
"""The exact solution needs three rings for each radius of length. So for it a body is thickened, if need be, until it
is this many radii long (chosen)."""

_OUTLINE_POINTS = 60
_ELEMENTS_AT_ONCE = 16


class BodyFeed(NamedTuple):
    """An element with its complex weight, on a copy of the body that is turned about its axis and moved across it."""

    element: SkinElement
    weight: complex
    azimuth: float
    axis_xy: tuple[float, float]
    readers: tuple[Callable[[PatternTable], None], ...] = ()
    """Each is shown tables that add up to this feed's own field. They are not kept, so that memory stays flat."""


class _Solution(NamedTuple):
    """One method's part of the field, in the directions of one table."""

    table: PatternTable
    share: float
    toward: int
    patterns: Callable[[Sequence[SkinElement]], Iterable[Complexes]]


def end_tables(
    profile: Profile, radius: float, feeds: Sequence[BodyFeed], endless_share: Callable[[Reals], Reals]
) -> list[PatternTable]:
    """Return tables that add up to the feeds' field on the body, less a share of their field on the endless cylinder.

    That share is a function of cos θ. It must be 0 on the axis, where the endless field is infinite, and 1 a few
    Fresnel zones away.
    """
    solutions = list(_solutions(profile, radius, feeds, endless_share))
    # Feeds that differ only in weight and azimuth, as round a ring, share their element's pattern.
    elements = sorted({feed.element for feed in feeds}, key=lambda element: (element.z, element.kind))
    for table, share, toward, patterns_of in solutions:
        for first in range(0, len(elements), _ELEMENTS_AT_ONCE):
            batch = elements[first : first + _ELEMENTS_AT_ONCE]
            patterns = dict(zip(batch, patterns_of([SkinElement(kind, toward * z) for kind, z in batch]), strict=True))
            by_place = sorted((feed for feed in feeds if feed.element in patterns), key=lambda feed: feed.axis_xy)
            for (x, y), together in groupby(by_place, key=lambda feed: feed.axis_xy):
                moved = phasor(np.outer(np.sin(table.theta), x * np.cos(table.phi) + y * np.sin(table.phi)))
                series = np.zeros((2, *moved.shape), dtype=complex)
                for feed in together:
                    own_series = _fourier_series(patterns[feed.element], feed, toward, len(table.phi))
                    series += own_series
                    for read in feed.readers:
                        alone = table.blank()
                        alone.add(share * np.fft.ifft(own_series, norm="forward") * moved)
                        read(alone)
                table.add(share * np.fft.ifft(series, norm="forward") * moved)
    return [solution.table for solution in solutions]


def _solutions(
    profile: Profile, radius: float, feeds: Sequence[BodyFeed], endless_share: Callable[[Reals], Reals]
) -> Iterator[_Solution]:
    z, scale = profile.outline(_OUTLINE_POINTS)
    meridian = z + 1j * radius * scale
    long_share = float(ramp(np.abs(np.diff(meridian)).sum() / (2 * np.pi), *HAND_OVER_WAVELENGTHS))
    farthest_axis = max(np.hypot(*feed.axis_xy) for feed in feeds)

    def new_table(toward: int, cone: float, z_range: tuple[float, float]) -> PatternTable:
        orders = order_count((radius + farthest_axis) * np.sin(min(cone, np.pi / 2)))
        return PatternTable(toward, cone, z_range, radius + farthest_axis, orders)

    if long_share < 1:
        table = new_table(1, np.pi, (profile.nose_z, profile.tail_z))
        body = Body(profile, max(radius, (profile.tail_z - profile.nose_z) / MOST_SLENDER))
        patterns = partial(_whole_body, body, table.theta, endless_share(np.cos(table.theta)))
        yield _Solution(table, 1 - long_share, 1, patterns)
    # The nose is solved as the tail of the body's mirror image in Z = 0.
    ends = {1: meridian[z >= profile.parallel_end_z], -1: -meridian[z <= profile.parallel_start_z][::-1].conj()}
    for toward, points in ends.items() if long_share else ():
        stations, tip_z = [toward * feed.element.z for feed in feeds], points[-1].real
        widest_cone = cone_half_angle(radius, tip_z - max(stations))
        first_z, last_z = sorted((toward * min(stations), toward * tip_z))
        table = new_table(toward, widest_cone, (first_z, last_z))
        at_end = partial(_one_end, End(radius, points), table.theta, endless_share(np.cos(table.theta)))
        yield _Solution(table, long_share, toward, at_end)


def _whole_body(body: Body, theta: Reals, endless_share: Reals, elements: Sequence[SkinElement]) -> Complexes:
    patterns = body.patterns(elements, theta)
    return patterns - endless_share * _endless(body.radius, elements, patterns.shape[2], theta)


def _one_end(end: End, theta: Reals, endless_share: Reals, elements: Sequence[SkinElement]) -> Iterator[Complexes]:
    """Yield each element's pattern. Its cone is set by its own distance from the tip, whatever the others are."""
    for cone, group in groupby(
        elements, lambda element: cone_half_angle(end.radius, end.meridian[-1].real - element.z)
    ):
        alike, within = list(group), theta[theta <= cone]
        patterns = end_effect(end, alike, cone, within)
        patterns += (1 - endless_share[: len(within)]) * _endless(end.radius, alike, patterns.shape[2], within)
        yield from np.pad(patterns, [(0, 0), (0, 0), (0, 0), (0, len(theta) - len(within))])


def _endless(radius: float, elements: Sequence[SkinElement], orders: int, theta: Reals) -> Complexes:
    return element_patterns(radius, elements, orders, theta) + current_patterns(radius, elements, orders, theta)


def _fourier_series(pattern: Complexes, feed: BodyFeed, toward: int, length: int) -> Complexes:
    """Return the terms of every order, negative ones too, as [which, θ, order] in the order of an FFT.

    About its own plane an axial slot has Eθ odd and Eφ even, and the other elements the reverse. A mirror image in
    Z = 0 reverses a circumferential slot.
    """
    kind, orders = feed.element.kind, pattern.shape[1]
    parity = np.array([-1, 1] if kind == "axial slot" else [1, -1])[:, None, None]
    weight = feed.weight * (toward if kind == "circumferential slot" else 1)
    terms, turned = weight * pattern.transpose(0, 2, 1), phasor(-feed.azimuth * np.arange(orders, dtype=float))
    series = np.zeros((*terms.shape[:2], length), dtype=complex)
    series[..., :orders] = terms * turned
    series[..., :-orders:-1] = (parity * terms * turned.conj())[..., 1:]
    return series
