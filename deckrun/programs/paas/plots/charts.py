"""The line charts of a PAAS job: weighting tables, thinning histograms and Monte Carlo statistics."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.core.result import Result, Table
from deckrun.plots.figures import new_figure
from deckrun.plots.palette import BLACK, BLUE, GRID, LEVELS_MAP, SKY, VERMILION
from deckrun.programs.paas.modules import DESIGNED, TaperKind, Tbls
from deckrun.programs.paas.weights.designs import SPOILED_NBAR

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_PANELS = 16
_QUANTITIES = {
    "peak_sidelobe_db": "Peak sidelobe (dB)",
    "gain_loss_db": "Gain loss (dB)",
    "pointing_error_deg": "Pointing error (degrees)",
}


def draw_weights(result: Result, module: Tbls) -> Figure:
    """Draw a panel for each of the first 16 levels, with a curve for each NBAR. The spoilt ones are dotted."""
    from matplotlib import colormaps

    table, count = result["weights"], module.intervals + 1
    curves, u = table["weight"].reshape(-1, count), np.linspace(0, 1, count)
    levels = module.sidelobe_db[:_MAX_PANELS] if module.weighting in DESIGNED else (0.0,)
    columns = min(4, len(levels))
    rows = -(-len(levels) // columns)
    figure = new_figure(4 + 2.5 * columns, 2 + 2.5 * rows, result.title)
    for number, level in enumerate(levels, 1):
        axes = figure.add_subplot(rows, columns, number)
        name = TaperKind(module.weighting).name.capitalize()
        axes.set(xlabel="Radius r / R", ylabel="Weight", xlim=(0, 1), title=f"{name}, {level:g} dB" if level else name)
        axes.grid(color=GRID)
        if not level:
            axes.plot(u, curves[0], color=BLUE)
            continue
        nbars = result["designs"]["nbar"]
        cases = np.flatnonzero(result["designs"]["db"] == level)
        sound = cases[(nbars[cases] < SPOILED_NBAR) | (result.model != "legacy")]
        for case in sound:
            named = len(sound) <= 6 or case in (sound[0], sound[-1])
            colour = colormaps[LEVELS_MAP](0.9 * (nbars[case] - nbars.min()) / max(1, np.ptp(nbars)))
            axes.plot(u, curves[case], color=colour, linewidth=1, label=f"NBAR {nbars[case]}" if named else None)
        for count_before, case in enumerate(np.setdiff1d(cases, sound)):
            and_up = " up" if len(cases) > len(sound) + 1 else ""
            label = None if count_before else f"NBAR {nbars[case]}{and_up}: spoilt"
            axes.plot(u, curves[case], ":", color=VERMILION, linewidth=1, label=label)
        axes.legend(fontsize=8)
    return figure


def draw_density(table: Table, axes: Axes) -> None:
    """Draw PDFESTR's histogram under the design's probability."""
    edges = np.append(table["inner_radius"], table["outer_radius"][-1])
    axes.stairs(np.nan_to_num(table["share"]), edges, fill=True, color=SKY, label="share of places that are active")
    axes.plot((edges[:-1] + edges[1:]) / 2, table["probability"], "o-", color=BLACK, label="design probability")
    axes.set(
        xlabel="Distance from the centre (spacings)",
        ylabel="Share of the elements",
        ylim=(0, 1.05),
        xlim=(0, edges[-1]),
        title="Thinning",
    )
    axes.legend()


def draw_trials(result: Result, quantity: str, axes: Axes) -> None:
    """Draw one quantity's distribution over the trials, with the confidence interval of each percentile."""
    values = result["trials"][quantity]
    values = np.sort(values[~np.isnan(values)])
    axes.step(
        values, 100 * np.arange(1, len(values) + 1) / max(1, len(values)), where="post", color=BLUE, label="trials"
    )
    statistics = result["statistics"]
    rows = (statistics["quantity"] == quantity) & np.char.endswith(statistics["statistic"], "%")
    percents = [float(name[:-1]) for name in statistics["statistic"][rows]]
    low, value, high = (statistics[name][rows] for name in ("low", "value", "high"))
    errors = np.abs(np.nan_to_num([value - low, high - value]))
    if len(values):
        axes.errorbar(
            value,
            percents,
            xerr=errors,
            fmt="o",
            color=VERMILION,
            markersize=3,
            capsize=3,
            label="percentiles, with intervals",
        )
    axes.set(xlabel=_QUANTITIES[quantity], ylabel="Trials at or below (%)", ylim=(0, 100))
    axes.locator_params(axis="x", nbins=5)
    axes.grid(color=GRID)
    axes.legend(loc="lower right", fontsize=8)


def draw_exceedance(table: Table, axes: Axes) -> None:
    """Draw the chance of exceeding each level, as counted and as Mangulis's theory has it."""
    levels = table["level_db"]
    axes.set(xlabel="Level (dB from the peak)", ylabel="Chance of exceeding it", ylim=(1e-5, 1.5))
    axes.set_yscale("log", nonpositive="mask")
    axes.fill_between(
        levels, np.maximum(table["trials_share_low"], 1e-9), table["trials_share_high"], color=BLUE, alpha=0.2
    )
    axes.plot(levels, table["trials_share"], "o", markersize=3, color=BLUE, label="peak sidelobe, trials")
    axes.plot(
        levels, table["mangulis_highest_lobe"], "--", color=BLACK, zorder=3, label="highest design sidelobe, Mangulis"
    )
    axes.plot(levels, table["directions_share"], "s", markersize=3, color=VERMILION, label="any one direction, trials")
    axes.plot(levels, table["mangulis_directions_share"], color=VERMILION, label="any one direction, Mangulis")
    axes.grid(color=GRID)
    axes.legend(loc="lower left", fontsize=8)
