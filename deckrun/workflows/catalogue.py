"""`deckrun decks`: the bundled decks, with their titles and the figures that they give."""

from __future__ import annotations

import re

from deckrun.core.arguments import checks_arguments
from deckrun.core.bundled import DocumentFigure, bundled_decks, document_figures
from deckrun.core.errors import DeckrunError, nearest_hint


def catalogue(word: str | None, *, with_titles: bool) -> str:
    """Return the bundled deck `word`; or a line for each deck, for each of one program's, or for each that `word`
    finds.

    A plain list holds names alone, unless `with_titles` is set. What a search finds always has its titles.
    """
    files = bundled_decks()
    if word and word in files:
        return files[word].read_text(encoding="utf-8")
    if not with_titles and (names := _of_program(word)):
        return "".join(f"{name}\n" for name in names)

    from tabulate import tabulate

    titles = decks(word)
    if not titles:
        raise DeckrunError(
            f"there is no bundled deck {word!r}, nor one with those words{nearest_hint(word or '', files)}"
        )
    figures = document_figures()
    rows = [
        (name, title, ", ".join(dict.fromkeys(figure.figure for figure in figures if figure.deck == name)))
        for name, title in titles.items()
    ]
    return tabulate(rows, tablefmt="plain", disable_numparse=True) + "\n"


@checks_arguments
def decks(words: str | None = None) -> dict[str, str]:
    """Return the titles of the bundled decks by name: all, one program's, or those that `words` finds in a name, a
    title or a figure's caption."""
    from deckrun import api

    files, names = bundled_decks(), _of_program(words)
    titles = {name: api.read_all(files[name])[0].title for name in names or files}
    figures = document_figures()
    return {
        name: title
        for name, title in titles.items()
        if names or _is_found(words or "", name, title, [figure for figure in figures if figure.deck == name])
    }


def _of_program(word: str | None) -> list[str]:
    return [name for name in bundled_decks() if word is None or name.startswith(f"{word.rstrip('/')}/")]


def _is_found(words: str, name: str, title: str, figures: list[DocumentFigure]) -> bool:
    """A number is found only whole, so that `figure 1` does not find Figure 12."""
    text = " | ".join([name, title, *(f"{figure.figure} | {figure.caption}" for figure in figures)])
    ending = r"(?![0-9])" if words[-1:].isdigit() else ""
    return bool(re.search(re.escape(words) + ending, text, re.IGNORECASE))
