"""`deckrun sweep`: the cases on every core, their summary to the terminal or a file, and their plot."""

from __future__ import annotations

import math
import shutil
from collections.abc import Mapping
from functools import partial
from typing import Any

from deckrun.errors import DeckrunError, Message, printable
from deckrun.result import Result, Table
from deckrun.storage.values import as_setting
from deckrun.workflows.cases import grouped_warnings
from deckrun.workflows.console import ProgressBar, print_warnings, reporting
from deckrun.workflows.inputs import ReadOptions, read_job
from deckrun.workflows.outputs import Outputs
from deckrun.workflows.overlay import curve_only, figures_only
from deckrun.workflows.pictures import claim_pictures, picture, picture_format
from deckrun.workflows.saving import BINARY_FORMATS, write_results
from deckrun.workflows.suffixes import chosen_format
from deckrun.workflows.sweeps import cases_of, run_cases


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
    """Run the one job of a file with every combination of `values`, and write a row of scalar results for each."""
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
    warnings = grouped_warnings(done.cases, done.results)
    if not plot and not any(result.figures for result in done.results):
        text = "this job has only tables, and no scalar results to sum them up; --plot overlays them"
        warnings += (Message(text, code="no-figures"),)
    print_warnings(warnings)
    with reporting(outputs):
        if plot:
            outputs.write(plot, picture(partial(done.plot, column), picture_format(plot)))
        with outputs.open(output, binary=output_format in BINARY_FORMATS) as stream:
            if output_format == "table":
                stream.write(
                    _summary_text(
                        done.summary, shutil.get_terminal_size().columns if output in (None, "-") else math.inf
                    )
                )
            else:
                write_results([Result(deck, model, {}, (done.summary,), warnings)], output_format, stream)


def _summary_text(summary: Table, width: float) -> str:
    """Return the summary as a table to read: values set in full, and scalar results to six digits.

    Columns that do not fit in `width` go on in further blocks, each of which repeats the values set.
    """
    from tabulate import tabulate

    def cell(value: Any, is_key: bool) -> str:
        if isinstance(value, float) and math.isnan(value):
            return "-"
        return printable(as_setting(value)) if is_key or not isinstance(value, float) else f"{value:.6g}"

    columns = {
        name: [cell(v, name in summary.keys) for v in column.tolist()] for name, column in summary.columns.items()
    }
    # tabulate pads a heading by two, and parts the columns by two more.
    widths = {name: max(len(name) + 2, *map(len, cells)) + 2 for name, cells in columns.items()}
    blocks = [list(summary.keys)]
    for name in (name for name in columns if name not in summary.keys):
        if len(blocks[-1]) > len(summary.keys) and sum(map(widths.__getitem__, [*blocks[-1], name])) - 2 > width:
            blocks.append(list(summary.keys))
        blocks[-1].append(name)
    tables = (
        tabulate(
            {name: columns[name] for name in block}, "keys", disable_numparse=True, colalign=["right"] * len(block)
        )
        for block in blocks
    )
    return "\n\n".join(tables) + "\n"
