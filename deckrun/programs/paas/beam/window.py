"""FFT2DX: the window of the far field, and the scalar results of its beam."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.core.result import Table
from deckrun.physics.array_types import Reals
from deckrun.programs.paas.beam.array_pattern import (
    FAINTEST,
    ArrayBeam,
    ArrayPattern,
    angle_between_deg,
    angles_deg,
    decibels,
    window_cycles,
)
from deckrun.programs.paas.beam.visible_region import find_beam
from deckrun.programs.paas.modules import Window

Figures = dict[str, float | int | None]

_BEAM_FIGURES = (
    *("peak_db", "peak_p", "peak_q", "peak_sidelobe_db"),
    *("beamwidth_j_bins", "beamwidth_k_bins", "beamwidth_j_deg", "beamwidth_k_deg"),
)
_ANGLE_FIGURES = ("beam_theta_deg", "beam_phi_deg", "directivity_dbi", "grating_lobe_db")
_NO_LOBE_DB = -200  # a repeat that falls in a null of the element's pattern is no lobe


def aperture_figures(currents: NDArray[np.complex128]) -> Figures:
    """Return the count N of active elements, and the taper efficiency (Σ|I|)² / (N Σ|I|²)."""
    magnitudes = np.abs(currents).ravel()
    count, greatest = int(np.count_nonzero(magnitudes)), magnitudes.max()
    efficiency = None
    if greatest > FAINTEST:
        efficiency = float(magnitudes.sum() ** 2 / (count * (magnitudes @ magnitudes)))
    return {"taper_efficiency": efficiency, "active_elements": count}


def bin_columns(window: Window) -> dict[str, NDArray[Any]]:
    """Return the columns p and q of a table of the window."""
    p, q = (np.arange(bins.start, bins.stop, dtype=np.int32) for bins in window.bins)
    return {"p": np.tile(p, len(q)), "q": np.repeat(q, len(p))}


class TransformedAperture(NamedTuple):
    beam: ArrayBeam
    figures: Figures
    tables: list[Table]


def transform_aperture(pattern: ArrayPattern, model: str) -> TransformedAperture:
    """Return the beam, its scalar results, the table `far_field`, and `grating_lobes` if there are any."""
    window = pattern.deck.window
    field = pattern.window(window)
    magnitude = np.abs(field)
    is_whole = pattern.deck.is_searched_whole(model)
    beam = find_beam(pattern) if is_whole else pattern.window_beam(magnitude, window)
    figures: Figures = {"peak": beam.peak, **dict.fromkeys(_BEAM_FIGURES + (() if pattern.is_bare else _ANGLE_FIGURES))}
    lobes: list[Table] = []
    if beam.peak > FAINTEST:
        figures |= {
            "peak_db": 20 * math.log10(beam.peak),
            "peak_p": round(beam.point[0] * window.points),
            "peak_q": round(beam.point[1] * window.points),
            "peak_sidelobe_db": 20 * math.log10(beam.sidelobe / beam.peak) if beam.sidelobe else None,
            **_beamwidths(pattern, beam.point if is_whole else pattern.summit(beam.point), window.points),
        }
        if not pattern.is_bare:
            in_angles, lobes = _beam_in_angles(pattern, beam.point)
            figures |= in_angles
    angles = {} if pattern.is_bare else _angle_columns(pattern, window, magnitude)
    del magnitude  # the columns can then take its memory
    columns = {**bin_columns(window), "re": field.ravel().real, "im": field.ravel().imag, **angles}
    return TransformedAperture(beam, figures, [Table("far_field", columns, ("p", "q")), *lobes])


def _beamwidths(pattern: ArrayPattern, beam: Reals, points: int) -> Figures:
    figures: Figures = {}
    for axis, letter in enumerate("jk"):
        if ends := pattern.half_power_points(beam, axis):
            figures[f"beamwidth_{letter}_bins"] = float(ends[1][axis] - ends[0][axis]) * points
            figures[f"beamwidth_{letter}_deg"] = angle_between_deg(*map(pattern.direction, ends))
    return figures


def _angle_columns(pattern: ArrayPattern, window: Window, magnitude: Reals) -> dict[str, Reals]:
    u, v, w = (cosine.ravel() for cosine in pattern.cosines(*window_cycles(window)))
    theta, phi = angles_deg(u, v, w)
    directivity = decibels(magnitude.ravel() ** 2 / (pattern.mean_intensity or math.nan))
    return {"u": u, "v": v, "theta": theta, "phi": phi, "directivity_dbi": directivity}


def _beam_in_angles(pattern: ArrayPattern, beam: Reals) -> tuple[Figures, list[Table]]:
    """Return the beam's direction and directivity, and the table of its visible repeats: the grating lobes."""
    s, t = pattern.repeats(beam)
    u, v, w = pattern.cosines(s, t)
    theta, phi = angles_deg(u, v, w)
    power = pattern.power(s, t)
    centre = len(t) // 2, len(s) // 2
    if not power[centre]:
        return {}, []
    level_db = decibels(power / power[centre])
    level_db[centre] = np.nan
    rows, columns = found = np.nonzero(level_db > _NO_LOBE_DB)
    mean = pattern.mean_intensity
    figures: Figures = {
        "beam_theta_deg": float(theta[centre]),
        "beam_phi_deg": float(phi[centre]),
        "directivity_dbi": 10 * math.log10(power[centre] / mean) if mean and mean > 0 else None,
        "grating_lobe_db": float(level_db[found].max()) if len(rows) else None,
    }
    lobes = {"order_j": columns - centre[1], "order_k": rows - centre[0], "theta": theta[found], "phi": phi[found]}
    table = Table("grating_lobes", {**lobes, "level_db": level_db[found]}, ("order_j", "order_k"))
    return figures, [table] if len(rows) else []
