"""Figures 4 to 10 of the report, for any deck's values. The ranges of their axes are the deck's."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from deckrun.core.caveats import Caveat
from deckrun.core.result import Result, Table
from deckrun.physics.decibels import level_db
from deckrun.plots.figures import new_figure
from deckrun.plots.footnote import add_caveat
from deckrun.plots.palette import BLUE, COLOURS, GRID, curve_style
from deckrun.programs.mangulis import excitations
from deckrun.programs.mangulis.assumptions import assumptions
from deckrun.programs.mangulis.deck import Envelope, Exceedance, Improvement, MangulisDeck, Sidelobe, Triangle

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CURVES = 10
_MOST_MARKERS = 15
_MOST_STEMS = 101
_MOST_LOBES = 500
_SIGMA_LABEL = "RMS excitation error σ"


def plot(result: Result) -> Figure:
    deck = cast(MangulisDeck, result.deck)
    module = deck.module
    figure = new_figure(12 if isinstance(module, Sidelobe | Improvement) else 7.5, 4.8, result.title)
    match module:
        case Exceedance(level_ratios=[ratio]):
            _against_z(figure.subplots(), result["exceedance"], ratio)
        case Exceedance():
            _against_level(figure.subplots(), result["exceedance"])
        case Triangle():
            _weights(figure.subplots(), result["weights"])
        case Envelope():
            _envelopes(figure.subplots(), result["envelopes"], module)
        case Sidelobe():
            _probabilities(figure.subplots(1, 2, sharey=True), result["sidelobes"])
        case Improvement():
            _improvements(figure.subplots(1, 2, sharex=True), result)
    for axes in figure.axes:
        axes.grid(color=GRID)
    add_caveat(figure, Caveat.of(result, assumptions))
    return figure


def _against_z(axes: Axes, table: Table, ratio: float) -> None:
    for curve, style in _curves(axes, table, "z"):
        axes.plot(curve["z"], curve["p_eq5"], **style)
    level = "F₀" if ratio == 1 else f"{ratio:g} F₀"
    axes.set(xlabel="Design level over error level, 2 F₀² / v²", ylabel=f"Probability that F > {level}", ylim=(0, 1.02))


def _against_level(axes: Axes, table: Table) -> None:
    for curve, style in _curves(axes, table, "ratio", "mu"):
        axes.plot(curve["ratio"], curve["p_eq5"], label=f"μ = {curve['mu'][0]:g}", **style)
        style["linestyle"] = ":"
        axes.plot(curve["ratio"], np.minimum(curve["p_eq16"], 10), **style)
    axes.plot([], [], "k:", label="approximation, Eq. 16")
    axes.set(
        xlabel="Level over design level, Y₀ / F₀",
        ylabel="Probability that F > Y₀",
        ylim=(0, min(axes.get_ylim()[1], 1.6)),
    )
    axes.legend()


def _weights(axes: Axes, table: Table) -> None:
    if len(table) <= _MOST_STEMS:
        axes.stem(table["n"], table["weight"], linefmt=BLUE, basefmt=" ", label="triangular")
    else:
        axes.plot(table["n"], table["weight"], color=BLUE, label="triangular")
    axes.axhline(1, color="0.3", linestyle=":", label="uniform")
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="Element n", ylabel="Weight Eₙ / E₀", ylim=(0, 2.1))
    axes.legend()


def _envelopes(axes: Axes, table: Table, module: Envelope) -> None:
    m, listed = module.spacing_count, np.abs(table["theta_deg"])
    theta = np.geomspace(min(listed.min() / 5, 10), 90, 20_000)
    psi = excitations.phase_step_rad(module.spacing_rad, theta)
    resolved = (m + 1) * psi < 2 * np.pi * _MOST_LOBES
    floor_db = min(table[f"{name}_envelope_db"].min() for name in excitations.NAMES).clip(max=-10) - 20
    curves = zip(excitations.NAMES, excitations.patterns(m, psi), excitations.envelopes(m, psi), strict=True)
    for number, (name, pattern, envelope) in enumerate(curves):
        colour = COLOURS[number]
        axes.plot(theta[resolved], level_db(pattern[resolved], floor_db - 1), color=colour, linewidth=0.6, alpha=0.45)
        axes.plot(theta, level_db(envelope, floor_db - 1), color=colour, label=f"{name}: pattern and envelope")
        axes.plot(listed, table[f"{name}_envelope_db"], "o", color=colour)
    axes.set(xscale="log", xlabel="|θ| from broadside (degrees)", ylabel="Level (dB from the peak)", ylim=(floor_db, 5))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(loc="lower left")


def _probabilities(panels: Any, table: Table) -> None:
    for axes, name in zip(panels, excitations.NAMES, strict=True):
        rows = Table(name, {key: column[table["excitation"] == name] for key, column in table.columns.items()})
        for curve, style in _curves(axes, rows, "sigma", "theta_deg", "q"):
            axes.plot(curve["sigma"], curve["p_eq5"], label=_case(curve), **style)
            if "p_simulated" in curve:
                axes.plot(curve["sigma"], curve["p_simulated"], "x", color=style["color"], markersize=8)
        axes.set(xscale="log", xlabel=_SIGMA_LABEL, title=name, ylim=(-0.02, 1.02))
    if "p_simulated" in table.columns:
        panels[1].plot([], [], "kx", label="simulated")
    panels[0].set_ylabel("Probability that F > Y₀")
    panels[1].legend(fontsize="small")


def _improvements(panels: Any, result: Result) -> None:
    crossovers = result["crossovers"]
    labels = {
        "improvement": "Improvement by tapering, $I_T$",
        "relative_improvement": "Relative improvement, $I_T$ / P($F_u$ > Y₀)",
    }
    for axes, (column, label) in zip(panels, labels.items(), strict=True):
        axes.axhline(0, color="0.4", linewidth=0.8)
        for curve, style in _curves(axes, result["improvement"], "sigma", "theta_deg", "q"):
            same = (crossovers["theta_deg"] == curve["theta_deg"][0]) & (crossovers["q"] == curve["q"][0])
            sigma0 = crossovers["crossover_sigma"][same][0]
            ending = "never helps" if np.isnan(sigma0) else f"σ₀ = {sigma0:.3g}"
            axes.plot(curve["sigma"], np.maximum(curve[column], -10), label=f"{_case(curve)}: {ending}", **style)
        low, high = axes.get_ylim()
        axes.set(xscale="log", xlabel=_SIGMA_LABEL, ylabel=label, ylim=(max(low, -1.05), min(high, 1.05)))
    panels[1].legend(loc="center left", bbox_to_anchor=(1.01, 0.5), fontsize="small")


def _case(curve: dict[str, np.ndarray]) -> str:
    return f"θ = {curve['theta_deg'][0]:g}°, Q = {curve['q'][0]:g}"


def _curves(axes: Axes, table: Table, x: str, *keys: str) -> Iterator[tuple[dict[str, np.ndarray], dict[str, Any]]]:
    """Yield the rows, in order of `x`, and the style of each curve that `keys` tell apart. Say if some are left out."""
    names = list(dict.fromkeys(zip(*(table[key].tolist() for key in keys), strict=True))) or [()]
    if len(names) > _MOST_CURVES:
        axes.set_title(f"first {_MOST_CURVES} of {len(names):,} curves", loc="right", fontsize="small")
    for number, name in enumerate(names[:_MOST_CURVES]):
        rows = np.argsort(table[x], kind="stable")
        for key, value in zip(keys, name, strict=True):
            rows = rows[table[key][rows] == value]
        style = curve_style(number) | {"marker": "o" if len(rows) <= _MOST_MARKERS else "", "markersize": 4}
        yield {key: column[rows] for key, column in table.columns.items()}, style
