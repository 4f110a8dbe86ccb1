"""What the end of a long body does to the pattern near the axis.

Only the current that runs nearly along the axis gets far from the antenna, and it needs few orders and few axial
wavenumbers however long the body is. That current is exact as far as the end of the parallel part. From there it is
carried on over the real end, weakened as a surface wave is by a corner and by curvature (chosen). The current that
reaches the tip, and any that is reflected, are left out.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.diffraction import fock
from deckrun.physics.phases import phasor
from deckrun.physics.revolution.endless import current_patterns, current_spectrum
from deckrun.physics.revolution.rings import Rings, SkinElement, order_count, radiate, radiate_ring

_WIDEST_CONE = np.radians(85)
_MOST_PHASE, _MOST_ORDERS = 200.0, 100.0
"""The cone of directions is as wide as these allow: the phase by which its edge lags the axis over the length from the
antenna to the tip, and ρ sin θ. They bound the work at any frequency (chosen)."""
_CUT_OFF, _CUT_OFF_WIDTH = 0.55, 0.11
"""The currents that are taken to the end are those with 1 − kz under this share of the cone's 1 − cos θ. The cut-off
is an error function, with this share as its width (chosen)."""
_LIFT, _STEPS_PER_LIFT = 2.0, 1.2
"""The path of kz runs above the branch point, by this over the length to the tip. The trapezoid rule's error is then
exp(−2π × steps per lift)."""
_CONE_EDGE = (1.0, 0.75)
"""The change fades out between these shares of the cone's 1 − cos θ (chosen)."""
_PHASE_PER_RING, _MOST_END_PHASE, _RINGS_PER_STRETCH = 1.5, 600.0, 16
"""The rings on an end are this far apart in the phase of the radiation integral. Its current is faded out by the time
that phase has grown this large, where it is weak (chosen)."""
_DEEPEST_SHADOW = 7.0
"""At this ξ a creeping wave has fallen by 50 dB."""
_FADE = (1.0, 0.7)


class End(NamedTuple):
    """The end of a body at large Z."""

    radius: float
    meridian: Complexes
    """z + jρ of many points, from the end of the parallel part to the tip."""


def cone_half_angle(radius: float, length_to_tip: float) -> float:
    """Return the angle from the axis within which an end's effect is worked out."""
    by_phase = np.arccos(max(1 - _MOST_PHASE / length_to_tip, 0))
    return float(min(_WIDEST_CONE, by_phase, np.arcsin(min(_MOST_ORDERS / radius, 1))))


def end_effect(end: End, elements: Sequence[SkinElement], cone: float, theta: Reals) -> Complexes:
    """Return what the end adds to each element's pattern on the endless cylinder, toward `theta` within the cone.

    With J(kz) the spectrum of the current and d the distance to the end of the parallel part, the current up to there
    radiates as a ring with the moment (1/2π) ∫ J(kz) exp(−j (kz − cos θ) d) / −j (kz − cos θ) dkz.
    """
    orders, depth = order_count(end.radius * np.sin(cone)), 1 - np.cos(cone)
    positions = np.array([element.z for element in elements])
    distances = end.meridian[0].real - positions
    rings, arc, factor = _rings_on(end, cone)
    kz, weights = _path(depth, distances.max() + arc[-1])
    spectrum = current_spectrum(end.radius, elements, orders, kz, -1j * np.sqrt(kz * kz - 1))
    at_start_of_end = spectrum * weights[:, None] * np.exp(-1j * np.outer(kz, distances))

    round_ring, axial = (1j / (kz - np.cos(theta)[:, None])) @ at_start_of_end
    parallel_part = radiate_ring(end.radius, (np.zeros_like(axial), round_ring, axial), theta)
    parallel_part *= phasor(end.meridian[0].real * np.cos(theta))
    endless = current_patterns(end.radius, elements, orders, theta) * _window(np.cos(theta), depth)
    round_ring, along_meridian = np.exp(-1j * np.outer(arc, kz)) @ at_start_of_end * factor[:, None]
    on_end = radiate(rings, along_meridian, round_ring, theta)
    return np.asarray((parallel_part - endless + on_end) * ramp((1 - np.cos(theta)) / depth, *_CONE_EDGE))


def _path(depth: float, length: float) -> tuple[Complexes, Complexes]:
    """Return the values of kz round the branch point at 1, and their weights in (1/2π) ∫ window dkz."""
    lift = min(_LIFT / length, _CUT_OFF_WIDTH * depth / 2)
    step = lift / _STEPS_PER_LIFT
    kz = np.arange(1 - depth, 1 + depth, step) + 1j * lift
    return kz, _window(kz, depth) * step / (2 * np.pi)


def _window(kz: Complexes | Reals, depth: float) -> Complexes:
    offset = (kz - 1) / depth
    rising, falling = (special.erf((offset + side * _CUT_OFF) / _CUT_OFF_WIDTH) for side in (1, -1))
    return np.asarray((rising - falling) / 2)


class _RingsOnEnd(NamedTuple):
    rings: Rings
    arc: Reals
    factor: Complexes


def _rings_on(end: End, cone: float) -> _RingsOnEnd:
    """Return rings on the end, their arcs s from its start, and the factor on the endless current at each.

    Past a corner of angle α a surface wave falls as erfcx(√(2js) sin(α/2)), and on a curve as Fock's g(ξ), with
    ξ = ∫ (curvature² / 2)^(1/3) ds. Its power is kept as the rings shrink, so a ring's current goes as √ρ. The factor
    also holds the ring's width, as a weight of Gauss's rule.
    """
    sides = np.diff(end.meridian)
    lengths, slopes = np.abs(sides), -np.angle(sides)
    turns = np.diff(slopes, prepend=slopes[0])
    arcs, xis = _running_sum(lengths), _running_sum(np.cbrt(turns**2 * lengths / 2))
    phases = _running_sum(lengths * (1 - np.cos(np.minimum(slopes + cone, np.pi))))

    last_phase = min(_MOST_END_PHASE, float(np.interp(_DEEPEST_SHADOW, xis, phases)))
    phase, weights = _gauss_rule(last_phase)
    side, arc = np.searchsorted(phases, phase) - 1, np.interp(phase, phases, arcs)
    widths = weights * (lengths / np.diff(phases))[side]
    point = np.interp(arc, arcs, end.meridian)
    rings = Rings(point.imag, point.real, -np.sin(slopes[side]), np.cos(slopes[side]))

    past_corner = special.erfcx(np.sqrt(2j * arc) * np.sin(slopes[0] / 2))
    crept = fock.hard(np.interp(arc, arcs, xis)) / fock.hard(0.0)
    fade = ramp(phase / _MOST_END_PHASE, *_FADE)
    return _RingsOnEnd(rings, arc, widths * past_corner * crept * np.sqrt(rings.radius / end.radius) * fade)


def _gauss_rule(last_phase: float) -> tuple[Reals, Reals]:
    """Return nodes from 0 to `last_phase` and their weights, in stretches of equal width."""
    count = int(last_phase / (_PHASE_PER_RING * _RINGS_PER_STRETCH)) + 2
    nodes, weights = np.polynomial.legendre.leggauss(_RINGS_PER_STRETCH)
    width = last_phase / count
    return width * (np.arange(count)[:, None] + (nodes + 1) / 2).ravel(), np.tile(weights * width / 2, count)


def _running_sum(steps: Reals) -> Reals:
    return np.append(0, np.cumsum(steps))
