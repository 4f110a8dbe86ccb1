"""The public functions: what the manual says of their arguments, and what a wrong one gets."""

import inspect
import re
from dataclasses import replace
from pathlib import Path

import pytest

import deckrun

NAME = "reddy/half-wave"


@pytest.mark.parametrize(
    "call",
    [
        lambda path: deckrun.with_settings(NAME, {"D": 1}),
        lambda path: deckrun.sweep(NAME, {"D": [1, 2]}),
        lambda path: deckrun.export(NAME, path / "a.cut"),
        lambda path: deckrun.convert(NAME, path / "a.toml"),
        lambda path: deckrun.convert(replace(deckrun.read(NAME), title=5), path / "a.toml"),
        lambda path: deckrun.save(deckrun.read(NAME), path / "a.json"),
        lambda path: deckrun.three_views(5),
        lambda path: deckrun.diff(NAME, 5),
        lambda path: deckrun.diff(NAME, []),
    ],
)
def test_the_wrong_kind_of_argument_is_refused(tmp_path, call):
    with pytest.raises(deckrun.DeckrunError, match="expected"):
        call(tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_manual_gives_every_argument_in_its_place():
    rows = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8").splitlines()
    functions = [found for name in deckrun.__all__ if inspect.isfunction(found := getattr(deckrun, name))]
    assert len(functions) == 19
    for function in functions:
        call = re.compile(rf"`{function.__name__}\((.*?)\)`")
        calls, options = next(row.split("|")[1:3] for row in rows if row[:1] == "|" and call.search(row.split("|")[1]))
        parameters = inspect.signature(function).parameters.values()
        documented = re.findall(r"(?:^\*?|, )(\w+)", call.search(calls)[1]), re.findall(r"\w+", options)
        assert documented == tuple(
            [p.name for p in parameters if (p.kind == p.KEYWORD_ONLY) == by_keyword] for by_keyword in (False, True)
        )
