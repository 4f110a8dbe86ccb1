"""Redraw the pictures of the walk-throughs on archives and comparisons: `python -m tools.comparison_pictures`.

The test of the manual runs each page's own commands, and this keeps what they draw. It needs chromium.
"""

import shutil
import tempfile
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"
WIDTH_PIXELS, COLOURS = 640, 64


def keep(picture: Path, name: str) -> None:
    with Image.open(picture) as image:
        image.thumbnail((WIDTH_PIXELS, image.height))
        image.convert("RGB").quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(IMAGES / name)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        pages = "test_examples and (first-archive or first-comparison)"
        if pytest.main([str(ROOT / "tests" / "test_docs.py"), "-k", pages, "-o", "addopts=", "--basetemp", folder]):
            raise SystemExit("the pages' examples failed")
        made = {path.name: path for path in Path(folder).glob("*/*")}
        for name in ("printout", "range"):
            keep(made[f"{name}.png"], f"first-comparison-{name}.png")
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            tab = browser.new_page(viewport={"width": 820, "height": 1200}, offline=True)
            tab.goto(made["survey.html"].as_uri())
            tab.locator(".summary").screenshot(path=Path(folder, "page.png"))
        keep(Path(folder, "page.png"), "first-archive.png")


if __name__ == "__main__":
    main()
