"""The panels that show a beam: its cuts, a map of the visible region, and its scalar results."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.core.result import Result
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db
from deckrun.plots.labels import tick_degrees
from deckrun.plots.palette import BLUE, GRID, LEVELS_MAP, OUT_OF_RANGE, QUIET_INK, VERMILION
from deckrun.plots.surface import pooled
from deckrun.programs.paas.beam.array_pattern import ArrayBeam, ArrayPattern, angles_deg
from deckrun.programs.paas.beam.beam_cuts import BeamCut, isotropic_field, principal_cut, scan_cut

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAP_CELLS = 400
_MOST_MAP_POINTS = 2400
_MOST_SCATTERED_POINTS = 400
_MAP_POINTS_IN_A_LOBE = 3
_OFF_AXIS = 0.1  # a cut that is nearer broadside ends within a few degrees of the horizon
_DEPTH_DB = 30  # how far a scale reaches under the peak sidelobe
_USUAL_SIDELOBE_DB = -13  # a higher one is a grating lobe, which must not push the true sidelobes off the scale
_RINGS_DEG = (30, 60)


class BeamView(NamedTuple):
    """A pattern and its beam, on the scale that every panel shares: dBi if it is known, or else dB from the peak."""

    pattern: ArrayPattern
    beam: ArrayBeam
    is_whole: bool
    """Whether the beam is that of the whole visible region, and not the window's."""

    @property
    def unit(self) -> str:
        return "Directivity (dBi)" if isotropic_field(self.pattern) else "Level (dB from the peak)"

    @property
    def sidelobe_db(self) -> float | None:
        return 20 * math.log10(self.beam.sidelobe / self.beam.peak) if self.beam.sidelobe else None

    @property
    def range_db(self) -> tuple[float, float]:
        """From well under the highest sidelobe to the peak."""
        top = float(self.levels(np.array(self.beam.peak))) if self.beam.peak else 0.0
        return scale_floor_db(top, self.sidelobe_db), top

    def levels(self, magnitude: Reals) -> Reals:
        return level_db(magnitude / (isotropic_field(self.pattern) or self.beam.peak or 1), -400)


def scale_floor_db(top_db: float, sidelobe_db: float | None) -> float:
    """Return the foot of a scale of levels: a round number, well under the peak sidelobe."""
    return 10 * math.floor((top_db + min(sidelobe_db or 0, _USUAL_SIDELOBE_DB)) / 10) - _DEPTH_DB


def draw_principal_cut(view: BeamView, axis: int, axes: Axes) -> None:
    """Draw the cut along J or K through the peak, across the visible region or else the window."""
    pattern, (along, across) = view.pattern, ("uv", "vu")[axis]
    window = pattern.deck.window
    first, last = (window.bins[axis][end] / (window.points * pattern.spacings[axis]) for end in (0, -1))
    cut = principal_cut(pattern, view.beam.point, axis, None if view.is_whole else (first, last))
    fixed = view.beam.point[1 - axis] / pattern.spacings[1 - axis]
    peak = "the beam" if view.is_whole else "the window's peak"
    title = f"Cut along {'JK'[axis]} through {peak}, at {across} = {_signed(fixed, '.3f')}"
    angle = f"Angle toward {'JK'[axis]}, arcsin {along} (degrees)"
    _draw_cut(view, cut, title, f"{along}, direction cosine along {'JK'[axis]}" if pattern.is_bare else angle, axes)
    if view.is_whole and abs(fixed) > _OFF_AXIS:
        horizon = math.sqrt(max(0, 1 - fixed**2))
        edge, end = (horizon, 1) if pattern.is_bare else (math.degrees(math.asin(horizon)), 90)
        axes.axvspan(-end, -edge, **OUT_OF_RANGE)
        axes.axvspan(edge, end, **OUT_OF_RANGE, label="beyond the horizon")
    _legend(axes)


def draw_scan_cut(view: BeamView, phi_deg: float, axes: Axes) -> None:
    """Draw the cut through broadside and the beam."""
    label = "sin θ" if view.pattern.is_bare else "θ from broadside (degrees)"
    _draw_cut(view, scan_cut(view.pattern, phi_deg), f"Cut in the plane of scan, φ = {phi_deg:.1f}°", label, axes)
    _legend(axes)


def _draw_cut(view: BeamView, cut: BeamCut, title: str, label: str, axes: Axes) -> None:
    (floor, top), is_bare = view.range_db, view.pattern.is_bare
    x = cut.sines if is_bare else cut.angles_deg
    axes.plot(x, np.maximum(view.levels(cut.magnitude), floor - 10), color=BLUE, linewidth=1.1)
    if view.sidelobe_db is not None:
        name = f"peak sidelobe, {_signed(view.sidelobe_db, '.1f')} dB"
        axes.axhline(top + view.sidelobe_db, color=VERMILION, linestyle="--", linewidth=1, label=name)
    axes.set(xlabel=label, ylabel=view.unit, xlim=(x[0], x[-1]), ylim=(floor, top + 3))
    axes.set_title(title, size="medium")
    axes.grid(color=GRID)
    if not is_bare:
        tick_degrees(axes)
        return
    axes.locator_params(axis="x", nbins=6)
    degrees = axes.secondary_xaxis("top")
    ticks = _round_angles_deg(x[0], x[-1])
    degrees.set_xticks(np.sin(np.radians(ticks)), [f"{_signed(tick, 'g')}°" for tick in ticks], size="small")
    degrees.set_xlabel("Angle at half-wave spacing", size="small", color=QUIET_INK)


