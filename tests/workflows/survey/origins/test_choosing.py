import pytest

import deckrun
from deckrun.core.bundled import bundled_decks

CESSNA = "osuap/b09-cessna150-roll"
LEVEL_FIELD = 6


@pytest.fixture(scope="module")
def rows():
    """A hundred printed rows, none of them a null, without the title above them."""
    lines = deckrun.listing(deckrun.run(deckrun.read(CESSNA))).splitlines()
    printed = [line for line in lines if len(line.split()) == 9 and line.split()[0] == "90.00000"]
    return [line for line in printed if float(line.split()[LEVEL_FIELD]) > -100][:100]


def with_wrong_level(row):
    level = row.split()[LEVEL_FIELD]
    return row.replace(f" {level}", f"{float(level) - 1:.5f}".rjust(len(level) + 1), 1)


@pytest.mark.parametrize(("reproduced", "pairing"), [(75, ("cessna.deck", "different")), (74, (None, None))])
def test_a_loose_page_belongs_to_a_deck_that_gives_75_of_its_100_rows(rows, saved, tmp_path, reproduced, pairing):
    """docs/survey.md: the deck reproduces at least 75% of the printout's rows."""
    assert len(rows) == 100
    saved(bundled_decks()[CESSNA].read_text(), "cessna.deck")
    saved(rows[:reproduced] + [with_wrong_level(row) for row in rows[reproduced:]], "page.txt")
    (page,) = (row for row in deckrun.survey(tmp_path).files if row.kind == "printout")
    assert (page.deck, page.verdict) == pairing
    assert ("A near miss: cessna.deck gives 74 of 100 rows." in page.messages) == (page.deck is None)
