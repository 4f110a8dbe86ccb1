"""A script's mistakes get a DeckrunError that says what was expected."""

from dataclasses import replace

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
        lambda path: deckrun.diff(NAME, 5),
        lambda path: deckrun.diff(NAME, []),
    ],
)
def test_the_wrong_kind_of_argument_is_refused(tmp_path, call):
    with pytest.raises(deckrun.DeckrunError, match="expected"):
        call(tmp_path)
    assert not list(tmp_path.iterdir())
