"""How the tables of Reddy's study are compared and drawn."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from deckrun.core.result import Result
from deckrun.physics.antenna_arrays.dipole import dipole_pattern
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db
from deckrun.printouts.table_rules import Cuts, Rules, TableRules
from deckrun.printouts.tolerance import Criteria, Tolerance
from deckrun.programs.reddy.cuts import first_array_cut, first_dipole_cut
from deckrun.programs.reddy.deck import LinearArrays, ReddyDeck
from deckrun.programs.reddy.model import FLOOR_DB
from deckrun.programs.reddy.radiation.faults import FAULTS
from deckrun.programs.reddy.radiation.line_field import arrays_of

# The paper's widths come from a grid of angles that it does not give, so their last digits are lost (chosen).
_WIDTHS = Criteria(
    {"beamwidth_3db_deg": Tolerance(absolute=0.05), "first_null_beamwidth_deg": Tolerance(absolute=0.03)}
)


def _dipole_level(result: Result, keys: Mapping[str, Any], theta_deg: Reals) -> Reals:
    """Theta is from the dipole's axis."""
    return level_db(dipole_pattern(FAULTS[result.model].length_factor * keys["d"], np.radians(theta_deg)), FLOOR_DB)


def _array_level(result: Result, keys: Mapping[str, Any], theta_deg: Reals) -> Reals:
    """Theta is from broadside."""
    arrays = arrays_of(cast("LinearArrays", cast("ReddyDeck", result.deck).module), result.model)
    array = next(a for a in arrays if (a.count, a.distribution.lower()) == (keys["elements"], keys["distribution"]))
    return level_db(array.pattern(np.radians(theta_deg)), FLOOR_DB)


RULES = Rules(
    {
        "dipoles": TableRules(_WIDTHS, swept_cut=first_dipole_cut),
        "arrays": TableRules(swept_cut=first_array_cut),
        "amplitudes": TableRules(swept_column="a_n"),
        "dipole_pattern": TableRules(
            pattern=Cuts("theta_deg", mirror_deg=0, level_at=_dipole_level, axis="from_wire_deg")
        ),
        "array_pattern": TableRules(
            pattern=Cuts("theta_deg", mirror_deg=90, level_at=_array_level, axis="from_broadside_deg")
        ),
    },
    labels={
        "d": "Dipole's d (wavelengths)",
        "lobes": "Number of lobes",
        "beamwidth_3db_deg": "3 dB beamwidth (degrees)",
        "theta_deg": "θ (degrees)",
        "from_wire_deg": "θ from the wire (degrees)",
        "from_broadside_deg": "θ from broadside (degrees)",
        "peak_theta_deg": "θ of the peak (degrees)",
        "db": "Level (dB from the peak)",
        "field": "Field / peak",
        "n": "Element n",
        "x_n": "Position xₙ",
        "a_n": "Amplitude aₙ",
    },
)
