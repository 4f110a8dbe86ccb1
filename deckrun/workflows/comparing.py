"""`deckrun diff` and `deckrun verify`: a comparison's verdict to the terminal, and its plot or page to a file."""

from __future__ import annotations

from collections.abc import Sequence

from deckrun.compare.diff import diff_inputs, diff_sides
from deckrun.compare.reading import Reading
from deckrun.compare.selection import Selection
from deckrun.compare.sides import Side, run_side
from deckrun.compare.verify import verify
from deckrun.errors import InputError
from deckrun.patterns.tables.options import TableOptions
from deckrun.programs.protocol import MODELS
from deckrun.workflows.console import print_warnings, reporting
from deckrun.workflows.inputs import ReadOptions, load_file, read_decks
from deckrun.workflows.outputs import Outputs
from deckrun.workflows.pictures import claim_pictures, default_settings, picture, picture_format
from deckrun.workflows.suffixes import required_format


def diff_files(
    first: str,
    second: str | None,
    reading: ReadOptions,
    model: str,
    selection: Selection,
    table: TableOptions,
    *,
    plot: str | None,
    as_json: bool,
    worst: int,
) -> bool:
    """Compare two files, or without a second the two models of the first. Say whether nothing differs."""
    outputs = Outputs([first, second])
    outputs.claim(None)
    claim_pictures(outputs, plot)
    if second is None:
        legacy, corrected = _both_models(first, reading)
        outcome = diff_sides(legacy, corrected, selection)
    else:
        how = Reading(model, table, None, reading.program, reading.settings, reading.blanks_are_zeros)
        outcome = diff_inputs(first, second, how, selection)
    print_warnings(outcome.warnings)
    with reporting(outputs):
        if plot:
            outputs.write(plot, picture(outcome.plot, picture_format(plot)))
        outputs.write(None, outcome.to_json() if as_json else outcome.summary(worst))
    return outcome.ok


def verify_tables(names: Sequence[str], *, report: str | None, as_json: bool) -> bool:
    """Replay the published tables that are named, or all. Say whether every one passes."""
    outputs = Outputs()
    if report:
        required_format(report, ("html",), "the report")
        outputs.claim(report)
    verification = verify(*names)
    with reporting(outputs):
        if report:
            with default_settings():
                outputs.write(report, verification.to_html())
        outputs.write(None, verification.to_json() if as_json else verification.summary())
    return verification.ok


def _both_models(path: str, reading: ReadOptions) -> list[Side]:
    decks, errors = read_decks([load_file(path)], reading)
    if errors:
        raise InputError(*errors)
    return [run_side(path, decks, model) for model in MODELS]
