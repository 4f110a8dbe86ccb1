"""`deckrun decks`: the bundled decks, with their titles and the figures that they give."""

from __future__ import annotations

import re

from deckrun.bundled import DocumentFigure, bundled_decks, document_figures
from deckrun.errors import DeckrunError, nearest_hint


def catalogue(word: str | None, *, with_titles: bool) -> str:
    """Return the bundled deck `word`; or a line for each deck, for each of one program's, or for each that `word`
    finds.

    A plain list holds names alone, unless `with_titles` is set. What a search finds always has its titles.
    """
    decks = bundled_decks()
    if word in decks:
        return decks[word].read_text(encoding="utf-8")
    names = [name for name in decks if word is None or name.startswith(f"{word.rstrip('/')}/")]
    if names and not with_titles:
        return "".join(f"{name}\n" for name in names)

    from tabulate import tabulate

    from deckrun import api

    titles = {name: api.read_all(decks[name])[0].title for name in names or decks}
    every_figure = document_figures()
    figures = {name: [figure for figure in every_figure if figure.deck == name] for name in titles}
    names = names or [name for name in decks if _is_found(word or "", name, titles[name], figures[name])]
    if not names:
        raise DeckrunError(
            f"there is no bundled deck {word!r}, nor one with those words{nearest_hint(word or '', decks)}"
        )
    rows = [(name, titles[name], ", ".join(dict.fromkeys(figure.figure for figure in figures[name]))) for name in names]
    return tabulate(rows, tablefmt="plain", disable_numparse=True) + "\n"


def _is_found(words: str, name: str, title: str, figures: list[DocumentFigure]) -> bool:
    """A number is found only whole, so that `figure 1` does not find Figure 12."""
    text = " | ".join([name, title, *(f"{figure.figure} | {figure.caption}" for figure in figures)])
    ending = r"(?![0-9])" if words[-1:].isdigit() else ""
    return bool(re.search(re.escape(words) + ending, text, re.IGNORECASE))
