"""Measure both aircraft models against full-wave solutions of whole aircraft, and draw docs/images/osuap-finite.png.

python -m tools.osuap_finite      (a few seconds; `osuap_sphere` prints the tables)
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import deckrun
from deckrun.plots.figures import new_figure
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.model import field_at

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "tests" / "programs" / "osuap" / "corrected" / "finite"
FIRST_SET = (
    "cessna-120",
    "cessna-300-fin",
    "cessna-300-offset",
    "cessna-300-offset-axial",
    "cessna-300-offset-circumferential",
    "cessna-1000",
    "cessna-1000-bare",
    "727-120-fin",
    "747-120",
)
SECOND_SET = (
    "airliner-127",
    "drone-915",
    "fighter-250",
    "jet-330",
    "jet-330-axial",
    "jet-330-circumferential",
    "trainer-600",
)
"""Invented aircraft, which were solved after the model's ends were finished."""
TAILS = ("fin-only-250", "fin-ahead-250", "t-tail-300")
"""Invented aircraft with an antenna on top, ahead of the fin."""
HARD_INSTALLATIONS = ("high-wing-400", "on-tail-300", "small-drone-433")
"""An antenna beside a wing's edge, one on the tapering tail, and an aircraft two wavelengths long."""
EDGE_ON = ("fin-small-300", "fin-offset-250", "wing-edge-on-250")
"""A tall fin, an antenna off a fin's plane, and an antenna in the plane of a wing and a tailplane."""
NACELLES = ("twinjet-127", "twinjet-stub-330", "turboprop-250", "rearjet-330")
EVERY_AIRCRAFT = (*FIRST_SET, *SECOND_SET, *TAILS, *EDGE_ON, *HARD_INSTALLATIONS, *NACELLES)
PLANES = ("roll", "elevation", "azimuth")
COUNTED_DB = 20
"""A direction counts if the reference is within this of its plane's peak."""
HELD_DB = 30
"""The tested pattern is held at this much under that peak, so that one deep null does not decide the mean."""

Reals = NDArray[np.float64]


@dataclass(frozen=True)
class Reference:
    """A full-wave solution on the three planes, every 2 degrees, and in the direction of its greatest directivity."""

    deck: AircraftDeck
    theta_deg: Reals
    phi_deg: Reals
    dbi: Reals
    level_db: Reals
    """The total field, above the source's peak on a ground plane."""

    def planes(self) -> list[NDArray[np.bool_]]:
        """Return which directions lie in each of the PLANES."""
        return [self.theta_deg == 90, self.phi_deg % 180 == 0, self.phi_deg % 180 == 90]


@cache
def reference(name: str) -> Reference:
    columns = np.loadtxt(FOLDER / f"{name}.csv", delimiter=",", skiprows=1, unpack=True)
    return Reference(deckrun.read(FOLDER / f"{name}.toml"), *columns)


def plane_errors_db(tested_db: Reals, true_db: Reals, planes: Sequence[NDArray[np.bool_]]) -> list[float]:
    """Return the mean absolute difference in each plane. Neither pattern is scaled to the other."""
    errors = []
    for plane in planes:
        peak_db = true_db[plane].max()
        counted = plane & (true_db > peak_db - COUNTED_DB)
        errors.append(float(np.abs(np.maximum(tested_db, peak_db - HELD_DB) - true_db)[counted].mean()))
    return errors


def level_db(deck: AircraftDeck, true: Reference, model: str = "corrected") -> Reals:
    """Return a deck's total field in the directions of a reference."""
    field = np.linalg.norm(field_at(deck, true.theta_deg, true.phi_deg, model), axis=0)
    return 20 * np.log10(np.maximum(field, 1e-9))


def errors_db(name: str, model: str = "corrected", **changes: object) -> list[float]:
    """Return a model's error in each plane of a reference, with some of the deck's keys changed."""
    true = reference(name)
    return plane_errors_db(level_db(replace(true.deck, **changes), true, model), true.level_db, true.planes())


def peak_error_db(name: str, **changes: object) -> float:
    """Return the corrected model's greatest directivity, less the reference's."""
    true = reference(name)
    one_direction = replace(true.deck, theta_last_deg=0, phi_step_deg=360, **changes)
    return deckrun.run(one_direction, model="corrected").figures["max_directivity_dbi"] - float(true.dbi.max())


NO_ENDS = dict.fromkeys(("nose_z_in", "tail_z_in", "nose_length_in", "tail_length_in", "tail_scale"))
"""The changes that leave a study's ends to be assumed."""


def _picture() -> None:
    figure = new_figure(11, 6.4)
    shown = {"cessna-120": "Cessna at 120 MHz", "727-120-fin": "727 at 120 MHz", "cessna-1000": "Cessna at 1 GHz"}
    for column, (name, title) in zip(figure.subplots(2, 3, sharey=True).T, shown.items(), strict=True):
        true = reference(name)
        curves = {
            "legacy": ("#e69f00", level_db(true.deck, true, "legacy")),
            "corrected, endless": ("#999999", level_db(replace(true.deck, endless=True, **NO_ENDS), true)),
            "corrected": ("#0072b2", level_db(true.deck, true)),
        }
        roll, elevation, _ = true.planes()
        cuts = (
            ("roll", roll, true.phi_deg, "Degrees from the antenna"),
            ("elevation", elevation, np.where(true.phi_deg, -1, 1) * true.theta_deg % 360, "Degrees from the tail"),
        )
        for panel, (plane_name, plane, angle_deg, label) in zip(column, cuts, strict=True):
            along = np.flatnonzero(plane)[np.argsort(angle_deg[plane])]
            for model, (colour, curve) in curves.items():
                panel.plot(angle_deg[along], curve[along], color=colour, linewidth=1, label=model)
            panel.plot(angle_deg[along], true.level_db[along], "k.", markersize=2.5, label="full wave")
            panel.set(xlim=(0, 360), ylim=(-45, 12), xticks=range(0, 361, 90), xlabel=label)
            panel.set_title(f"{title}, {plane_name} plane", fontsize=10)
            panel.grid(alpha=0.3)
    figure.axes[0].legend(loc="lower left", fontsize=8)
    figure.supylabel("dB above the source's peak on a ground plane", fontsize=10)
    figure.savefig(ROOT / "docs" / "images" / "osuap-finite.png", dpi=90)


if __name__ == "__main__":
    _picture()
