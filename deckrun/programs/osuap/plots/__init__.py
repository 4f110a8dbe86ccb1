"""The pattern as a picture: two polar grids for one THETA, or maps of the sphere for several.

Both components, and every ray family, are drawn on one scale: in dBi where the result has a directivity, and else
against the peak of the whole pattern. Each sector's coverage is drawn below.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from deckrun.core.caveats import Caveat
from deckrun.physics.decibels import FLOOR_DB
from deckrun.plots import palette
from deckrun.plots.figures import literal, new_figure
from deckrun.plots.footnote import add_caveat
from deckrun.plots.labels import DEGREES, with_unit
from deckrun.plots.polar import PolarGrid, on_scale
from deckrun.programs.osuap.assumptions import assumptions
from deckrun.programs.osuap.deck import PLANES
from deckrun.programs.osuap.geometry import ENDLESS_CONE_DEG, pattern_frame, pattern_vectors
from deckrun.programs.osuap.legacy.faults import in_void
from deckrun.programs.osuap.model import COMPONENTS, families_in
from deckrun.programs.osuap.pattern import component
from deckrun.programs.osuap.plots import coverage_plot
from deckrun.programs.osuap.plots.sketch import INK, landmarks, viewpoint
from deckrun.programs.osuap.plots.views import SCALES, cut_grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from deckrun.core.result import Result
    from deckrun.physics.array_types import Flags, Reals
    from deckrun.programs.osuap.deck import AircraftDeck

_SCALE_NAMES = {"field": "field / peak", "power": "power / peak", "db": "dB from the peak"}
_TOTAL_COLOUR, _QUIET_INK = palette.BLUE, palette.QUIET_INK
_FAMILY_STYLES = {
    "direct": (palette.ORANGE, "--"),
    "creeping": (palette.GREEN, "-."),
    "reflected": (palette.PURPLE, "--"),
    "diffracted": (palette.BLACK, ":"),
}
_USUAL_SIZE_IN, _SMALLEST_IN, _LARGEST_IN = 4.0, 2.0, 20.0
_HEADING_IN, _NARROWEST_IN = 0.8, 8.0
_RIM_STEP_DB = 5
_NOISE = 1e-10


class _Rim(NamedTuple):
    """The top of the plot's scale."""

    field: float
    dbi: float | None
    """None unless the plot is in dBi."""


class _HeadedFigure(NamedTuple):
    """A figure with its heading, coverage and caveat drawn, and room for the pattern above `foot_in`."""

    figure: Figure
    foot_in: float
    height_in: float


def plot(result: Result) -> Figure:
    """Draw the pattern on the scale that IPLOT names, RADC inches across. RADC = 0 gives the usual 4."""
    deck = cast("AircraftDeck", result.deck)
    size_in = min(max(deck.plot_size_in or _USUAL_SIZE_IN, _SMALLEST_IN), _LARGEST_IN)
    return (_cuts if deck.theta_count == 1 else _maps)(result, deck, size_in)


def _cuts(result: Result, deck: AircraftDeck, size_in: float) -> Figure:
    margin_in, above_in, below_in = 1.0, _HEADING_IN + 0.95, 1.15
    width = max(2 * size_in + 4 * margin_in, _NARROWEST_IN)
    figure, foot_in, height = _sheet(
        result, deck, width, size_in + above_in + below_in, f"THETA = {deck.theta_first_deg:g}°"
    )
    edge = (width / 2 - size_in - margin_in) / width
    places = figure.add_gridspec(
        1,
        2,
        left=edge,
        right=1 - edge,
        bottom=(foot_in + below_in) / height,
        top=1 - above_in / height,
        wspace=2 / size_in,
    )
    pattern, rim = result["pattern"], _rim(result, deck)
    # A step that does not divide 360 leaves the curve open; the first row closes it.
    phi, closed = np.append(pattern["phi"], 360), np.append(np.arange(len(pattern)), 0)
    for column, (label, name) in enumerate(COMPONENTS.items()):
        grid = cut_grid(figure, places[column], deck)
        if grid.scale != "db":
            grid.label_rings(float(on_scale(rim.field, grid.scale)))
        elif rim.dbi is not None:
            grid.label_gains(rim.dbi)
        magnitude = np.abs(component(pattern, name))[closed] / rim.field
        grid.draw(phi, magnitude, shaded=True, color=_TOTAL_COLOUR, linewidth=1.6, label="total", zorder=3)
        for family in families_in(result):
            colour, dashes = _FAMILY_STYLES[family]
            share = np.abs(component(result["rays"], f"{family}_{name}"))[closed] / rim.field
            grid.draw(phi, np.where(share > 0, share, np.nan), color=colour, linestyle=dashes, label=family, zorder=4)
        _shade_cut(grid, result, deck)
        _caption(grid.axes, label, _largest(magnitude, rim), rise_pt=48)

    handles, labels = grid.axes.get_legend_handles_labels()
    if len(handles) > 1:
        figure.legend(handles, labels, loc="lower center", ncols=len(handles), frameon=False, fontsize="small",
                      bbox_to_anchor=(0.5, (foot_in + 0.24) / height))  # fmt: skip
    notes = [
        f"Radius: {_scale_name(deck, rim).removesuffix(' / peak')}",
        "angle: PHI",
        viewpoint(deck, pattern_frame(deck)[2]),
        "red: antenna",
    ]
    figure.text(
        0.5, (foot_in + 0.12) / height, "  ·  ".join(filter(None, notes)), ha="center", size="small", color=_QUIET_INK
    )
    return figure