def _round_angles_deg(first_sine: float, last_sine: float) -> Reals:
    from matplotlib.ticker import MaxNLocator

    first, last = np.degrees(np.arcsin(np.clip([first_sine, last_sine], -1, 1)))
    ticks = np.asarray(MaxNLocator(6, steps=[1, 2, 3, 5, 10]).tick_values(first, last))
    # Near the horizon the labels would run together.
    return ticks[(ticks >= first) & (ticks <= last) & ((np.abs(ticks) <= 60) | (last - first < 60))]


def _legend(axes: Axes) -> None:
    """The legend goes in the upper corner that is away from the beam."""
    if axes.get_legend_handles_labels()[0]:
        x, y = (np.asarray(values) for values in axes.lines[0].get_data())
        is_beam_left = x[np.argmax(np.nan_to_num(y, nan=-np.inf))] < (x[0] + x[-1]) / 2
        axes.legend(loc="upper right" if is_beam_left else "upper left", fontsize=7.5, handlelength=1.4)


def draw_visible_region(view: BeamView, axes: Axes) -> None:
    """Draw the level in every direction in front of the array, and mark the beam and the highest sidelobe."""
    from matplotlib.patches import Circle

    pattern, (floor, top) = view.pattern, view.range_db
    most = _MOST_SCATTERED_POINTS if pattern.scatter else _MOST_MAP_POINTS
    s, t = (
        np.linspace(-d, d, int(np.clip(2 * _MAP_POINTS_IN_A_LOBE * d / lobe, _MAP_CELLS, most)))
        for d, lobe in zip(pattern.spacings, pattern.beam_steps, strict=True)
    )
    magnitude = np.concatenate([np.abs(pattern.field(s, rows)) for rows in np.array_split(t, len(t) // _MAP_CELLS)])
    levels = view.levels(pooled(magnitude, 2 * _MAP_CELLS, 2 * _MAP_CELLS))
    image = axes.imshow(levels, LEVELS_MAP, origin="lower", extent=(-1, 1, -1, 1), vmin=floor, vmax=top)
    image.set_clip_path(axes.add_patch(Circle((0, 0), 1, fill=False, color=QUIET_INK)))
    axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.05, 1)), label=view.unit)
    for theta_deg in _RINGS_DEG:
        sine = math.sin(math.radians(theta_deg))
        axes.add_patch(Circle((0, 0), sine, fill=False, color="white", linewidth=0.6, linestyle=":"))
        axes.text(-0.5 * sine, -0.87 * sine, f"θ = {theta_deg}°", color="white", size=8, ha="center", va="bottom")
    if view.beam.peak:
        axes.plot(*view.beam.point / pattern.spacings, "k+", label="beam")
    if view.beam.sidelobe_point is not None:
        style = {"color": VERMILION, "markerfacecolor": "none", "markersize": 9, "markeredgewidth": 1.6}
        axes.plot(*view.beam.sidelobe_point / pattern.spacings, "o", label="peak sidelobe", **style)  # type: ignore[arg-type]
    if view.beam.peak:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, fontsize=8, frameon=False)
    ticks = np.linspace(-1, 1, 5)
    axes.set(xlim=(-1.04, 1.04), ylim=(-1.04, 1.04), xticks=ticks, yticks=ticks)
    axes.set(xlabel="u = sin θ cos φ, along J", ylabel="v = sin θ sin φ, along K")
    axes.set_title("The visible region", size="medium", pad=20)


def draw_scalar_results(view: BeamView, result: Result, axes: Axes) -> None:
    """Write the beam's scalar results as a small table."""
    figures, pattern = result.figures, view.pattern

    def shown(name: str, form: str, unit: str) -> str:
        return "none" if (value := figures.get(name)) is None else _signed(value, form) + unit

    def direction(point: Reals | None) -> str:
        if point is None or not view.beam.peak:
            return "none"
        u, v, w = pattern.direction(point)[:, None]
        theta, phi = angles_deg(u, v, w)
        in_cosines = f"u = {_signed(u[0], '.3f')}, v = {_signed(v[0], '.3f')}"
        return in_cosines if pattern.is_bare else f"θ = {theta[0]:.2f}°, φ = {round(phi[0], 1) % 360:.1f}°"

    rows = {
        "Beam": direction(view.beam.point),
        "Directivity": "" if pattern.is_bare else shown("directivity_dbi", ".2f", " dBi"),
        "Beamwidth along J": shown("beamwidth_j_deg", ".2f", "°"),
        "Beamwidth along K": shown("beamwidth_k_deg", ".2f", "°"),
        "Peak sidelobe": shown("peak_sidelobe_db", ".2f", " dB"),
        "Its direction": direction(view.beam.sidelobe_point),
        "Highest grating lobe": "" if pattern.is_bare else shown("grating_lobe_db", ".2f", " dB"),
        "Taper efficiency": shown("taper_efficiency", ".3f", ""),
        "Active elements": shown("active_elements", ",", ""),
    }
    for number, (name, value) in enumerate(row for row in rows.items() if row[1]):
        axes.text(0.05, 0.88 - 0.1 * number, name, color=QUIET_INK, size=11, in_layout=False)
        axes.text(0.48, 0.88 - 0.1 * number, value, size=11, in_layout=False)
    axes.set_axis_off()


def _signed(value: float, form: str) -> str:
    return format(value, f"z{form}" if isinstance(value, float) else form).replace("-", "−")
