"""Naming a command's outputs, and writing its text and its plots."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Any

from deckrun.files import PathName, atomic_write
from deckrun.plots.figures import figure_bytes
from deckrun.workflows.suffixes import PICTURES, required_format

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@contextmanager
def output_stream(path: PathName | None, binary: bool = False) -> Iterator[IO[Any]]:
    """Yield standard output, or a file that is written whole or not at all."""
    if path is None or path == "-":
        yield sys.stdout
    else:
        with atomic_write(path, binary) as stream:
            yield stream


def numbered_paths(path: str | None, count: int) -> list[str]:
    """Return `path` for a single job, and `stem-1.png`, `stem-2.png`... for several. Without a path there are none."""
    stem, suffix = os.path.splitext(path or "")
    return [f"{stem}-{number}{suffix}" if count > 1 else path for number in range(1, count + 1) if path]


def figure_format(path: PathName) -> str:
    """Return the picture format that the suffix of `path` names."""
    return required_format(path, PICTURES, "a plot")


def save_figure(figure: Figure, path: PathName) -> None:
    """Write `figure` as PNG, SVG or PDF, by the suffix of `path`."""
    picture = figure_bytes(figure, figure_format(path))
    with atomic_write(path, binary=True) as stream:
        stream.write(picture)
