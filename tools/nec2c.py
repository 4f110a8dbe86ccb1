"""Solving a NEC-2 deck with the program nec2c. Its listing is read here, so that no test rests on deckrun's reader."""

from __future__ import annotations

import re
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_ROW = re.compile(r"^ *(-?\d+\.\d\d) +(-?\d+\.\d\d) +\S+ +\S+ +(\S+)", re.MULTILINE)
_AVERAGE = re.compile(r"AVERAGE POWER GAIN: +(\S+) .*\( *\+?([\d.]+)\)\*PI")


class Solution(NamedTuple):
    listing: Path
    theta_deg: NDArray[np.float64]
    phi_deg: NDArray[np.float64]
    dbi: NDArray[np.float64]
    """The directivity: NEC's power gain over its average."""
    average_gain: float
    """The power that is radiated, over the power that is fed. It is 1 if the deck asks for no average."""

    def dbi_at(self, theta_deg: NDArray[np.float64], phi_deg: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the directivity in directions that the listing has."""
        listed = dict(zip(zip(self.theta_deg, self.phi_deg, strict=True), self.dbi, strict=True))
        return np.array([listed[direction] for direction in np.broadcast(theta_deg, phi_deg)])


def solved(cards: Path) -> Solution:
    """Run nec2c on a NEC-2 deck, and leave the listing beside it."""
    listing = cards.with_suffix(".out")
    # nec2c refuses a long path.
    subprocess.run(["nec2c", "-i", cards.name, "-o", listing.name], cwd=cards.parent, check=True)
    pattern = listing.read_text().partition("RADIATION PATTERNS")[2]
    theta_deg, phi_deg, gain_db = np.array(_ROW.findall(pattern), float).T
    average = _AVERAGE.search(pattern)
    average_gain = float(average[1]) * float(average[2]) / 4 if average else 1.0
    return Solution(listing, theta_deg, phi_deg, gain_db - 10 * np.log10(average_gain), average_gain)
