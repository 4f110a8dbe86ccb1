"""Measure the corrected aircraft model against full-wave solutions of four aircraft with nacelles.

python -m tools.osuap_nacelles      (about a minute; prints the table on nacelles in docs/osuap-corrected.md)
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import cosdg, sindg
from tabulate import tabulate

from deckrun.programs.osuap.model import field_at, model_of
from tools.osuap_finite import COUNTED_DB, FOLDER, HELD_DB, NACELLES, plane_errors_db, reference

AIRCRAFT = NACELLES
BAND_DEG = (-30, 5)
"""The elevations in which an aircraft sees ground stations."""
_ROUNDING = 1e-9


class NacelleErrors(NamedTuple):
    """Sizes of the error in dB."""

    planes: list[float]
    band: float
    band_percentile_95: float


def errors_db(name: str, **changes: object) -> NacelleErrors:
    """Return the mean error in each plane, and that in the band by solid angle. Each aircraft is symmetric."""
    true = reference(name)
    deck = replace(true.deck, **changes)
    model = model_of(deck, "corrected")

    def level_db(theta_deg: np.ndarray, phi_deg: np.ndarray) -> np.ndarray:
        return 20 * np.log10(np.linalg.norm(field_at(deck, theta_deg, phi_deg, model), axis=0) + _ROUNDING)

    planes = plane_errors_db(level_db(true.theta_deg, true.phi_deg), true.level_db, true.planes())
    theta_deg, phi_deg = np.mgrid[0:181:2, 0:181:2]
    lowest, highest = sindg(BAND_DEG)
    height = sindg(theta_deg) * cosdg(phi_deg)
    in_band = (height >= lowest - _ROUNDING) & (height <= highest + _ROUNDING)
    true_db = np.loadtxt(FOLDER / "spheres" / f"{name}.csv", delimiter=",", skiprows=1)[:, 1:][in_band]
    tested_db = np.maximum(level_db(theta_deg[in_band], phi_deg[in_band]), true_db.max() - HELD_DB)
    # A direction off the plane of symmetry stands for its image too.
    weights = (sindg(theta_deg) * np.where(phi_deg % 180, 2, 1))[in_band] * (true_db > true_db.max() - COUNTED_DB)
    sizes = np.abs(tested_db - true_db)
    percentile_95 = np.percentile(sizes, 95, weights=weights, method="inverted_cdf")
    return NacelleErrors(planes, float(np.average(sizes, weights=weights)), float(percentile_95))


def _columns(**changes: object) -> list[list[str]]:
    errors = [errors_db(name, **changes) for name in AIRCRAFT]
    planes = [" / ".join(f"{error:.1f}" for error in each.planes) for each in errors]
    bands = [f"{each.band:.1f} / {each.band_percentile_95:.1f}" for each in errors]
    return [
        [*planes, f"{np.mean([each.planes for each in errors]):.2f}"],
        [*bands, f"{np.mean([each.band for each in errors]):.2f}"],
    ]


if __name__ == "__main__":
    rows = zip([*AIRCRAFT, "Mean"], *_columns(), *_columns(nacelles=()), strict=True)
    heads = ["Aircraft", "Planes", "Band", "Planes, nacelles left out", "Band, nacelles left out"]
    print(tabulate(rows, heads, "github", disable_numparse=True))
