"""Replaying teletype rolls, and reading the rows that a scan ran together. The rolls are from the report's scan."""

import pytest

from deckrun import api
from deckrun.compare.diff.diffing import diff
from deckrun.core.errors import InputError

BES = (
    "OLD FILE? 12 LINES ***XTRAN** +COM XLIBE JAN 25 X1,X2 19.61586.22.76008 4.230522494E-04 X1.X2 22.76008,25.90367 "
    "2.789364966E-04 X1,X2 25.90367,29.04683 1.935447211E-Ø4 X1.X2 29.04683,32.18968 1.397537889E-Ø4 "
    'X1,X2 32.18968,35.33231 1.041928841E-04 X1,X2 ----ESC: ($MAIN$)Ø +Q ACCEPT "X1.X2 ".X1.X2 100\n'
)
INTER = """*WRI /INTEH/ NEW FILE? 16 LINES *XTRAN +TEST
START VAL 3 3.041263871 -1.018634066E-10
d=1 (power)
START VAL 2.5 3.041263869 -5.966285244E-10
START VAL 4 3.041263871
START VAL ESC: ($MAIN$)200+1
"""
EDGE = """*WRI /EDGE/ OLD FILE? 36 LINES
0f -18 der edge -16 - (0 -12 -14 3.514 3.659 20. 2.921 3.151 3.346 2.537 2.697 2.835 2,953 2.349 25.
STOP* ($MAIN$)Ø +
"""
DOWN_THE_COLUMNS = (
    "MAG 1.5\t- f /b\nFOD,FED\tØ.3\t0.45\t\t,7448\n"
    "0.050 0.100 0.150 0.200 0.250 0.300\tØ.040 Ø.081 Ø.121 Ø.161 Ø.201 Ø.242\t"
    "Ø.027 Ø.054 Ø.081 Ø.107 Ø.134 Ø.161\tØ.067 Ø.134 Ø.201 Ø.269 Ø.336 Ø.4Ø3\n"
)
ALONG_THE_ROWS = (
    "MAG 3 FOD,FED,DSDØ 0.25 Ø.75 Ø.375 0.050 0.100 0.033 0.133 0.100 0.200 0.067 Ø.267 "
    "FOD,FED,C SDØ Ø.3 Ø . 9 0.325301205 0.050 Ø.115 0.038 0.154 0.100 Ø.231 0.077 0.307\n"
)


def codes(deck):
    return [warning.code for warning in deck.origin.warnings]


@pytest.mark.parametrize(("name", "roll"), [("bes", BES), ("inter", INTER), ("edge", EDGE)])
def test_a_roll_is_the_bundled_deck(name, roll):
    (deck,) = api.parse(roll)
    assert deck.job == api.read(f"sims/{name}").job
    assert codes(deck)[0] == "replayed-roll"


def test_one_roll_may_hold_several_programs():
    decks = api.parse(BES + EDGE + INTER + DOWN_THE_COLUMNS + ALONG_THE_ROWS)
    assert [deck.job.keyword for deck in decks] == ["BES", "EDGE", "INTER", "CASS"]
    assert decks[-1].job.answers() == [(1.5,), (3,)]


@pytest.mark.parametrize("name", ["cass", "bes-envelope", "envelope-coefficient", "j1beam", "budget-uniform-feed-12db"])
def test_a_listing_with_prompts_replays_with_its_title_and_constants(name):
    deck = api.read(f"sims/{name}")
    (again,) = api.parse(api.listing(api.run(deck)))
    assert (again.title, again.job) == (deck.title, deck.job)


@pytest.mark.parametrize("name", ["edge", "spill", "pol", "h-table", "max-angle", "spill-low-sidelobe-feed"])
def test_a_listing_without_prompts_is_a_printout(name):
    with pytest.raises(InputError, match="a printout of sims"):
        api.parse(api.listing(api.run(api.read(f"sims/{name}"))))


def test_what_the_scan_misread_is_reported():
    assert "point-for-comma" in codes(api.parse(BES)[0])
    assert "misread-answer" in codes(api.parse("MAG\t2\nFOD_FED_DSDØ\t0.25\t1.75\t0.145833333\n")[0])
    assert "misread-answer" not in codes(api.parse(DOWN_THE_COLUMNS)[0])


@pytest.mark.parametrize(
    ("name", "roll", "counts"),
    [
        ("bes", BES, (5, 0, 0)),
        ("edge", EDGE, (9, 0, 1)),
        ("cass", DOWN_THE_COLUMNS, (7, 0, 0)),
        ("cass", DOWN_THE_COLUMNS.replace("Ø.054", "Ø.064"), (6, 1, 0)),
        ("cass", DOWN_THE_COLUMNS.replace(" Ø.054", ""), (1, 0, 6)),
        ("cass", ALONG_THE_ROWS, (6, 0, 0)),
    ],
)
def test_rows_that_ran_together_are_compared(saved, name, roll, counts):
    found = diff(f"sims/{name}", saved(roll))
    assert (found.matched, found.different, found.unreadable) == counts


def test_a_listing_without_the_least_angle_is_still_read(saved):
    text = "/MAXANGLE/\n\nEDGE TAPER  BLOCKAGE  MAX THF  BEST BEAM EFF\n16.0  0.100  78.6  0.922\n"
    assert diff("sims/max-angle-uniform-feed", saved(text)).matched == 1
