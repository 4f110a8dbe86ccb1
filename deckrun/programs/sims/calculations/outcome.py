"""The outcome of a calculation, and grids of cases to calculate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from deckrun.core.result import Table
from deckrun.core.schema import Finding
from deckrun.physics.array_types import Reals
from deckrun.programs.sims.declare import SimsJob


class Calculation(NamedTuple):
    """A job's tables and its warnings."""

    tables: tuple[Table, ...]
    warnings: Sequence[Finding] = ()


def grid(*axes: ArrayLike) -> list[Reals]:
    """Return every combination of the axes' values as flat columns. The last axis varies fastest."""
    return [column.ravel() for column in np.meshgrid(*(np.asarray(axis, float) for axis in axes), indexing="ij")]


def answer_columns(job: SimsJob) -> Reals:
    """Return one row for each value that the job's prompt asks, and one column for each answer."""
    return np.array(job.answers(), float).T


def unreachable_tapers(taper_db: Reals, angle_deg: Reals, diameter: Reals) -> Iterator[Finding]:
    """Yield one warning if some edge taper is met by no feed."""
    if (failed := np.flatnonzero(np.isnan(diameter))).size:
        case = f"a taper of {taper_db[failed[0]]:g} dB at {angle_deg[failed[0]]:.4g} deg{others(failed.size)}"
        yield Finding("", f"no feed gives {case}: the path factor (1 + cos θ)/2 alone tapers the edge more", "no-feed")


def others(count: int) -> str:
    """Return the words that say how many of `count` cases there are besides the one shown."""
    return f" (and {count - 1} more)" if count > 1 else ""
