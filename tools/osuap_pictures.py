"""Redraw the pictures of docs/osuap.md: `python tools/osuap_pictures.py`."""

from dataclasses import replace
from pathlib import Path

import deckrun

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def main() -> None:
    elevation = deckrun.read("osuap/b04-747-elevation")
    sphere = replace(
        deckrun.read("osuap/b12-f4h-roll"),
        title="F-4H, THE WHOLE SPHERE",
        theta_first_deg=0,
        theta_last_deg=180,
        theta_step_deg=1,
        phi_step_deg=1,
    )
    for name, deck in {"747-elevation.png": elevation, "f4h-sphere.png": sphere}.items():
        deckrun.plot(deckrun.run(deck)).savefig(IMAGES / name, dpi=120)


if __name__ == "__main__":
    main()
