"""A title outweighs the order and the numbers of the jobs in one file."""

from pathlib import Path

import deckrun

CASES = Path(__file__).parents[2] / "identify" / "cases"
REMARK = '"RUN ONE" was compared by its title, but its numbers in'


def listing(text):
    return "".join(deckrun.listing(deckrun.run(deck)) for deck in deckrun.parse(text))


def test_a_printout_is_compared_with_the_job_of_its_title_and_told_which_fits():
    sides = CASES / "titles/two.deck", CASES / "titles/one.lst"
    for outcome in (deckrun.diff(*sides), deckrun.diff(*sides[::-1])):
        assert (outcome.verdict, outcome.different, outcome.compared) == ("different", 13, 26)
        assert any(note.startswith(REMARK) and 'fit "RUN TWO"' in note for note in outcome.notes)
        assert "title of the job" not in outcome.to_json()


def test_the_survey_says_the_same():
    row, _ = deckrun.survey(CASES / "titles").files
    assert (row.deck, row.verdict) == ("two.deck", "different")
    assert any(message.startswith(REMARK) for message in row.messages)


def test_titled_jobs_may_stand_in_another_order():
    outcome = deckrun.diff(CASES / "titles-reordered.deck", CASES / "titles-reordered.lst")
    assert (outcome.verdict, outcome.compared) == ("match", 52)


def test_rows_that_only_another_job_has_do_not_match(command, saved):
    deck = saved("TITLE One\nDIPOLE D=0.5\nTITLE Two\nDIPOLE D=2\n", "two.deck")
    code, _, err = command("diff", deck, saved(listing("TITLE One\nDIPOLE D=2\n")))
    assert (code, "no rows were compared" in err) == (2, True)


def test_untitled_and_renamed_jobs_still_find_their_rows(saved):
    cards = "TITLE One\nDIPOLE D=0.5\nDIPOLE D=1\nTITLE Two\nDIPOLE D=2\n"
    outcome = deckrun.diff(saved(cards, "three.deck"), saved(listing(cards.replace("Two", "Renamed"))))
    assert (outcome.verdict, outcome.compared) == ("match", 3)


def test_a_stack_of_corrected_aircraft_listings_matches_in_reverse(saved):
    decks = deckrun.read_all(CASES / "titles/two.deck")
    results = [deckrun.run(deck, "corrected") for deck in decks]
    assert deckrun.diff(results, saved("".join(map(deckrun.listing, results[::-1])))).verdict == "match"
