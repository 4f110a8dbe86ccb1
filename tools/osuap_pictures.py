"""Redraw the pictures of docs/osuap.md and docs/first-aircraft.md: `python tools/osuap_pictures.py`."""

from pathlib import Path

import deckrun

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def main() -> None:
    sphere = {"TITLE": "F-4H, THE WHOLE SPHERE", "PLANE": "sphere", "DTHETA": 1, "DPHI": 1}
    figures = {
        "747-elevation.png": deckrun.run(deckrun.with_settings("osuap/b04-747-elevation", {"UP": "-x"})).plot(),
        "f4h-sphere.png": deckrun.run(deckrun.with_settings("osuap/b12-f4h-roll", sphere)).plot(),
        "starter-views.png": deckrun.three_views("osuap/starter"),
        "starter-coverage.png": deckrun.run("osuap/starter", model="corrected").plot(),
    }
    for name, figure in figures.items():
        figure.savefig(IMAGES / name, dpi=90)


if __name__ == "__main__":
    main()
