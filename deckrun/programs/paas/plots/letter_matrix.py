"""RTI4's matrix of letters, as a picture."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.programs.paas.grids import LevelGrid, Scale, extent_of
from deckrun.programs.paas.letters import BLANK, SYMBOLS, letters_of
from deckrun.programs.paas.modules import Rti4

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_LETTERS_ACROSS = 128
"""Any more would be too small to read in a picture. The listing prints them all."""
_GLYPH_CELLS = 1.05  # the font's size, at which capitals fill three quarters of a cell's height
_GLYPH_CENTRE = (0.3 * _GLYPH_CELLS, 0.365 * _GLYPH_CELLS)  # of a capital of DejaVu Sans Mono
_TINT_OPACITY = 0.55  # pale enough for black letters to be read on the darkest tint


def draw_letters(grid: LevelGrid, scales: tuple[Scale, Scale], module: Rti4, title: str, axes: Axes) -> None:
    """Draw the listing's letters, with the first row on top as it prints. A tint behind them shows the shape."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path
    from matplotlib.textpath import TextPath

    indices, reference_db = letters_of(grid.magnitude, module)
    left, right, first, last = extent_of(grid, scales)
    tints = np.ma.masked_equal(indices, BLANK)
    axes.imshow(
        tints, "YlOrRd_r", vmin=0, vmax=BLANK, alpha=_TINT_OPACITY, extent=(left, right, last, first), aspect="auto"
    )
    axes.set_box_aspect(len(grid.rows) / len(grid.columns))
    font = FontProperties(family="DejaVu Sans Mono")
    cell = np.array([scale.step for scale in scales])
    for index in np.unique(indices[indices != BLANK]):
        glyph = TextPath((0, 0), SYMBOLS[index], _GLYPH_CELLS, font)
        rows, columns = np.nonzero(indices == index)
        centres = np.column_stack([grid.columns[columns], grid.rows[rows]])
        # Rows count down the page, so each outline is turned over to stand upright.
        outline = (np.asarray(glyph.vertices) - _GLYPH_CENTRE) * (1, -1)
        vertices = ((centres[:, None] + outline) * cell).reshape(-1, 2)
        copies = Path(vertices, np.tile(np.asarray(glyph.codes), len(centres)))
        axes.add_artist(PathPatch(copies, facecolor="black", linewidth=0, in_layout=False))
    key = f"A starts at {reference_db:z.2f} dB, and each letter is {module.step_db:g} dB lower"
    axes.set(title=f"{title}: {key}", xlabel=scales[0].label, ylabel=scales[1].label)
    axes.locator_params(nbins=8)
