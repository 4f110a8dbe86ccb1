"""Decks from an IBM 026, signs punched over digits, a reader's end-of-file card and a terminal's fill."""

import re
from pathlib import Path

import pytest

import deckrun
from deckrun.cards.fields import read_field

CASES = Path(__file__).parent / "cases"
POD = Path(__file__).parents[1] / "compare" / "cases" / "pod30.deck"


@pytest.mark.parametrize(
    ("name", "said"),
    [("ampersand-for-plus", "line 2, columns 1-10.*'&156.' was read as 156"), ("overpunch", "'31K' was read as -312")],
)
def test_an_old_punching_reads_as_the_747_with_a_warning(name, said):
    deck = deckrun.read(CASES / f"{name}.deck")
    assert deck == deckrun.read("osuap/b04-747-elevation")
    (warning,) = deck.origin.warnings
    assert warning.code == "keypunch" and re.search(said, str(warning))


@pytest.mark.parametrize(
    ("field", "value"),
    [("  31}", -310), ("  31R", -319), ("  31{", 310), (" 3.1A", 3.11), ("1.E&2", 100), ("& 1.5", 1.5)],
)
def test_the_signs_of_a_field(field, value):
    assert read_field(field, float) == value


@pytest.mark.parametrize(
    ("field", "said"),
    [
        ("  31O", "letter O for a zero. Or is it -316"),
        ("  10M", "is it -104"),
        ("  15E", "exponent"),
        ("31K  ", "-312"),
    ],
)
def test_a_letter_that_may_be_something_else_is_refused_with_both_causes(field, said):
    with pytest.raises(ValueError, match=said):
        read_field(field, float)


def test_an_026_list_keeps_its_title_and_its_group_marks():
    (deck,) = deckrun.parse("TITLE R&D RUN #3, 50%\n &LINEAR N%1<#&4, 8 A#@UNIFORM@ &END")
    (typed,) = deckrun.parse("TITLE R&D RUN #3, 50%\n &LINEAR N(1)=+4, 8 A='UNIFORM' &END")
    assert deck == typed and [warning.code for warning in deck.origin.warnings] == ["keypunch"]


def test_a_hash_starts_a_remark_in_a_deck_that_has_an_equals_sign():
    assert deckrun.parse("DIPOLE D=0.5 # RUN#2") == deckrun.parse("DIPOLE D=0.5")
    assert deckrun.parse("DIPOLE D-0.5 # RUN#2") == deckrun.parse("DIPOLE D=0.5")


def test_an_end_of_file_card_is_no_data():
    assert deckrun.read(CASES / "simh-eof-card.deck") == deckrun.read(POD.with_name("pod.deck"))
    assert len(deckrun.parse(f"{POD.read_text()}~\n{POD.read_text()}~eof\n")) == 2


@pytest.mark.parametrize(
    "filled",
    [
        lambda text: "\0" * 120 + text.replace("\n", "\r\n\0\0"),
        lambda text: text.replace("\n", "\r\0\0\n"),
        lambda text: text.replace("\n", "\0\0\0\n"),
        lambda text: "\x7f\x7f".join(text.replace("\n", "\r\n")),
    ],
    ids=["leader and NULs after", "NULs between", "NULs before", "rubouts"],
)
def test_fill_changes_neither_a_deck_nor_a_printout(saved, filled):
    deck = deckrun.read(POD)
    assert deckrun.parse(filled(POD.read_text())) == [deck]
    outcome = deckrun.diff(deck, saved(filled(deckrun.listing(deckrun.run(deck)))))
    assert (outcome.verdict, outcome.matched) == ("match", 26)
