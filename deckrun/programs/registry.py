"""The legacy programs. Outside its own folder, a program is named here alone."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from deckrun.core.errors import DeckrunError
from deckrun.programs.protocol import Program

# A file is offered to the programs in this order, until one recognises it.
_FOLDERS = ("osuap", "paas", "sims", "mangulis", "reddy")

PROGRAMS: dict[str, Program[Any]] = {
    folder: import_module(f"{__package__}.{folder}.program").PROGRAM for folder in _FOLDERS
}


def program_named(name: str) -> Program[Any]:
    """Return the registered program `name`, in any case."""
    if name.lower() not in PROGRAMS:
        raise DeckrunError(f"there is no program {name!r}; choose from {', '.join(PROGRAMS)}")
    return PROGRAMS[name.lower()]
