"""`deckrun diff` and `deckrun verify`: a comparison's verdict to the terminal, and its plot or page to a file."""

from __future__ import annotations

from collections.abc import Sequence

from deckrun.compare.diff import diff_sides
from deckrun.compare.selection import Selection
from deckrun.compare.sides import Side, read_side, run_side
from deckrun.compare.verify import verify
from deckrun.errors import DeckrunError, InputError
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
    *,
    plot: str | None,
    as_json: bool,
    worst: int,
) -> bool:
    """Compare two files, or without a second the two models of the first. Say whether nothing differs."""
    outputs = Outputs([first, second])
    outputs.claim(None)
    claim_pictures(outputs, plot)
    sides = _both_models(first, reading) if second is None else _both_files((first, second), reading, model)
    outcome = diff_sides(sides[0], sides[1], selection)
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


def _both_files(paths: Sequence[str], reading: ReadOptions, model: str) -> list[Side]:
    sides = [
        read_side(path, model, reading.program, settings=reading.settings, blanks_are_zeros=reading.blanks_are_zeros)
        for path in paths
    ]
    if reading.settings and not any(side.kind.startswith("deck") for side in sides):
        raise DeckrunError("--set changes a deck, and neither side is one")
    return sides
