"""CST's far-field source, `.ffs`."""

from __future__ import annotations

from typing import IO, TYPE_CHECKING

from deckrun.patterns.exchange import FOUR_REALS, VOLTS_AT_ONE_WATT, Heading, real_parts, write_rows
from deckrun.patterns.far_field import Grid

if TYPE_CHECKING:
    pass


def write_ffs(heading: Heading, grid: Grid, stream: IO[str]) -> None:
    """Write a CST far-field source, in volts for 1 W radiated. Readers search for the comments, word for word."""
    items = {
        "Version:": "3.0",
        "Data Type": "Farfield",
        "#Frequencies": "1",
        "Position": "0 0 0",
        "zAxis": "0 0 1",
        "xAxis": "1 0 0",
        "Radiated/Accepted/Stimulated Power , Frequency": f"-1\n-1\n-1\n{heading.frequency_hz:.10e}\n",
        ">> Total #phi samples, total #theta samples": f"{len(grid.phi_deg)} {len(grid.theta_deg)}",
    }
    stream.write("// CST Farfield Source File\n")
    stream.writelines(f"\n// {comment}\n{value}\n" for comment, value in items.items())
    stream.write("\n// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):\n")
    for index, phi in enumerate(grid.phi_deg):
        volts = real_parts(grid.e_theta[:, index], grid.e_phi[:, index], VOLTS_AT_ONE_WATT)
        write_rows(f"{phi:8.3f} %8.3f {FOUR_REALS}", [grid.theta_deg, *volts], stream)
