"""How an aircraft's tables are compared: as the listing tabulates them, within the tolerances of Table A-2."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, cast

import numpy as np

from deckrun.patterns.samples import NO_FIELD_DB
from deckrun.physics.arrays import Reals
from deckrun.physics.levels import level_db
from deckrun.printouts.rules import Cuts, Rules, TableRules
from deckrun.printouts.sheet import FIGURES
from deckrun.printouts.tolerance import Criteria, Null, Tolerance
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.listing import printed_columns
from deckrun.programs.osuap.model import COMPONENTS, field_at
from deckrun.programs.osuap.printout import COLUMNS, KEYS, TABULATION, UNREAD
from deckrun.programs.osuap.printout.heading import heading
from deckrun.result import Result, Table

# These allow for the parts of the original's Fock function that no table shows (chosen).
_FIELD, _LEVEL_DB, _PHASE_DEG = Tolerance(absolute=2e-3), Tolerance(absolute=0.02), Tolerance(absolute=0.05)
_ROUNDING_NOISE_DB = -110
"""Below this level the UNIVAC's single precision leaves no digit of the field."""


def tabulation(pattern: Table) -> Table | None:
    """Return a pattern as the listing gives it: for each THETA, a table of each component with its own peak.

    Return None if the table holds no aircraft's pattern.
    """
    numbers = {name for name, column in pattern.columns.items() if column.dtype.kind != "U"}
    stems = {head: stem for head, stem in COMPONENTS.items() if {f"{stem}_re", f"{stem}_im"} & numbers}
    if not stems or not {"theta", "phi"} <= numbers or not len(pattern):
        return None
    fields = {label: np.empty(len(pattern), complex) for label in stems}
    for label, stem in stems.items():
        # The parts are set one by one, so that a lost one leaves the other readable.
        fields[label].real, fields[label].imag = (
            np.where(np.isinf(pattern[name]), np.nan, pattern[name]) if name in numbers else np.nan
            for name in (f"{stem}_re", f"{stem}_im")
        )
    pieces = []
    for cut in np.split(np.arange(len(pattern)), np.flatnonzero(np.diff(pattern["theta"])) + 1):
        for label, field in fields.items():
            keys = (np.full(len(cut), label), pattern["theta"][cut], pattern["phi"][cut])
            pieces.append(
                {
                    **dict(zip(KEYS, keys, strict=True)),
                    **printed_columns(field[cut], np.fmax.reduce(np.abs(field[cut]))),
                }
            )
    return Table(TABULATION, {name: np.concatenate([piece[name] for piece in pieces]) for name in KEYS + COLUMNS}, KEYS)


def _as_printed(result: Result) -> Iterator[Table]:
    if "pattern" in result and (table := tabulation(result["pattern"])):
        yield table


def _level_at(result: Result, keys: Mapping[str, Any], phi_deg: Reals) -> Reals:
    deck = cast("AircraftDeck", result.deck)
    e_theta, e_phi = field_at(deck, keys["theta"], phi_deg % 360, result.model, axis_deg=(deck.thc_deg, deck.phc_deg))
    return level_db(e_theta if keys["component"] == "E-THETA" else e_phi, NO_FIELD_DB)


_CRITERIA = Criteria(
    tolerances={
        **dict.fromkeys(("re", "im", "magnitude", "normalized"), _FIELD),
        **dict.fromkeys(("db", "normalized_db"), _LEVEL_DB),
        "phase": _PHASE_DEG,
    },
    periods={"phase": 360},
    null=Null("db", _ROUNDING_NOISE_DB, ignore=("phase", "db", "normalized", "normalized_db")),
)

RULES = Rules(
    {
        TABULATION: TableRules(
            _CRITERIA,
            Cuts("phi", cone="theta", component="component", level_at=_level_at),
            field_columns=("magnitude", "normalized"),
            # These would differ throughout if one side lacked the row of the peak.
            print_only=("normalized", "normalized_db"),
        ),
        "pattern": TableRules(is_restated=True, is_swept=True),
        "rays": TableRules(is_restated=True),
        "gain": TableRules(is_restated=True),
        "map": TableRules(is_restated=True),
        FIGURES: TableRules(is_restated=True),
    },
    labels={"share": "Share of the sector at or above its threshold"},
    as_printed=_as_printed,
    from_csv=tabulation,
    unread=UNREAD,
    heading=heading,
)
