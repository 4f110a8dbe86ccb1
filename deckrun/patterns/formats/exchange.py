"""What the files of other tools have in common. docs/formats.md gives each layout and its conventions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import printable
from deckrun.patterns.vocabulary import POLARISATION_WORD, POLARISATIONS, words_in

FREE_SPACE_OHMS = 376.730313
VOLTS_AT_ONE_WATT = np.sqrt(FREE_SPACE_OHMS / (2 * np.pi))
"""The peak of r·E toward a directivity of 1, for 1 W radiated."""
FOUR_REALS = " ".join(["%17.10E"] * 4) + "\n"
DIPOLE_GAIN_DBI = 2.15
_ROWS_AT_ONCE = 20_000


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
    telling = [word for word in words_in(words) if word in POLARISATIONS or not POLARISATION_WORD.fullmatch(word)]
    return POLARISATIONS.get(telling[0]) if len(telling) == 1 and not any(map(str.isdigit, words)) else None


def real_parts(e_theta: NDArray[np.complex128], e_phi: NDArray[np.complex128], scale: float = 1.0) -> list[NDArray]:
    """Return the real and imaginary parts of E-theta, then of E-phi."""
    return [scale * part for part in (e_theta.real, e_theta.imag, e_phi.real, e_phi.imag)]


def write_rows(layout: str, columns: list[NDArray], stream: IO[str]) -> None:
    """Write each row of `columns` in a `%` format."""
    for first in range(0, len(columns[0]), _ROWS_AT_ONCE):
        rows = zip(*(column[first : first + _ROWS_AT_ONCE].tolist() for column in columns), strict=True)
        stream.write("".join([layout % row for row in rows]))
