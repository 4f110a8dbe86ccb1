"""Whole spheres whose angles have no names: two bare columns, or the edges of a matrix."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from deckrun.patterns.samples import PHI, THETA, UNNAMED, Statement
from deckrun.patterns.statements import statements_in
from deckrun.patterns.tables.column_meanings import ANGLE, LEVEL, Meaning, has_unknown_words, meaning_of
from deckrun.patterns.tables.splitting import numbers_and_units
from deckrun.patterns.vocabulary import AZIMUTH, ELEVATION, NAMED_ANGLES, words_in
from deckrun.physics.array_types import Reals

PARTNERS = {THETA: PHI, PHI: THETA, AZIMUTH: ELEVATION, ELEVATION: AZIMUTH}
_EVEN_STEP_SHARE = 0.02
"""Steps are even if most lie this close to the typical one, which allows for rounded radians."""
_FEWEST_ACROSS = 4
"""Fewer numbers than this may run in even steps by chance, so they head a matrix only if its corner says so."""


def has_even_steps(values: Reals) -> bool:
    """Say whether the distinct values are evenly spaced."""
    steps = np.diff(np.unique(values))
    return len(steps) > 0 and bool(np.mean(np.abs(steps / np.median(steps) - 1) < _EVEN_STEP_SHARE) > 0.75)


def is_grid(one: Reals, other: Reals) -> bool:
    """Say whether two columns of angles run through every pair of their values, or nearly, and each pair once."""
    is_read = ~np.isnan(one + other)
    one, other = one[is_read], other[is_read]
    counts = len(np.unique(one)), len(np.unique(other))
    if min(counts) < 2 or max(counts) < 3 or not 0.75 * np.prod(counts) <= len(one) <= np.prod(counts):
        return False
    return all(np.abs(values).max() <= 360 and has_even_steps(values) for values in (one, other))


def names_by_range(one_deg: Reals, other_deg: Reals) -> tuple[str, str] | None:
    """Name two angles, if one goes round and the other passes the equator: as theta does, or as elevation does."""
    for is_swapped, (polar, turning) in enumerate(((one_deg, other_deg), (other_deg, one_deg))):
        lowest, highest = np.nanmin(polar), np.nanmax(polar)
        is_theta, is_elevation = 0 <= lowest < 90 < highest <= 180, -90 <= lowest < 0 < highest <= 90
        if np.nanmax(turning) - np.nanmin(turning) > 180 and (is_theta or is_elevation):
            names = (THETA, PHI) if is_theta else (ELEVATION, AZIMUTH)
            return (names[1], names[0]) if is_swapped else names
    return None


def is_top_of_matrix(cells: Sequence[str]) -> bool:
    """Say whether the cells that follow a corner are angles, rising in even steps over a quarter turn at least."""
    values = numbers_and_units(cells)[0]
    if len(values) < _FEWEST_ACROSS or not np.all(np.diff(values) > 0):
        return False
    return bool(np.abs(values).max() <= 360 and np.ptp(values) >= 90 and has_even_steps(values))


def matrix_meanings(headings: Sequence[str], down: Sequence[str]) -> dict[int, Meaning]:
    r"""Return the meanings of a matrix's columns. Its corner, such as `theta\phi`, names the rows' angle first.

    Where nothing names the two angles, each column is a level at an angle that has no name.
    """
    across_deg = numbers_and_units(headings[1:])[0]
    if len(headings) < 2 or np.isnan(across_deg).any():
        return {}
    names = [NAMED_ANGLES[word] for word in words_in(headings[0]) if NAMED_ANGLES.get(word) in PARTNERS]
    if len(names) != 2 or PARTNERS[names[0]] != names[1]:
        if not is_top_of_matrix(headings[1:]):
            return {}
        by_range = names_by_range(numbers_and_units(down)[0], across_deg) or (ANGLE, ANGLE)
        names = [names[0], PARTNERS[names[0]]] if len(names) == 1 else list(by_range)
    level = _level_in_corner(headings[0])
    levels = {at: level._replace(fixed=(*level.fixed, (names[1], angle))) for at, angle in enumerate(across_deg, 1)}
    return {0: Meaning(ANGLE, names[0]), **levels}


def _level_in_corner(corner: str) -> Meaning:
    """Return what a matrix's corner says beside the names of its angles. The phi of `E-phi` is no such name."""
    rest = re.sub(rf"(?i)((?<![a-z])r?e[-_ ]?(?:theta|phi))|{'|'.join(PARTNERS)}", r"\1 ", corner)
    meaning = meaning_of(rest)
    if meaning.role == LEVEL:
        return meaning
    stated = statements_in(rest, 0) if words_in(rest) else []
    is_other = meaning.role not in ("", ANGLE) or has_unknown_words(rest)
    return Meaning(LEVEL, UNNAMED, statements=tuple(stated), doubts=(Statement("", (), "", 0),) if is_other else ())
