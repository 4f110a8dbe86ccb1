"""TICRA GRASP's pattern cuts, `.cut`."""

from __future__ import annotations

from typing import IO, TYPE_CHECKING

import numpy as np

from deckrun.patterns.exchange import FOUR_REALS, Heading, real_parts, write_rows
from deckrun.patterns.far_field import Grid

if TYPE_CHECKING:
    pass


def write_cut(heading: Heading, grid: Grid, stream: IO[str], *, conical: bool = False) -> None:
    """Write GRASP cuts: a polar one for each phi short of 360, or a conical one for each theta."""
    swept, fixed = (grid.phi_deg, grid.theta_deg) if conical else (grid.theta_deg, grid.phi_deg[grid.phi_deg < 360])
    step = swept[1] - swept[0] if len(swept) > 1 else 0.0
    for index, constant in enumerate(fixed):
        # Readers know the text line by its first word, and the next by its having seven; the remark is longer.
        stream.write(f"Field data in cuts: {heading.quoted_title}; {heading.remark}\n")
        stream.write(f"{swept[0]:17.10E} {step:17.10E} {len(swept):5d} {constant:17.10E} 1 {1 + conical} 2\n")
        cut = np.s_[index, :] if conical else np.s_[:, index]
        write_rows(FOUR_REALS, real_parts(grid.e_theta[cut], grid.e_phi[cut]), stream)