def _out_of_range(result: Result, deck: AircraftDeck, theta: Any, phi: Any) -> tuple[Flags, str]:
    """Return which of the directions the model does not cover, and why. The angles broadcast together."""
    theta, phi = np.broadcast_arrays(theta, phi)
    directions = pattern_vectors(deck, theta.ravel(), phi.ravel())[0]
    if result.model == "legacy":
        return in_void(directions).reshape(phi.shape), "void: the 1977 model gives no field"
    is_near_axis = np.abs(directions[:, 2]) > np.cos(np.radians(ENDLESS_CONE_DEG))
    return is_near_axis.reshape(phi.shape) & deck.endless, "out of range: true only of an endless fuselage"


def _shade_cut(grid: PolarGrid, result: Result, deck: AircraftDeck) -> None:
    phi = np.linspace(0, 360, 1441)
    is_out, label = _out_of_range(result, deck, deck.theta_first_deg, phi)
    if is_out.any():
        style = {"zorder": 0, "label": label, **palette.OUT_OF_RANGE}
        grid.axes.fill_between(np.radians(phi), *grid.axes.get_ylim(), where=is_out, **style)


def _shade_map(axes: Any, result: Result, deck: AircraftDeck) -> str:
    """Hatch the directions that the model does not cover. Return the words for them, if there are any."""
    last, first = axes.get_ylim()
    theta, phi = np.linspace(first, last, 181), np.linspace(0, 360, 361)
    is_out, label = _out_of_range(result, deck, theta[:, None], phi)
    if not is_out.any():
        return ""
    hatching = axes.contourf(phi, theta, is_out, [0.5, 1.5], colors="none", hatches=[palette.OUT_OF_RANGE["hatch"]])
    hatching.set(edgecolor="white", linewidth=0)
    return f"hatched, {label}"


def _maps(result: Result, deck: AircraftDeck, size_in: float) -> Figure:
    theta, phi = result["pattern"]["theta"], result["pattern"]["phi"]
    layers = [("", "pattern", ""), *((f", {name} rays", "rays", f"{name}_") for name in families_in(result))]
    width, body_in = max(2.6 * size_in + 2.2, _NARROWEST_IN), len(layers) * (0.68 * size_in + 1.1) + _HEADING_IN
    figure, foot_in, height = _sheet(result, deck, width, body_in, f"THETA {theta[0]:g}° to {theta[-1]:g}°")
    figure.set_layout_engine("constrained", rect=(0.005, foot_in / height, 0.98, (body_in - _HEADING_IN) / height))
    panels = figure.subplots(len(layers), 2, squeeze=False)
    half_phi, half_theta = deck.phi_step_deg / 2, deck.theta_step_deg / 2
    extent = (-half_phi, phi[-1] + half_phi, theta[-1] + half_theta, theta[0] - half_theta)
    scale, rim = SCALES[deck.plot_scale], _rim(result, deck)
    floor, top = on_scale([0, 1], scale) + (rim.dbi or 0)
    for row, (suffix, table, prefix) in zip(panels, layers, strict=True):
        for axes, (label, name) in zip(row, COMPONENTS.items(), strict=True):
            magnitude = np.abs(component(result[table], prefix + name)).reshape(-1, deck.phi_count) / rim.field
            image = axes.imshow(
                on_scale(magnitude, scale) + (rim.dbi or 0), palette.LEVELS_MAP, aspect="auto", extent=extent,
                vmin=floor, vmax=top, interpolation="nearest" if deck.phi_count <= 721 else "antialiased",
            )  # fmt: skip
            axes.set(xlim=(0, 360), ylim=(min(extent[2], 180), max(extent[3], 0)), xticks=range(0, 361, 45))
            axes.set(xlabel=with_unit("PHI", DEGREES), ylabel=with_unit("THETA", DEGREES))
            axes.locator_params(axis="y", steps=[1, 1.5, 3, 6, 10], nbins=7)
            _caption(axes, label + suffix, _largest(magnitude, rim), rise_pt=12)
            if hatched := _shade_map(axes, result, deck):
                axes.set_xlabel(f"{with_unit('PHI', DEGREES)}; {hatched}")
            _mark_landmarks(axes, deck)
    figure.colorbar(image, ax=panels, label=_scale_name(deck, rim), aspect=22 * len(layers), pad=0.02)
    return figure


