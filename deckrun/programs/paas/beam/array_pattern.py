"""The far field of an aperture, anywhere, and the measures of its beam.

A point of the far field is (s, t), in cycles of phase for each spacing along J and K: bin p is s = p / 2^N2. With
spacings d in wavelengths, the direction cosines are u = s/d_J and v = t/d_K.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from deckrun.core.errors import InputError
from deckrun.physics.antenna_arrays import elements, lobes, transforms
from deckrun.physics.antenna_arrays.transforms import centred
from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.climbing import climb
from deckrun.programs.paas.aperture import ArrayAperture, element_model, final_aperture, load, occupied_middle
from deckrun.programs.paas.checks.workload import MAX_DIRECT_TERMS, NEEDS_FINUFFT
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.extensions import Elemnt
from deckrun.programs.paas.modules import TaperKind, Window

FAINTEST = 1e-100
"""A field below this is none at all: its square would underflow in what follows."""
MAX_INTEGRATED_WAVELENGTHS = 128
_GRID_SPEED_UP = 200
"""A term of a direct sum over a grid is a multiplication in a matrix product, which is this much quicker."""
_HORIZON = -1e-12  # rounding may leave w² this far below zero in a direction that is on the horizon
_ON_AXIS = 1e-7  # a direction cosine this small is rounding, and must not decide φ
_FIRST_STEP = 1 / 16  # of a beamwidth, in the climb to the peak
_REFINEMENT = 81  # the last paraboloid then finds the peak to about a millionth of a beamwidth


class ArrayBeam(NamedTuple):
    """The peak of a pattern and its highest sidelobe. Both heights are magnitudes of the field."""

    point: Reals
    """The (s, t) of the peak."""
    peak: float
    sidelobe: float | None
    sidelobe_point: Reals | None = None


class ArrayPattern:
    """The far field of one aperture. Without ELEMNT it is the bare array factor, at half-wave spacing."""

    def __init__(self, aperture: ArrayAperture, deck: ArrayDeck) -> None:
        active = aperture.currents != 0
        middle = occupied_middle(active)
        self.currents, self.active = np.ascontiguousarray(aperture.currents[middle]), active[middle]
        self.deck = deck
        self.is_bare = deck.element is None
        self.spacings = deck.spacings
        self.element = element_model(deck.element or Elemnt())
        self.main_lobes = 2 if deck.loader.weighting in (TaperKind.CUBIC, TaperKind.BAYLISS) else 1
        rows, columns = self.currents.shape
        self.beam_steps = 1 / columns, 1 / rows
        self.scatter = None
        if aperture.offsets is not None and active.any():
            dx, dy, dz = (offset[middle] for offset in aperture.offsets)
            x, y = self.spacings[0] * centred(columns) + dx, self.spacings[1] * centred(rows)[:, None] + dy
            self.scatter = transforms.Scatter(*(values[self.active] for values in (self.currents, x, y, dz)))

    def cosines(self, s: Reals, t: Reals) -> tuple[Reals, Reals, Reals]:
        """Return u, v and w, a row for each t. Outside the visible region w is NaN."""
        u, v = np.broadcast_arrays(s / self.spacings[0], t[:, None] / self.spacings[1])
        square = 1 - u**2 - v**2
        return u, v, np.sqrt(np.where(square < _HORIZON, np.nan, np.maximum(square, 0)))

    def direction(self, point: Reals) -> Reals:
        """Return the unit vector of (s, t)."""
        return np.ravel(self.cosines(point[:1], point[1:]))

    def repeats(self, point: Reals) -> tuple[Reals, Reals]:
        """Return the s and the t at which the array factor is what it is at `point`, out past each horizon.

        The factor repeats at every whole step of s and of t. `point` itself is in the middle of both lists.
        """
        along_j, along_k = (np.arange(-math.ceil(2 * d), math.ceil(2 * d) + 1) for d in self.spacings)
        return point[0] + along_j, point[1] + along_k

    def require_affordable(self, directions: int) -> None:
        """Raise if so many scattered directions would be a direct sum that is too long."""
        terms = directions * (len(self.scatter.currents) if self.scatter else self.currents.size / _GRID_SPEED_UP)
        if terms > MAX_DIRECT_TERMS and not transforms.has_finufft():
            raise InputError(self.deck.message("modules.1", NEEDS_FINUFFT))

    def magnitude_at(self, u: Reals, v: Reals) -> Reals:
        """Return |E| in a list of visible directions in front of the array."""
        return np.abs(self.at(u, v, np.sqrt(np.maximum(1 - u**2 - v**2, 0))))

    def at(self, u: Reals, v: Reals, w: Reals) -> Complexes:
        """Return the field in a list of directions, on either side of the array."""
        self.require_affordable(len(u))
        if self.scatter:
            factor = self.scatter.factor_at(u, v, w)
        else:
            factor = transforms.factor_at(self.currents, u * self.spacings[0], v * self.spacings[1])
        return factor * self.element.field(u, v, w)

    def window(self, window: Window) -> Complexes:
        """Return the field in FFT2DX's window, a row for each q."""
        factor = None if self.scatter else transforms.factor_in_window(self.currents, *window.bins, window.points)
        return self._radiated(factor, *window_cycles(window))

    def field(self, s: Reals, t: Reals) -> Complexes:
        """Return E, a row for each t."""
        return self._radiated(None if self.scatter else transforms.factor_on_grid(self.currents, s, t), s, t)

    def power(self, s: Reals, t: Reals) -> Reals:
        """Return |E|², a row for each t."""
        return np.abs(self.field(s, t)) ** 2

    def _radiated(self, factor: Complexes | None, s: Reals, t: Reals) -> Complexes:
        if factor is not None and self.is_bare:
            return factor
        u, v, w = self.cosines(s, t)
        visible = ~np.isnan(w)
        seen = u[visible], v[visible], w[visible]
        field = np.zeros(w.shape, complex)
        field[visible] = self.at(*seen) if factor is None else factor[visible] * self.element.field(*seen)
        return field

    def window_beam(self, magnitude: Reals, window: Window) -> ArrayBeam:
        """Return the peak and the highest sidelobe among the window's bins, as the report read them."""
        first, wraps = [0, 0], [False, False]
        for axis, bins in enumerate(reversed(window.bins)):
            wraps[axis] = self.is_bare and len(bins) == window.points
            if self.active.any(axis=1 - axis).sum() == 1:
                # One line of elements has a fan for a beam. Its cut nearest broadside stands for the rest.
                nearest = min(max(-bins.start, 0), len(bins) - 1)
                cut = magnitude.take([nearest], axis)
                if math.isclose(cut.max(), magnitude.max()):
                    magnitude, first[axis], wraps[axis] = cut, nearest, True
        (row, column), sidelobe = lobes.peak_and_sidelobe(magnitude, self.main_lobes, (wraps[0], wraps[1]))
        p, q = window.bins[0][first[1] + column], window.bins[1][first[0] + row]
        return ArrayBeam(np.array([p, q]) / window.points, float(magnitude[row, column]), sidelobe)

    def summit(self, start: Reals) -> Reals:
        """Return the (s, t) of the summit nearest to `start`, which need not fall on a bin."""

        def power_on(grids: Reals) -> Reals:
            return self.power(grids[0, 0, :, 0], grids[0, :, 0, 1])[None]

        summits, _ = climb(power_on, start[None], _FIRST_STEP * np.array(self.beam_steps), _REFINEMENT)
        return summits.ravel()

    def half_power_points(self, beam: Reals, axis: int) -> tuple[Reals, Reals] | None:
        """Return the two (s, t) beside the beam, along J (axis 0) or K (axis 1), where the power has halved."""

        def cut(offsets: Reals) -> Reals:
            return self.power(*(beam[a] + (offsets if a == axis else np.zeros(1)) for a in (0, 1))).ravel()

        offsets = lobes.half_power_points(cut, self.beam_steps[axis], 0.5 if self.is_bare else 2 * self.spacings[axis])
        unit = np.eye(2)[axis]
        return None if offsets is None else (beam + offsets[0] * unit, beam + offsets[1] * unit)

    @cached_property
    def mean_intensity(self) -> float | None:
        """The mean of |E|² over the sphere. With errors of position it is integrated, if the array is small enough."""
        if not self.scatter:
            return elements.mean_intensity(self.currents, self.spacings, self.element)
        diameter = 2 * float(np.hypot(self.scatter.x, self.scatter.y).max())
        if diameter > MAX_INTEGRATED_WAVELENGTHS:
            return None
        *directions, weights = elements.sphere_rule(diameter + float(np.ptp(self.scatter.z)) + 5)
        return float(weights @ np.abs(self.at(*directions)) ** 2)


