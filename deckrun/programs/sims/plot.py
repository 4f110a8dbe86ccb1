"""The report's figures, and a plot for each program that had none."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from deckrun.core.caveats import Caveat
from deckrun.core.result import Result, Table
from deckrun.plots.figures import new_figure
from deckrun.plots.footnote import add_caveat
from deckrun.plots.palette import BLUE, COLOURS, GRID, ORANGE, SKY, VERMILION, curve_style
from deckrun.programs.sims.assumptions import assumptions
from deckrun.programs.sims.deck import SimsDeck
from deckrun.programs.sims.reflector import envelope
from deckrun.programs.sims.rules import RULES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_LEGEND = 10
_MAX_MARKED = 40
_MAX_NAMED_DESIGNS = 12  # more labels would run together, so more designs go by their numbers
_FLOOR_DB = -60
_TAPER = ("edge_taper_db", "{:g} dB edge taper")
_RATIO = ("slr_db", "{:g} dB sidelobe ratio")
_DIAMETER = ("d_over_lambda", "D = {:g} λ")


class _TableCurves(NamedTuple):
    """Curves of one table: one for each named column, or for each value of a family's column."""

    table: str
    x: str
    about: str
    columns: dict[str, str]
    family: tuple[str, str] | None = None


_PANELS = {
    "CASS": [
        _TableCurves("dishes", "f_over_d", "Ds/D that puts the feed at the vertex", {"dsd0": ""}, ("m", "M = {:g}"))
    ],
    "EDGE": [_TableCurves("diameters", "theta_f_deg", "Feed diameter (wavelengths)", {"df_over_lambda": ""}, _TAPER)],
    "BES2": [_TableCurves("envelope_power", "n", "Power under the envelope", {"integral": ""})],
    "J1BEAM": [
        _TableCurves("beam", "blockage", "Beam efficiency", {"beam_efficiency": ""}, _DIAMETER),
        _TableCurves("beam", "blockage", "Taper efficiency", {"taper_efficiency": ""}, _DIAMETER),
    ],
    "SPILL": [_TableCurves("spillover", "theta_f_deg", "Spillover efficiency", {"efficiency": ""}, _TAPER)],
    "POL": [_TableCurves("polarization", "theta_f_deg", "Polarization efficiency", {"efficiency": ""}, _TAPER)],
    "HTABLE": [
        _TableCurves("parameters", "slr_db", "Efficiency", {"beam_efficiency": "Beam", "taper_efficiency": "Taper"})
    ],
    "BLOCKAGE": [
        _TableCurves("blockage", "blockage", "Beam efficiency", {"beam_efficiency": ""}, _RATIO),
        _TableCurves("blockage", "blockage", "Taper efficiency", {"taper_efficiency": ""}, _RATIO),
    ],
    "TAPER": [
        _TableCurves(
            "edge_taper",
            "slr_db",
            "Level at the edge (dB)",
            {
                "pedestal_edge_db": "Parabola on a pedestal",
                "taylor_edge_db": "Taylor",
                "own_edge_db": "Modified J1(x)/x",
            },
        )
    ],
    "BACK": [
        _TableCurves(
            "back_lobes", "back_integral", "Power in back lobes (%)", {"power_pct": ""}, ("gain_db", "{:g} dB gain")
        )
    ],
    "ALPHA": [_TableCurves("coefficient", "n", "Envelope coefficient α", {"alpha": ""})],
    "CHANNEL": [_TableCurves("channels", "freq_ghz", "Dish diameter (wavelengths)", {"d_over_lambda": ""})],
    "FEED": [
        _TableCurves("feed_size", "theta_f_deg", "Diameter / D", {"df_over_d": "One feed", "cluster_over_d": "Cluster"})
    ],
    "OFFSET": [
        _TableCurves("pattern", "u", "Level (dB)", {"offset_db": "Offset reflector", "cosine_db": "Cosine taper"})
    ],
}


def plot(result: Result) -> Figure:
    """Draw a SIMS result."""
    deck = cast("SimsDeck", result.deck)
    job = deck.job
    panels = [panel for panel in _PANELS.get(job.keyword, []) if panel.table in result]
    figure = new_figure(12 if len(panels) > 1 else 8.5, 4.8, result.title)
    every_axes = figure.subplots(1, max(1, len(panels)), squeeze=False)[0]
    for axes, panel in zip(every_axes, panels, strict=False):
        # With the user's own diameters each line has its own taper, and together they make one curve.
        has_family = getattr(job, "diameters_wavelengths", None) is None
        _curves(axes, result[panel.table], panel if has_family else panel._replace(family=None))
    if job.keyword in _DRAWINGS:
        _DRAWINGS[job.keyword](every_axes[0], result)
    for axes in every_axes:
        axes.set_title(f"/{job.keyword}/", loc="right", fontsize="small", color="0.4")
        axes.set_axisbelow(True)
        axes.grid(color=GRID)
    # Panels that stand side by side have the same curves, so the last one's legend serves all.
    if 0 < len(axes.get_legend_handles_labels()[0]) <= _MAX_LEGEND:
        axes.legend(loc="center left", bbox_to_anchor=(1.01, 0.5), fontsize="small")
    add_caveat(figure, Caveat.of(result, assumptions))
    return figure


def _line(axes: Axes, x: Any, y: Any, label: str, **style: Any) -> None:
    order = np.argsort(x, kind="stable")
    style = curve_style(len(axes.lines)) | style
    axes.plot(x[order], y[order], marker="o" if len(x) <= _MAX_MARKED else "", markersize=3, label=label, **style)


