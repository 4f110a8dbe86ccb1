"""What the files of other tools have in common. docs/formats.md gives each layout and its conventions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import printable
from deckrun.patterns.samples import FREQUENCY, HORIZONTAL_POL, LHCP, RHCP, VERTICAL_POL, Statement

FREE_SPACE_OHMS = 376.730313
VOLTS_AT_ONE_WATT = np.sqrt(FREE_SPACE_OHMS / (2 * np.pi))
"""The peak of r·E toward a directivity of 1, for 1 W radiated."""
FOUR_REALS = " ".join(["%17.10E"] * 4) + "\n"
DIPOLE_GAIN_DBI = 2.15
_ROWS_AT_ONCE = 20_000
_POLARISATIONS = {
    VERTICAL_POL: "v|vert|vertical",
    HORIZONTAL_POL: "h|hor|horiz|horizontal",
    RHCP: "rh?cp?",
    LHCP: "lh?cp?",
}
_BAND_STEP = 1.004
"""Closer than the frequencies that a comparison takes for one."""
_WIDEST_BAND = 1e4


@dataclass(frozen=True)
class Heading:
    """What a file says about its pattern, where its format has room."""

    title: str
    remark: str
    frequency_hz: float
    notes: Sequence[str] = ()
    """The assumptions and the warnings, each on one line."""

    @property
    def comment(self) -> str:
        """The remark and the notes, for a format that has room for one line only."""
        return " | ".join([self.remark, *self.notes])

    @property
    def quoted_title(self) -> str:
        """The title on one line, in quotes, so that it never starts a line or a cell."""
        return f'"{printable(self.title)}"'


def polarisation_named(words: str) -> str | None:
    """Return the polarisation that the value of a keyword names, as in `V`, `POL_H` or `Vertical`."""
    word = re.sub("pol|[^a-z0-9]", "", words.lower())
    return next((name for name, spellings in _POLARISATIONS.items() if re.fullmatch(spellings, word)), None)


def band_statement(low_hz: float, high_hz: float, words: str, line: int) -> Statement:
    """Return the statement that a pattern holds for a band. Any frequency in the band bears it out."""
    if not 0 < low_hz <= high_hz < _WIDEST_BAND * low_hz:
        return Statement("", (), words, line)
    count = 2 + int(np.log(high_hz / low_hz) / np.log(_BAND_STEP))
    return Statement(FREQUENCY, tuple(np.geomspace(low_hz, high_hz, count).tolist()), words, line)


def real_parts(e_theta: NDArray[np.complex128], e_phi: NDArray[np.complex128], scale: float = 1.0) -> list[NDArray]:
    """Return the real and imaginary parts of E-theta, then of E-phi."""
    return [scale * part for part in (e_theta.real, e_theta.imag, e_phi.real, e_phi.imag)]


def write_rows(layout: str, columns: list[NDArray], stream: IO[str]) -> None:
    """Write each row of `columns` in a `%` format."""
    for first in range(0, len(columns[0]), _ROWS_AT_ONCE):
        rows = zip(*(column[first : first + _ROWS_AT_ONCE].tolist() for column in columns), strict=True)
        stream.write("".join([layout % row for row in rows]))
