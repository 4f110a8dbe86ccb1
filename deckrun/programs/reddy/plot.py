"""The paper's figures, for any deck's values."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from deckrun.core.caveats import Caveat
from deckrun.core.result import Result
from deckrun.physics.decibels import level_db
from deckrun.plots.figures import new_figure
from deckrun.plots.footnote import add_caveat
from deckrun.plots.palette import BLACK, BLUE, GREEN, GRID, VERMILION
from deckrun.plots.polar import PolarGrid
from deckrun.programs.reddy.assumptions import assumptions
from deckrun.programs.reddy.cuts import array_cut, dipole_cut
from deckrun.programs.reddy.deck import (
    LISTED,
    TABULATED,
    TRIANGULAR,
    UNIFORM,
    Amplitudes,
    Dipoles,
    LinearArrays,
    ReddyDeck,
)
from deckrun.programs.reddy.radiation.line_field import arrays_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.gridspec import SubplotSpec

_MOST_PANELS = 12
_MOST_STEMS = 100
_FLOOR_DB = -60.0
_LEGEND_ROOM_DB = 12  # the legend stands above the peak, so that it covers no lobe
_STYLES: dict[str, dict[str, Any]] = {
    TRIANGULAR: {"color": BLUE, "linestyle": "-"},
    UNIFORM: {"color": VERMILION, "linestyle": ":"},
    TABULATED: {"color": GREEN, "linestyle": "--"},
    LISTED: {"color": BLACK, "linestyle": "-"},
}


def plot(result: Result) -> Figure:
    figure = _drawing(result)
    add_caveat(figure, Caveat.of(result, assumptions))
    return figure


def _drawing(result: Result) -> Figure:
    match module := cast(ReddyDeck, result.deck).module:
        case Dipoles() if len(module.lengths_wavelengths) > _MOST_PANELS:
            return _characteristics(result)
        case Dipoles():
            return _dipoles(result)
        case Amplitudes():
            return _amplitudes(result, module)
        case LinearArrays():
            return _arrays(result, module)


def _dipoles(result: Result) -> Figure:
    table = result["dipoles"]
    figure, places = _panels(result, len(table), 3.9, 4.2)
    for place, d, length in zip(places, table["d"].tolist(), table["length_wavelengths"].tolist(), strict=True):
        theta, field = dipole_cut(length)
        grid = PolarGrid(figure, place, scale="field")
        grid.draw(np.concatenate([theta, 360 - theta[::-1]]), np.concatenate([field, field[::-1]]), color=BLUE)
        grid.axes.set_xlabel("θ from the wire; radius: field / peak", size="small")
        grid.axes.set_title(f"d = {d:g} λ" + ("" if d == length else f" (computed as {length:g} λ)"), fontsize="medium")
    return figure


def _characteristics(result: Result) -> Figure:
    """Table 1 as curves, for more dipoles than there is room to draw."""
    table = result["dipoles"]
    order = np.argsort(table["d"])
    figure = new_figure(10, 4.5, result.title)
    widths, lobes = figure.subplots(1, 2)
    for column, label, colour in (
        ("first_null_beamwidth_deg", "first null", BLUE),
        ("beamwidth_3db_deg", "3 dB", VERMILION),
    ):
        widths.plot(table["d"][order], table[column][order], ".-", color=colour, label=label)
    lobes.plot(table["d"][order], table["lobes"][order], ".", color=BLUE)
    lobes.locator_params(axis="y", integer=True)
    for axes, label in ((widths, "Width of the strongest lobe (degrees)"), (lobes, "Number of lobes")):
        axes.set(xlabel="d (wavelengths)", ylabel=label, ylim=(0, None))
        axes.grid(color=GRID)
    widths.legend()
    return figure


def _amplitudes(result: Result, module: Amplitudes) -> Figure:
    table, counts = result["amplitudes"], list(dict.fromkeys(module.element_counts))
    figure, places = _panels(result, len(counts), 4.4, 3.2)
    for place, count in zip(places, counts, strict=False):
        axes, rows = figure.add_subplot(place), np.flatnonzero(table["elements"] == count)[:count]
        if count <= _MOST_STEMS:
            axes.stem(table["x_n"][rows], table["a_n"][rows], linefmt=BLUE, basefmt=" ", label="triangular")
        else:
            axes.plot(table["x_n"][rows], table["a_n"][rows], color=BLUE, label="triangular")
        axes.plot([-1, 1], [1, 1], **_STYLES[UNIFORM], label="uniform")
        axes.set(xlabel="Position xₙ / half-length", ylabel="Amplitude aₙ", title=f"N = {count}", ylim=(-0.03, 1.2))
    figure.axes[0].legend(ncols=2, loc="upper center", fontsize="small")
    return figure


def _arrays(result: Result, module: LinearArrays) -> Figure:
    counts, arrays = list(dict.fromkeys(module.element_counts)), dict.fromkeys(arrays_of(module, result.model))
    figure, places = _panels(result, len(counts), 4.6, 3.5)
    for place, count in zip(places, counts, strict=False):
        axes = figure.add_subplot(place)
        for array in (array for array in arrays if array.count == count):
            theta, field = array_cut(array)
            sidelobe_db = array.beam.peak_sidelobe_db
            label = array.distribution.lower() + (
                "" if math.isnan(sidelobe_db) else f", sidelobe {sidelobe_db:z.1f} dB".replace("-", "−")
            )
            axes.plot(theta, level_db(field, _FLOOR_DB - 1), **_STYLES[array.distribution], label=label, linewidth=1)
        axes.set(xlabel="θ from broadside (degrees)", ylabel="Level (dB from the peak)", title=f"N = {count}")
        axes.set(
            xlim=(-90, 90),
            xticks=range(-90, 91, 30),
            ylim=(_FLOOR_DB, _LEGEND_ROOM_DB),
            yticks=np.arange(_FLOOR_DB, 1, 10),
        )
        axes.grid(color=GRID)
        axes.legend(loc="upper right", fontsize="x-small")
    return figure


def _panels(result: Result, wanted: int, width_in: float, height_in: float) -> tuple[Figure, list[SubplotSpec]]:
    """Return a figure and the places of its panels, three to a row. A lone panel is drawn larger."""
    count = min(wanted, _MOST_PANELS)
    columns = 2 if count == 4 else min(count, 3)
    rows, scale = math.ceil(count / columns), 1.5 if count == 1 else 1
    title = f"{result.title} (first {count} of {wanted:,})" if count < wanted else result.title
    figure = new_figure(columns * width_in * scale, rows * height_in * scale, title)
    grid = figure.add_gridspec(rows, columns, hspace=0.06)
    return figure, [grid[number] for number in range(count)]
