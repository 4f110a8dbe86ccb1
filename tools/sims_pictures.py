"""Redraw the picture of docs/sims.md: `python -m tools.sims_pictures`."""

from tools.gallery import DOCS, draw

if __name__ == "__main__":
    draw("run sims/max-angle", DOCS / "images" / "sims-max-angle.png", largest_pixels=(880, 880), colours=128)
