"""What the models, the listing and the plot read from a finished `pattern` table."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.programs.osuap.geometry import CHUNK, pattern_vectors

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import NDArray

    from deckrun.programs.osuap.deck import AircraftDeck
    from deckrun.result import Table


def component(table: Table, name: str) -> NDArray[np.complex128]:
    """Return the complex column `name`, such as `e_phi` or `direct_e_theta`, from its two real halves."""
    return table[f"{name}_re"] + 1j * table[f"{name}_im"]


def power_of(pattern: Table) -> NDArray[np.float64]:
    """Return |E|² of each row."""
    return pattern["e_theta_re"] ** 2 + pattern["e_theta_im"] ** 2 + pattern["e_phi_re"] ** 2 + pattern["e_phi_im"] ** 2


def directions_of(deck: AircraftDeck, pattern: Table, chosen: NDArray[np.bool_]) -> Iterator[NDArray[np.float64]]:
    """Yield the unit directions of the chosen rows, a chunk at a time."""
    rows = np.flatnonzero(chosen)
    for chunk in np.array_split(rows, len(rows) // CHUNK + 1):
        yield pattern_vectors(deck, pattern["theta"][chunk], pattern["phi"][chunk])[0]
