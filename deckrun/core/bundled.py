"""Where the reports' decks and published tables are, in a checkout or in an installed wheel."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).parents[1]


def data_folder(name: str) -> Path:
    """Return the folder `decks` or `golden`. A wheel holds them inside the package."""
    installed = _PACKAGE / f"_{name}"
    return installed if installed.is_dir() else _PACKAGE.parent / name


@cache
def bundled_decks() -> Mapping[str, Path]:
    """Return the files of the bundled decks and TOML studies by name, such as `osuap/b04-747-elevation`, in order."""
    paths = (path for path in sorted(data_folder("decks").glob("*/*")) if path.suffix in (".deck", ".toml"))
    return {f"{path.parent.name}/{path.stem}": path for path in paths}


class DocumentFigure(NamedTuple):
    """A computed figure or table of a document, and how to make it again."""

    figure: str
    """The document's own label, such as `Figure B-13`."""
    caption: str
    deck: str
    options: str
    """Further options of `deckrun run`."""
    shows: str
    """`plot` or `listing`."""


def document_figures() -> list[DocumentFigure]:
    """Return every computed figure and table, by program and in the order of its document."""
    import csv

    texts = (path.read_text(encoding="utf-8") for path in sorted(data_folder("decks").glob("*/figures.csv")))
    return [DocumentFigure(**row) for text in texts for row in csv.DictReader(text.splitlines())]
