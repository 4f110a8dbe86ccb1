"""The outcome of `verify` as one HTML page that needs no other file."""

from __future__ import annotations

import base64
import io
from pathlib import Path

import jinja2

from deckrun.compare.manifest import ColumnRule
from deckrun.compare.matching import shown
from deckrun.compare.plots.overlay import overlay
from deckrun.compare.verify_outcome import CheckedTables, KnownDifference, PartCheck, TableCheck
from deckrun.compare.verify_summary import verdict, worst_error
from deckrun.errors import printable
from deckrun.programs.registry import PROGRAMS
from deckrun.version import __version__

_PLOT_DPI = 100
_MARGINS = {"left": 0.13, "right": 0.98, "bottom": 0.2, "top": 0.96, "hspace": 0.08}


def as_html(verification: CheckedTables) -> str:
    """Return the page. Every text on it is escaped, and its plots are embedded."""
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(
        plot=_plot, number=shown, count="{:,}".format, worst_error=worst_error, by_reason=_by_reason, rules=_rules
    )
    documents = [
        (manifest, PROGRAMS[manifest.program].about, tables)
        for manifest in verification.manifests
        if (tables := [table for table in verification.tables if table.table.program == manifest.program])
    ]
    template = environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    return template.render(documents=documents, ok=verification.ok, verdict=verdict(verification), version=__version__)


def _plot(check: PartCheck) -> str:
    picture = io.BytesIO()
    first_job = next(iter(check.jobs.values()))[0]
    figure = overlay(check.verdicts, ("A: deckrun", "B: printed"), first_job, **check.part.plot)
    if all(axes.name != "polar" for axes in figure.axes):
        # Fitting the margins to the labels takes longer than drawing.
        figure.set_layout_engine(None)
        figure.subplots_adjust(**_MARGINS)
    figure.savefig(picture, format="png", dpi=_PLOT_DPI, metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()


def _by_reason(table: TableCheck) -> dict[str, list[KnownDifference]]:
    grouped: dict[str, list[KnownDifference]] = {}
    for known in table.known:
        grouped.setdefault(known.reason, []).append(known)
    return grouped


def _rules(table: TableCheck) -> dict[str, list[str]]:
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
    return f"{rule.tolerance}{wraps}" + (f" (fine: {rule.fine})" if rule.fine else "")
