"""Replay the input decks of legacy antenna programs. The names in `__all__` are the whole public API."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from deckrun.core.plotter import PLOTTER
from deckrun.core.version import __version__ as __version__

if TYPE_CHECKING:
    from deckrun.api import check, listing, parse, plot, punch, read, read_all, run, three_views, with_settings
    from deckrun.compare.diff.diffing import Diff, diff
    from deckrun.compare.verify.verifying import Verification, verify
    from deckrun.core.errors import DeckrunError, InputError, Message
    from deckrun.core.result import Result, Table
    from deckrun.core.schema import Deck
    from deckrun.storage.loading import load, load_all
    from deckrun.workflows.catalogue import decks
    from deckrun.workflows.conversion import convert
    from deckrun.workflows.export.exporting import export
    from deckrun.workflows.output.saving import save
    from deckrun.workflows.run.batch import Outcome, run_batch
    from deckrun.workflows.survey.surveying import Survey, survey
    from deckrun.workflows.sweep.sweeping import Sweep, sweep

__all__ = [
    "Deck",
    "DeckrunError",
    "Diff",
    "InputError",
    "Message",
    "Outcome",
    "Result",
    "Survey",
    "Sweep",
    "Table",
    "Verification",
    "check",
    "convert",
    "decks",
    "diff",
    "export",
    "listing",
    "load",
    "load_all",
    "parse",
    "plot",
    "punch",
    "read",
    "read_all",
    "run",
    "run_batch",
    "save",
    "survey",
    "sweep",
    "three_views",
    "verify",
    "with_settings",
]

# Each name is imported on first use, so that `deckrun --help` loads none of them.
_HOMES = {
    "api": ("check", "listing", "parse", "plot", "punch", "read", "read_all", "run", "three_views", "with_settings"),
    "compare.diff.diffing": ("Diff", "diff"),
    "compare.verify.verifying": ("Verification", "verify"),
    "core.errors": ("DeckrunError", "InputError", "Message"),
    "workflows.run.batch": ("Outcome", "run_batch"),
    "workflows.conversion": ("convert",),
    "workflows.export.exporting": ("export",),
    "storage.loading": ("load", "load_all"),
    "workflows.output.saving": ("save",),
    "workflows.survey.surveying": ("Survey", "survey"),
    "workflows.catalogue": ("decks",),
    "workflows.sweep.sweeping": ("Sweep", "sweep"),
    "core.result": ("Result", "Table"),
    "core.schema": ("Deck",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


PLOTTER.draw = lambda result: __getattr__("plot")(result)
