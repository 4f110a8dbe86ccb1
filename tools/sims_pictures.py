"""Redraw the picture of docs/sims.md: `python tools/sims_pictures.py`."""

from pathlib import Path

import deckrun

if __name__ == "__main__":
    figure = deckrun.plot(deckrun.run(deckrun.read("sims/max-angle")))
    figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "sims-max-angle.png", dpi=120)
