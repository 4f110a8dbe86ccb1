"""The pattern as a picture: two polar grids for one THETA, or maps of the sphere for several.

Both components, and every ray family, are drawn against one reference: the peak of the whole pattern.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

import numpy as np

from deckrun.physics.levels import FLOOR_DB
from deckrun.plots.figures import literal, new_figure
from deckrun.plots.polar import PolarGrid, on_scale
from deckrun.programs.osuap.geometry import pattern_frame, pattern_vectors
from deckrun.programs.osuap.legacy.faults import in_void
from deckrun.programs.osuap.model import COMPONENTS, component, families_in
from deckrun.programs.osuap.sketch import INK, LANDMARKS, viewpoint
from deckrun.programs.osuap.views import SCALES, cut_grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

    from deckrun.programs.osuap.deck import AircraftDeck
    from deckrun.result import Result

_SCALE_NAMES = {"field": "field / peak", "power": "power / peak", "db": "dB from the peak"}
_PLANES = {(0, 0): "roll plane", (90, 90): "elevation plane", (90, 0): "azimuth plane"}
_TOTAL_COLOUR, _VOID_COLOUR, _QUIET_INK = "#0b4f9e", "#f3e6d3", "#5c6773"
_FAMILY_STYLES = {
    "direct": ("#e69f00", "--"),
    "creeping": ("#009e73", "-."),
    "reflected": ("#cc4c9b", "--"),
    "diffracted": ("#56b4e9", "-"),
}
_USUAL_SIZE_IN, _SMALLEST_IN, _LARGEST_IN = 4.0, 2.0, 20.0
_HEADING_IN, _NARROWEST_IN = 0.8, 8.0
_NOISE = 1e-10


def plot(result: Result) -> Figure:
    """Draw the pattern on the scale that IPLOT names, RADC inches across. RADC = 0 gives the usual 4."""
    deck = cast("AircraftDeck", result.deck)
    size_in = min(max(deck.plot_size_in or _USUAL_SIZE_IN, _SMALLEST_IN), _LARGEST_IN)
    return (_cuts if deck.theta_count == 1 else _maps)(result, deck, size_in)


def _cuts(result: Result, deck: AircraftDeck, size_in: float) -> Figure:
    margin_in, above_in, below_in = 1.0, _HEADING_IN + 0.95, 1.15
    width, height = max(2 * size_in + 4 * margin_in, _NARROWEST_IN), size_in + above_in + below_in
    figure = _sheet(result, deck, width, height, f"THETA = {deck.theta_first_deg:g}°")
    edge = (width / 2 - size_in - margin_in) / width
    places = figure.add_gridspec(
        1, 2, left=edge, right=1 - edge, bottom=below_in / height, top=1 - above_in / height, wspace=2 / size_in
    )
    pattern, reference = result["pattern"], _reference(result)
    # A step that does not divide 360 leaves the curve open; the first row closes it.
    phi, closed = np.append(pattern["phi"], 360), np.append(np.arange(len(pattern)), 0)
    for column, (label, name) in enumerate(COMPONENTS.items()):
        grid = cut_grid(figure, places[column], deck)
        if grid.scale != "db":
            grid.label_rings(float(on_scale(reference, grid.scale)))
        magnitude = np.abs(component(pattern, name))[closed] / reference
        grid.draw(phi, magnitude, shaded=True, color=_TOTAL_COLOUR, linewidth=1.6, label="total", zorder=3)
        for family in families_in(result):
            colour, dashes = _FAMILY_STYLES[family]
            share = np.abs(component(result["rays"], f"{family}_{name}"))[closed] / reference
            grid.draw(phi, np.where(share > 0, share, np.nan), color=colour, linestyle=dashes, label=family, zorder=4)
        if result.model == "legacy":
            _shade_voids(grid, deck)
        _caption(grid.axes, label, _largest(magnitude), rise_pt=48)

    handles, labels = grid.axes.get_legend_handles_labels()
    if len(handles) > 1:
        figure.legend(handles, labels, loc="lower center", ncols=len(handles), frameon=False, fontsize="small",
                      bbox_to_anchor=(0.5, 0.24 / height))  # fmt: skip
    notes = [
        f"Radius: {_SCALE_NAMES[grid.scale].removesuffix(' / peak')}",
        "angle: PHI",
        viewpoint(pattern_frame(deck)[2]),
        "red: antenna",
    ]
    figure.text(0.5, 0.12 / height, "  ·  ".join(filter(None, notes)), ha="center", size="small", color=_QUIET_INK)
    return figure


def _shade_voids(grid: PolarGrid, deck: AircraftDeck) -> None:
    phi = np.linspace(0, 360, 1441)
    is_void = in_void(pattern_vectors(deck, np.full(len(phi), deck.theta_first_deg), phi)[0])
    if is_void.any():
        style = {"color": _VOID_COLOUR, "linewidth": 0, "zorder": 0, "label": "void: the 1977 model gives no field"}
        grid.axes.fill_between(np.radians(phi), *grid.axes.get_ylim(), where=is_void, **style)


def _maps(result: Result, deck: AircraftDeck, size_in: float) -> Figure:
    theta, phi = result["pattern"]["theta"], result["pattern"]["phi"]
    layers = [("", "pattern", ""), *((f", {name} rays", "rays", f"{name}_") for name in families_in(result))]
    width, height = max(2.6 * size_in + 2.2, _NARROWEST_IN), len(layers) * (0.68 * size_in + 1.1) + _HEADING_IN
    figure = _sheet(result, deck, width, height, f"THETA {theta[0]:g}° to {theta[-1]:g}°")
    figure.set_layout_engine("constrained", rect=(0.005, 0.01, 0.98, 0.99 - _HEADING_IN / height))
    panels = figure.subplots(len(layers), 2, squeeze=False)
    half_phi, half_theta = deck.phi_step_deg / 2, deck.theta_step_deg / 2
    extent = (-half_phi, phi[-1] + half_phi, theta[-1] + half_theta, theta[0] - half_theta)
    scale, reference = SCALES[deck.plot_scale], _reference(result)
    floor, top = on_scale([0, 1], scale)
    for row, (suffix, table, prefix) in zip(panels, layers, strict=True):
        for axes, (label, name) in zip(row, COMPONENTS.items(), strict=True):
            magnitude = np.abs(component(result[table], prefix + name)).reshape(-1, deck.phi_count) / reference
            image = axes.imshow(
                on_scale(magnitude, scale), "magma", aspect="auto", extent=extent, vmin=floor, vmax=top,
                interpolation="nearest" if deck.phi_count <= 721 else "antialiased",
            )  # fmt: skip
            axes.set(xlim=(0, 360), ylim=(min(extent[2], 180), max(extent[3], 0)), xticks=range(0, 361, 45))
            axes.set(xlabel="PHI, degrees", ylabel="THETA, degrees")
            axes.locator_params(axis="y", steps=[1, 1.5, 3, 6, 10], nbins=7)
            _caption(axes, label + suffix, _largest(magnitude), rise_pt=12)
            _mark_landmarks(axes, deck)
    figure.colorbar(image, ax=panels, label=_SCALE_NAMES[scale], aspect=22 * len(layers), pad=0.02)
    return figure


def _mark_landmarks(axes: Any, deck: AircraftDeck) -> None:
    last, first = axes.get_ylim()
    for name, direction in LANDMARKS.items():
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


def _sheet(result: Result, deck: AircraftDeck, width_in: float, height_in: float, span: str) -> Figure:
    """Return a figure with the title and a line that says what was computed. Its layout is fixed, to keep RADC."""
    figure = new_figure(width_in, height_in)
    figure.set_layout_engine("none")
    title = literal(deck.title or deck.origin.name)
    points = min(15, max(6, 85 * width_in / max(len(title), 1)))
    figure.suptitle(title, y=1 - 0.15 / height_in, size=points, weight="bold", color=INK).set_in_layout(False)
    axis = f"THC = {deck.thc_deg:g}°, PHC = {deck.phc_deg:g}°"
    plane = _PLANES.get((deck.thc_deg, deck.phc_deg), axis) if deck.theta_count == 1 else axis  # type: ignore[arg-type]
    facts = [
        plane,
        span,
        f"{deck.frequency_ghz:g} GHz",
        f"{result.model} model",
        f"peak field {result.figures['peak']:.4g}",
    ]
    if (directivity := result.figures.get("directivity_dbi")) is not None:
        facts[-1] += f" ({directivity:.1f} dBi)"
    figure.text(0.5, 1 - 0.6 / height_in, "  ·  ".join(facts), ha="center", color=_QUIET_INK)
    return figure


def _caption(axes: Any, name: str, remark: str, rise_pt: float) -> None:
    """Put `name` and `remark` on one line above `axes`."""
    common = {"xycoords": "axes fraction", "textcoords": "offset points", "annotation_clip": False}
    axes.annotate(name, (0.5, 1), (-4, rise_pt), ha="right", size="large", weight="bold", color=_TOTAL_COLOUR, **common)
    axes.annotate(remark, (0.5, 1), (4, rise_pt), ha="left", size="small", color=_QUIET_INK, **common)


def _reference(result: Result) -> float:
    return result.figures["peak"] or 1.0


def _largest(magnitude: NDArray[np.float64]) -> str:
    if magnitude.max() < _NOISE:
        return "no field"
    level = round(20 * np.log10(magnitude.max()), 1) + 0.0
    return f"peak {level:.1f} dB{', off the scale' if level < FLOOR_DB else ''}".replace("-", "−")
