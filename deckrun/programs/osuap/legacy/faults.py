"""Where the 1977 program departs from the physics. Each is kept on purpose; docs/osuap.md gives its size."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.physics import fock

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from deckrun.programs.osuap.plates import Edge

WAVELENGTH_IN_AT_1_GHZ = 30 / 2.54
"""Light travels at 3e8 m/s. Every phase of Tables A-2 and A-3 shows it (recovered)."""

VOID_DEG = 11.0
"""Table A-2 is zero at 10.05 degrees from the axis and not at 12.04."""

_FULL_LIGHT_XI = -4.5


def in_void(directions: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Say which unit directions are so near the fuselage's axis that they get no field (recovered)."""
    # The slack puts a direction of exactly 11 degrees on one side, however it was rounded.
    return np.abs(directions[:, 2]) > np.cos(np.radians(VOID_DEG)) + 1e-12


def lit_monopole_factor(xi: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return |g(ξ)|, and exactly 2 deep in the light: the phase of Fock's function is dropped (recovered)."""
    factor = np.full(len(xi), 2.0)
    near = xi >= _FULL_LIGHT_XI
    factor[near] = np.abs(fock.hard(xi[near]))
    return factor


def edge_weights(edge: Edge, directions: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return 1 for the directions toward which `edge` diffracts, and 0 for the others.

    Table A-2 shows the tip on the observer's side and no other edge. So an edge diffracts only if it does not touch the
    fuselage, and only toward its own side. A direction on neither side takes the mean of the two (chosen).
    """
    if edge.touches_fuselage or edge.kind == "root":
        return np.zeros(len(directions))
    return (1 + edge.side * np.sign(directions[:, 1])) / (2 if edge.side else 1)
