"""A Reddy deck to its tables."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from deckrun.core.errors import Message, Place
from deckrun.core.result import Result, Table
from deckrun.core.tabulating import first_row
from deckrun.physics.antenna_arrays.dipole import dipole_field, strongest_lobes
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db
from deckrun.programs.protocol import LEGACY_FAULT, RunOptions
from deckrun.programs.reddy.deck import UNIFORM, Amplitudes, Dipoles, LinearArrays, ReddyDeck
from deckrun.programs.reddy.radiation.currents import triangular_elements
from deckrun.programs.reddy.radiation.faults import DOUBLED_LENGTH, FAULTS, MOVED_ENDS, NO_DIPOLE, Faults
from deckrun.programs.reddy.radiation.line_field import DipoleArray, arrays_of
from deckrun.programs.reddy.radiation.main_beam import LineBeam

FLOOR_DB = -200.0  # a null is listed at this level, since what lies below it is rounding
# Leaving the dipole out of an array is worth a warning if it moves a sidelobe or the beamwidth by this much (chosen).
_MATTERS_DB = 0.1
_MATTERS_SHARE = 0.01


def run(deck: ReddyDeck, options: RunOptions) -> Result:
    faults, fault = FAULTS[options.model], None
    match module := deck.module:
        case Dipoles():
            tables = _dipoles(module, faults)
            fault = DOUBLED_LENGTH if faults.length_factor != 1 else None
        case Amplitudes():
            tables = [_amplitudes(module, faults)]
            fault = MOVED_ENDS if faults.ends_moved else None
        case LinearArrays():
            arrays = arrays_of(module, options.model)
            tables = _arrays(module, arrays)
            if not faults.dipoles_in_array and any(_dipole_matters(a, module.length_wavelengths) for a in arrays):
                fault = NO_DIPOLE
    warnings = (Message(fault, Place(deck.origin.name), LEGACY_FAULT),) if fault else ()
    figures = {} if isinstance(module, Amplitudes) else first_row(tables[0])
    return Result(deck, options.model, figures, tuple(tables), warnings)


def _dipoles(module: Dipoles, faults: Faults) -> list[Table]:
    d = np.array(module.lengths_wavelengths, float)
    lobes = strongest_lobes(faults.length_factor * d)
    if faults.null_level_db is None:
        null_width_rad = lobes.second_null_rad - lobes.first_null_rad
    else:
        null_width_rad = lobes.width_rad(10 ** (faults.null_level_db / 20))
    columns = {
        "lobes": lobes.lobe_count,
        "beamwidth_3db_deg": np.degrees(lobes.width_rad(math.sqrt(0.5))),
        "first_null_beamwidth_deg": np.degrees(null_width_rad),
        "peak_theta_deg": np.degrees(lobes.peak_rad),
        "length_wavelengths": lobes.length_wavelengths,
    }
    tables = [Table("dipoles", {"d": d, **columns}, ("d",))]
    if module.step_deg is not None:
        theta = _multiples(module.step_deg, 180)
        field = dipole_field(lobes.length_wavelengths[:, None], np.radians(theta)) / lobes.field[:, None]
        tables.append(_pattern("dipole_pattern", {"d": d}, theta, field))
    return tables


def _amplitudes(module: Amplitudes, faults: Faults) -> Table:
    counts = module.element_counts
    x, a = np.concatenate([triangular_elements(count, faults.ends_moved) for count in counts], axis=1)
    numbers = np.concatenate([np.arange(1, count + 1) for count in counts])
    columns = {"elements": np.repeat(counts, counts), "n": numbers, "x_n": x, "a_n": a}
    return Table("amplitudes", columns, ("elements", "n"))


def _arrays(module: LinearArrays, arrays: list[DipoleArray]) -> list[Table]:
    keys = {
        "elements": np.array([array.count for array in arrays]),
        "distribution": np.array([array.distribution.lower() for array in arrays]),
    }
    columns = dict(zip(LineBeam._fields, np.array([array.beam for array in arrays]).T, strict=True))
    del columns["peak_field"]
    uniform_db = {array.count: array.beam.peak_sidelobe_db for array in arrays if array.distribution == UNIFORM}
    reference_db = np.array([uniform_db.get(array.count, np.nan) for array in arrays])
    columns["sidelobe_change_db"] = columns["peak_sidelobe_db"] - reference_db
    tables = [Table("arrays", keys | columns, tuple(keys))]
    if module.step_deg is not None:
        half = _multiples(module.step_deg, 90)
        theta = np.concatenate([-half[:0:-1], half])
        field = np.array([array.pattern(np.radians(theta)) for array in arrays])
        tables.append(_pattern("array_pattern", keys, theta, field))
    return tables


def _dipole_matters(array: DipoleArray, length_wavelengths: float) -> bool:
    without, true = array.beam, replace(array, dipole_wavelengths=length_wavelengths).beam
    return not (
        np.isclose(without.peak_sidelobe_db, true.peak_sidelobe_db, rtol=0, atol=_MATTERS_DB, equal_nan=True)
        and np.isclose(without.beamwidth_3db_deg, true.beamwidth_3db_deg, rtol=_MATTERS_SHARE, equal_nan=True)
    )


def _multiples(step_deg: float, end_deg: float) -> Reals:
    """Return 0, step, 2 step ... as far as `end_deg`, rounded so that they print as they were meant."""
    return (step_deg * np.arange(math.floor(end_deg / step_deg + 1e-9) + 1, dtype=float)).round(9)


def _pattern(name: str, antennas: dict[str, np.ndarray], theta_deg: Reals, field: Reals) -> Table:
    """Return the rows of a field that has the shape (antenna, angle) and a peak of 1."""
    keys = {key: np.repeat(values, len(theta_deg)) for key, values in antennas.items()}
    keys["theta_deg"] = np.tile(theta_deg, len(field))
    return Table(name, keys | {"field": field.ravel(), "db": level_db(field.ravel(), FLOOR_DB)}, tuple(keys))
