"""A pattern as a file gives it, in the one form that every reader returns.

That form is an account of the whole file. What a reader understands goes into the rows: a frequency into `choices`, a
cut into `directions`, and a polarisation into the keys of `levels_db`. What the file says in words goes into
`statements`, to be checked against the other side. All else that bears on the pattern goes into `passed_over`.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.patterns.frames import UNTURNED
from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.decibels import FLOOR_DB, level_db

if TYPE_CHECKING:
    from deckrun.patterns.frames import Directions

TOTAL, THETA, PHI, UNNAMED = "total", "theta", "phi", "unnamed"
"""The polarisations of a level. A table need not say which it holds."""
VERTICAL_POL, HORIZONTAL_POL = "vertical", "horizontal"
"""Along rising elevation and rising azimuth, in the antenna's own frame."""
RHCP, LHCP = "rhcp", "lhcp"
"""The IEEE's hands."""
LUDWIG_X, LUDWIG_Y = "ludwig_x", "ludwig_y"
"""Ludwig's third definition, about the polar axis of the file's theta and phi."""
CO_POL, CROSS_POL = "co", "cross"
"""The polarisation that the antenna was built for and the one at right angles to it, where no more is said."""
CARTESIAN = ("x", "y", "z")
"""Along the axes of the file's theta and phi."""
ORTHOGONAL_PAIRS = ((THETA, PHI), (VERTICAL_POL, HORIZONTAL_POL), (RHCP, LHCP), (LUDWIG_X, LUDWIG_Y))
"""The powers of each pair add up to the total."""
FREQUENCY, SET, POLARISATION = "frequency", "set", "polarisation"
BAND, PLANE, BARE_NUMBER = "band", "plane", "number"
"""A file may also state the two ends of a band, the name of its cut such as `roll`, or a number and nothing more."""
HZ_PER_UNIT = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
NO_FIELD_DB = -600.0
SOLVER_FLOOR_DB = -60.0
"""How far under its peak a solver's pattern is trusted. Below it lies the noise of its mesh (chosen)."""

_AXIS_REMARK = re.compile(r"polar axis at THC (-?[\d.]+(?:e-?\d+)?) and PHC (-?[\d.]+(?:e-?\d+)?)")


class Statement(NamedTuple):
    """What a file says of its pattern in words. It is left over unless the other side bears it out."""

    subject: str
    """One of the subjects above, or the name of an angle that the cut holds fixed. Empty if it is not understood."""
    values: tuple[float | str, ...]
    """In Hz, in degrees, or a polarisation's name. There are several if the words can be read in several ways."""
    words: str
    line: int


@dataclass(frozen=True, eq=False)
class Samples:
    """The rows of a pattern file. A value that cannot be read is NaN."""

    description: str
    """The name of its format."""
    reading: str
    """How the file was understood, in a line for its user."""
    lines: NDArray[np.int64]
    directions: Directions
    levels_db: Mapping[str, Reals]
    """By polarisation. The first is the main one. Any that the other side cannot give is left over."""
    phases_deg: Mapping[str, Reals] = field(default_factory=dict)
    choices: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """What tells the file's patterns apart, such as `frequency`. One pattern is compared at a time."""
    is_frequency_in_hz: bool = True
    """False for a column of frequencies that names no unit."""
    missing: int = 0
    """Rows that the file promises and does not hold."""
    passed_over: tuple[str, ...] = ()
    """What is left over: each part of the file that is neither compared nor known to be harmless, as a phrase such as
    `the cut V/H`. Any one of them makes a match partial."""
    statements: tuple[Statement, ...] = ()
    floor_db: float = FLOOR_DB
    is_dbi: bool = False
    is_table: bool = False
    """Whether it is a table of any layout, such as a measurement, and not in some tool's format."""
    remark: str = ""
    """The file's own words. Those of an export state its model and its axes."""
    follows_deck: bool = False
    """Whether theta and phi are about the axis of a deck's own cuts, as in its listing, and not in export's frame."""

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def axis_deg(self) -> tuple[float, float]:
        """The theta and phi of the file's polar axis."""
        found = _AXIS_REMARK.search(self.remark)
        return (float(found[1]), float(found[2])) if found else UNTURNED

    @property
    def is_readable(self) -> NDArray[np.bool_]:
        """Whether each row has its direction, its main level, and its place among the file's patterns."""
        needed = (*self.directions.values(), next(iter(self.levels_db.values())), *self.choices.values())
        return np.asarray(np.all([np.isfinite(values) for values in needed if values.dtype.kind == "f"], axis=0))

    @property
    def swept(self) -> list[str]:
        """The names of the angles that vary. 0° and 360° are one."""
        turned = {
            name: values % 360 if values.dtype.kind == "f" else values for name, values in self.directions.items()
        }
        return [name for name, values in turned.items() if (values != values[:1]).any()]

    def take(self, rows: NDArray[Any]) -> Samples:
        """Return the rows that an index or a mask picks."""
        groups: dict[str, Any] = {
            group: {name: values[rows] for name, values in getattr(self, group).items()} for group in _GROUPS
        }
        return replace(self, lines=self.lines[rows], **groups)


