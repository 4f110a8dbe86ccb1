"""How an aircraft's tables are compared: as the listing tabulates them, within the tolerances of Table A-2."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np

from deckrun.core.errors import printable
from deckrun.core.result import Result, Table
from deckrun.patterns.samples import NO_FIELD_DB
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db
from deckrun.printouts.sheet import FIGURES, figures_table
from deckrun.printouts.table_rules import Cuts, Rules, SavedTable, TableRules
from deckrun.printouts.tolerance import Criteria, Null, Tolerance
from deckrun.programs.osuap.deck import POLARISATIONS, AircraftDeck
from deckrun.programs.osuap.geometry import FAMILIES
from deckrun.programs.osuap.listing import printed_columns
from deckrun.programs.osuap.model import COMPONENTS, field_at
from deckrun.programs.osuap.pattern import LEVEL_COLUMNS, polarisation_at_peak
from deckrun.programs.osuap.printout import COLUMNS, KEYS, TABULATION, UNREAD
from deckrun.programs.osuap.printout.gain_summary import (
    COVERAGE,
    COVERAGE_KEYS,
    DIRECTIVITY,
    DIRECTIVITY_COLUMNS,
    POLARISATION,
)
from deckrun.programs.osuap.printout.heading import OF_RELEASE_1, heading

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
    if stated := {name: value for name in DIRECTIVITY_COLUMNS if (value := result.figures.get(name)) is not None}:
        yield replace(figures_table(stated), name=DIRECTIVITY)
    if at_peak := polarisation_at_peak(result):
        yield replace(figures_table(at_peak), name=POLARISATION)
    if COVERAGE in result:
        yield _coverage(result[COVERAGE], cast("AircraftDeck", result.deck))


def _coverage(table: Table, deck: AircraftDeck) -> Table:
    """Return the table with what the listing adds to it. A saved file may have been edited, and no longer fit."""
    if len(table) != len(deck.coverage) or not {"name", "share"} <= table.columns.keys():
        return table
    printed = {
        "name": np.array([printable(str(name)).strip() for name in table["name"]]),
        "polarisation": np.array([sector.polarisation for sector in deck.coverage]),
        "threshold_dbi": np.array([sector.threshold_dbi for sector in deck.coverage]),
        "share_pct": 100 * table["share"],
    }
    return Table(COVERAGE, {**table.columns, **printed}, COVERAGE_KEYS)


def _caveat_of_saved(result: Result) -> str:
    """Every corrected result since release 1.0 has a place for the greatest directivity, even if it is empty."""
    is_of_release_1 = result.model == "corrected" and "max_directivity_dbi" not in result.figures
    return OF_RELEASE_1[result.model] if is_of_release_1 else ""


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

# A gain is held as closely as a level of the tabulation. Each polarisation has its own nulls, which hold only noise.
_GAIN_DB = replace(_LEVEL_DB, digits=0.5, stray_db=_ROUNDING_NOISE_DB)
_GAINS = (*POLARISATIONS, "minimum", "mean", "maximum", "directivity", "max_directivity")
_DIRECTION_DEG = Tolerance(absolute=0.1)
_IN_DBI = Criteria(
    tolerances={
        **{f"{name}_dbi": _GAIN_DB for name in _GAINS},
        **dict.fromkeys(("max_directivity_azimuth", "max_directivity_elevation"), _DIRECTION_DEG),
        "axial_ratio_db": _LEVEL_DB,
    },
    periods=dict.fromkeys(("azimuth", "max_directivity_azimuth"), 360),
    null=Null("total_dbi", _ROUNDING_NOISE_DB, ignore=("axial_ratio_db",)),
)

_PARTS = "e_theta_re e_theta_im e_phi_re e_phi_im"
_SAVED = {
    "pattern": SavedTable("theta phi", _PARTS),
    "rays": SavedTable("theta phi", " ".join(f"{family}_{part}" for family in FAMILIES for part in _PARTS.split())),
    "gain": SavedTable(
        "theta phi",
        "azimuth elevation total_dbi vertical_dbi horizontal_dbi rhcp_dbi lhcp_dbi axial_ratio_db",
        fewest=7,
    ),
    "coverage": SavedTable("name", "share minimum_dbi mean_dbi maximum_dbi", fewest=2),
    "map": SavedTable("azimuth elevation", " ".join(f"{name}_dbi" for name in POLARISATIONS)),
    "figures": SavedTable(
        "",
        "peak peak_theta peak_phi radiated_power directivity_dbi max_directivity_dbi max_directivity_theta "
        "max_directivity_phi max_directivity_azimuth max_directivity_elevation",
        fewest=2,
    ),
}

RULES = Rules(
    {
        TABULATION: TableRules(
            _CRITERIA,
            Cuts("phi", cone="theta", component="component", level_at=_level_at),
            field_columns=("magnitude", "normalized"),
            # These would differ throughout if one side lacked the row of the peak.
            print_only=("normalized", "normalized_db"),
        ),
        "pattern": TableRules(print_only=LEVEL_COLUMNS, is_restated=True, is_swept=True),
        "rays": TableRules(is_restated=True),
        "gain": TableRules(_IN_DBI, is_derived=True),
        "map": TableRules(_IN_DBI, is_derived=True),
        COVERAGE: TableRules(_IN_DBI, print_only=("share_pct",)),
        DIRECTIVITY: TableRules(_IN_DBI),
        POLARISATION: TableRules(_IN_DBI),
        FIGURES: TableRules(is_restated=True),
    },
    saved=_SAVED,
    labels={"share": "Share of the sector at or above its threshold"},
    as_printed=_as_printed,
    from_csv=tabulation,
    unread=UNREAD,
    unread_row=r"[-0-9 ]*+(?:\.[0-9]{5}[-0-9 ]*+)+",
    heading=heading,
    caveat_of_saved=_caveat_of_saved,
)
