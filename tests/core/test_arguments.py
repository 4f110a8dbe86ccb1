"""The public functions: what the manual says of their arguments, and what a wrong one gets."""

import inspect
import re
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

import deckrun

NAME = "reddy/half-wave"


@pytest.mark.parametrize(
    "call",
    [
        lambda path: deckrun.with_settings([NAME], {"D": 1}),
        lambda path: deckrun.sweep([], {"D": [1, 2]}),
        lambda path: deckrun.export([deckrun.read(NAME)] * 2, path / "a.cut"),
        lambda path: deckrun.convert(deckrun.run(NAME), path / "a.toml"),
        lambda path: deckrun.convert(replace(deckrun.read(NAME), title=5), path / "a.toml"),
        lambda path: deckrun.save(deckrun.read(NAME), path / "a.json"),
        lambda path: deckrun.three_views(5),
        lambda path: deckrun.verify(["osuap"]),
        lambda path: deckrun.sweep(deckrun.read(NAME), [1, 2]),
        lambda path: deckrun.with_settings(deckrun.read(NAME), "D=2"),
        lambda path: deckrun.run(deckrun.read(NAME), workers=0),
        lambda path: deckrun.diff(NAME, 5),
        lambda path: deckrun.diff(NAME, []),
    ],
)
def test_the_wrong_kind_of_argument_is_refused(tmp_path, call):
    with pytest.raises(deckrun.DeckrunError, match="expected"):
        call(tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_manual_gives_every_argument_in_its_place():
    rows = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8").splitlines()
    functions = [found for name in deckrun.__all__ if inspect.isfunction(found := getattr(deckrun, name))]
    assert len(functions) == 21
    for function in functions:
        call = re.compile(rf"`{function.__name__}\((.*?)\)`")
        calls, options = next(row.split("|")[1:3] for row in rows if row[:1] == "|" and call.search(row.split("|")[1]))
        parameters = inspect.signature(function).parameters.values()
        documented = re.findall(r"(?:^\*?|, )(\w+)", call.search(calls)[1]), re.findall(r"\w+", options)
        assert documented == tuple(
            [p.name for p in parameters if (p.kind == p.KEYWORD_ONLY) == by_keyword] for by_keyword in (False, True)
        )


def test_no_argument_of_the_wrong_kind_gets_past(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    deck = deckrun.read(NAME)
    good = {
        "deck": deck,
        "decks": deck,
        "first": deck,
        "second": deck,
        "result": deckrun.run(deck),
        "content": "DIPOLE D=1",
        "path": "a.json",
        "paths": NAME,
        "settings": {"D": 1},
        "values": {"D": [1]},
    }
    tried = 0
    for function in (found for name in deckrun.__all__ if inspect.isfunction(found := getattr(deckrun, name))):
        parameters = inspect.signature(function).parameters
        required = {name: good[name] for name, parameter in parameters.items() if name in good}
        for name, wrong in product(parameters, [object(), [object()], {1: 2}]):
            with pytest.raises(deckrun.DeckrunError, match=f"for {name}, expected"):
                function(wrong) if name == "names" else function(**required | {name: wrong})
            tried += 1
    assert tried == 3 * 73
    assert not list(tmp_path.iterdir())