def job_pattern(deck: ArrayDeck, model: str) -> ArrayPattern:
    """Return the pattern of the aperture that a job leaves. Its random draws repeat from the deck's seeds."""
    return ArrayPattern(final_aperture(deck, load(deck.loader, model == "legacy")), deck)


def window_cycles(window: Window) -> tuple[Reals, Reals]:
    """Return the s of each column and the t of each row of the window."""
    s, t = (np.arange(bins.start, bins.stop) / window.points for bins in window.bins)
    return s, t


def angles_deg(u: Reals, v: Reals, w: Reals) -> tuple[Reals, Reals]:
    """Return θ from broadside and φ from J toward K, both NaN outside the visible region."""
    theta = np.degrees(np.arctan2(np.hypot(u, v), w))
    phi = np.degrees(np.arctan2(*(np.where(np.abs(cosine) < _ON_AXIS, 0.0, cosine) for cosine in (v, u)))) % 360
    return theta, np.where(np.isnan(w), np.nan, phi)


def angle_between_deg(first: Reals, second: Reals) -> float | None:
    """Return the angle between two unit vectors, or None if either is outside the visible region."""
    chord = math.dist(first, second)
    return None if math.isnan(chord) else math.degrees(2 * math.asin(min(1, chord / 2)))


def decibels(power_ratio: Reals) -> Reals:
    """Return 10 log10 of a ratio, or NaN where it is not positive."""
    return 10 * np.log10(np.where(power_ratio > 0, power_ratio, np.nan))
