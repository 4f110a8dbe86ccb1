"""Maps of the gain on the whole sphere, with each sector and the gaps in it that lie under its threshold."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from deckrun.plots import palette
from deckrun.plots.figures import literal
from deckrun.plots.labels import DEGREES, with_unit
from deckrun.programs.osuap.plots.sketch import INK

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from deckrun.core.result import Result, Table
    from deckrun.programs.osuap.deck import AircraftDeck, Sector

_ROW_IN, _MAP_IN, _ABOVE_MAP_IN = 3.3, 2.05, 0.55
_LEFT_IN, _RIGHT_IN, _BETWEEN_IN = 0.85, 1.15, 0.75
_KEY_IN = 0.3
_RANGE_DB, _TOP_STEP_DB = 30, 5
_LONGEST_NAME = 32
_AZIMUTH_LABELS = {0: "0\nnose", 90: "90\nright", 180: "180\ntail", 270: "270\nleft", 360: "360\nnose"}


def height_in(result: Result) -> float:
    """Return the room that the maps need: one for each sector, two to a row."""
    return _KEY_IN + _ROW_IN * math.ceil(len(result["coverage"]) / 2) if "map" in result else 0.0


def draw(figure: Figure, result: Result, bottom_in: float) -> None:
    """Draw the maps across the figure, from this height up."""
    if "map" not in result:
        return
    deck, gains = cast("AircraftDeck", result.deck), result["map"]
    width_in, figure_in = figure.get_size_inches()
    columns, top_in = min(len(deck.coverage), 2), bottom_in + height_in(result)
    map_width_in = (width_in - _LEFT_IN - _RIGHT_IN - _BETWEEN_IN * (columns - 1)) / columns
    strongest = max(gains[f"{sector.polarisation}_dbi"].max() for sector in deck.coverage)
    top_dbi = _TOP_STEP_DB * math.ceil(strongest / _TOP_STEP_DB)

    def new_axes(left_in: float, row: int, across_in: float) -> Any:
        foot_in = top_in - row * _ROW_IN - _ABOVE_MAP_IN - _MAP_IN
        axes = figure.add_axes((left_in / width_in, foot_in / figure_in, across_in / width_in, _MAP_IN / figure_in))
        axes.set_in_layout(False)
        return axes

    for index, (sector, name) in enumerate(zip(deck.coverage, deck.sector_names, strict=True)):
        row, column = divmod(index, columns)
        axes = new_axes(_LEFT_IN + column * (map_width_in + _BETWEEN_IN), row, map_width_in)
        image = _draw_sector(axes, gains, sector, top_dbi)
        share = result["coverage"]["share"][index]
        # A sector with any gap is never rounded up to 100%.
        percent = 100 if share == 1 else min(round(100 * share, 1), 99.9)
        name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        polarisation = sector.polarisation.upper() if sector.polarisation.endswith("cp") else sector.polarisation
        needed = f"{polarisation} gain of {sector.threshold_dbi:g} dBi or more".replace("-", "−")
        axes.set_title(literal(f"{name}: {percent:g}% covered") + f"\n{needed}", size="medium", color=INK)
        if column == 0:
            figure.colorbar(image, cax=new_axes(width_in - _RIGHT_IN + 0.25, row, 0.15), label=with_unit("gain", "dbi"))
    key = "White outline: the sector  ·  red hatching: gaps under its threshold  ·  share: of its solid angle"
    figure.text(0.5, (bottom_in + _KEY_IN / 2) / figure_in, key, ha="center", size="small", color=palette.QUIET_INK)


def _draw_sector(axes: Any, gains: Table, sector: Sector, top_dbi: float) -> Any:
    """Draw the gain in the sector's polarisation, the sector, and its gaps. Return the image."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    azimuth, elevation = np.unique(gains["azimuth"]), np.unique(gains["elevation"])
    gain = gains[f"{sector.polarisation}_dbi"].reshape(len(elevation), len(azimuth))
    colours = {"cmap": palette.LEVELS_MAP, "vmin": top_dbi - _RANGE_DB, "vmax": top_dbi}
    half_step = (azimuth[1] - azimuth[0]) / 2
    extent = (-half_step, 360 + half_step, -90 - half_step, 90 + half_step)
    image = axes.imshow(gain, origin="lower", extent=extent, aspect="auto", interpolation="bilinear", **colours)

    # A sector that lies across the nose shows at both edges of the map.
    first, (low, high) = sector.azimuth_deg[0] % 360, sector.elevation_deg
    span = sector.azimuth_span_deg
    stretches = [(-360, 720)] if span == 360 else [(start, start + span) for start in (first, first - 360)]
    boxes = [Path([(a, low), (b, low), (b, high), (a, high), (a, low)], closed=True) for a, b in stretches]
    outline = Path.make_compound_path(*boxes)
    axes.add_patch(PathPatch(outline, fill=False, edgecolor="white", linewidth=1.6, zorder=4))
    if gain.min() < sector.threshold_dbi:
        levels = [gain.min() - 1, sector.threshold_dbi]
        gaps = axes.contourf(azimuth, elevation, gain, levels, colors="white", hatches=["xxxxx"])
        gaps.set(edgecolor=palette.VERMILION, linewidth=0.8)
        gaps.set_clip_path(outline, axes.transData)
    axes.set(xlim=(0, 360), ylim=(-90, 90), yticks=range(-90, 91, 30))
    axes.set_xticks(list(_AZIMUTH_LABELS), list(_AZIMUTH_LABELS.values()))
    axes.set(xlabel=with_unit("azimuth", DEGREES), ylabel=with_unit("elevation", DEGREES))
    axes.tick_params(labelsize="small")
    return image
