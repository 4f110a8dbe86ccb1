"""Replay the input decks of legacy antenna programs. The names in `__all__` are the whole public API."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from deckrun.api import check, listing, parse, plot, punch, read, read_all, run
    from deckrun.compare.diff import diff
    from deckrun.compare.verify import verify
    from deckrun.errors import DeckrunError, InputError
    from deckrun.result import Result, Table
    from deckrun.schema import Deck

__version__ = "1.0.0"
__all__ = [
    "Deck",
    "DeckrunError",
    "InputError",
    "Result",
    "Table",
    "check",
    "diff",
    "listing",
    "parse",
    "plot",
    "punch",
    "read",
    "read_all",
    "run",
    "verify",
]

# Each name is imported on first use, so that `deckrun --help` loads none of them.
_HOMES = {
    "api": ("check", "listing", "parse", "plot", "punch", "read", "read_all", "run"),
    "compare.diff": ("diff",),
    "compare.verify": ("verify",),
    "errors": ("DeckrunError", "InputError"),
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
