"""FFT2DX: the window of the far field, and the figures that describe it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.physics.arrays import Reals
from deckrun.programs.paas.modules import Fft2dx
from deckrun.programs.paas.pattern import (
    MAX_INTEGRATED_WAVELENGTHS,
    Pattern,
    angle_between_deg,
    cell_point,
    decibels,
    window_cycles,
)
from deckrun.result import Table

Figures = dict[str, float | int | None]

FAINTEST = 1e-100
"""A field below this is none at all: its square would underflow in what follows."""
_BEAM_FIGURES = (
    *("peak_db", "peak_p", "peak_q", "peak_sidelobe_db"),
    *("beamwidth_j_bins", "beamwidth_k_bins", "beamwidth_j_deg", "beamwidth_k_deg"),
)
_ANGLE_FIGURES = ("beam_theta_deg", "beam_phi_deg", "directivity_dbi", "grating_lobe_db")
_ON_AXIS = 1e-7


def aperture_figures(currents: NDArray[np.complex128]) -> Figures:
    """Return the count N of active elements, and the taper efficiency (Σ|I|)² / (N Σ|I|²)."""
    magnitudes = np.abs(currents).ravel()
    count, greatest = int(np.count_nonzero(magnitudes)), magnitudes.max()
    efficiency = None
    if greatest > FAINTEST:
        efficiency = float(magnitudes.sum() ** 2 / (count * (magnitudes @ magnitudes)))
    return {"taper_efficiency": efficiency, "active_elements": count}


def bin_columns(transform: Fft2dx) -> dict[str, NDArray[Any]]:
    """Return the columns p and q of a table of the window."""
    p, q = (np.arange(bins.start, bins.stop, dtype=np.int32) for bins in transform.bins)
    return {"p": np.tile(p, len(q)), "q": np.repeat(q, len(p))}


def transform_aperture(pattern: Pattern, transform: Fft2dx) -> tuple[Figures, list[Table]]:
    """Return the figures, the table `far_field`, and the table `grating_lobes` if there are any."""
    field = pattern.window(transform)
    magnitude = np.abs(field)
    cell, sidelobe = pattern.peak_and_sidelobe(magnitude, transform)
    peak = float(magnitude[cell])
    figures: Figures = {"peak": peak, **dict.fromkeys(_BEAM_FIGURES + (() if pattern.is_bare else _ANGLE_FIGURES))}
    lobes: list[Table] = []
    if peak > FAINTEST:
        beam = pattern.beam(cell_point(cell, transform))
        figures |= {
            "peak_db": 20 * math.log10(peak),
            "peak_p": transform.bins[0][cell[1]],
            "peak_q": transform.bins[1][cell[0]],
            "peak_sidelobe_db": 20 * math.log10(sidelobe / peak) if sidelobe else None,
            **_beamwidths(pattern, beam, transform.points),
        }
        if not pattern.is_bare:
            in_angles, lobes = _beam_in_angles(pattern, beam)
            figures |= in_angles
    angles = {} if pattern.is_bare else _angle_columns(pattern, transform, magnitude)
    del magnitude  # the columns can then take its memory
    columns = {**bin_columns(transform), "re": field.ravel().real, "im": field.ravel().imag, **angles}
    return figures, [Table("far_field", columns, ("p", "q")), *lobes]


def missing_figures(figures: Figures, pattern: Pattern, transform: Fft2dx) -> Iterator[tuple[str, str]]:
    """Yield the reason, and its code, for each figure that is lacking, where the user can do something about it."""
    if figures["peak_db"] is None:
        yield "there is no field in the window; is it all invisible?", "empty-window"
        return
    is_narrow = any(
        len(bins) < transform.points * min(1, 2 * spacing) and count > 2
        for bins, spacing, count in zip(transform.bins, pattern.spacings, pattern.currents.shape[::-1], strict=True)
    )
    if figures["peak_sidelobe_db"] is None and is_narrow:
        yield "the window holds no sidelobe; widen it with LRJWID and LRKWID, or lower N2", "no-sidelobe"
    if pattern.scatter and pattern.mean_intensity is None:
        text = f"with errors of position, directivity is found up to {MAX_INTEGRATED_WAVELENGTHS} wavelengths across"
        yield text, "no-directivity"


def _beamwidths(pattern: Pattern, beam: Reals, points: int) -> Figures:
    figures: Figures = {}
    for axis, letter in enumerate("jk"):
        if ends := pattern.half_power_points(beam, axis):
            figures[f"beamwidth_{letter}_bins"] = float(ends[1][axis] - ends[0][axis]) * points
            figures[f"beamwidth_{letter}_deg"] = angle_between_deg(*map(pattern.direction, ends))
    return figures


def _angles_deg(u: Reals, v: Reals, w: Reals) -> tuple[Reals, Reals]:
    """Return θ from broadside and φ from J toward K, both NaN outside the visible region."""
    sine = np.hypot(u, v)
    theta = np.degrees(np.arctan2(sine, w))
    phi = np.degrees(np.arctan2(*(np.where(np.abs(cosine) < _ON_AXIS, 0.0, cosine) for cosine in (v, u)))) % 360
    return theta, np.where(np.isnan(w), np.nan, phi)


def _angle_columns(pattern: Pattern, transform: Fft2dx, magnitude: Reals) -> dict[str, Reals]:
    u, v, w = (cosine.ravel() for cosine in pattern.cosines(*window_cycles(transform)))
    theta, phi = _angles_deg(u, v, w)
    directivity = decibels(magnitude.ravel() ** 2 / (pattern.mean_intensity or math.nan))
    return {"u": u, "v": v, "theta": theta, "phi": phi, "directivity_dbi": directivity}


def _beam_in_angles(pattern: Pattern, beam: Reals) -> tuple[Figures, list[Table]]:
    """The array factor repeats at every whole step of s and t. Each visible repeat of the beam is a grating lobe."""
    orders_j, orders_k = (np.arange(-math.ceil(2 * d), math.ceil(2 * d) + 1) for d in pattern.spacings)
    s, t = beam[0] + orders_j, beam[1] + orders_k
    u, v, w = pattern.cosines(s, t)
    theta, phi = _angles_deg(u, v, w)
    power = pattern.power(s, t)
    centre = len(t) // 2, len(s) // 2
    if not power[centre]:
        return {}, []
    level_db = decibels(power / power[centre])
    level_db[centre] = np.nan
    rows, columns = found = np.nonzero(level_db > -200)
    mean = pattern.mean_intensity
    figures: Figures = {
        "beam_theta_deg": float(theta[centre]),
        "beam_phi_deg": float(phi[centre]),
        "directivity_dbi": 10 * math.log10(power[centre] / mean) if mean and mean > 0 else None,
        "grating_lobe_db": float(level_db[found].max()) if len(rows) else None,
    }
    lobes = {"order_j": orders_j[columns], "order_k": orders_k[rows], "theta": theta[found], "phi": phi[found]}
    table = Table("grating_lobes", {**lobes, "level_db": level_db[found]}, ("order_j", "order_k"))
    return figures, [table] if len(rows) else []
