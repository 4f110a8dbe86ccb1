"""One pattern file at the directions of another."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from deckrun.compare.measured.from_cut import interpolated
from deckrun.compare.measured.prediction import Prediction
from deckrun.core.errors import DeckrunError
from deckrun.patterns.frames import Directions, frame_named_in, polar_vectors, standard_angles
from deckrun.patterns.samples import CARTESIAN, LUDWIG_X, LUDWIG_Y, PHI, THETA, TOTAL, UNNAMED, Samples
from deckrun.patterns.tables.column_meanings import ANGLE
from deckrun.physics.array_types import Reals

_SAME_DIRECTION_RAD = np.radians(0.011)
"""NEC-2 prints its angles to 0.01 degrees."""
_OF_THE_AXES = frozenset({THETA, PHI, LUDWIG_X, LUDWIG_Y, *CARTESIAN})
"""The components that mean something else about another polar axis."""


def from_file(ours: Samples, theirs: Samples, component: str | None) -> Prediction:
    """Pair the directions that two files share. A file of one angle is set along the other's only cut."""
    levels = {UNNAMED: next(iter(ours.levels_db.values())), **ours.levels_db}
    levels = {TOTAL: levels[UNNAMED], **levels} if UNNAMED in ours.levels_db else levels
    levels |= {UNNAMED: levels[component]} if component in levels else {}
    if UNNAMED in ours.levels_db:
        levels.setdefault(next(iter(theirs.levels_db)), levels[UNNAMED])
    label = "the other pattern"
    # Rows that stand in the same order pair in that order, so that a direction may come twice.
    is_in_step = ours.directions.keys() == theirs.directions.keys() and all(
        np.array_equal(values, theirs.directions[name]) for name, values in ours.directions.items()
    )
    if {ANGLE} in (ours.directions.keys(), theirs.directions.keys()):
        if len(ours.swept) != 1 or len(theirs.swept) != 1:
            raise DeckrunError("one file is a single cut and the other is not; choose a cut with --where, as in phi=0")
        angle_deg, first = np.unique(ours.directions[ours.swept[0]], return_index=True)

        def levels_at(directions: Directions) -> dict[str, Reals]:
            wanted_deg = directions[theirs.swept[0]]
            return {name: interpolated(angle_deg, level[first], None, wanted_deg) for name, level in levels.items()}

        return Prediction(
            levels if is_in_step else levels_at(theirs.directions), label, is_dbi=ours.is_dbi, elsewhere=levels_at
        )

    if is_in_step and ours.axis_deg == theirs.axis_deg:
        return Prediction(levels, label, ours.phases_deg, ours.is_dbi)

    from scipy.spatial import KDTree

    shares_axes = THETA in ours.directions and THETA in theirs.directions and ours.axis_deg == theirs.axis_deg
    has_components = shares_axes and bool(ours.levels_db.keys() & theirs.levels_db.keys() - {TOTAL, UNNAMED})
    places = [_places(samples, f"{ours.remark} {theirs.remark}", with_phi=has_components) for samples in (ours, theirs)]
    _, rows = KDTree(places[0]).query(places[1], distance_upper_bound=_SAME_DIRECTION_RAD)
    unpaired = np.isinf(KDTree(places[1]).query(places[0], distance_upper_bound=_SAME_DIRECTION_RAD)[0])

    def paired(columns: Mapping[str, Reals]) -> dict[str, Reals]:
        # A direction with no partner is given the row after the last.
        kept = (name for name in columns if shares_axes or name not in _OF_THE_AXES)
        return {name: np.append(columns[name], np.nan)[rows] for name in kept}

    return Prediction(paired(levels), label, paired(ours.phases_deg), ours.is_dbi, int(unpaired.sum()))


def _places(samples: Samples, remarks: str, *, with_phi: bool) -> Reals:
    """Return a point for each row. At a pole the components depend on phi, so `with_phi` keeps those rows apart."""
    if THETA not in samples.directions:
        return frame_named_in(remarks).unit_vectors(samples.directions)
    theta_deg, phi_deg = standard_angles(samples.directions[THETA], samples.directions[PHI])
    vectors = polar_vectors(theta_deg, phi_deg, samples.axis_deg)
    return np.column_stack([vectors, polar_vectors(np.full(len(samples), 90.0), phi_deg) / 2]) if with_phi else vectors
