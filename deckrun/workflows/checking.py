"""`deckrun check`: what was read from each card, and three views of an aircraft."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from deckrun import api
from deckrun.cards.echo import echo
from deckrun.errors import InputError
from deckrun.files import refuse_overwrite
from deckrun.workflows.console import print_warnings
from deckrun.workflows.inputs import ReadOptions, load_file, read_decks
from deckrun.workflows.outputs import figure_format, numbered_paths, save_figure


def check_files(paths: Sequence[str], reading: ReadOptions, plot: str | None) -> None:
    """Print every deck's fields and warnings, then raise an InputError if any deck could not run."""
    if plot:
        figure_format(plot)
    decks, errors = read_decks(map(load_file, paths), reading)
    plot_paths = numbered_paths(plot, len(decks))
    refuse_overwrite(plot_paths, paths)
    for index, deck in enumerate(decks):
        sys.stdout.write("\n" * bool(index) + echo(deck))
        sys.stdout.flush()
        try:
            print_warnings(api.check(deck))
        except InputError as error:
            errors += error.messages
    if errors:
        raise InputError(*errors)
    for deck, path in zip(decks, plot_paths, strict=False):
        save_figure(api.three_views(deck), path)
