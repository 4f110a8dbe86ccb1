"""A report that holds the tables of several decks is paired with each of them."""

import json
from dataclasses import replace

import pytest

import deckrun
from deckrun.core.bundled import bundled_decks

AIRCRAFT = ("osuap/b06-727-roll", "osuap/b04-747-elevation")
STUDIES = ("sims/cass", "sims/edge", "sims/spill", "sims/bes")


def untitled(name):
    return deckrun.listing(deckrun.run(replace(deckrun.read(name), title="")))


@pytest.fixture
def surveyed(saved, tmp_path):
    def survey(names, report):
        for name in names:
            saved(bundled_decks()[name].read_text() if name in bundled_decks() else name, deck_file(names, name))
        saved(report, "report.txt")
        found = deckrun.survey(tmp_path)
        return found, found.files[-1]

    return survey


def deck_file(names, name):
    return f"{names.index(name)}.deck"


@pytest.mark.parametrize("names", [AIRCRAFT, STUDIES])
def test_untitled_tables_find_their_decks_in_the_order_of_the_report(surveyed, names):
    found, row = surveyed(names, "".join(map(untitled, names[::-1])))
    expected = tuple(deck_file(names, name) for name in names[::-1])
    assert (row.deck, row.decks, row.verdict, row.status) == (expected[0], expected, "match", "ok")
    assert json.loads(found.to_json())["files"][-1]["decks"] == list(expected)


def test_a_table_without_its_deck_leaves_the_match_partial(surveyed):
    _, row = surveyed(STUDIES[:2], "".join(map(untitled, STUDIES[:2] + STUDIES[3:])))
    assert (row.decks, row.verdict) == (("0.deck", "1.deck"), "partial")
    assert "5 more have no deck here" in row.messages[0]


def test_a_title_claims_its_part_though_the_numbers_differ(surveyed):
    decks = ("TITLE One\nLINEAR N=10 SPACING=0.5\n", "TITLE Two\nLINEAR N=10 SPACING=0.6\n")
    printed = (decks[0], decks[1].replace("0.6", "0.7"))
    found, row = surveyed(decks, "".join(deckrun.listing(deckrun.run(deckrun.parse(text))) for text in printed))
    assert (row.decks, row.verdict, found.ok) == (("0.deck", "1.deck"), "different", False)
    assert row.messages[1].startswith("Paired with 1.deck at line")


def test_the_page_has_each_part_under_its_own_deck(surveyed):
    found, _ = surveyed(AIRCRAFT, "".join(map(untitled, AIRCRAFT)))
    page = found.to_html()
    assert page.count("Against report.txt, lines") == 2
    assert "No printout of this deck" not in page
