"""`deckrun diff` and `deckrun verify`: a comparison's verdict to the terminal, and its plot or page to a file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from deckrun.cards.containers import container_kind
from deckrun.cards.text import decode_lines
from deckrun.compare.diff import Diff, diff_inputs, diff_models
from deckrun.compare.reading import Reading
from deckrun.compare.selection import EVERYTHING, Selection
from deckrun.compare.sides import Checksum
from deckrun.compare.verify import verify
from deckrun.errors import DeckrunError, InputError
from deckrun.patterns.tables.options import TableOptions
from deckrun.workflows.console import print_warnings, reporting
from deckrun.workflows.inputs import ReadOptions, load_file, refuse_folders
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
    report: str | None,
    with_models: bool,
    as_json: bool,
    worst: int,
) -> bool:
    """Compare two files, or without a second the two models of the first. Say whether nothing differs."""
    refuse_folders([first, second])
    outputs = Outputs([first, second])
    outputs.claim(None)
    claim_pictures(outputs, plot)
    _claim_report(outputs, report)
    if second is None:
        outcome = _of_models(first, reading, selection)
    else:
        how = Reading(model, table, None, reading.program, reading.settings, reading.blanks_are_zeros)
        outcome = diff_inputs(first, second, how, selection)
    cost = _cost(outcome) if with_models and second else None
    print_warnings(dict.fromkeys(outcome.warnings + (cost.warnings if cost else ())))
    with reporting(outputs):
        if plot:
            outputs.write(plot, picture(outcome.plot, picture_format(plot)))
        if report:
            from deckrun.compare.reports.diff_page import diff_page

            with default_settings():
                outputs.write(report, diff_page(outcome, cost, worst))
        outputs.write(None, outcome.to_json() if as_json else outcome.summary(worst))
    return outcome.ok


def verify_tables(names: Sequence[str], *, report: str | None, as_json: bool, with_cells: bool) -> bool:
    """Replay the published tables that are named, or all. Say whether every one passes."""
    outputs = Outputs()
    _claim_report(outputs, report)
    verification = verify(*names)
    with reporting(outputs):
        if report:
            with default_settings():
                outputs.write(report, verification.to_html())
        outputs.write(None, verification.to_json() if as_json else verification.summary(with_cells))
    return verification.ok


def _claim_report(outputs: Outputs, report: str | None) -> None:
    if report:
        required_format(report, ("html",), "the report")
        outputs.claim(report)


def _of_models(path: str, reading: ReadOptions, selection: Selection) -> Diff:
    file = load_file(path)
    if isinstance(file, InputError):
        raise file
    outcome = diff_models(path, reading.decks_in(file), selection)
    changes = "".join(f", {setting}={value}" for setting, value in reading.settings.items())
    cards = () if container_kind(file.data) else tuple(decode_lines(file.data, file.name))
    checksum = Checksum.of(file.data)
    first, second = (
        replace(side, kind=side.kind + changes, cards=cards, checksum=checksum)
        for side in (outcome.first, outcome.second)
    )
    return replace(outcome, first=first, second=second)


def _cost(outcome: Diff) -> Diff:
    """Compare the two models of the deck that one side of `outcome` was computed from."""
    side = next((side for side in (outcome.first, outcome.second) if side.results), None)
    if side is None:
        raise DeckrunError("--models needs a deck, and neither side is one")
    return diff_models(side.name, [result.deck for result in side.results], EVERYTHING)
