"""Blank matplotlib figures that need no display, safe text for them, and their pictures."""

from __future__ import annotations

import io
import warnings
from typing import TYPE_CHECKING

from deckrun.errors import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIGURE_DPI = 120


def new_figure(width_in: float, height_in: float, title: str = "") -> Figure:
    """Return an empty figure that belongs to no window, headed by the user's `title`."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width_in, height_in), layout="constrained")
    if title:
        figure.suptitle(literal(title), wrap=True)
    return figure


def literal(text: str) -> str:
    """Return users' text in the form that matplotlib draws as it stands, never as mathematics."""
    return printable(text).replace("$", r"\$")


def figure_bytes(figure: Figure, picture_format: str) -> bytes:
    """Return `figure` drawn as `png`, `svg` or `pdf`."""
    picture = io.BytesIO()
    with warnings.catch_warnings():
        # A title in a script that the font lacks is drawn as boxes, which says enough.
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        figure.savefig(picture, format=picture_format, dpi=_FIGURE_DPI)
    return picture.getvalue()
