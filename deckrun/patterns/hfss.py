"""Ansys HFSS's far-field data, `.ffd`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import IO, TYPE_CHECKING

from deckrun.patterns.exchange import FOUR_REALS, VOLTS_AT_ONE_WATT, Heading, real_parts, write_rows
from deckrun.patterns.far_field import Grid

if TYPE_CHECKING:
    pass


def write_ffd(heading: Heading, grid: Grid, stream: IO[str]) -> None:
    """Write HFSS far-field data, in volts for 1 W radiated."""
    for angles in (grid.theta_deg, grid.phi_deg):
        stream.write(f"{angles[0]:g} {angles[-1]:g} {len(angles)}\n")
    stream.write(f"Frequencies 1\nFrequency {heading.frequency_hz:.10e}\n")
    for e_theta, e_phi in zip(grid.e_theta, grid.e_phi, strict=True):
        write_rows(FOUR_REALS, real_parts(e_theta, e_phi, VOLTS_AT_ONE_WATT), stream)


def recognise(lines: Sequence[str]) -> bool:
    """Say whether a file opens with two ranges of angles, and then its frequencies."""
    return len(lines) > 2 and lines[2].lower().startswith("frequenc")
