import os
from pathlib import Path

import pytest

import deckrun

JET = "osuap/b04-747-elevation"


@pytest.mark.parametrize("setting", ["DPHI=0.5", "FREQ=1.23456789012", "TITLE=two\nlines", "TITLE=" + "x" * 90])
def test_toml_holds_what_cards_refuse(command, setting):
    assert command("convert", JET, "--set", setting, "-o", "s.toml").code == 0
    assert command("run", "s.toml").code == 0
    Path("s.deck").write_text("before")
    code, _, err = command("convert", "s.toml", "-o", "s.deck")
    assert (code, "s.toml, line" in err) == (2, True)
    assert Path("s.deck").read_text() == "before"


def test_a_saved_result_gives_back_its_deck(command):
    command("export", JET, "--set", "ZS=100", "-o", "r.npz")
    assert deckrun.parse(command("convert", "r.npz").out) == [deckrun.with_settings(deckrun.read(JET), {"ZS": 100})]


def test_stacks(command):
    jet, array = deckrun.read(JET), deckrun.read("paas/run01")
    deckrun.convert([jet, jet], "two.deck")
    assert deckrun.read_all("two.deck") == [jet, jet]
    deckrun.convert([jet, array], "mixed.toml")
    assert "cannot share one stack" in command("convert", "mixed.toml", "-o", "m.deck").err
    assert "choose one with --job" in command("export", "mixed.toml", "-o", "m.cut").err
    assert "from 1 to 2" in command("convert", "mixed.toml", "--job", 0).err
    assert deckrun.parse(command("convert", "mixed.toml", "--job", 2, "--format", "cards").out) == [array]


def test_a_result_file_is_not_filled_with_cards(command):
    assert "deckrun run" in command("convert", JET, "-o", "r.json").err


@pytest.mark.parametrize("output", ["own.cut", "./own.cut", "soft.cut", "hard.cut"])
@pytest.mark.parametrize(
    "arguments", [["run"], ["convert", "--format", "toml"], ["export"], ["sweep", "--set", "ZS=1"]]
)
def test_no_command_overwrites_its_input(command, arguments, output):
    cards = deckrun.punch(deckrun.read(JET))
    Path("own.cut").write_text(cards)
    os.symlink("own.cut", "soft.cut")
    os.link("own.cut", "hard.cut")
    code, _, err = command(*arguments, "own.cut", "-o", output)
    assert (code, "also an input" in err) == (2, True)
    assert Path("own.cut").read_text() == cards
