import pytest

import deckrun


@pytest.fixture(scope="module")
def appendices(scans):
    return scans / "radc-tr-78-147-appendices-2-3.txt"


@pytest.fixture(scope="module")
def taylor():
    return deckrun.run(deckrun.read("paas/appendix2-taylor"))


@pytest.fixture(scope="module")
def printout(taylor):
    return deckrun.listing(taylor).splitlines()


def address(cell):
    return (cell.column, *(cell.keys.get(key) for key in ("db", "nbar", "sample")))


@pytest.mark.parametrize(
    ("deck", "name", "counts", "lost_signs"),
    [
        ("paas/appendix2-taylor", "paas/taylor", (4038, 58, 1), set()),
        # The transcription restores one minus sign from its neighbours. The listing reader repairs nothing.
        ("paas/appendix3-bayliss", "paas/bayliss", (3703, 51, 6), {("weight", 65, 18, 2)}),
    ],
)
def test_the_scan_differs_in_just_the_misread_cells(appendices, verification, deck, name, counts, lost_signs):
    outcome = deckrun.diff(deck, appendices)
    assert (outcome.compared, outcome.different, outcome.unreadable) == counts
    (published,) = (table for table in verification.tables if table.name == name)
    flagged = {address(cell) for table in outcome.tables for cell in table.differences()}
    assert flagged == {address(cell) for cell, _ in published.known} | lost_signs


def test_a_printout_reads_whole(taylor, printout, saved):
    outcome = deckrun.diff(taylor, saved(printout))
    assert (outcome.matched, outcome.different, outcome.unreadable) == (4039, 0, 0)


def test_pages_without_their_level_are_placed_and_say_so(taylor, printout, saved):
    groups = [number for number, line in enumerate(printout) if line.startswith("NBAR=")]
    pages = printout[groups[1] : groups[2]] + printout[groups[11] : groups[11] + 23]
    outcome = deckrun.diff(taylor, saved(pages))
    assert (outcome.matched, outcome.different) == (8 * 22, 0)
    assert ["db 20" in outcome.notes[0], "db 30" in outcome.notes[1]] == [True, True]


def test_a_row_that_has_lost_a_cell_is_unreadable(taylor, printout, saved):
    number = next(number for number, line in enumerate(printout) if line.split()[:1] == ["3"])
    short = " ".join(printout[number].split()[:-1])
    starred = printout[number + 1][:-13] + "*" * 13
    outcome = deckrun.diff(taylor, saved([*printout[:number], short, starred, *printout[number + 2 : 100]]))
    assert (outcome.different, outcome.unreadable) == (0, 6)


def test_another_weighting_reads_back(saved):
    deck = saved("TBLS IWTFLG=3 WKASIR=4.0\n", "kaiser.deck")
    outcome = deckrun.diff(deck, saved(deckrun.listing(deckrun.run(deckrun.read(deck)))))
    assert (outcome.matched, outcome.different) == (21, 0)


def test_half_a_decibel_in_a_summary_is_found(saved):
    result = deckrun.run(deckrun.read("paas/run01"))
    level = result.figures["peak_sidelobe_db"]
    listing = deckrun.listing(result).replace(f"{level:.2f}", f"{level + 0.5:.2f}")
    (cell,) = deckrun.diff(result, saved(listing)).tables[0].differences()
    assert (cell.column, cell.size) == ("peak_sidelobe_db", pytest.approx(0.5, abs=0.01))
