"""Filling in a page's template, and embedding its plots."""

from __future__ import annotations

import base64
import datetime
import io
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

from deckrun.compare.manifest import read_manifest
from deckrun.compare.matching import shown
from deckrun.core.errors import printable
from deckrun.core.overviews import counted
from deckrun.core.version import __version__
from deckrun.programs.registry import PROGRAMS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLOT_DPI = 100
_PLOT_COLOURS = 64
"""A plot has few inks, and with a palette it takes a third of the room."""


def render(template: str, **values: Any) -> str:
    """Return a template of this folder, filled in. Every text is escaped."""
    return _environment().get_template(template).render(version=__version__, date=datetime.date.today(), **values)


def embedded(figure: Figure) -> str:
    """Return a plot as the address of an image that needs no file."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    figure.set_dpi(_PLOT_DPI)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    image = Image.frombuffer("RGBA", size, pixels).convert("RGB")
    content = io.BytesIO()
    image.quantize(_PLOT_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(content, "png")
    return "data:image/png;base64," + base64.b64encode(content.getvalue()).decode()


def chief_faults(programs: Iterable[str | None]) -> dict[str, str]:
    """Return, for each of `programs` that has one, the chief fault that its legacy model keeps."""
    wanted = set(programs)
    return {name: fault for name in PROGRAMS if name in wanted and (fault := read_manifest(name).fault)}


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(number=shown, count="{:,}".format, counted=counted)
    return environment
