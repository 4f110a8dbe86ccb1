"""Far fields in the files of other tools. docs/formats.md gives each layout and its conventions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import IO, TYPE_CHECKING

import numpy as np

from deckrun.errors import printable

if TYPE_CHECKING:
    from numpy.typing import NDArray

FREE_SPACE_OHMS = 376.730313
MSI_FLOOR_DB = 100.0
_VOLTS_AT_ONE_WATT = np.sqrt(FREE_SPACE_OHMS / (2 * np.pi))
_NEC_NULL_GAIN = 1e-20
_NEC_NULL_DB = -999.99
_NEC_LINEAR_RATIO = 1e-5
_FOUR_REALS = " ".join(["%17.10E"] * 4) + "\n"
_NEC_HEADING = """\
                             ---------- RADIATION PATTERNS -----------

 ---- ANGLES -----     --- DIRECTIVE GAINS ---       ---- POLARIZATION ----   ---- E(THETA) ----    ----- E(PHI) ------
  THETA      PHI       VERTC    HORIZ    TOTAL       AXIAL      TILT  SENSE   MAGNITUDE    PHASE    MAGNITUDE     PHASE
 DEGREES   DEGREES        DB       DB       DB       RATIO   DEGREES            VOLTS/M   DEGREES     VOLTS/M   DEGREES
"""
_NEC_ROW = " %7.2f %9.2f  %8.2f %8.2f %8.2f %11.4f %9.2f %6s %11.4E %9.2f %11.4E %9.2f\n"


@dataclass(frozen=True)
class Heading:
    """What a file says about its pattern, where its format has room."""

    title: str
    remark: str
    frequency_hz: float

    @property
    def quoted_title(self) -> str:
        """The title on one line, in quotes, so that it never starts a line or a cell."""
        return f'"{printable(self.title)}"'


@dataclass(frozen=True)
class Grid:
    """A field on evenly spaced angles, indexed [theta, phi]. Unless said, |Eθ|² + |Eφ|² is the directivity."""

    theta_deg: NDArray[np.float64]
    phi_deg: NDArray[np.float64]
    e_theta: NDArray[np.complex128]
    e_phi: NDArray[np.complex128]


def write_cut(heading: Heading, grid: Grid, stream: IO[str], *, conical: bool = False) -> None:
    """Write GRASP cuts: a polar one for each phi short of 360, or a conical one for each theta."""
    swept, fixed = (grid.phi_deg, grid.theta_deg) if conical else (grid.theta_deg, grid.phi_deg[grid.phi_deg < 360])
    step = swept[1] - swept[0] if len(swept) > 1 else 0.0
    for index, constant in enumerate(fixed):
        # Readers know the text line by its first word, and the next by its having seven; the remark is longer.
        stream.write(f"Field data in cuts: {heading.quoted_title}; {heading.remark}\n")
        stream.write(f"{swept[0]:17.10E} {step:17.10E} {len(swept):5d} {constant:17.10E} 1 {1 + conical} 2\n")
        cut = np.s_[index, :] if conical else np.s_[:, index]
        _write_rows(_FOUR_REALS, _parts(grid.e_theta[cut], grid.e_phi[cut]), stream)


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
        volts = _parts(grid.e_theta[:, index], grid.e_phi[:, index], _VOLTS_AT_ONE_WATT)
        _write_rows(f"{phi:8.3f} %8.3f {_FOUR_REALS}", [grid.theta_deg, *volts], stream)


def write_ffd(heading: Heading, grid: Grid, stream: IO[str]) -> None:
    """Write HFSS far-field data, in volts for 1 W radiated."""
    for angles in (grid.theta_deg, grid.phi_deg):
        stream.write(f"{angles[0]:g} {angles[-1]:g} {len(angles)}\n")
    stream.write(f"Frequencies 1\nFrequency {heading.frequency_hz:.10e}\n")
    for e_theta, e_phi in zip(grid.e_theta, grid.e_phi, strict=True):
        _write_rows(_FOUR_REALS, _parts(e_theta, e_phi, _VOLTS_AT_ONE_WATT), stream)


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
    stream.write(_NEC_HEADING)
    for index, phi in enumerate(grid.phi_deg):
        e_theta, e_phi = grid.e_theta[:, index], grid.e_phi[:, index]
        vertical, horizontal = np.abs(e_theta) ** 2, np.abs(e_phi) ** 2
        gains = [_nec_db(gain) for gain in (vertical, horizontal, vertical + horizontal)]
        polar = [part for e in (e_theta, e_phi) for part in (_VOLTS_AT_ONE_WATT * np.abs(e), np.angle(e + 0j, True))]
        angles = [grid.theta_deg, np.full_like(grid.theta_deg, phi)]
        _write_rows(_NEC_ROW, [*angles, *gains, *polarisation(e_theta, e_phi), *polar], stream)
    stream.write("\n")


def write_msi(
    heading: Heading, horizontal: NDArray[np.float64], vertical: NDArray[np.float64], stream: IO[str]
) -> None:
    """Write an MSI Planet file from the directivity, as a ratio, at each degree of its two planes."""
    peak = max(horizontal.max(), vertical.max())
    name = printable(heading.title).strip() or "untitled"
    stream.write(f"NAME {name}\nFREQUENCY {heading.frequency_hz / 1e6:.10g}\n")
    stream.write(f"GAIN {10 * np.log10(peak):.2f} dBi\nCOMMENT {heading.remark}\n")
    for keyword, directivity in (("HORIZONTAL", horizontal), ("VERTICAL", vertical)):
        loss_db = 10 * np.log10(peak / np.maximum(directivity, peak * 10 ** (-MSI_FLOOR_DB / 10)))
        stream.write(f"{keyword} {len(loss_db)}\n")
        _write_rows("%d %.2f\n", [np.arange(len(loss_db)), loss_db], stream)


def polarisation(
    e_theta: NDArray[np.complex128], e_phi: NDArray[np.complex128]
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.str_]]:
    """Return NEC-2's axial ratio (minor over major), tilt in degrees from the theta vector, and sense.

    In Stokes parameters the ratio is |V| / (I + √(Q² + U²)) and the tilt is arg(Q + jU) / 2. The wave is left-handed
    where E-phi leads, with time as exp(+jωt).
    """
    theta_power, phi_power, cross = np.abs(e_theta) ** 2, np.abs(e_phi) ** 2, 2 * e_theta.conj() * e_phi
    total, linear = theta_power + phi_power, theta_power - phi_power + 1j * cross.real
    is_null = total < _NEC_NULL_GAIN
    ratio = np.where(is_null, 0.0, np.abs(cross.imag) / np.maximum(total + np.abs(linear), _NEC_NULL_GAIN))
    sense = np.select([is_null, ratio <= _NEC_LINEAR_RATIO, cross.imag > 0], ["", "LINEAR", "LEFT  "], "RIGHT ")
    return ratio, np.where(is_null, 0.0, np.angle(linear, deg=True) / 2), sense


def _nec_db(gain: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(gain < _NEC_NULL_GAIN, _NEC_NULL_DB, 10 * np.log10(np.maximum(gain, _NEC_NULL_GAIN)))


def _parts(e_theta: NDArray[np.complex128], e_phi: NDArray[np.complex128], scale: float = 1.0) -> list[NDArray]:
    return [scale * part for part in (e_theta.real, e_theta.imag, e_phi.real, e_phi.imag)]


def _write_rows(layout: str, columns: list[NDArray], stream: IO[str]) -> None:
    stream.write("".join([layout % row for row in zip(*(column.tolist() for column in columns), strict=True)]))
