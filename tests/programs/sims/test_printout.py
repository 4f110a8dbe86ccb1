"""Reading SIMS printouts."""

import pytest

from deckrun import api
from deckrun.compare.diff.diffing import diff
from deckrun.core.bundled import bundled_decks
from deckrun.programs.sims import printout as sims

NAMES = [name for name in bundled_decks() if name.startswith("sims/")]
# Lines of the report's appendix, with the host system's chatter and the teletype's slashed zero.
ROLL = """
*XTRAN
+COM
OPTIONS:
XLIBE JAN 25
X1,X2 19.61586,22.76ØØ8

 4.23Ø522494E-Ø4

X1.X2 22.76ØØ8,25.9Ø367
 2.789364966E-Ø4
X1,X2
ESC: ($MAIN$)Ø
START VAL 2.5
 3.Ø41263869   -5.966285244E-1Ø
START VAL
+Q
MAG 3
FOD.FED.DSDØ   Ø.25   Ø.75   Ø.375
   Ø.Ø5Ø   Ø.1ØØ   Ø.Ø33   Ø.133
55
   Ø.1ØØ   Ø.2ØØ   Ø.Ø67   Ø.267
*WRI /EDGE/
   2Ø.   2.921   3.151   3.346   3.514   3.659
STOP*
"""


@pytest.mark.parametrize("model", ["legacy", "corrected"])
@pytest.mark.parametrize("name", NAMES)
def test_every_row_of_a_listing_is_read_back(saved, name, model):
    result = api.run(api.read(name), model)
    found = diff(result, saved(api.listing(result)))
    rows = sum(len(table) for table in result.tables if table.name != "budget_curves")
    assert (found.matched, found.different, found.unreadable) == (rows, 0, 0)


@pytest.mark.parametrize(("name", "rows"), [("bes", 2), ("inter", 1), ("cass", 3), ("edge", 5)])
def test_an_original_roll(saved, name, rows):
    found = diff(f"sims/{name}", saved(ROLL))
    assert (found.matched, found.different, found.unreadable) == (rows, 0, 0)


@pytest.mark.parametrize(
    ("name", "right", "wrong", "counts"),
    [
        ("bes", "522494E", "522496E", (1, 1, 0)),
        ("cass", "Ø.Ø67", "Ø.Ø68", (2, 1, 0)),
        ("cass", "Ø.2ØØ   Ø.Ø67", "Ø.2ØØ", (2, 0, 1)),
        ("edge", "3.346", "3,346", (4, 0, 1)),
    ],
)
def test_a_wrong_digit_differs_and_a_smudge_is_unreadable(saved, name, right, wrong, counts):
    found = diff(f"sims/{name}", saved(ROLL.replace(right, wrong)))
    assert (found.matched, found.different, found.unreadable) == counts


@pytest.mark.parametrize(("name", "rows"), [("edge", 75), ("spill", 15), ("pol", 8)])
def test_a_run_without_its_name_is_told_by_its_shape(saved, name, rows):
    text = api.listing(api.run(api.read(f"sims/{name}"))).partition("/\n")[2]
    assert diff(f"sims/{name}", saved(text)).matched == rows


def test_changed_constants_are_read_from_the_heading(saved):
    (deck,) = api.parse("/EDGE/ H=0 THF=22.5, 60 TAPER=" + ", ".join(map(str, range(7, 27))))
    assert diff(deck, saved(api.listing(api.run(deck)))).matched == 40


def test_no_deck_is_taken_for_a_listing():
    texts = [path.read_text() for path in bundled_decks().values()]
    texts.append("/SPILL/\nTHF=20 25 30 35\nD=2.516\n2.024 1.697 1.466\n")
    assert not any(sims.recognise(text.splitlines()) for text in texts)
