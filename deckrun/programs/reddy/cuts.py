"""Patterns computed as finely as their lobes need, whatever STEP is."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import cast

import numpy as np

from deckrun.core.result import Result, Table
from deckrun.core.tabulating import broadcast_table
from deckrun.physics.antenna_arrays.dipole import dipole_pattern
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db
from deckrun.programs.reddy.deck import LinearArrays, ReddyDeck
from deckrun.programs.reddy.model import FLOOR_DB
from deckrun.programs.reddy.radiation.line_field import DipoleArray, arrays_of

_POINTS = 6001
_SAMPLES_PER_WAVELENGTH = 20


def dipole_cut(length_wavelengths: float) -> tuple[Reals, Reals]:
    """Return θ from the wire, in degrees, and the magnitude of the field as a share of its peak."""
    return _outline(partial(dipole_pattern, length_wavelengths), 0, np.pi, length_wavelengths)


def array_cut(array: DipoleArray) -> tuple[Reals, Reals]:
    """Return θ from broadside, in degrees, and the magnitude of the field as a share of its peak."""
    return _outline(array.pattern, -np.pi / 2, np.pi / 2, array.length_wavelengths)


def first_dipole_cut(result: Result) -> Table:
    """Return the pattern in dB of a job's first dipole."""
    dipoles = result["dipoles"]
    theta_deg, field = dipole_cut(float(dipoles["length_wavelengths"][0]))
    return broadcast_table("cut", {"d": dipoles["d"][0], "from_wire_deg": theta_deg}, db=level_db(field, FLOOR_DB))


def first_array_cut(result: Result) -> Table:
    """Return the pattern in dB of a job's first array."""
    array = arrays_of(cast("LinearArrays", cast("ReddyDeck", result.deck).module), result.model)[0]
    theta_deg, field = array_cut(array)
    keys = {key: result["arrays"][key][0] for key in result["arrays"].keys}
    return broadcast_table("cut", keys | {"from_broadside_deg": theta_deg}, db=level_db(field, FLOOR_DB))


def _outline(
    field: Callable[[Reals], Reals], first_rad: float, last_rad: float, length_wavelengths: float
) -> tuple[Reals, Reals]:
    """Return angles in degrees and magnitudes. Where lobes are too many to draw, each point is the top of several."""
    per_point = math.ceil(_SAMPLES_PER_WAVELENGTH * length_wavelengths / _POINTS)
    theta = np.linspace(first_rad, last_rad, _POINTS * per_point).reshape(_POINTS, per_point)
    return np.degrees(theta.mean(axis=1)), np.abs(field(theta)).max(axis=1)
