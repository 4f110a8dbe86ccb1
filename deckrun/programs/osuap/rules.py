"""How an aircraft's tables are compared: as the listing tabulates them, within the tolerances of Table A-2."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from deckrun.printouts.rules import Cuts, Rules, TableRules
from deckrun.printouts.sheet import FIGURES
from deckrun.printouts.tolerance import Criteria, Null, Tolerance
from deckrun.programs.osuap.listing import printed_columns
from deckrun.programs.osuap.model import COMPONENTS, component
from deckrun.programs.osuap.printout import COLUMNS, KEYS, TABULATION, UNREAD
from deckrun.result import Result, Table

# These allow for the curve fits of Fock's function in the original, which are lost (chosen).
_FIELD, _LEVEL_DB, _PHASE_DEG = Tolerance(absolute=2e-3), Tolerance(absolute=0.02), Tolerance(absolute=0.05)
_ROUNDING_NOISE_DB = -110
"""Below this level the UNIVAC's single precision leaves no digit of the field."""


def tabulation(pattern: Table) -> Table | None:
    """Return a pattern as the listing gives it: for each THETA, a table of each component with its own peak.

    Return None if the table holds no aircraft's pattern.
    """
    numbers = {name for name, column in pattern.columns.items() if column.dtype.kind != "U"}
    stems = {head: stem for head, stem in COMPONENTS.items() if {"theta", "phi", f"{stem}_re", f"{stem}_im"} <= numbers}
    if not stems or not len(pattern):
        return None
    fields = {heading: component(pattern, stem) for heading, stem in stems.items()}
    pieces = []
    for cut in np.split(np.arange(len(pattern)), np.flatnonzero(np.diff(pattern["theta"])) + 1):
        for heading, field in fields.items():
            keys = (np.full(len(cut), heading), pattern["theta"][cut], pattern["phi"][cut])
            pieces.append(
                {**dict(zip(KEYS, keys, strict=True)), **printed_columns(field[cut], np.abs(field[cut]).max())}
            )
    return Table(TABULATION, {name: np.concatenate([piece[name] for piece in pieces]) for name in KEYS + COLUMNS}, KEYS)


def _as_printed(result: Result) -> Iterator[Table]:
    if "pattern" in result and (table := tabulation(result["pattern"])):
        yield table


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
            Cuts("phi", cone="theta", component="component"),
            field_columns=("magnitude", "normalized"),
            # These would differ throughout if one side lacked the row of the peak.
            print_only=("normalized", "normalized_db"),
        ),
        "pattern": TableRules(is_restated=True, is_swept=True),
        "rays": TableRules(is_restated=True),
        FIGURES: TableRules(is_restated=True),
    },
    as_printed=_as_printed,
    from_csv=tabulation,
    unread=UNREAD,
)
