from dataclasses import replace

import pytest

import deckrun

ROLL = "osuap/b01-747-roll"


def test_a_page_of_zeros_gives_no_verdict(command, saved):
    page = saved(command("run", "osuap/b06-727-roll").out.splitlines()[215:262])
    code, out, err = command("diff", "osuap/b09-cessna150-roll", page)
    assert (code, out, "only nulls were compared" in err) == (2, "", True)


@pytest.mark.parametrize(
    ("deck", "printed", "words"),
    [
        (ROLL, ["osuap/b05-747-azimuth"], ["has the title", "A is cut about THO 0 and PHO 0, and B about THO 90"]),
        (ROLL, [ROLL, "--model", "corrected"], ["A is of the legacy model, and B of the corrected"]),
        ("osuap/b06-727-roll", ["osuap/b12-f4h-roll"], ["727", "F-4H"]),
        ("paas/run01", ["paas/run03"], ["Run 1:", "Run 3:"]),
        ("reddy/half-wave", ["reddy/half-wave", "--model", "corrected"], ["B of the corrected"]),
        ("sims/edge", ["sims/edge", "--model", "corrected"], ["B of the corrected"]),
    ],
)
def test_headings_that_disagree_come_first(command, saved, deck, printed, words):
    _, out, err = command("diff", deck, saved(command("run", *printed).out))
    first = (out or err.partition("error: ")[2]).splitlines()[0]
    assert first.startswith("The headings disagree")
    assert [word for word in words if word not in first] == []


def test_a_deck_agrees_with_the_headings_of_its_own_listing(command, saved):
    decks = ("osuap/b05-747-azimuth", "paas/run11", "sims/edge", "mangulis/table1-envelopes", "reddy/half-wave")
    for deck in decks:
        for model in ("legacy", "corrected"):
            outcome = deckrun.diff(deck, saved(command("run", deck, "--model", model).out), model)
            assert (outcome.verdict, outcome.disagreement) == ("match", "")


def test_another_title_alone_leaves_the_match_whole(elevation, saved):
    listing = deckrun.listing(replace(elevation, deck=replace(elevation.deck, title="SECOND TRY")))
    outcome = deckrun.diff(elevation, saved(listing))
    assert (outcome.verdict, 'and B "SECOND TRY"' in outcome.notes[0]) == ("match", True)


def test_a_file_of_another_frequency_is_no_whole_match(saved):
    deck = deckrun.read(ROLL)
    rows = [line.split() for line in deckrun.listing(deckrun.run(deck)).splitlines()[12:20]]
    outcome = deckrun.diff(deck, saved(["Frequency: 2.4 GHz", *(f"{row[1]} {row[8]}" for row in rows if row)]))
    assert (outcome.verdict, "at 2.4 GHz" in outcome.notes[0]) == ("partial", True)
