"""Replay the input decks of legacy antenna programs. The names in `__all__` are the whole public API."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from deckrun.plotter import PLOTTER
from deckrun.version import __version__ as __version__

if TYPE_CHECKING:
    from deckrun.api import check, listing, parse, plot, punch, read, read_all, run, three_views, with_settings
    from deckrun.compare.diff import Diff, diff
    from deckrun.compare.verify import Verification, verify
    from deckrun.errors import DeckrunError, InputError, Message
    from deckrun.result import Result, Table
    from deckrun.schema import Deck
    from deckrun.storage.loading import load, load_all
    from deckrun.workflows.batch import Outcome, run_batch
    from deckrun.workflows.catalogue import decks
    from deckrun.workflows.conversion import convert
    from deckrun.workflows.exports import export
    from deckrun.workflows.saving import save
    from deckrun.workflows.survey.surveying import Survey, survey
    from deckrun.workflows.sweeps import Sweep, sweep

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
    "compare.diff": ("Diff", "diff"),
    "compare.verify": ("Verification", "verify"),
    "errors": ("DeckrunError", "InputError", "Message"),
    "workflows.batch": ("Outcome", "run_batch"),
    "workflows.conversion": ("convert",),
    "workflows.exports": ("export",),
    "storage.loading": ("load", "load_all"),
    "workflows.saving": ("save",),
    "workflows.survey.surveying": ("Survey", "survey"),
    "workflows.catalogue": ("decks",),
    "workflows.sweeps": ("Sweep", "sweep"),
    "result": ("Result", "Table"),
    "schema": ("Deck",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


PLOTTER.draw = lambda result: __getattr__("plot")(result)
