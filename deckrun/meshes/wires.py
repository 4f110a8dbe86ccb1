"""Straight wires with generators, as NEC-2 takes them; how far apart they are; and how many it can solve."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from deckrun.core.errors import Message, Place
from deckrun.core.overviews import counted
from deckrun.physics.array_types import Complexes, Indices, Reals

MAX_SEGMENTS = 10_000
"""NEC-2 fills a dense matrix and factors it on one core. At this size that takes 1.6 GB (chosen)."""
LEAST_CELLS, FEW_CELLS = 4.0, 8.0
"""A segment must be well under half a wavelength for NEC-2's currents to mean anything, and near a tenth to be good."""
SHORTEST_SEGMENT_WAVELENGTHS = 1e-3
"""On shorter ones, NEC-2's constant and cosine currents are so nearly alike that its matrix loses its digits."""
FORCING_OHM = 1e5j
"""Behind this reactance a generator sets the current, whatever the coupling. It takes no power, so gains stay true."""
_BYTES_PER_TERM = 16
_FORTRAN_CARDS = 30
"""The Fortran NEC-2, as it was distributed, has room for so many EX cards, and as many LD cards."""
_IDLE_OF_LARGEST_VOLTAGE = 1e-12
"""A weight this small is a zero of the weighting, with its rounding error."""


class Wires(NamedTuple):
    """The fed wires come first."""

    ends_m: Reals
    """Indexed [wire, end, axis]."""
    segments: Indices
    radii_m: Reals
    volts: Complexes
    """One for each fed wire."""
    generator_ohm: complex
    notes: tuple[str, ...]
    warnings: tuple[Message, ...] = ()
    fed_segment: int = 1
    """Which segment of a fed wire has the generator, counted from 1."""
    has_ground: bool = False

    @property
    def size(self) -> str:
        """The segments and the memory, in words."""
        return f"{counted(len(self.segments), 'wire')} in {size_in_words(int(self.segments.sum()))}"


def size_in_words(segments: int) -> str:
    """Return a count of segments with the memory of NEC-2's matrix, which has a complex term for each pair of them."""
    size = _BYTES_PER_TERM * segments**2
    unit, name = next((pair for pair in ((1e12, "TB"), (1e9, "GB"), (1e6, "MB")) if size >= pair[0]), (1e3, "kB"))
    return f"{segments:,} segments, for which NEC-2 needs {size / unit:,.{int(size < 10 * unit)}f} {name}"


def forcing(feed_count: int) -> tuple[complex, str]:
    """Return the generators' impedance that makes the feeds' currents follow their voltages, and a note on it."""
    if feed_count == 1:
        return 0j, "The generator's voltage has the deck's amplitude and phase."
    note = (
        "The deck's amplitudes and phases are currents. So each generator has that voltage, behind a reactance of"
        f" {FORCING_OHM.imag:g} ohms that swamps the coupling. Delete the LD cards to drive by voltage, or to read"
        " impedances."
    )
    return FORCING_OHM, note


def driven_feeds(volts: Complexes) -> Indices:
    """Return the indices of the feeds that have a voltage."""
    return np.flatnonzero(np.abs(volts) > _IDLE_OF_LARGEST_VOLTAGE * np.abs(volts).max())


def too_many_feeds(volts: Complexes, generator_ohm: complex, place: Place | None) -> tuple[Message, ...]:
    """Return a warning if the generators need more cards than the Fortran NEC-2 takes."""
    counts = {"EX": len(driven_feeds(volts)), "LD": len(volts) if generator_ohm else 0}
    cards = " and ".join(f"{count:,} {card} cards" for card, count in counts.items() if count > _FORTRAN_CARDS)
    if not cards:
        return ()
    text = f"the deck has {cards}; the Fortran NEC-2 takes {_FORTRAN_CARDS} of each, and stops. nec2c has no such limit"
    return (Message(text, place, "many-feeds"),)


def close_pairs(ends: Reals, reach: float) -> tuple[Indices, Reals]:
    """Return pairs of wires, among them all that come within `reach` of each other, and the gap between their axes."""
    longest = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).max()
    pairs = KDTree(ends.mean(axis=1)).query_pairs(longest + reach, output_type="ndarray")
    return pairs, gaps_between(ends[pairs[:, 0]], ends[pairs[:, 1]])


def gaps_between(one: Reals, other: Reals) -> Reals:
    """Return the least distance between the line segments of each pair.

    It is from an end of one to the other, unless the common perpendicular of the two lines meets both.
    """
    from_ends = [distances_to(a[:, end], b) for a, b in ((one, other), (other, one)) for end in (0, 1)]
    u, v, apart = one[:, 1] - one[:, 0], other[:, 1] - other[:, 0], other[:, 0] - one[:, 0]
    normal = np.cross(u, v)
    square = np.vecdot(normal, normal)
    share = np.vecdot(np.cross(apart, v), normal) / np.where(square > 0, square, 1)
    return np.asarray(np.min([*from_ends, distances_to(one[:, 0] + np.clip(share, 0, 1)[:, None] * u, other)], axis=0))


def distances_to(points: Reals, ends: Reals) -> Reals:
    """Return the distance from each point to its line segment."""
    step, offset = ends[:, 1] - ends[:, 0], points - ends[:, 0]
    share = np.clip(np.vecdot(offset, step) / np.vecdot(step, step), 0, 1)
    return np.asarray(np.linalg.norm(offset - share[:, None] * step, axis=1))
