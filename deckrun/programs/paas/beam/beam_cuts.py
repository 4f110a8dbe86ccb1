"""Cuts through a job's beam, computed as finely as its lobes need, whatever N2 and the window are."""

from __future__ import annotations

import math
from typing import NamedTuple, cast

import numpy as np

from deckrun.core.result import Result, Table
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db
from deckrun.programs.paas.beam.array_pattern import ArrayPattern, job_pattern
from deckrun.programs.paas.beam.visible_region import find_beam
from deckrun.programs.paas.deck import ArrayDeck

_NO_FIELD_DB = -400
_POINTS_IN_A_LOBE = 16
_HALF_POINTS = (900, 10_000)
"""The fewest and the most points on each side of a cut's middle."""
_IN_PLANE_LOBES = 0.1
"""A beam this near a plane loses under 0.15 dB in that plane's cut."""


class BeamCut(NamedTuple):
    """The magnitude of the field along a straight line of (u, v)."""

    sines: Reals
    magnitude: Reals

    @property
    def angles_deg(self) -> Reals:
        return np.degrees(np.arcsin(self.sines))


def principal_cut(pattern: ArrayPattern, point: Reals, axis: int, span: tuple[float, float] | None = None) -> BeamCut:
    """Return the cut along J (axis 0) or K (axis 1) through (s, t): over `span` of u or v, or all that is visible."""
    spacing, lobe = pattern.spacings[axis], pattern.beam_steps[axis] / pattern.spacings[axis]
    sines = np.linspace(*span, _count((span[1] - span[0]) / lobe)) if span else _even_in_angle(lobe)
    cycles = [sines * spacing if along == axis else point[along, None] for along in (0, 1)]
    magnitude = np.abs(pattern.field(*cycles)).ravel()
    return BeamCut(
        sines, magnitude if span else np.where(np.isnan(pattern.cosines(*cycles)[2].ravel()), np.nan, magnitude)
    )


def scan_plane_deg(pattern: ArrayPattern, point: Reals) -> float:
    """Return the φ, from 0 up to 180, of the plane through broadside that holds the beam at (s, t).

    While the beam lies in the plane of the steering, that plane is kept. Otherwise the least error would give a beam
    at broadside any φ at all.
    """
    spacings = np.array(pattern.spacings)
    beam, lobes = point / spacings, pattern.beam_steps / spacings
    phi = math.atan2(*(pattern.deck.aim / spacings + 0.0)[::-1])
    across = np.array([-math.sin(phi), math.cos(phi)])
    if abs(across @ beam) * np.linalg.norm(across / lobes) > _IN_PLANE_LOBES:
        phi = math.atan2(beam[1], beam[0])
    return round(math.degrees(phi), 2) % 180


def scan_cut(pattern: ArrayPattern, phi_deg: float) -> BeamCut:
    """Return the cut from horizon to horizon in the plane φ. Sines are negative on the side φ + 180°."""
    sines = _even_in_angle(min(np.divide(pattern.beam_steps, pattern.spacings)))
    phi = math.radians(phi_deg)
    return BeamCut(sines, pattern.magnitude_at(sines * math.cos(phi), sines * math.sin(phi)))


def beam_cut(result: Result) -> Table:
    """Return the cut in the plane of scan: in degrees and dBi if the spacing is known, or else in dB from its peak."""
    pattern = job_pattern(cast("ArrayDeck", result.deck), result.model)
    beam = find_beam(pattern)
    phi_deg = scan_plane_deg(pattern, beam.point)
    cut, reference = scan_cut(pattern, phi_deg), isotropic_field(pattern)
    keys = {"phi": np.full(len(cut.sines), phi_deg)}
    keys |= {"sin_theta": cut.sines} if pattern.is_bare else {"theta": cut.angles_deg}
    levels = level_db(cut.magnitude / (reference or beam.peak or 1), _NO_FIELD_DB)
    return Table("beam_cut", keys | {"directivity_dbi" if reference else "level_db": levels}, tuple(keys))


def isotropic_field(pattern: ArrayPattern) -> float | None:
    """Return the field that is 0 dBi, if the job has real angles and a directivity."""
    mean = None if pattern.is_bare else pattern.mean_intensity
    return math.sqrt(mean) if mean and mean > 0 else None


def _even_in_angle(lobe: float) -> Reals:
    return np.sin(np.linspace(-np.pi / 2, np.pi / 2, _count(np.pi / lobe)))


def _count(lobes: float) -> int:
    return 2 * int(np.clip(_POINTS_IN_A_LOBE * lobes / 2, *_HALF_POINTS)) + 1
