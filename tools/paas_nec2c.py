"""Compare COUPLE with nec2c's method of moments: `python -m tools.paas_nec2c` prints the manual's table."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tabulate import tabulate

import deckrun
from deckrun.api import far_field
from tools.nec2c import solved

COLUMNS, ROWS = 8, 3
CELLS = 42
"""This gives a half-wave dipole 21 segments."""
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


def deck_of(case: Case, coupled: bool) -> deckrun.Deck:
    (deck,) = deckrun.parse(
        f"PLARY IAPTFL=3 NWIDTH={COLUMNS} NHIGH={ROWS} DELPHJ={case.step_deg}\n"
        f"ELEMNT IELEM={2 if case.along_j else 3} DJ={case.spacing_j} DK={case.spacing_k}"
        + (f" HEIGHT={case.height}" if case.height else "")
        + (f"\nCOUPLE RGEN={GENERATOR_OHM}" if coupled else "")
    )
    return deck


def deckrun_dbi(case: Case, coupled: bool) -> NDArray[np.float64]:
    field = far_field(deck_of(case, coupled), "corrected").at(THETA_DEG, np.zeros(1))
    return 10 * np.log10(np.sum(np.abs(field) ** 2, axis=0))


def nec2c_dbi(case: Case) -> NDArray[np.float64]:
    """The export gives NEC-2 the generators' voltages and impedance, so it finds the coupling for itself."""
    with tempfile.TemporaryDirectory() as folder:
        cards = Path(folder, "array.nec")
        deckrun.export(deck_of(case, True), cards, "corrected", cells=CELLS)
        # One fine cut of directive gain takes the place of the whole sphere.
        cut = f"RP 0 {len(THETA_DEG)} 1 1010 {THETA_DEG[0]} 0 0.5 0"
        cards.write_text(re.sub(r"(?m)^RP .*", cut, cards.read_text()))
        return solved(cards).dbi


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
