"""Running a SIMS job with either model, and telling a legacy run when a known fault matters to it."""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from deckrun.core.result import Result, Table
from deckrun.core.schema import Finding
from deckrun.core.tabulating import first_row
from deckrun.programs.protocol import LEGACY_FAULT, RunOptions
from deckrun.programs.sims.calculations import appendix, sections
from deckrun.programs.sims.calculations.outcome import Calculation
from deckrun.programs.sims.deck import SimsDeck
from deckrun.programs.sims.reflector import corrected, legacy

_EFFICIENCY = 0.002  # four times the rounding of a printed efficiency
_SEARCH_COLUMNS = ("flag", "residual")  # these describe the search for a root, and are no results


class _Fault(NamedTuple):
    """The columns of the main table that a fault moves, by how much before it matters, and its cause."""

    columns: dict[str, str]
    threshold: float
    cause: str
    is_relative: bool = False


_COARSE_RULE = _Fault({"integral": "integral"}, 1e-4, "Romberg's rule has too few points", is_relative=True)
_BEAM = {"beam_efficiency": "beam efficiency", "taper_efficiency": "taper efficiency"}
_BUDGET = "the edge taper is borrowed from another distribution, and blockage is taken at the mean aperture level"
_RUNS: dict[str, tuple[Callable[[Any, ModuleType], Calculation], _Fault | None]] = {
    "CASS": (appendix.cass, None),
    "EDGE": (
        appendix.edge,
        _Fault({"df_over_lambda": "diameter"}, 0.002, "the peak is rounded, and the search may leave the main lobe"),
    ),
    "BES": (appendix.bes, _COARSE_RULE),
    "BES2": (appendix.bes_envelope, _COARSE_RULE),
    "INTER": (appendix.inter, _Fault({"root": "root"}, 1e-4, "the search did not end on the side of the main lobe")),
    "J1BEAM": (
        appendix.j1beam,
        _Fault(
            _BEAM, _EFFICIENCY, "blockage is taken at the mean aperture level, and one Romberg rule spans all lobes"
        ),
    ),
    "SPILL": (
        appendix.spill,
        _Fault({"efficiency": "efficiency"}, _EFFICIENCY, "an envelope stands in for the feed's sidelobes"),
    ),
    "POL": (
        appendix.pol,
        _Fault({"efficiency": "efficiency"}, _EFFICIENCY, "each line keeps the diameters of the lines before it"),
    ),
    "HTABLE": (sections.h_table, None),
    "BLOCKAGE": (sections.blockage, _Fault(_BEAM, _EFFICIENCY, "blockage is taken at the mean aperture level")),
    "TAPER": (sections.taper, None),
    "BACK": (sections.back, None),
    "ALPHA": (sections.alpha, None),
    "CHANNEL": (sections.channel, None),
    "FEED": (sections.feed_size, None),
    "BUDGET": (sections.budget, _Fault({"eta_beam": "beam efficiency"}, _EFFICIENCY, _BUDGET)),
    "MAXANGLE": (sections.max_angle, _Fault({"best_eta_beam": "best beam efficiency"}, _EFFICIENCY, _BUDGET)),
    "OFFSET": (
        sections.offset,
        _Fault({"offset_db": "level in dB"}, 1.0, "the closed form drops half of the integral"),
    ),
}


def run(deck: SimsDeck, options: RunOptions) -> Result:
    """Compute a job. Its scalar results are the first row of its main table, or for /OFFSET/ of its first lobes."""
    compute, fault = _RUNS[deck.job.keyword]
    is_legacy = options.model == "legacy"
    tables, warnings = compute(deck.job, legacy if is_legacy else corrected)
    if is_legacy and fault:
        warnings = [*warnings, *_fault_warning(fault, tables[0], compute(deck.job, corrected).tables[0])]
    row = first_row(tables[-1] if deck.job.keyword == "OFFSET" else tables[0])
    figures = {name: value for name, value in row.items() if name not in _SEARCH_COLUMNS}
    return Result(deck, options.model, figures, tables, tuple(deck.message(*warning) for warning in warnings))


def _fault_warning(fault: _Fault, ours: Table, true: Table) -> list[Finding]:
    """Return one warning that gives the value which is furthest from the truth, if any is far enough."""
    gaps = {column: np.nan_to_num(np.abs(ours[column] - true[column])) for column in fault.columns}
    if fault.is_relative:
        gaps = {column: gap / np.maximum(np.abs(true[column]), 1e-300) for column, gap in gaps.items()}
    column = max(gaps, key=lambda name: gaps[name].max())
    row = gaps[column].argmax()
    if gaps[column][row] > fault.threshold:
        digits = 7 if fault.threshold < 1e-3 else 4
        values = f"{ours[column][row]:.{digits}g} where --model corrected gives {true[column][row]:.{digits}g}"
        return [Finding("", f"at worst the {fault.columns[column]} is {values}: {fault.cause}", LEGACY_FAULT)]
    if any((np.isnan(ours[name]) & ~np.isnan(true[name])).any() for name in fault.columns):
        return [Finding("", "--model corrected gives the values that are missing here", "legacy-gap")]
    return []
