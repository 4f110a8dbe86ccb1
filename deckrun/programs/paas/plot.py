"""Plots of a PAAS job: a row of panels for each thing that it shows."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

import numpy as np

from deckrun.physics.arrays import Reals
from deckrun.physics.levels import level_db
from deckrun.plots.figures import new_figure
from deckrun.plots.surface import draw_traces, pooled
from deckrun.programs.paas.deck import DISPLAYS, ArrayDeck
from deckrun.programs.paas.grids import Grid, grid_of
from deckrun.programs.paas.modules import Fft2dx, H3dpl, Tbls
from deckrun.programs.paas.plot_charts import draw_density, draw_exceedance, draw_trials, draw_weights
from deckrun.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panel = Callable[["Axes"], None]

_MAP_CELLS = 600
_USUAL_TRACES = 64


def plot(result: Result) -> Figure:
    """Draw each surface beside its dB map, the far field's principal cuts, and any histogram or statistics."""
    deck = cast("ArrayDeck", result.deck)
    if isinstance(deck.modules[0], Tbls):
        return draw_weights(result, deck.modules[0])
    rows = list(_rows(result, deck))
    figure = new_figure(11, 4.2 * len(rows) + 0.3, result.title)
    for band, row in zip(figure.subfigures(len(rows), squeeze=False).flat, rows, strict=True):
        for column, panel in enumerate(row, 1):
            panel(band.add_subplot(1, len(row), column))
    return figure


def _rows(result: Result, deck: ArrayDeck) -> Iterator[Sequence[Panel]]:
    views: dict[str, list[H3dpl]] = {}
    for index, module in enumerate(deck.modules):
        if isinstance(module, DISPLAYS):
            views.setdefault(deck.table_shown_at(index), []).extend([module] if isinstance(module, H3dpl) else [])
    views.setdefault(result.tables[0].name, [])
    floor_db = _floor_db(result)
    for name, settings in views.items():
        grid, is_far = grid_of(result[name]), name == "far_field"
        stage = name.partition("_")[2]
        title = "Far field" if is_far else f"Aperture after module {stage}" if stage else "Aperture"
        first, *others = (
            partial(_draw_surface, grid, view, title, 1.5 if is_far else 3.0) for view in settings or [H3dpl()]
        )
        yield [first, partial(_draw_map, grid, deck, floor_db if is_far else -40)]
        yield from (others[start : start + 2] for start in range(0, len(others), 2))
        if is_far:
            yield [partial(_draw_cut, result, grid, axis, floor_db) for axis in (0, 1)]
    if "density" in result:
        yield [partial(draw_density, result["density"])]
    if "trials" in result:
        yield [partial(draw_trials, result, "peak_sidelobe_db"), partial(draw_exceedance, result["exceedance"])]
        yield [partial(draw_trials, result, quantity) for quantity in ("gain_loss_db", "pointing_error_deg")]


def _floor_db(result: Result) -> float:
    return 10 * math.floor((result.figures.get("peak_sidelobe_db") or -10) / 10) - 30


def _levels_db(magnitude: Reals, peak: float, floor_db: float) -> Reals:
    return level_db(magnitude / (peak or 1), floor_db - 20)


def _draw_surface(grid: Grid, view: H3dpl, title: str, headroom: float, axes: Axes) -> None:
    """With no TH, the scale has the report's usual `headroom` above the peak."""
    shown = np.minimum(pooled(grid.magnitude, _USUAL_TRACES, _MAP_CELLS), view.clip or math.inf)
    top = view.top if view.top is not None else max(headroom * shown.max(), view.bottom)
    span = max(top - view.bottom, 1e-100)
    heights = view.scale_height * np.clip(shown - view.bottom, 0, span) / span
    origin, depth = complex(view.left, view.baseline), (_USUAL_TRACES - 1) * complex(view.shift_x, view.shift_y)
    draw_traces(axes, heights, origin, view.trace_width, depth)
    labels = (
        (origin + view.trace_width / 2, (0, -14), "center", grid.names[0], grid.columns),
        (origin + view.trace_width + depth / 4, (12, -8), "left", grid.names[1], grid.rows),
    )
    for point, offset, align, name, values in labels:
        text = f"{name}: {values[0]} to {values[-1]}"
        axes.annotate(text, (point.real, point.imag), offset, textcoords="offset points", ha=align, fontsize=9)
    clipped = f", clipped at {view.clip:g}" if view.clip else ""
    axes.set_title(f"{title}: magnitude, peak {grid.magnitude.max():.5g}{clipped}")


def _scales(deck: ArrayDeck) -> tuple[float, float]:
    """Return the direction cosine of one bin along J and along K."""
    points, spacings = deck.every(Fft2dx)[0].points, deck.spacings
    return 1 / (points * spacings[0]), 1 / (points * spacings[1])


def _draw_map(grid: Grid, deck: ArrayDeck, floor_db: float, axes: Axes) -> None:
    is_far = grid.names[0] == "p"
    scales, labels = (1.0, 1.0), [f"{name} ({'bins' if is_far else 'elements'})" for name in grid.names]
    if is_far and deck.element:
        scales, labels = _scales(deck), ["u, direction cosine along J", "v, direction cosine along K"]
    (left, right), (bottom, top) = (
        ((values[0] - 0.5) * scale, (values[-1] + 0.5) * scale)
        for values, scale in zip((grid.columns, grid.rows), scales, strict=True)
    )
    cells = pooled(grid.magnitude, _MAP_CELLS, _MAP_CELLS)
    levels = np.ma.masked_where(cells == 0, _levels_db(cells, cells.max(), floor_db))
    image = axes.imshow(levels, origin="lower", extent=(left, right, bottom, top), vmin=floor_db, vmax=0)
    axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.05, 1)), label="dB from the peak")
    axes.set(
        xlabel=labels[0], ylabel=labels[1], aspect="equal" if 0.2 < (right - left) / (top - bottom) < 5 else "auto"
    )


def _draw_cut(result: Result, grid: Grid, axis: int, floor_db: float, axes: Axes) -> None:
    deck = cast("ArrayDeck", result.deck)
    along, across = (grid.columns, grid.rows)[axis], (grid.rows, grid.columns)[axis]
    other = grid.names[1 - axis]
    fixed = result.figures[f"peak_{other}"]
    index = 0 if fixed is None else int(fixed - across[0])
    x, label = along.astype(float), f"{grid.names[axis]} (bins)"
    if deck.element:
        sines = along * _scales(deck)[axis]
        x = np.degrees(np.arcsin(np.where(np.abs(sines) <= 1, sines, np.nan)))
        label = f"arcsin {'uv'[axis]} (degrees)"
    axes.plot(x, _levels_db(np.moveaxis(grid.magnitude, axis, 0)[index], grid.magnitude.max(), floor_db))
    if (sidelobe_db := result.figures["peak_sidelobe_db"]) is not None:
        axes.axhline(sidelobe_db, color="C3", linestyle=":", label=f"peak sidelobe, {sidelobe_db:.1f} dB")
        axes.legend(loc="lower center", fontsize=8)
    title = f"Cut along {'JK'[axis]} through the peak, at {other} = {across[index]}"
    axes.set(title=title, xlabel=label, ylabel="dB from the peak", ylim=(floor_db, 2))
    axes.margins(x=0)
    axes.grid(alpha=0.3)