_GROUPS = ("directions", "levels_db", "phases_deg", "choices")


def joined(blocks: Sequence[Samples]) -> Samples:
    """Return the blocks of one file as one. Blocks that repeat the directions of others are numbered as sets."""
    seen: Counter[tuple[bytes, ...]] = Counter()
    sets = []
    for block in blocks:
        # The first two rows place a block, even one that was cut short.
        start = tuple(values[:2].tobytes() for values in (*block.directions.values(), *block.choices.values()))
        seen[start] += 1
        sets.append(np.full(len(block), float(seen[start])))
    groups: dict[str, Any] = {}
    for group in _GROUPS:
        parts = [getattr(block, group) for block in blocks]
        shared = [name for name in parts[0] if all(name in part for part in parts)]
        groups[group] = {name: np.concatenate([part[name] for part in parts]) for name in shared}
    if max(seen.values()) > 1:
        groups["choices"][SET] = np.concatenate(sets)
    lines, missing = np.concatenate([block.lines for block in blocks]), sum(block.missing for block in blocks)
    for told in ("passed_over", "statements"):
        groups[told] = tuple(dict.fromkeys(item for block in blocks for item in getattr(block, told)))
    lost = dict.fromkeys(name for block in blocks for name in block.levels_db if name not in groups["levels_db"])
    groups["passed_over"] += tuple(f"the {name} level, which only some blocks have" for name in lost)
    return replace(blocks[0], lines=lines, missing=missing, **groups)


def solver_samples(
    description: str,
    lines: NDArray[np.int64],
    angles_deg: tuple[Reals, Reals],
    fields: tuple[Complexes, Complexes],
    frequency_hz: float | None = None,
    total_dbi: Reals | None = None,
) -> Samples:
    """Return a block of E-theta and E-phi at each theta and phi. Where the gain is given, the fields share it out."""
    theta_deg, phi_deg = angles_deg
    levels_db = levels_of(*fields)
    if total_dbi is not None:
        levels_db = {name: level - levels_db[TOTAL] + total_dbi for name, level in levels_db.items()}
    # Past the pole, makers differ on the signs of the unit vectors.
    has_known_sign = (theta_deg >= 0) & (theta_deg <= 180)
    return Samples(
        description,
        "E-theta and E-phi at each theta and phi",
        lines,
        {"theta": theta_deg, "phi": phi_deg},
        levels_db,
        {name: np.where(has_known_sign, phase, np.nan) for name, phase in phases_of(*fields).items()},
        {} if frequency_hz is None else {FREQUENCY: np.full(len(lines), frequency_hz)},
        floor_db=SOLVER_FLOOR_DB,
        is_dbi=total_dbi is not None,
    )


def levels_of(e_theta: Complexes, e_phi: Complexes) -> dict[str, Reals]:
    """Return the level in dB of the total field and of each component."""
    magnitudes = {TOTAL: np.hypot(np.abs(e_theta), np.abs(e_phi)), THETA: e_theta, PHI: e_phi}
    return {name: level_db(magnitude, NO_FIELD_DB) for name, magnitude in magnitudes.items()}


def phases_of(e_theta: Complexes, e_phi: Complexes) -> dict[str, Reals]:
    """Return the phase of each component, in degrees."""
    return {THETA: np.angle(e_theta, deg=True), PHI: np.angle(e_phi, deg=True)}


def power_sum_db(one_db: Reals, other_db: Reals) -> Reals:
    """Return the level of two powers together."""
    return np.asarray(10 * np.log10(10 ** (one_db / 10) + 10 ** (other_db / 10)))
