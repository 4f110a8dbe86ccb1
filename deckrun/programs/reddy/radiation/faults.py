"""Where the paper's numbers depart from its own words. Each is recovered from the printed values, not stated."""

from __future__ import annotations

from typing import NamedTuple


class Faults(NamedTuple):
    """Which of the paper's faults one model has."""

    length_factor: float
    """Tip-to-tip length over d. Table 1 is that of dipoles 2d long: its half-wave row has the full-wave beam."""
    null_level_db: float | None
    """The level at which a "first null" width is taken. Fitted to Table 1, whose half-wave row prints 173.77°."""
    ends_moved: bool
    """Whether the end elements are tabulated at ±1 with no amplitude, as in Tables 2 to 5."""
    dipoles_in_array: bool
    """Whether an array's pattern includes its dipole's. The quoted sidelobes are those of the array factor alone."""


FAULTS = {"legacy": Faults(2, -80.0, True, False), "corrected": Faults(1, None, False, True)}

DOUBLED_LENGTH = "the paper computes a dipole twice as long as D; --model corrected uses the length given"
MOVED_ENDS = "the paper's tables move the end elements out and switch them off; --model corrected keeps them"
NO_DIPOLE = "the paper's arrays leave the dipole's own pattern out, which matters here; --model corrected includes it"
