"""Solve the exported Cessna with nec2c, print the table of docs/full-wave.md, and draw that page's pictures.

python -m tools.full_wave_round_trip      (about two minutes)
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from tabulate import tabulate

import deckrun
from deckrun.api import far_field
from deckrun.plots.figures import new_figure
from deckrun.workflows.export.metal import drawn_geometry
from tools.nec2c import Solution, solved
from tools.osuap_finite import PLANES, ROOT, plane_errors_db, reference

CELLS = (8, 10, 12, 16)
IMAGES = ROOT / "docs" / "images"
COLOURS = 64


def cessna_by_nec2c(folder: Path, cells: float) -> Solution:
    deckrun.export(reference("cessna-120").deck, folder / "cessna.nec", cells=cells)
    return solved(folder / "cessna.nec")


def errors_db(solution: Solution) -> list[float]:
    """Return how far the directivity is from the surface solver's, in each of the three planes."""
    true = reference("cessna-120")
    return plane_errors_db(solution.dbi_at(true.theta_deg, true.phi_deg), true.dbi, true.planes())


def _draw_patterns(solution: Solution) -> None:
    true = reference("cessna-120")
    theta_deg, phi_deg = true.theta_deg, true.phi_deg
    power = np.sum(np.abs(far_field(true.deck, "corrected").at(theta_deg, phi_deg)) ** 2, axis=0)
    curves = {"deckrun, corrected": 10 * np.log10(power), "nec2c on the export": solution.dbi_at(theta_deg, phi_deg)}
    from_tail_deg = np.where(phi_deg < 180, theta_deg, 360 - theta_deg)
    angles = (("the antenna", phi_deg), ("the tail", from_tail_deg), ("the tail", from_tail_deg))
    figure = new_figure(11, 3.4)
    panels = figure.subplots(1, 3, sharey=True)
    for panel, name, plane, (start, angle_deg) in zip(panels, PLANES, true.planes(), angles, strict=True):
        along = np.flatnonzero(plane)[np.argsort(angle_deg[plane])]
        for (label, dbi), colour in zip(curves.items(), ("#0072b2", "#d55e00"), strict=True):
            panel.plot(angle_deg[along], dbi[along], color=colour, linewidth=1.2, label=label)
        panel.plot(angle_deg[along], true.dbi[along], "k.", markersize=2.5, label="surface solver")
        panel.set(xlim=(0, 360), ylim=(-25, 10), xticks=range(0, 361, 90), xlabel=f"Degrees from {start}")
        panel.set_title(f"{name.capitalize()} plane", fontsize=10)
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("Directivity (dBi)")
    panels[-1].legend(loc="lower center", fontsize=8)
    _save_small(figure, "full-wave-patterns.png", 90)


def _save_small(figure: Figure, name: str, dots_per_inch: int) -> None:
    figure.savefig(IMAGES / name, dpi=dots_per_inch)
    picture = Image.open(IMAGES / name).convert("RGB")
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(IMAGES / name, optimize=True)


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for cells in CELLS:
            solution = cessna_by_nec2c(Path(folder), cells)
            cards = Path(folder, "cessna.nec").read_text().splitlines()
            segments = sum(int(card.split()[2]) for card in cards if card.startswith("GW"))
            rows.append([cells, segments, solution.average_gain, *errors_db(solution)])
            if cells == 10:
                _draw_patterns(solution)
    headers = ["Cells", "Segments", "Average gain", *(f"{name.capitalize()} (dB)" for name in PLANES)]
    print(tabulate(rows, headers, "github", floatfmt=".2f", intfmt=","))
    upright = deckrun.with_settings(reference("cessna-120").deck, {"UP": "-x", "TITLE": "Cessna 150 at 120 MHz"})
    _save_small(drawn_geometry(upright, as_wires=True, cells=None), "full-wave-wires.png", 80)
    _save_small(drawn_geometry(deckrun.read("osuap/b12-f4h-roll"), as_wires=False, cells=1), "full-wave-mesh.png", 80)


if __name__ == "__main__":
    main()
