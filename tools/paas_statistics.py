"""Compare MONTE with closed forms: `python -m tools.paas_statistics` prints the manual's table.

For N equal elements, let χ² be the share of a current's power that stays coherent, and S the scattered power of the
array over N χ², the same in every direction if the errors are independent. Then

    gain / error-free gain = χ² (1 + S(0)/N)        floor / beam = S/N

Independent errors have χ² = (1 − PFAIL) |mean of exp(jφ)|² / (1 + ASDEV²) and S = 1/χ² − 1. Ruze's correlated ones
have χ² = exp(−δ²) and S = πc² Σ δ^2n exp(−(πcρ)²/n) / (n n!), at ρ cycles a spacing from the beam.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from tabulate import tabulate

import deckrun

SIDE = 96
POINTS = 128


class Case(NamedTuple):
    name: str
    errors: str
    coherent_share: float
    correlation_radius: float = 0


def _gaussian(sigma_deg: float) -> float:
    return math.exp(-(math.radians(sigma_deg) ** 2))


CASES = (
    Case("Uniform phase", "UUEXT=45", np.sinc(45 / 360) ** 2),
    Case("Gaussian phase", "NTYPE=2 GSDEV=20", _gaussian(20)),
    Case("Amplitude", "ASDEV=0.2", 1 / 1.04),
    Case("Failures", "PFAIL=0.1", 0.9),
    Case("All three", "NTYPE=2 GSDEV=20 ASDEV=0.2 PFAIL=0.1", 0.9 * _gaussian(20) / 1.04),
    Case("Correlated phase", "NTYPE=2 GSDEV=30 CORRAD=2", _gaussian(30), 2),
)


def compare(case: Case, trials: int = 1000) -> tuple[tuple[float, float], tuple[float, float]]:
    """Return the gain loss in dB, then the floor as a power ratio: each as measured and by the closed form."""
    # Correlation gathers the scattered power near the beam, and only a window there can show it.
    window_blocks = 2 if case.correlation_radius else POINTS // 16
    (deck,) = deckrun.parse(
        f"PLARY IAPTFL=3 NWIDTH=NHIGH={SIDE} LRJ=LRK={SIDE // 16}\nRNDERR {case.errors}\n"
        f"FFT2DX N2={POINTS.bit_length() - 1} LRJWID=LRKWID={window_blocks}\nMONTE NTRIAL={trials}"
    )
    result = deckrun.run(deck)
    table = result["mean_pattern"]
    cycles = np.hypot(table["p"], table["q"]) / POINTS
    scatter = np.full(len(table), 1 / case.coherent_share - 1)
    if c := case.correlation_radius:
        variance = -math.log(case.coherent_share)
        terms = (variance**n / (n * math.factorial(n)) * np.exp(-((np.pi * c * cycles) ** 2) / n) for n in range(1, 20))
        scatter = np.pi * c**2 * sum(terms)
    loss_db = -10 * math.log10(case.coherent_share * (1 + scatter.max() / SIDE**2))
    floor = 10 ** (result.figures["sidelobe_floor_db"] / 10)
    return (result.figures["mean_gain_loss_db"], loss_db), (floor, scatter[cycles > 0].mean() / SIDE**2)


if __name__ == "__main__":
    rows = [(f"`{case.errors}`", *np.ravel(compare(case))) for case in CASES]
    headers = ("RNDERR", "Gain loss (dB)", "Closed form", "Floor / beam", "Closed form")
    print(tabulate(rows, headers, "github", floatfmt=("", ".4f", ".4f", ".3e", ".3e")))
