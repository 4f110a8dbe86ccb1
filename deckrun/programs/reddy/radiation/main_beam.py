"""The beam and sidelobes of a line source, whose field is a real function of u = sin θ, θ from broadside."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.brackets import boundary, summit

_SAMPLES_PER_WAVELENGTH = 16  # a lobe is about 1/length wide in u, so a sample falls within 1% of each peak
_LEAST_SAMPLES = 256
_CONTENDER = 0.95  # a lobe whose best sample is below this share of another's cannot be the higher
_EQUAL = 1e-9  # fields closer than this share of the peak are equal, as a grating lobe and the beam are


class LineBeam(NamedTuple):
    """The strongest lobe; of equal ones, the nearest to broadside. A value that the pattern lacks is NaN."""

    peak_field: float
    peak_theta_deg: float
    beamwidth_3db_deg: float
    first_null_beamwidth_deg: float
    """Between the minima on either side, which are not always zeros."""
    peak_sidelobe_db: float
    """The highest level outside the beam, be it a grating lobe or the beam's mirror image."""


def measure_beam(field: Callable[[Reals], Reals], length_wavelengths: float, *, is_even: bool = True) -> LineBeam:
    """Return the beam of a source that is `length_wavelengths` long. An even `field` is sampled on one side only."""
    half = np.linspace(0, 1, _LEAST_SAMPLES + math.ceil(_SAMPLES_PER_WAVELENGTH * length_wavelengths))
    u = np.concatenate([-half[:0:-1], half])
    levels = np.abs(field(half))
    levels = np.concatenate([levels[:0:-1] if is_even else np.abs(field(-half[:0:-1])), levels])
    walled = np.pad(levels, 1, constant_values=-1)
    tops = np.flatnonzero((levels >= walled[:-2]) & (levels > walled[2:]))
    # Of the samples that may belong to the beam or to the highest other lobe, find the true peaks.
    tops = tops[levels[tops] >= _CONTENDER * np.sort(levels[tops])[-2:][0]]
    peaks = summit(lambda x: np.abs(field(x)), u[np.maximum(tops - 1, 0)], u[np.minimum(tops + 1, len(u) - 1)])
    peaks = np.where(is_even & (u[tops] == 0), 0, peaks)
    heights = np.abs(field(peaks))
    strongest = heights >= (1 - _EQUAL) * heights.max()
    # Of two lobes that mirror each other, the one at positive θ is taken.
    from_broadside = np.where(u[tops] < 0, _EQUAL - u[tops], u[tops])
    best = np.argmin(np.where(strongest, from_broadside, np.inf))
    top, peak_field = tops[best], float(field(peaks[best]))
    sides = [_side(lambda x: field(x) / peak_field, u[top::way], levels[top::way]) for way in (1, -1)]
    half_power_deg, null_deg = np.subtract(*np.degrees(np.arcsin(sides))).tolist()
    others = np.delete(heights, best) / abs(peak_field)
    sidelobe_db = 20 * math.log10(min(others.max(), 1)) if np.any(others > _EQUAL) else math.nan
    return LineBeam(
        abs(peak_field),
        peak_theta_deg=math.degrees(math.asin(peaks[best])),
        beamwidth_3db_deg=half_power_deg,
        first_null_beamwidth_deg=null_deg,
        peak_sidelobe_db=sidelobe_db,
    )


def _side(pattern: Callable[[Reals], Reals], u: Reals, levels: Reals) -> tuple[float, float]:
    """Return u at half power and at the first minimum. The samples run outward from the peak, where `pattern` is 1."""
    rising = np.flatnonzero(np.diff(levels) > 0)
    lowest = rising[0] if len(rising) else len(u) - 1
    # The signed field is minimised, so that a pair of zeros between two samples is not mistaken for one.
    dip = summit(lambda x: -pattern(x), *sorted([u[max(lowest - 1, 0)], u[min(lowest + 1, len(u) - 1)]]))
    if pattern(dip) < 0:
        null = float(boundary(lambda x: pattern(x) > 0, u[0], dip))
    elif len(rising):
        null = float(dip)
    else:
        null = u[-1] if pattern(u[-1]) < _EQUAL else math.nan
    level = math.sqrt(0.5)
    return float(boundary(lambda x: pattern(x) > level, u[0], dip)) if pattern(dip) < level else math.nan, null
