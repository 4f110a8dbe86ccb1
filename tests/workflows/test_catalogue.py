import shlex
from pathlib import Path

import deckrun
from deckrun.core.bundled import bundled_decks, document_figures

DOCS = Path(__file__).parents[2] / "docs"


def test_a_search_finds_names_titles_and_figures(command):
    assert len(command("decks", "747").out.splitlines()) == 6
    (line,) = command("decks", "figure b-1").out.splitlines()
    assert line.split() == ["osuap/b01-747-roll", "BOEING", "747", "ROLL", "PLANE", "Table", "A-3,", "Figure", "B-1"]
    assert command("decks", "zeppelin").code == 2


def test_a_terminal_gets_titles_and_a_pipe_gets_names_unless_it_asks(command, monkeypatch):
    assert command("decks", "osuap").out.split() == [name for name in bundled_decks() if name.startswith("osuap/")]
    titled = command("decks", "--titles").out
    assert len(titled.splitlines()) == len(bundled_decks()) and "F-4H ROLL PLANE" in titled
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    assert command("decks").out == titled


def test_every_figure_has_a_deck_that_takes_its_options_and_a_place_in_the_gallery():
    gallery, figures = (DOCS / "gallery.md").read_text(encoding="utf-8"), document_figures()
    for figure in figures:
        settings = dict(word.split("=", 1) for word in shlex.split(figure.options) if "=" in word)
        for deck in deckrun.read_all(figure.deck):
            deckrun.check(deckrun.with_settings(deck, settings))
        assert f"deckrun run {figure.deck} {figure.options}".strip() in gallery and figure.caption in gallery
    assert {figure.deck.partition("/")[0] for figure in figures} == {"osuap", "paas", "sims", "mangulis", "reddy"}
    assert (
        len({figure.figure for figure in figures if figure.deck.startswith("paas/") and figure.shows == "plot"}) == 39
    )
