"""Redraw the pictures of the PAAS pages and of the first array: `python -m tools.paas_pictures`."""

from tools.gallery import DOCS, draw

STARTER = "paas/starter --model corrected"
PICTURES = {
    "paas-bayliss.png": "run paas/run11",
    "paas-monte-carlo.png": "run paas/run21-monte",
    "first-array.png": f"run {STARTER}",
    "first-array-scan.png": f"sweep {STARTER} --set THETA0=45 --set FREQ=9.4,11.5",
}

if __name__ == "__main__":
    for name, command in PICTURES.items():
        draw(command, DOCS / "images" / name, largest_pixels=(880, 1300), colours=128)
