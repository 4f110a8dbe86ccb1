"""The letters that docs/input.md refuses at the end of a fixed field, and those that it reads as a sign."""

import pytest

from deckrun.cards.fields import read_field

# In the card code, A to I are a plus punched over 1 to 9, and J to R a minus.
OVERPUNCHED = {letter: 310 + digit for digit, letter in enumerate("ABCDEFGHI", 1)} | {
    letter: -310 - digit for digit, letter in enumerate("JKLMNOPQR", 1)
}


@pytest.mark.parametrize("letter", "BDEFGILMO")
def test_a_letter_that_may_be_a_unit_or_a_misread_digit_is_refused(letter):
    with pytest.raises(ValueError, match=f"is it [+]?{OVERPUNCHED[letter]},"):
        read_field(f"  31{letter}", float)


@pytest.mark.parametrize("letter", "ACHJKNPQR")
def test_every_other_letter_is_a_sign_over_a_digit(letter):
    assert read_field(f"  31{letter}", float) == OVERPUNCHED[letter]
