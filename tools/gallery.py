"""Redraw docs/gallery.md and its pictures from the catalogue in decks/: `python tools/gallery.py [PROGRAM...]`.

With names of programs, only their pictures are drawn again.
"""

from __future__ import annotations

import io
import re
import shlex
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from pathlib import Path

from PIL import Image

from deckrun.cli.main import main as deckrun
from deckrun.compare.manifest import read_manifest
from deckrun.core.bundled import DocumentFigure, document_figures
from deckrun.programs.registry import PROGRAMS

DOCS = Path(__file__).parents[1] / "docs"
PICTURES = DOCS / "images" / "gallery"
LARGEST_PIXELS = (640, 480)
COLOURS = 32
OPENING = """\
# Gallery

Every computed figure and table of the five documents, with the command that makes it again. The documents' own
pictures were not available, so each was redrawn from its caption and its prose, and the captions here are deckrun's.
`deckrun decks WORD` searches this list, and `python tools/gallery.py` redraws the page.
"""


def command_of(figure: DocumentFigure) -> str:
    return f"run {figure.deck} {figure.options}".strip()


def draw(command: str, path: Path, largest_pixels: tuple[int, int] = LARGEST_PIXELS, colours: int = COLOURS) -> None:
    """Run the command as a user would, and keep a small copy of its plot."""
    with tempfile.TemporaryDirectory() as folder, redirect_stderr(io.StringIO()) as remarks:
        plot = Path(folder, "plot.png")
        if deckrun([*shlex.split(command), "-o", str(Path(folder, "listing.txt")), "--plot", str(plot)]):
            sys.exit(f"{command} failed: {remarks.getvalue()}")
        picture = Image.open(plot).convert("RGB")
        picture.thumbnail(largest_pixels, Image.Resampling.LANCZOS)
        picture.quantize(colours, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def main(redrawn: Sequence[str]) -> None:
    page, pictures = [OPENING], dict[str, str]()
    for program in PROGRAMS:
        figures = [figure for figure in document_figures() if figure.deck.startswith(f"{program}/")]
        page += [f"## {program}: {PROGRAMS[program].about}\n", f"{read_manifest(program).document}.\n"]
        page += ["| Figure or table | Picture |", "|---|---|"]
        for figure in figures:
            command, picture = command_of(figure), "In the listing"
            if figure.shows == "plot":
                label = "-".join(re.findall(r"\w+", figure.figure.lower()))
                repeats = sum(name.startswith(f"{program}-{label}_") for name in pictures.values())
                name = pictures.setdefault(command, f"{program}-{label}_{repeats + 1}.png")
                command, picture = f"{command} --plot figure.png", f"![{figure.figure}](images/gallery/{name})"
            page.append(f"| **{figure.figure}.** {figure.caption}<br>`deckrun {command}` | {picture} |")
        page.append("")
    PICTURES.mkdir(exist_ok=True)
    for program in redrawn:
        for stale in PICTURES.glob(f"{program}-*.png"):
            stale.unlink()
    paths = {command: PICTURES / name for command, name in pictures.items() if name.startswith(tuple(redrawn))}
    with ProcessPoolExecutor() as workers:
        list(workers.map(draw, paths, paths.values()))
    (DOCS / "gallery.md").write_text("\n".join(page), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:] or list(PROGRAMS))
