"""Double diffraction across a flat strip, for the soft field: what ends the shadow of a plate that is seen edge on.

A wave that comes in over the near edge at grazing incidence drives a half-plane's current, which would darken the plane
for ever. The strip has that current only as far as its far edge. Single diffraction there ends the current of physical
optics. The term here ends the rest, which is the near edge's own.

In Fresnel's approximation the strip is two knife edges with a mirror between them, and the double integral over their
two apertures is a sum of the generalised Fresnel integrals G of `fresnel` (a standard result; see docs/references.md).
Time goes as exp(+jωt).
"""

from __future__ import annotations

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.diffraction.fresnel import corner_integral, knife_edge
from deckrun.physics.phases import phasor

_LEAST_PARAMETER = 1e-12


def shadow_in_plane(distance: Reals | float, chord: Reals | float) -> Reals:
    """Return the part of the soft field that a strip takes in its own plane, from a source in it: (2/π) atan √(c/d)."""
    return np.asarray(np.arctan2(np.sqrt(chord), np.sqrt(distance)) / (np.pi / 2))


def soft_double_diffraction(incoming: Reals, outgoing: Reals, chord_ratio: Reals | float) -> Complexes:
    """Return the doubly diffracted far field, as a share of the source's own, with the phase of the near edge's ray.

    The source is d from the near edge and α off the strip's plane. The observer is ψ off it, beyond a chord c. Then

        `incoming` p = √(2kd) |sin(α/2)|,    `outgoing` q = √(2kd) |sin(ψ/2)|,    `chord_ratio` r = c/d,

    and the field is 2 exp(−j r q²) times

        G(q + p, q√r) + G(q − p, q√r) + G((q (1 + r) + p)/s, p√r/s) − G((q (1 + r) − p)/s, p√r/s),    s = √(1 + r),

    where each G is without its phase. The first arguments are the Fresnel parameters of the shadow and reflection
    boundaries of the near edge, and then of the far one. In the plane, p = q = 0, the sum is (2/π) atan √(d/c). p and q
    must not both be exactly 0.
    """
    root_ratio, stretch = np.sqrt(chord_ratio), np.sqrt(1 + chord_ratio)
    past_near_edge, past_far_edge = outgoing * root_ratio, incoming * root_ratio / stretch
    total = np.zeros(np.broadcast(incoming, outgoing, chord_ratio).shape, dtype=complex)
    for sign in (1, -1):
        total += corner_integral(outgoing + sign * incoming, past_near_edge)
        total += sign * corner_integral(outgoing * stretch + sign * incoming / stretch, past_far_edge)
    return 2 * total * phasor(-(past_near_edge**2))


def edge_on_shadow(outgoing: Reals, chord_ratio: float) -> Complexes:
    """Return what the whole strip takes from the soft field of a source in its plane, in the same terms.

    It is the half-plane's 2 K(q) less the double diffraction, and so `shadow_in_plane` where q is 0.
    """
    outgoing = np.maximum(outgoing, _LEAST_PARAMETER)
    return 2 * knife_edge(outgoing) - soft_double_diffraction(np.zeros_like(outgoing), outgoing, chord_ratio)
