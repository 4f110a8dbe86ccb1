"""The pictures and the report of a command: their names, and their content."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from deckrun.core.files import PathName
from deckrun.workflows.output.suffixes import PICTURES, required_format
from deckrun.workflows.output.writing import Outputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS_PER_INCH = 120


def picture_format(path: PathName) -> str:
    """Return the picture format that the suffix of `path` names."""
    return required_format(path, PICTURES, "a plot")


def claim_pictures(outputs: Outputs, path: str | None, job_count: int = 1) -> list[str]:
    """Claim and return `path` for a single job, or `stem-1.png`, `stem-2.png`... for several. None gives no
    pictures."""
    if not path:
        return []
    picture_format(path)
    stem, suffix = os.path.splitext(path)
    paths = [f"{stem}-{number}{suffix}" if job_count > 1 else path for number in range(1, job_count + 1)]
    for numbered in paths:
        outputs.claim(numbered)
    return paths


def claim_report(outputs: Outputs, path: str | None) -> None:
    """Claim the page of `--report`, if one is asked for."""
    if path:
        required_format(path, ("html",), "the report")
        outputs.claim(path)


def picture(draw: Callable[[], Figure], picture_format: str) -> bytes:
    """Return the figure that `draw` makes, as `png`, `svg` or `pdf`."""
    content = io.BytesIO()
    with default_settings():
        draw().savefig(content, format=picture_format, dpi=_DOTS_PER_INCH)
    return content.getvalue()


@contextmanager
def default_settings() -> Iterator[None]:
    """Draw with matplotlib's own defaults, whatever a matplotlibrc in the working folder says."""
    import matplotlib

    defaults: Any = {name: value for name, value in dict.items(matplotlib.rcParamsDefault) if name != "backend"}
    with matplotlib.rc_context(defaults), warnings.catch_warnings():
        # A title in a script that the font lacks is drawn as boxes, which says enough.
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield
