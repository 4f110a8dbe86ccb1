"""`deckrun sweep`: the cases on every core, their summary to the terminal or a file, and their plot."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from deckrun.errors import DeckrunError, Message, printable
from deckrun.result import Result, Table
from deckrun.storage.values import as_setting
from deckrun.workflows.cases import Case, label
from deckrun.workflows.console import ProgressBar, print_warnings, reporting
from deckrun.workflows.inputs import ReadOptions, read_job
from deckrun.workflows.outputs import Outputs
from deckrun.workflows.overlay import curve_only, figures_only
from deckrun.workflows.pictures import claim_pictures, picture, picture_format
from deckrun.workflows.saving import BINARY_FORMATS, write_results
from deckrun.workflows.suffixes import chosen_format
from deckrun.workflows.sweeps import Sweep, cases_of, run_cases


def sweep_file(
    path: str,
    reading: ReadOptions,
    job: int | None,
    values: Mapping[str, str],
    model: str | None,
    *,
    output: str | None,
    output_format: str | None,
    plot: str | None,
    column: str | None,
    workers: int,
) -> None:
    """Run the one job of a file with every combination of `values`, and write a row of figures for each."""
    if column and not plot:
        raise DeckrunError("--column chooses what --plot draws; give --plot too")
    outputs = Outputs([path])
    outputs.claim(output)
    claim_pictures(outputs, plot)
    output_format = chosen_format(output, output_format, ("table", "csv", "json", *BINARY_FORMATS))
    deck, model = read_job(path, reading, job, model)
    cases = cases_of(deck, values)
    reduce = partial(curve_only, column) if plot else figures_only
    done = run_cases(deck, cases, model, reduce, workers, ProgressBar("case"))
    warnings = _grouped_warnings(done)
    if not plot and not any(result.figures for result in done.results):
        text = "this job has only tables, and no figures to sum them up; --plot overlays them"
        warnings += (Message(text, code="no-figures"),)
    print_warnings(warnings)
    with reporting(outputs):
        if plot:
            outputs.write(plot, picture(partial(done.plot, column), picture_format(plot)))
        with outputs.open(output, binary=output_format in BINARY_FORMATS) as stream:
            if output_format == "table":
                stream.write(_summary_text(done.summary))
            else:
                write_results([Result(deck, model, {}, (done.summary,), warnings)], output_format, stream)


def _summary_text(summary: Table) -> str:
    """Return the summary as a table to read: values set in full, and figures to six digits."""
    from tabulate import tabulate

    def cell(value: Any, is_key: bool) -> str:
        if isinstance(value, float) and math.isnan(value):
            return "-"
        return printable(as_setting(value)) if is_key or not isinstance(value, float) else f"{value:.6g}"

    columns = {
        name: [cell(v, name in summary.keys) for v in column.tolist()] for name, column in summary.columns.items()
    }
    return tabulate(columns, headers="keys", disable_numparse=True, colalign=["right"] * len(columns)) + "\n"


def _grouped_warnings(done: Sweep) -> tuple[Message, ...]:
    """Return one warning for each code and field, from the first case that gave it."""
    groups: dict[tuple[str, str], list[tuple[Case, Message]]] = {}
    for case, result in zip(done.cases, done.results, strict=True):
        for warning in result.warnings:
            kind = warning.code, warning.place.field if warning.place else ""
            groups.setdefault(kind, []).append((case, warning))
    grouped = []
    for (case, warning), *others in groups.values():
        same = len(others) + 1 == len(done.cases) and all(other == warning for _, other in others)
        where = f" (at {label(case)}{f', and {len(others)} more like it' if others else ''})"
        grouped.append(warning if same else replace(warning, text=warning.text + where))
    return tuple(grouped)
