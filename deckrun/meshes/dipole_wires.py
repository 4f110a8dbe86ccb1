"""Dipoles as thin wires."""

from __future__ import annotations

import math

import numpy as np

from deckrun.core.errors import InputError, Message
from deckrun.meshes.conductors import DipoleSet
from deckrun.meshes.wires import (
    MAX_SEGMENTS,
    SHORTEST_SEGMENT_WAVELENGTHS,
    Wires,
    close_pairs,
    forcing,
    size_in_words,
    too_many_feeds,
)
from deckrun.physics.array_types import Reals

DEFAULT_CELLS = 20.0
RADIUS_WAVELENGTHS = 1e-5
"""The models' dipoles have no thickness. On one so thin, the current is nearly their sinusoid (chosen)."""
_GAP_WAVELENGTHS = 1e-3
"""NEC-2 joins ends that are within a thousandth of a segment, so dipoles that touch are parted by this (chosen)."""
_LEAST_SEGMENTS = 3
_LEAST_FEED_CURRENT = 0.3
"""A dipole near a whole number of wavelengths is fed near a null of its current. If the feed has less than this share
of the greatest current, forcing it would not fix the rest, so the dipole is driven by voltage (chosen)."""
_ROUNDING = 1e-9


def dipole_wires(dipoles: DipoleSet, wavelength_m: float, cells: float | None) -> Wires:
    """Return each dipole as a wire of an odd number of segments, `cells` or more to a wavelength."""
    cells = cells or DEFAULT_CELLS
    steps = max(_LEAST_SEGMENTS, math.ceil(dipoles.length * cells - _ROUNDING) | 1)
    _require_solvable(dipoles, steps)
    length, notes = dipoles.length, list(dipoles.notes)
    if (_ends_and_gaps(dipoles, length)[1] < _GAP_WAVELENGTHS / 2).any():
        length -= _GAP_WAVELENGTHS
        notes.append(f"The dipoles would touch end to end, so each is {_GAP_WAVELENGTHS:g} wavelengths shorter.")
    ends, gaps = _ends_and_gaps(dipoles, length)
    if (gaps < 2 * RADIUS_WAVELENGTHS).any():
        raise InputError(Message("the dipoles overlap, which wires cannot do; widen their spacing", dipoles.place))
    if dipoles.has_ground and ends[..., 2].min() <= RADIUS_WAVELENGTHS:
        raise InputError(Message("a dipole lies in the ground plane or under it; raise the dipoles", dipoles.place))

    if dipoles.generator_ohm is not None:
        generator_ohm = dipoles.generator_ohm
        feed_note = f"Each generator has an impedance of {generator_ohm.real:g}{generator_ohm.imag:+g}j ohms."
    elif abs(math.sin(math.pi * length)) < _LEAST_FEED_CURRENT and length > 0.5:
        feed_note = "The feeds are near a null of the current, so the deck's amplitudes and phases are their voltages."
        generator_ohm = 0j
    else:
        generator_ohm, feed_note = forcing(len(dipoles.weights))
    notes.append(f"Each dipole has {steps} segments and a radius of {RADIUS_WAVELENGTHS:g} wavelengths. {feed_note}")
    count = len(ends)
    return Wires(
        ends_m=wavelength_m * ends,
        segments=np.full(count, steps),
        radii_m=np.full(count, wavelength_m * RADIUS_WAVELENGTHS),
        volts=dipoles.weights,
        generator_ohm=generator_ohm,
        notes=tuple(notes),
        warnings=too_many_feeds(dipoles.weights, generator_ohm, dipoles.place),
        fed_segment=steps // 2 + 1,
        has_ground=dipoles.has_ground,
    )


def _ends_and_gaps(dipoles: DipoleSet, length: float) -> tuple[Reals, Reals]:
    ends = dipoles.centres[:, None] + np.outer([-length / 2, length / 2], dipoles.axis)
    return ends, close_pairs(ends, _GAP_WAVELENGTHS)[1]


def _require_solvable(dipoles: DipoleSet, steps: int) -> None:
    count = len(dipoles.centres)
    if not dipoles.weights.any():
        text = "no dipole is fed, so NEC-2 would have nothing to solve"
    elif dipoles.length / steps < SHORTEST_SEGMENT_WAVELENGTHS:
        text = f"NEC-2 loses its precision on segments under {SHORTEST_SEGMENT_WAVELENGTHS:g} wavelengths"
        text += f", and these would be {dipoles.length / steps:.2g}"
    elif count * steps > MAX_SEGMENTS:
        text = (
            f"the {count:,} dipoles would have {size_in_words(count * steps)}; the limit is {MAX_SEGMENTS:,} segments,"
            f" or {MAX_SEGMENTS // steps:,} such dipoles, at any frequency. A lower --cells gives each fewer segments"
        )
    else:
        return
    raise InputError(Message(text, dipoles.place))
