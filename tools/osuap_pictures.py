"""Redraw the pictures of docs/osuap.md and docs/first-aircraft.md: `python -m tools.osuap_pictures`."""

import deckrun
from tools.gallery import DOCS, draw

IMAGES = DOCS / "images"
F4H_SPHERE = "--set 'TITLE=F-4H, THE WHOLE SPHERE' --set PLANE=sphere --set DTHETA=1 --set DPHI=1"
COMMANDS = {
    "747-elevation.png": "run osuap/b04-747-elevation --set UP=-x",
    "f4h-sphere.png": f"run osuap/b12-f4h-roll {F4H_SPHERE}",
    "starter-coverage.png": "run osuap/starter --model corrected",
}
LARGEST_PIXELS, COLOURS = (1000, 1000), 256


def main() -> None:
    for name, command in COMMANDS.items():
        draw(command, IMAGES / name, LARGEST_PIXELS, COLOURS)
    deckrun.three_views("osuap/starter").savefig(IMAGES / "starter-views.png", dpi=80)


if __name__ == "__main__":
    main()
