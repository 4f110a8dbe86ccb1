"""`deckrun decks`: the bundled decks."""

from __future__ import annotations

from deckrun.bundled import bundled_decks
from deckrun.errors import DeckrunError, nearest_hint


def catalogue(name: str | None) -> str:
    """Return the bundled deck `name`; or the names of one program's decks, or of all, one to a line."""
    decks = bundled_decks()
    if name in decks:
        return decks[name].read_text(encoding="utf-8")
    names = [found for found in decks if name is None or found.startswith(f"{name.rstrip('/')}/")]
    if not names:
        raise DeckrunError(f"there is no bundled deck {name!r}{nearest_hint(name or '', decks)}")
    return "".join(f"{found}\n" for found in names)
