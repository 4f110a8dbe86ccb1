"""Plots of a PAAS job: a row of panels for each thing that it shows."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from deckrun.core.caveats import Caveat
from deckrun.core.result import Result
from deckrun.physics.decibels import level_db
from deckrun.plots.figures import new_figure
from deckrun.plots.footnote import add_caveat
from deckrun.plots.palette import LEVELS_MAP
from deckrun.plots.surface import draw_traces, pooled
from deckrun.programs.paas.assumptions import assumptions
from deckrun.programs.paas.beam.array_pattern import job_pattern
from deckrun.programs.paas.beam.beam_cuts import scan_plane_deg
from deckrun.programs.paas.beam.beam_warnings import WINDOW_CODES
from deckrun.programs.paas.beam.visible_region import find_beam
from deckrun.programs.paas.deck import DISPLAYS, ArrayDeck, Module
from deckrun.programs.paas.grids import LevelGrid, Scale, extent_of, grid_of
from deckrun.programs.paas.modules import Fft2dx, H3dpl, Rti4, Tbls
from deckrun.programs.paas.plots.beam_panels import (
    BeamView,
    draw_principal_cut,
    draw_scalar_results,
    draw_scan_cut,
    draw_visible_region,
    scale_floor_db,
)
from deckrun.programs.paas.plots.charts import draw_density, draw_exceedance, draw_trials, draw_weights
from deckrun.programs.paas.plots.letter_matrix import MAX_LETTERS_ACROSS, draw_letters

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panel = Callable[["Axes"], None]

_MAP_CELLS = 600
_USUAL_TRACES = 64
_WIDTH_IN = 11
_ROW_HEIGHT_IN = 4.2
_MAP_HEIGHT_IN = 4.7
_SCAN_HEIGHT_IN = 3.4
_LETTERS_HEIGHT_IN = 9.5  # 64 rows of letters are then of about 10 points
_APERTURE_SCALES = Scale("j", "Element along J", 1), Scale("k", "Element along K", 1)
_APERTURE_FLOOR_DB = -40
# The top of the scale over the peak, as Appendix 1 states it for a plot without TH.
_FAR_FIELD_HEADROOM = 1.5
_APERTURE_HEADROOM = 3.0


class _PanelRow(NamedTuple):
    panels: Sequence[Panel]
    height_in: float = _ROW_HEIGHT_IN


def plot(result: Result) -> Figure:
    """Draw each letter plot, each surface beside its dB map, the beam, and any histogram or statistics."""
    deck = cast("ArrayDeck", result.deck)
    figure = draw_weights(result, deck.modules[0]) if isinstance(deck.modules[0], Tbls) else _sheet(result, deck)
    warnings = [warning for warning in result.warnings if _shows_window(deck) or warning.code not in WINDOW_CODES]
    add_caveat(figure, Caveat(result.model, assumptions(deck, result.model), warnings))
    return figure


def _shows_window(deck: ArrayDeck) -> bool:
    """Say whether to draw the window. With real angles another map shows the far field, so only on request."""
    return deck.element is None or "far_field" in deck.shown_tables


def _sheet(result: Result, deck: ArrayDeck) -> Figure:
    rows = list(_rows(result, deck))
    heights_in = [row.height_in for row in rows]
    figure = new_figure(_WIDTH_IN, sum(heights_in) + 0.3, result.title)
    for band, row in zip(figure.subfigures(len(rows), squeeze=False, height_ratios=heights_in).flat, rows, strict=True):
        band.set_facecolor("none")
        for column, panel in enumerate(row.panels, 1):
            panel(band.add_subplot(1, len(row.panels), column))
    return figure


def _rows(result: Result, deck: ArrayDeck) -> Iterator[_PanelRow]:
    displays: dict[str, list[Module]] = {}
    for index, module in enumerate(deck.modules):
        if isinstance(module, DISPLAYS):
            displays.setdefault(deck.table_shown_at(index), []).append(module)
    if "far_field" not in result or _shows_window(deck):
        displays.setdefault(result.tables[0].name, [])
    for name, modules in displays.items():
        yield from _table_rows(result, deck, name, modules)
    if "far_field" in result:
        yield from _beam_rows(result, deck)
    if "density" in result:
        yield _PanelRow([partial(draw_density, result["density"])])
    if "trials" in result:
        yield _PanelRow(
            [partial(draw_trials, result, "peak_sidelobe_db"), partial(draw_exceedance, result["exceedance"])]
        )
        yield _PanelRow([partial(draw_trials, result, quantity) for quantity in ("gain_loss_db", "pointing_error_deg")])


def _table_rows(result: Result, deck: ArrayDeck, name: str, displays: list[Module]) -> Iterator[_PanelRow]:
    """Yield the views of one far field or aperture. Where RTI4 alone shows it, letters replace the surface and map."""
    grid, is_far = grid_of(result[name]), name == "far_field"
    stage = name.partition("_")[2]
    title = "Far field in the window" if is_far else f"Aperture after module {stage}" if stage else "Aperture"
    scales = _direction_cosines(deck) if is_far else _APERTURE_SCALES
    floor_db = scale_floor_db(0, result.figures.get("peak_sidelobe_db")) if is_far else _APERTURE_FLOOR_DB
    is_legible = max(grid.magnitude.shape) <= MAX_LETTERS_ACROSS
    lettered = [module for module in displays if isinstance(module, Rti4) and is_legible]
    if lettered:
        yield _PanelRow([partial(draw_letters, grid, scales, lettered[0], title)], _LETTERS_HEIGHT_IN)
    if not lettered or len(lettered) < len(displays):
        views = [module for module in displays if isinstance(module, H3dpl)] or [H3dpl()]
        headroom = _FAR_FIELD_HEADROOM if is_far else _APERTURE_HEADROOM
        first, *others = (partial(_draw_surface, grid, scales, view, title, headroom) for view in views)
        yield _PanelRow([first, partial(_draw_map, grid, scales, floor_db)])
        yield from (_PanelRow(others[start : start + 2]) for start in range(0, len(others), 2))


def _beam_rows(result: Result, deck: ArrayDeck) -> Iterator[_PanelRow]:
    """Yield the map of the visible region if the beam was sought in all of it, and then the cuts through the peak."""
    pattern, is_whole = job_pattern(deck, result.model), deck.is_searched_whole(result.model)
    beam = find_beam(pattern) if is_whole else pattern.window_beam(grid_of(result["far_field"]).magnitude, deck.window)
    view = BeamView(pattern, beam, is_whole)
    cuts: list[Panel] = [partial(draw_principal_cut, view, axis) for axis in (0, 1)]
    if is_whole:
        yield _PanelRow(
            [partial(draw_visible_region, view), partial(draw_scalar_results, view, result)], _MAP_HEIGHT_IN
        )
        if (phi_deg := scan_plane_deg(pattern, beam.point)) % 90:
            yield _PanelRow([partial(draw_scan_cut, view, phi_deg)], _SCAN_HEIGHT_IN)
    yield _PanelRow(cuts)


def _direction_cosines(deck: ArrayDeck) -> tuple[Scale, Scale]:
    """Return the axes of a far field, which section 3.2 gives as direction cosines."""
    points, (spacing_j, spacing_k) = deck.every(Fft2dx)[0].points, deck.spacings
    return (
        Scale("u", f"u, direction cosine along J (spacing {spacing_j:g} λ)", 1 / (points * spacing_j)),
        Scale("v", f"v, direction cosine along K (spacing {spacing_k:g} λ)", 1 / (points * spacing_k)),
    )


def _draw_surface(
    grid: LevelGrid, scales: tuple[Scale, Scale], view: H3dpl, title: str, headroom: float, axes: Axes
) -> None:
    """With no TH, the scale has the report's usual `headroom` above the peak."""
    shown = np.minimum(pooled(grid.magnitude, _USUAL_TRACES, _MAP_CELLS), view.clip or math.inf)
    top = view.top if view.top is not None else max(headroom * shown.max(), view.bottom)
    span = max(top - view.bottom, 1e-100)
    heights = view.scale_height * np.clip(shown - view.bottom, 0, span) / span
    origin, depth = complex(view.left, view.baseline), (_USUAL_TRACES - 1) * complex(view.shift_x, view.shift_y)
    draw_traces(axes, heights, origin, view.trace_width, depth)
    labels = (
        (origin + view.trace_width / 2, (0, -14), "center", scales[0], grid.columns),
        (origin + view.trace_width + depth / 4, (12, -8), "left", scales[1], grid.rows),
    )
    for point, offset, align, scale, values in labels:
        text = f"{scale.symbol}: {values[0] * scale.step:.4g} to {values[-1] * scale.step:.4g}"
        axes.annotate(text, (point.real, point.imag), offset, textcoords="offset points", ha=align, fontsize=9)
    clipped = f", clipped at {view.clip:g}" if view.clip else ""
    axes.set_title(f"{title}: magnitude, peak {grid.magnitude.max():.5g}{clipped}", size="medium")


def _draw_map(grid: LevelGrid, scales: tuple[Scale, Scale], floor_db: float, axes: Axes) -> None:
    left, right, bottom, top = extent_of(grid, scales)
    cells = pooled(grid.magnitude, _MAP_CELLS, _MAP_CELLS)
    levels = np.ma.masked_where(cells == 0, level_db(cells / (cells.max() or 1), floor_db))
    image = axes.imshow(levels, LEVELS_MAP, origin="lower", extent=(left, right, bottom, top), vmin=floor_db, vmax=0)
    axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.05, 1)), label="Level (dB from the greatest shown)")
    aspect = "equal" if 0.2 < (right - left) / (top - bottom) < 5 else "auto"
    axes.set(xlabel=scales[0].label, ylabel=scales[1].label, aspect=aspect)
    axes.locator_params(nbins=5, integer=scales is _APERTURE_SCALES)
