"""The outcome of `verify` as one HTML page that needs no other file."""

from __future__ import annotations

from deckrun.compare.manifest import ColumnRule
from deckrun.compare.plots.overlay import overlay
from deckrun.compare.quantities import tolerance_with_unit
from deckrun.compare.reports.templates import embedded, render
from deckrun.compare.verify.verify_outcome import CheckedTables, PartCheck, TableCheck
from deckrun.compare.verify.verify_summary import error_of, verdict, worst_error
from deckrun.programs.registry import PROGRAMS

_MARGINS = {"left": 0.13, "right": 0.98, "bottom": 0.2, "top": 0.96, "hspace": 0.08}


def verify_page(verification: CheckedTables) -> str:
    """Return the page. Every text on it is escaped, and its plots are embedded."""
    documents = [
        (manifest, PROGRAMS[manifest.program].about, tables)
        for manifest in verification.manifests
        if (tables := [table for table in verification.tables if table.table.program == manifest.program])
    ]
    functions = {"plot": _plot, "tolerances": _tolerances, "worst_error": worst_error, "error_of": error_of}
    return render("verify.html", documents=documents, ok=verification.ok, verdict=verdict(verification), **functions)


def _plot(check: PartCheck) -> str:
    first_job = next(iter(check.jobs.values()))[0]
    names = f"A: deckrun, {check.part.model} model", "B: printed"
    quantities = {name: rule.computed for name, rule in check.part.columns.items()}
    figure = overlay(check.verdicts, names, first_job, quantities, **check.part.plot)
    if len(check.verdicts.second) > 1 and all(axes.name != "polar" for axes in figure.axes):
        # Fitting the margins to the labels takes longer than drawing.
        figure.set_layout_engine(None)
        figure.subplots_adjust(**_MARGINS)
    return embedded(figure)


def _tolerances(table: TableCheck) -> dict[str, list[str]]:
    """Return the columns that share each tolerance."""
    grouped: dict[str, list[str]] = {}
    for part in table.table.parts:
        for name, rule in part.columns.items():
            columns = grouped.setdefault(_described(rule, part.criteria().periods.get(name)), [])
            if name not in columns:
                columns.append(name)
    return grouped


def _described(rule: ColumnRule, period: float | None) -> str:
    wraps = f", modulo {period:g}" if period else ""
    return f"{tolerance_with_unit(rule.tolerance, rule.computed)}{wraps}" + (
        f" (fine: {rule.fine})" if rule.fine else ""
    )