def _mark_landmarks(axes: Any, deck: AircraftDeck) -> None:
    last, first = axes.get_ylim()
    for name, direction in landmarks(deck).items():
        x, y, z = np.round(pattern_frame(deck) @ direction, 9) + 0.0
        theta = np.degrees(np.arccos(np.clip(z, -1, 1)))
        # A pole is the whole of the map's edge; its name goes at the middle.
        phi = np.degrees(np.arctan2(y, x)) % 360 if x or y else 180
        if first <= theta <= last:
            across, down = phi / 360, (theta - first) / (last - first)
            axes.text(
                np.clip(across, 0.012, 0.988),
                1 - np.clip(down, 0.02, 0.98),
                name,
                transform=axes.transAxes,
                ha="left" if across < 0.05 else "right" if across > 0.95 else "center",
                va="top" if down < 0.05 else "bottom" if down > 0.95 else "center",
                bbox={"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.85},
                size="x-small",
                weight="bold",
                color=INK,
            )


def _sheet(result: Result, deck: AircraftDeck, width_in: float, body_in: float, span: str) -> _HeadedFigure:
    """Return a figure with the title and a line that says what was computed. Its layout is fixed, to keep RADC."""
    coverage_in = coverage_plot.height_in(result)
    figure = new_figure(width_in, body_in + coverage_in)
    figure.set_layout_engine("none")
    caveat_in = add_caveat(figure, Caveat.of(result, assumptions))
    height_in = body_in + coverage_in + caveat_in
    coverage_plot.draw(figure, result, caveat_in)

    title = literal(deck.title or deck.origin.name)
    points = min(15, max(6, 85 * width_in / max(len(title), 1)))
    figure.suptitle(title, y=1 - 0.15 / height_in, size=points, weight="bold", color=INK).set_in_layout(False)
    axis = f"THC = {deck.thc_deg:g}°, PHC = {deck.phc_deg:g}°"
    named = (
        name for name, plane in PLANES.items() if (plane["thc_deg"], plane["phc_deg"]) == (deck.thc_deg, deck.phc_deg)
    )
    facts = [
        next((f"{name} plane" for name in named), axis) if deck.theta_count == 1 else axis,
        span,
        f"{deck.frequency_ghz:g} GHz",
        f"{result.model} model",
        f"peak field {result.figures['peak']:.4g}",
    ]
    if (directivity := result.figures.get("directivity_dbi")) is not None:
        facts[-1] += f" ({directivity:.1f} dBi)"
    if (greatest := result.figures.get("max_directivity_dbi")) is not None:
        facts.append(f"{greatest:.1f} dBi on the sphere")
    figure.text(0.5, 1 - 0.6 / height_in, "  ·  ".join(facts), ha="center", color=_QUIET_INK, size=min(10, width_in))
    return _HeadedFigure(figure, caveat_in + coverage_in, height_in)


def _caption(axes: Any, name: str, remark: str, rise_pt: float) -> None:
    """Put `name` and `remark` on one line above `axes`."""
    common = {"xycoords": "axes fraction", "textcoords": "offset points", "annotation_clip": False}
    axes.annotate(name, (0.5, 1), (-4, rise_pt), ha="right", size="large", weight="bold", color=_TOTAL_COLOUR, **common)
    axes.annotate(remark, (0.5, 1), (4, rise_pt), ha="left", size="small", color=_QUIET_INK, **common)


def _rim(result: Result, deck: AircraftDeck) -> _Rim:
    """Return the pattern's peak, or for a scale of dBi the round number above it."""
    peak, peak_dbi = result.figures["peak"] or 1.0, result.figures.get("directivity_dbi")
    if peak_dbi is None or SCALES[deck.plot_scale] != "db":
        return _Rim(peak, None)
    rim_dbi = _RIM_STEP_DB * math.ceil(peak_dbi / _RIM_STEP_DB)
    return _Rim(peak * 10 ** ((rim_dbi - peak_dbi) / 20), rim_dbi)


def _scale_name(deck: AircraftDeck, rim: _Rim) -> str:
    return _SCALE_NAMES[SCALES[deck.plot_scale]] if rim.dbi is None else with_unit("gain", "dbi")


def _largest(magnitude: Reals, rim: _Rim) -> str:
    if magnitude.max() < _NOISE:
        return "no field"
    level = 20 * np.log10(magnitude.max())
    words = f"peak {round(level + (rim.dbi or 0), 1) + 0.0:.1f} {'dB' if rim.dbi is None else 'dBi'}"
    return f"{words}{', off the scale' if level < FLOOR_DB else ''}".replace("-", "−")
