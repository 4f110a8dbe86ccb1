"""Whatever a printout holds beside the tables that were read is left over, and a title outweighs the numbers."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import pytest

import deckrun
from deckrun.core.bundled import bundled_decks

ONE_OF_EACH = ("osuap/b06-727-roll", "paas/figure09", "sims/bes", "mangulis/table1-envelopes", "reddy/fig06-d4")
MEASURED = "\nMeasured on the range\n  0  -1.5\n 10  -2.5\n\n 20  -4.5\n"
LENGTHS = {"North": 0.6, "South": 0.9, "West": 1.4}


@cache
def listing_of(name):
    return "".join(deckrun.listing(deckrun.run(deck)) for deck in deckrun.read_all(name))


def dipole(title, length):
    return f"TITLE {title}\nDIPOLE D={length} STEP=10\n"


def printed(*jobs):
    return "".join(deckrun.listing(deckrun.run(deckrun.parse(dipole(*job)))) for job in jobs)


@pytest.fixture
def surveyed(saved, tmp_path):
    def survey(report, **decks):
        for name, cards in decks.items():
            saved(cards, name)
        saved(report, "~report")
        found = deckrun.survey(tmp_path)
        return found, found.files[-1]

    return survey


@pytest.mark.parametrize("names", [*permutations(ONE_OF_EACH[1:], 2), ONE_OF_EACH])
def test_diff_reads_the_part_of_the_decks_program_and_leaves_the_rest_over(saved, names):
    stack = saved("".join(map(listing_of, names)))
    for name in names:
        alone, outcome = deckrun.diff(name, saved(listing_of(name), "alone")), deckrun.diff(name, stack)
        assert (alone.verdict, outcome.verdict, outcome.matched) == ("match", "partial", alone.compared)
        assert outcome.reservations == ["part of a file was not compared"]
        assert sum("the tables of" in note for note in outcome.notes) == len(names) - 1


def test_a_row_that_another_programs_reader_could_take_stays_with_its_own(saved):
    names = ("osuap/b06-727-roll", "sims/budget-uniform-feed-14db")
    outcome = deckrun.diff(names[1], saved("".join(map(listing_of, names))))
    assert (outcome.verdict, outcome.matched) == ("partial", 1)


@pytest.mark.parametrize("name", ONE_OF_EACH)
@pytest.mark.parametrize("layout", ["{listing}{rows}", "{rows}{listing}"])
def test_rows_of_numbers_in_no_table_are_left_over(saved, name, layout):
    assert deckrun.diff(name, saved(layout.format(listing=listing_of(name), rows=MEASURED))).verdict == "partial"


def test_the_geometry_is_not_left_over_but_other_rows_below_it_are(saved):
    deck = replace(deckrun.read(ONE_OF_EACH[0]), dump=True)
    listing = deckrun.listing(deckrun.run(deck))
    assert deckrun.diff(deck, saved(listing)).verdict == "match"
    outcome = deckrun.diff(deck, saved(listing.replace("\n WING 1", f"{MEASURED} WING 1")))
    assert outcome.verdict == "partial"
    assert any("3 rows of numbers at lines" in note for note in outcome.notes)


@pytest.mark.parametrize(
    ("south", "rest", "verdict"), [(0.9, "", "match"), (0.9, MEASURED, "partial"), (1, "", "different")]
)
def test_a_survey_pairs_the_parts_of_every_program(surveyed, south, rest, verdict):
    report = printed(("North", 0.6)) + listing_of(ONE_OF_EACH[0]) + rest + printed(("South", south))
    aircraft = bundled_decks()[ONE_OF_EACH[0]].read_text()
    found, row = surveyed(report, north=dipole("North", 0.6), south=dipole("South", 0.9), aircraft=aircraft)
    assert (row.verdict, set(row.decks)) == (verdict, {"north", "south", "aircraft"})
    if verdict == "different":
        assert found.to_html().count("Against ~report") == 3


def test_each_program_keeps_its_own_model(surveyed):
    array = bundled_decks()["paas/run02"].read_text()
    report = printed(("North", 0.6)) + deckrun.listing(deckrun.run("paas/run02", "corrected"))
    _, row = surveyed(report, north=dipole("North", 0.6), array=array)
    assert (row.verdict, row.status, row.decks) == ("match", "ok", ("north", "array"))


def test_another_programs_tables_without_a_deck_leave_the_match_partial(surveyed):
    _, row = surveyed(listing_of("sims/bes") + printed(("North", 0.6)), north=dipole("North", 0.6))
    assert (row.verdict, row.decks, row.status) == ("partial", ("north",), "warning")


@pytest.mark.parametrize(
    ("jobs", "decks", "fitting"),
    [
        ([("North", 0.6), ("South", 1.4)], ("North", "South"), ["West"]),
        ([("South", 0.6), ("North", 0.9)], ("South", "North"), ["North", "South"]),
        ([("South", 0.9), ("South", 1.4)], ("South",), ["West"]),
    ],
)
def test_a_title_outweighs_numbers_that_share_no_row_with_its_deck(surveyed, jobs, decks, fitting):
    found, row = surveyed(printed(*jobs), **{title: dipole(title, length) for title, length in LENGTHS.items()})
    assert (row.verdict, row.decks, found.ok) == ("different", decks, False)
    assert [text.split()[-1].rstrip(".") for text in row.messages if "rather those of" in text] == fitting


def test_a_deck_of_several_jobs_takes_no_job_that_has_another_decks_title(surveyed):
    both = dipole("North", 0.6) + dipole("West", 1.4)
    _, row = surveyed(printed(("North", 0.6), ("South", 1.4)), both=both, south=dipole("South", 0.9))
    assert (row.verdict, row.decks) == ("different", ("both", "south"))


def test_two_decks_of_one_title_each_keep_their_job(surveyed):
    _, row = surveyed(printed(("Trial", 0.6), ("Trial", 0.9)), a=dipole("Trial", 0.6), b=dipole("Trial", 0.9))
    assert (row.verdict, row.decks) == ("match", ("a", "b"))
