"""Replay the input decks of legacy antenna programs. The names in `__all__` are the whole public API."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from deckrun.api import check, listing, parse, plot, punch, read, read_all, run, three_views
    from deckrun.compare.diff import diff
    from deckrun.compare.diff_outcome import Diff
    from deckrun.compare.verify import Verification, verify
    from deckrun.errors import DeckrunError, InputError, Message
    from deckrun.migrate.batch import Outcome, run_batch
    from deckrun.migrate.conversion import convert
    from deckrun.migrate.exports import export
    from deckrun.migrate.loading import load, load_all
    from deckrun.migrate.results import save
    from deckrun.migrate.settings import with_settings
    from deckrun.migrate.sweeps import Sweep, sweep
    from deckrun.result import Result, Table
    from deckrun.schema import Deck

__version__ = "1.0.0"
__all__ = [
    "Deck",
    "DeckrunError",
    "Diff",
    "InputError",
    "Message",
    "Outcome",
    "Result",
    "Sweep",
    "Table",
    "Verification",
    "check",
    "convert",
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
    "sweep",
    "three_views",
    "verify",
    "with_settings",
]

# Each name is imported on first use, so that `deckrun --help` loads none of them.
_HOMES = {
    "api": ("check", "listing", "parse", "plot", "punch", "read", "read_all", "run", "three_views"),
    "compare.diff": ("diff",),
    "compare.diff_outcome": ("Diff",),
    "compare.verify": ("Verification", "verify"),
    "errors": ("DeckrunError", "InputError", "Message"),
    "migrate.batch": ("Outcome", "run_batch"),
    "migrate.conversion": ("convert",),
    "migrate.exports": ("export",),
    "migrate.loading": ("load", "load_all"),
    "migrate.results": ("save",),
    "migrate.settings": ("with_settings",),
    "migrate.sweeps": ("Sweep", "sweep"),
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
