"""`deckrun check`: what was read from each card, and three views of an aircraft."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from deckrun import api
from deckrun.cards.echo import echo
from deckrun.errors import InputError
from deckrun.workflows.console import print_warnings, reporting
from deckrun.workflows.inputs import ReadOptions, load_file, read_decks, refuse_folders
from deckrun.workflows.outputs import Outputs
from deckrun.workflows.pictures import claim_pictures, picture, picture_format

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from deckrun.schema import Deck


def check_files(
    paths: Sequence[str], reading: ReadOptions, plot: str | None, draw: Callable[[Deck], Figure] = api.three_views
) -> None:
    """Print every deck's fields and warnings, then raise an InputError if any deck could not run."""
    refuse_folders(paths)
    decks, errors = read_decks(map(load_file, paths), reading)
    outputs = Outputs(paths)
    outputs.claim(None)
    plot_paths = claim_pictures(outputs, plot, len(decks))
    for index, deck in enumerate(decks):
        sys.stdout.write("\n" * bool(index) + echo(deck))
        sys.stdout.flush()
        try:
            print_warnings(api.check(deck))
        except InputError as error:
            errors += error.messages
    if errors:
        raise InputError(*errors)
    with reporting(outputs):
        for deck, path in zip(decks, plot_paths, strict=False):
            outputs.write(path, picture(partial(draw, deck), picture_format(path)))
