"""Setting a prediction against a pattern file: each relative to its own peak, and held at the file's floor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.measured.prediction import Prediction
from deckrun.core.errors import DeckrunError
from deckrun.core.result import LEVEL
from deckrun.patterns.samples import LHCP, LUDWIG_X, LUDWIG_Y, PHI, RHCP, THETA, Samples
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import FLOOR_DB
from deckrun.printouts.sheet import Column, Sheet
from deckrun.printouts.table_rules import Cuts, TableRules
from deckrun.printouts.tolerance import Criteria, Tolerance

# All chosen. A good range repeats a lobe to a decibel, and keeps its stray signals 10 dB under its floor.
LEVEL_TOLERANCE_DB = 1.0
STRAY_UNDER_FLOOR_DB = 10.0
PHASE_TOLERANCE_DEG = 10.0
PHASE_FLOOR_DB = -20.0
"""Phase is compared only above this level, since it swings widely for a small error near a null."""
HIGHEST_NOISE_DB = -30.0
"""A null that is filled above this level is a difference, and not the noise of a range."""

_NO_FIELD_UNDER_DB = -200.0
_FULL_CIRCLE_DEG = np.arange(0, 360.25, 0.5)


@dataclass(frozen=True, eq=False)
class Relative:
    """A pattern file and its prediction, over the directions that both have."""

    observed: Samples
    prediction: Prediction
    given_floor_db: float | None
    has_phase_centre: bool
    """Whether both sides refer their phases to one point. A table seldom does."""

    @cached_property
    def main(self) -> str:
        """The polarisation whose peak is 0 dB."""
        return self.shared[0]

    @cached_property
    def shared(self) -> list[str]:
        return [name for name in self.observed.levels_db if name in self.prediction.levels_db]

    @cached_property
    def peaks_db(self) -> tuple[float, float]:
        """The greatest level of the prediction, and of the file."""
        ours, theirs = (float(side.levels_db[self.main].max()) for side in (self.prediction, self.observed))
        if min(ours, theirs) < _NO_FIELD_UNDER_DB:
            side = self.prediction.label if ours < theirs else f"the {self.observed.description}"
            raise DeckrunError(
                f"only nulls were compared, so there is no verdict: {side} is zero in all these directions"
            )
        return ours, theirs

    @cached_property
    def _references_db(self) -> tuple[Reals, Reals]:
        """The level that is 0 dB in each row. Makers scale each principal plane to its own peak."""
        planes = self.observed.directions.get("plane", np.zeros(len(self.observed)))
        references = np.empty((2, len(planes)))
        for row, levels_db in enumerate((self.prediction.levels_db, self.observed.levels_db)):
            for plane in np.unique(planes):
                peak_db = levels_db[self.main][planes == plane].max()
                references[row, planes == plane] = max(peak_db, self.peaks_db[row] + self.observed.floor_db)
        return references[0], references[1]

    def _levels_db(self, name: str) -> tuple[Reals, Reals]:
        ours, theirs = self._references_db
        return self.prediction.levels_db[name] - ours, self.observed.levels_db[name] - theirs

    @cached_property
    def floor_db(self) -> float:
        """The user's floor; or the noise that fills the predicted nulls; or the usual floor of this kind of file."""
        if self.given_floor_db is not None:
            return self.given_floor_db
        return max(map(self._noise_db, self.shared))

    def _noise_db(self, name: str) -> float:
        """Return the noise in one polarisation's predicted nulls, or the usual floor if that is no noise.

        A range's noise fills most nulls. A solver's follows its mesh, and counts only under a range's usual floor.
        """
        usual_db = self.observed.floor_db
        ours, theirs = self._levels_db(name)
        in_nulls = theirs[(ours < usual_db) & ~np.isnan(theirs)]
        if len(in_nulls) < 2:
            return usual_db
        if usual_db < FLOOR_DB:
            is_noise = usual_db < in_nulls.max() <= FLOOR_DB
        else:
            is_noise = np.median(in_nulls) > usual_db and in_nulls.max() <= HIGHEST_NOISE_DB
        return float(np.ceil(in_nulls.max())) if is_noise else usual_db

    @property
    def phased_pairs(self) -> list[tuple[str, str]]:
        """The pairs of components whose phases both sides have. Vertical and horizontal have no agreed sign."""
        known = self.prediction.phases_deg.keys() & self.observed.phases_deg.keys() & set(self.shared)
        return [pair for pair in ((THETA, PHI), (LUDWIG_X, LUDWIG_Y), (RHCP, LHCP)) if known >= set(pair)]

    @property
    def has_other_ellipse(self) -> bool:
        """Whether one strong component leads the other by another phase. No phase centre can account for that."""
        ours, theirs = self.prediction.phases_deg, self.observed.phases_deg
        for one, other in self.phased_pairs:
            is_strong = np.min([*self._levels_db(one), *self._levels_db(other)], axis=0) > PHASE_FLOOR_DB
            error_deg = (ours[one] - ours[other] - theirs[one] + theirs[other] + 180) % 360 - 180
            if (np.abs(error_deg[is_strong]) > 2 * PHASE_TOLERANCE_DEG).any():
                return True
        return False

    def criteria(self) -> Criteria:
        level = Tolerance(absolute=LEVEL_TOLERANCE_DB, stray_db=self.floor_db - STRAY_UNDER_FLOOR_DB)
        phases = [f"{name}_phase" for name in (THETA, PHI)]
        tolerances = dict.fromkeys(map(self._level_column, self.shared), level)
        tolerances |= dict.fromkeys(phases, Tolerance(absolute=PHASE_TOLERANCE_DEG))
        return Criteria(tolerances, dict.fromkeys(phases, 360))

    def sheets(self) -> tuple[Sheet, Sheet]:
        """Return the prediction and the file as paired rows."""
        columns: tuple[dict[str, Column], dict[str, Column]] = ({}, {})
        for name in self.shared:
            for side, level in zip(columns, self._levels_db(name), strict=True):
                held = Column.computed(np.maximum(level, self.floor_db).round(9))
                side[self._level_column(name)] = replace(held, present=~np.isnan(level), unreadable=np.isnan(level))
        for name, both in self._phases_deg().items():
            for side, phase in zip(columns, both, strict=True):
                side[f"{name}_phase"] = replace(Column.computed(phase.round(9)), present=~np.isnan(phase))
        directions = self.observed.directions
        angles = [name for name in directions if name != "plane"]
        # The angle with more values runs round the cuts.
        angles.sort(key=lambda name: len(np.unique(directions[name])))
        rules = TableRules(pattern=Cuts(angles[-1], cone=angles[0] if len(angles) > 1 else None))
        keys = {name: Column.computed(values) for name, values in directions.items()}
        predicted_columns, observed_columns = columns
        theirs = Sheet(self.table_name, keys, observed_columns, self.observed.lines, rules=rules)
        return replace(theirs, columns=predicted_columns, lines=np.zeros_like(theirs.lines)), theirs

    @property
    def table_name(self) -> str:
        return "measurement" if self.observed.is_table else "pattern"

    def whole_cut(self, angle_name: str, keys: Mapping[str, Any]) -> tuple[Reals, Reals]:
        """Return the prediction all round the cut that has these keys, on the scale of the rows compared."""
        assert self.prediction.elsewhere
        directions: dict[str, NDArray[Any]] = {name: np.full(len(_FULL_CIRCLE_DEG), keys[name]) for name in keys}
        level = self.prediction.elsewhere(directions | {angle_name: _FULL_CIRCLE_DEG})[self.main]
        in_plane = self.observed.directions["plane"] == keys["plane"] if "plane" in keys else slice(None)
        return _FULL_CIRCLE_DEG, level - self._references_db[0][in_plane][0]

    def _level_column(self, name: str) -> str:
        return LEVEL if name == self.main else f"{name}_{LEVEL}"

    def _phases_deg(self) -> dict[str, tuple[Reals, Reals]]:
        """Return the phases of the strong lobes. A source's own phase is arbitrary, so the mean offset is removed."""
        phases, offset = {}, 0j
        known = self.observed.phases_deg.keys() & self.prediction.phases_deg.keys() if self.has_phase_centre else ()
        for name in (name for name in (THETA, PHI) if name in known and name in self.shared):
            weaker_db = np.minimum(*self._levels_db(name))
            ours, theirs = (
                np.where(weaker_db > PHASE_FLOOR_DB, side.phases_deg[name], np.nan)
                for side in (self.prediction, self.observed)
            )
            offset += np.nansum(10 ** (weaker_db / 10) * np.exp(1j * np.radians(theirs - ours)))
            phases[name] = ours, theirs
        offset_deg = np.angle(offset, deg=True)
        return {name: ((ours + offset_deg + 180) % 360 - 180, theirs) for name, (ours, theirs) in phases.items()}
