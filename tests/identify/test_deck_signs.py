"""A note that quotes a card is no deck, and a damaged deck is no note."""

from deckrun.identify.recognising import kind_of

NOTE = """\
These are the notes on the old study of the array.
We ran the first case again with a larger aperture,
and the card that we changed for it was this one:
PLARY IAPTFL=1 XEDGE=8.0
The sidelobes came out much as the report says.
Nobody has yet found the listing of the second case.
"""


def test_a_note_that_quotes_a_card_is_no_deck():
    assert kind_of(NOTE.encode()).kind == "other"


def test_a_damaged_deck_with_a_line_of_prose_is_still_a_deck():
    found = kind_of(b"PLARY IAPTFL=1 XEDGE=8.O\nthis one was run again\nFFT2DX -\n")
    assert (found.kind, found.program) == ("deck", "paas")
