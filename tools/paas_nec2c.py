"""Compare COUPLE with nec2c's method of moments: `python -m tools.paas_nec2c` prints the manual's table."""

from __future__ import annotations

import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tabulate import tabulate

import deckrun
from deckrun.api import far_field

COLUMNS, ROWS = 8, 3
SEGMENTS = 21
WIRE_RADIUS_WAVELENGTHS = 1e-5
GENERATOR_OHM = 50
THETA_DEG = np.arange(-89, 89.1, 0.5)


class Case(NamedTuple):
    """Dipoles steered in the plane of J."""

    name: str
    along_j: bool
    spacing_j: float
    spacing_k: float
    step_deg: float
    height: float | None


class Lobe(NamedTuple):
    """Directivities in dBi at the top of a lobe of nec2c's pattern."""

    theta_deg: float
    nec2c: float
    ours: float
    uncoupled: float


CASES = (
    Case("H plane, free space", False, 0.5, 0.6, 70, None),
    Case("H plane, ground plane", False, 0.5, 0.6, 70, 0.25),
    Case("E plane, ground plane", True, 0.55, 0.5, 60, 0.25),
)


def deckrun_dbi(case: Case, coupled: bool) -> NDArray[np.float64]:
    (deck,) = deckrun.parse(
        f"PLARY IAPTFL=3 NWIDTH={COLUMNS} NHIGH={ROWS} DELPHJ={case.step_deg}\n"
        f"ELEMNT IELEM={2 if case.along_j else 3} DJ={case.spacing_j} DK={case.spacing_k}"
        + (f" HEIGHT={case.height}" if case.height else "")
        + (f"\nCOUPLE RGEN={GENERATOR_OHM}" if coupled else "")
    )
    return 10 * np.log10(np.sum(np.abs(far_field(deck, "corrected").at(THETA_DEG, np.zeros(1))) ** 2, axis=0))


def nec2c_dbi(case: Case) -> NDArray[np.float64]:
    """At 299.8 MHz, NEC's wavelength is one metre."""
    wires, feeds = [], []
    arm = np.array([0.25, 0, 0] if case.along_j else [0, 0.25, 0])
    middle = SEGMENTS // 2 + 1
    for tag, (k, j) in enumerate(np.ndindex(ROWS, COLUMNS), 1):
        centre = np.array([j * case.spacing_j, k * case.spacing_k, case.height or 0])
        ends = " ".join(f"{value:.4f}" for value in (*(centre - arm), *(centre + arm)))
        voltage = np.exp(-1j * np.radians(case.step_deg * j))
        wires.append(f"GW {tag} {SEGMENTS} {ends} {WIRE_RADIUS_WAVELENGTHS}")
        feeds.append(f"EX 0 {tag} {middle} 0 {voltage.real:.6f} {voltage.imag:.6f}")
    loads = [f"LD 4 {tag} {middle} {middle} {GENERATOR_OHM} 0" for tag in range(1, len(wires) + 1)]
    ground = ["GE 1", "GN 1"] if case.height else ["GE 0"]
    directive_gain = f"RP 0 {len(THETA_DEG)} 1 1010 {THETA_DEG[0]} 0 0.5 0"
    cards = ["CE", *wires, *ground, "FR 0 1 0 0 299.8", *loads, *feeds, directive_gain, "EN", ""]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "array.nec").write_text("\n".join(cards))
        subprocess.run(["nec2c", "-i", "array.nec", "-o", "array.out"], cwd=folder, check=True)
        pattern = Path(folder, "array.out").read_text().partition("RADIATION PATTERNS")[2]
    return np.array(re.findall(r"(?m)^ *-?\d+\.\d\d +0\.00 +\S+ +\S+ +(\S+)", pattern), float)


def compare(case: Case) -> list[Lobe]:
    """Return the main lobe between its two first sidelobes."""
    reference, ours, uncoupled = nec2c_dbi(case), deckrun_dbi(case, True), deckrun_dbi(case, False)
    tops = 1 + np.flatnonzero((reference[1:-1] >= reference[:-2]) & (reference[1:-1] > reference[2:]))
    main = int(reference[tops].argmax())
    return [Lobe(THETA_DEG[top], reference[top], ours[top], uncoupled[top]) for top in tops[main - 1 : main + 2]]


if __name__ == "__main__":
    rows = [(case.name, *lobe) for case in CASES for lobe in compare(case)]
    headers = ("Case", "θ (deg)", "nec2c (dBi)", "With COUPLE", "Without")
    print(tabulate(rows, headers, "github", floatfmt=("", ".1f", ".2f", ".2f", ".2f")))
