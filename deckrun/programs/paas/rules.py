"""How PAAS's tables are compared and drawn."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import cast

import numpy as np

from deckrun.core.result import Result, Table
from deckrun.printouts.job_heading import JobHeading
from deckrun.printouts.table_rules import Bins, Rules, SavedTable, TableRules
from deckrun.printouts.tolerance import Criteria, Tolerance
from deckrun.programs.paas.beam.beam_cuts import beam_cut
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.listing import CORRECTED_LINE
from deckrun.programs.paas.modules import Tbls
from deckrun.programs.paas.printout import DESIGN_NAMES

_FIRST_MODULE = re.compile(r"(?:PLARY|TBLS) +\w+=")
_SINGLE_PRECISION = Tolerance(absolute=1e-6, relative=1e-6)
"""The last two of TBLS's eight decimals depend on the arithmetic, and release 1.0 used double precision (chosen)."""


def _as_printed(result: Result) -> Iterator[Table]:
    """Name the weighting in each row, so that the tables of both appendices may stand in one file."""
    for module in cast("ArrayDeck", result.deck).every(Tbls):
        name = DESIGN_NAMES.get(module.weighting, "OTHER")
        for table in result.tables:
            keys = ("weighting", *(key for key in ("db", "nbar", "sample") if key in table.columns))
            yield replace(table, columns={"weighting": np.full(len(table), name), **table.columns}, keys=keys)


def _heading(lines: Sequence[str]) -> JobHeading:
    """Read the title, above the echo of a job's first module, and the model, which is named only if corrected."""
    filled = [line.strip() for line in lines if line.strip()]
    titles = (above for above, line in pairwise(filled) if _FIRST_MODULE.match(line) and above != CORRECTED_LINE)
    return JobHeading(tuple(titles), ("corrected",) if CORRECTED_LINE in filled else ())


_SAVED = {
    "weights": SavedTable("db nbar sample", "weight probability"),
    "designs": SavedTable("db nbar", "sigma"),
    "levels": SavedTable("db", "a"),
    "aperture": SavedTable("j k", "re im dx_wavelengths dy_wavelengths dz_wavelengths"),
    "far_field": SavedTable("p q", "re im u v theta phi directivity_dbi"),
    "statistics": SavedTable("quantity statistic", "value low high", fewest=2),
    "trials": SavedTable("trial", "peak_sidelobe_db gain_loss_db pointing_error_deg"),
    "exceedance": SavedTable(
        "level_db",
        "trials_share trials_share_low trials_share_high mangulis_highest_lobe directions_share "
        "mangulis_directions_share",
    ),
    "mean_pattern": SavedTable("p q", "mean_power scattered_power"),
    "density": SavedTable("ring", "inner_radius outer_radius places active share probability"),
    "grating_lobes": SavedTable("order_j order_k", "theta phi level_db"),
    "figures": SavedTable(
        "",
        "taper_efficiency active_elements peak peak_db peak_p peak_q peak_sidelobe_db beamwidth_j_bins "
        "beamwidth_k_bins beamwidth_j_deg beamwidth_k_deg trials median_peak_sidelobe_db mean_gain_loss_db "
        "rms_pointing_error_deg sidelobe_floor_db mangulis_floor_db beam_theta_deg beam_phi_deg "
        "directivity_dbi grating_lobe_db",
        fewest=2,
    ),
}

RULES = Rules(
    {
        "weights": TableRules(Criteria({"weight": _SINGLE_PRECISION})),
        "designs": TableRules(Criteria({"sigma": _SINGLE_PRECISION})),
        "levels": TableRules(Criteria({"a": _SINGLE_PRECISION})),
        "far_field": TableRules(pattern=Bins(("p", "q"), ("u", "v")), is_swept=True, swept_cut=beam_cut),
        "mean_pattern": TableRules(is_swept=True),
    },
    saved=_SAVED,
    labels={
        "theta": "θ from broadside (degrees)",
        "sin_theta": "Direction cosine sin θ at half-wave spacing",
        "level_db": "Level (dB from the peak)",
        "u": "u, direction cosine along J",
        "v": "v, direction cosine along K",
        "p": "P (bins from broadside)",
        "q": "Q (bins from broadside)",
        "j": "Element along J",
        "k": "Element along K",
        "peak": "Peak field (sum of the currents)",
        "peak_p": "Peak along J (bins)",
        "peak_q": "Peak along K (bins)",
        "beam_theta_deg": "Beam's θ from broadside (degrees)",
        "beam_phi_deg": "Beam's φ from J (degrees)",
        "beamwidth_j_deg": "Beamwidth along J (degrees)",
        "beamwidth_k_deg": "Beamwidth along K (degrees)",
        "grating_lobe_db": "Highest grating lobe (dB)",
        "db": "Design sidelobe level (dB)",
        "a": "Taylor's A",
        "sigma": "Taylor's σ",
    },
    as_printed=_as_printed,
    heading=_heading,
    unread={"the letter plots": "B TO Z AND 0 TO 9"},
    unread_row=r" *-?[0-9][0-9A-Z ]*",
)
