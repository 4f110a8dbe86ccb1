"""Redraw the pictures of the PAAS pages: `python -m tools.paas_pictures`."""

from pathlib import Path

import deckrun

PICTURES = {"paas-bayliss.png": "paas/run11", "paas-monte-carlo.png": "paas/run21-monte"}

if __name__ == "__main__":
    for name, deck in PICTURES.items():
        figure = deckrun.plot(deckrun.run(deckrun.read(deck)))
        figure.savefig(Path(__file__).parents[1] / "docs" / "images" / name, dpi=70)
