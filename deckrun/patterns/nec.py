"""The radiation pattern in a NEC-2 listing."""

from __future__ import annotations

from typing import IO, TYPE_CHECKING

import numpy as np

from deckrun.patterns.exchange import VOLTS_AT_ONE_WATT, Heading, write_rows
from deckrun.patterns.far_field import Grid

if TYPE_CHECKING:
    from numpy.typing import NDArray

_NULL_GAIN = 1e-20
_NULL_DB = -999.99
_LINEAR_RATIO = 1e-5
_HEADING = """\
                             ---------- RADIATION PATTERNS -----------

 ---- ANGLES -----     --- DIRECTIVE GAINS ---       ---- POLARIZATION ----   ---- E(THETA) ----    ----- E(PHI) ------
  THETA      PHI       VERTC    HORIZ    TOTAL       AXIAL      TILT  SENSE   MAGNITUDE    PHASE    MAGNITUDE     PHASE
 DEGREES   DEGREES        DB       DB       DB       RATIO   DEGREES            VOLTS/M   DEGREES     VOLTS/M   DEGREES
"""
_ROW = " %7.2f %9.2f  %8.2f %8.2f %8.2f %11.4f %9.2f %6s %11.4E %9.2f %11.4E %9.2f\n"


def write_nec(heading: Heading, grid: Grid, stream: IO[str]) -> None:
    """Write the radiation-pattern block of a NEC-2 listing, in nec2c's columns, for 1 W radiated."""
    opening = (
        "---------------- COMMENTS ----------------",
        heading.quoted_title,
        f"({heading.remark})\n",
        "--------- FREQUENCY --------",
        f" FREQUENCY : {heading.frequency_hz / 1e6:.4E} MHz\n",
    )
    stream.writelines(f"{'':31}{line}\n" for line in opening)
    stream.write(_HEADING)
    for index, phi in enumerate(grid.phi_deg):
        e_theta, e_phi = grid.e_theta[:, index], grid.e_phi[:, index]
        vertical, horizontal = np.abs(e_theta) ** 2, np.abs(e_phi) ** 2
        gains = [_gain_db(gain) for gain in (vertical, horizontal, vertical + horizontal)]
        polar = [part for e in (e_theta, e_phi) for part in (VOLTS_AT_ONE_WATT * np.abs(e), np.angle(e + 0j, True))]
        angles = [grid.theta_deg, np.full_like(grid.theta_deg, phi)]
        write_rows(_ROW, [*angles, *gains, *polarisation(e_theta, e_phi), *polar], stream)
    stream.write("\n")


def polarisation(
    e_theta: NDArray[np.complex128], e_phi: NDArray[np.complex128]
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.str_]]:
    """Return NEC-2's axial ratio (minor over major), tilt in degrees from the theta vector, and sense.

    In Stokes parameters the ratio is |V| / (I + √(Q² + U²)) and the tilt is arg(Q + jU) / 2. The wave is left-handed
    where E-phi leads, with time as exp(+jωt).
    """
    theta_power, phi_power, cross = np.abs(e_theta) ** 2, np.abs(e_phi) ** 2, 2 * e_theta.conj() * e_phi
    total, linear = theta_power + phi_power, theta_power - phi_power + 1j * cross.real
    is_null = total < _NULL_GAIN
    ratio = np.where(is_null, 0.0, np.abs(cross.imag) / np.maximum(total + np.abs(linear), _NULL_GAIN))
    sense = np.select([is_null, ratio <= _LINEAR_RATIO, cross.imag > 0], ["", "LINEAR", "LEFT  "], "RIGHT ")
    return ratio, np.where(is_null, 0.0, np.angle(linear, deg=True) / 2), sense


def _gain_db(gain: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(gain < _NULL_GAIN, _NULL_DB, 10 * np.log10(np.maximum(gain, _NULL_GAIN)))
