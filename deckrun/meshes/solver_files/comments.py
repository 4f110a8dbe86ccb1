"""Sentences as the comment cards of a solver's input file."""

from __future__ import annotations

import textwrap
import unicodedata
from collections.abc import Sequence

from deckrun.cards.text import CARD_COLUMNS
from deckrun.core.errors import printable


def comment_lines(mark: str, paragraphs: Sequence[str]) -> list[str]:
    """Return lines of ASCII that each start with `mark` and fit a card. A longer one would be read as two cards."""
    lines = []
    for paragraph in paragraphs:
        letters = (c for c in unicodedata.normalize("NFKD", printable(paragraph)) if not unicodedata.combining(c))
        plain = "".join(letters).encode("ascii", "replace").decode()
        lines += textwrap.wrap(
            plain, CARD_COLUMNS, initial_indent=mark, subsequent_indent=f"{mark}  ", break_on_hyphens=False
        )
    return lines