def _curves(axes: Axes, table: Table, panel: _TableCurves) -> None:
    for column, label in panel.columns.items():
        if column not in table:
            continue
        if panel.family is None:
            _line(axes, table[panel.x], table[column], label)
            continue
        name, pattern = panel.family
        for value in dict.fromkeys(table[name].tolist()):
            rows = table[name] == value
            _line(axes, table[panel.x][rows], table[column][rows], pattern.format(value))
    axes.set(xlabel=RULES.labels[panel.x], ylabel=panel.about)
    axes.locator_params(axis="x", integer=panel.x == "n")


def _sidelobes(axes: Axes, first: float, last: float) -> tuple[Any, Any]:
    """Draw the uniform aperture's pattern and its half-power envelope in dB, and return the pattern's points."""
    x = np.linspace(max(first, 0.01), last, int(400 + 8 * (last - first)))
    level_db, smooth_db = 10 * np.log10(envelope.power(x) + 1e-30), 20 * np.log10(envelope.half_power_field(x))
    axes.plot(x, level_db, color=BLUE, label="2 J1(x)/x")
    axes.plot(x, smooth_db, color=VERMILION, linestyle="--", label="Half-power envelope")
    axes.set(
        xlabel="x = π (D/λ) sin θ", ylabel="Level (dB from the peak)", ylim=(smooth_db[-1] - 20, level_db.max() + 3)
    )
    return x, level_db


def _bes(axes: Axes, result: Result) -> None:
    lows, highs = result["lobe_power"]["x1"], result["lobe_power"]["x2"]
    x, level_db = _sidelobes(axes, lows.min() - 3, highs.max() + 3)
    inside = np.logical_or.reduce([(x >= low) & (x <= high) for low, high in zip(lows, highs, strict=True)])
    axes.fill_between(x, axes.get_ylim()[0], level_db, where=inside, color=BLUE, alpha=0.25, label="Integrated")


def _inter(axes: Axes, result: Result) -> None:
    roots = result["intersection"]
    _sidelobes(axes, 0, min(np.fmax.reduce(roots["root"], initial=6) + 6, 2000))
    axes.plot(roots["root"], roots["level_db"], "ko", label="Root")


def _budget(axes: Axes, result: Result) -> None:
    """Stack each design's losses, taken in turn, down from 1 to its beam efficiency."""
    table = result["budget"]
    places, left = np.arange(1, len(table) + 1), np.ones(len(table))
    factors = {
        "Taper and blockage": table["eta_taper"],
        "Spillover": table["eta_spill"],
        "Reflector cross-pol": table["eta_cross_pol"],
        "Back lobes, feed cross-pol": 1 - cast("Any", result.deck).job.other_loss,
    }
    for (label, factor), colour in zip(factors.items(), (BLUE, ORANGE, SKY, VERMILION), strict=True):
        axes.bar(
            places,
            np.nan_to_num(left * factor - left),
            bottom=np.nan_to_num(left),
            width=0.6,
            color=colour,
            label=label,
        )
        left = left * factor
    if len(table) <= _MAX_NAMED_DESIGNS:
        designs = zip(table["f_over_d"], table["m"], table["ds_over_d"], strict=True)
        axes.set_xticks(places, ["\n".join(f"{value:g}" for value in design) for design in designs])
        axes.set_xlabel("Design: f/D, magnification and Ds/D, from the top down")
        axes.bar_label(cast("Any", axes.containers[-1]), [f"{eta:.3f}" if eta > 0 else "" for eta in left], padding=2)
    else:
        axes.set_xlabel("Design, in the order of the answers")
    lowest = np.fmin.reduce(left, initial=0.99)
    axes.set(ylabel="Beam efficiency", ylim=(lowest - 0.45 * (1 - lowest), 1))


def _max_angle(axes: Axes, result: Result) -> None:
    job, table = cast("Any", result.deck).job, result["budget_curves"]
    shape = (len(job.edge_tapers_db), len(job.blockage_ratios), -1)
    angle_deg, efficiency = table["theta_f_deg"].reshape(shape), table["eta_beam"].reshape(shape)
    for taper, blockage in np.ndindex(shape[:2]):
        label = f"{job.edge_tapers_db[taper]:g} dB, B = {job.blockage_ratios[blockage]:g}"
        style = {"color": COLOURS[taper % len(COLOURS)], "linestyle": ("-", "--", ":", "-.")[blockage % 4]}
        _line(axes, angle_deg[taper, blockage], efficiency[taper, blockage], label, **style)
    names = {"least_theta_f_deg": "least", "theta_f_deg": "largest"}
    marked = {word: result["max_angle"][name] for name, word in names.items() if name in result["max_angle"]}
    ends = np.concatenate(list(marked.values()))
    axes.axhline(job.goal, color="0.3", linewidth=0.8)
    axes.plot(ends, np.full(len(ends), job.goal), "k|", label=f"{' and '.join(marked)} angle".capitalize())
    axes.set(xlabel=RULES.labels["theta_f_deg"], ylabel="Beam efficiency")


_DRAWINGS: dict[str, Callable[[Axes, Result], Any]] = {
    "BES": _bes,
    "INTER": _inter,
    "BUDGET": _budget,
    "MAXANGLE": _max_angle,
    "OFFSET": lambda axes, result: axes.set_ylim(_FLOOR_DB, 3),
}
