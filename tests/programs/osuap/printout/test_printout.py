import csv
import random
import re
from dataclasses import replace

import pytest

import deckrun
from deckrun.compare.listings import read_listing
from deckrun.core.bundled import bundled_decks, data_folder

WING_TIP = {118, 120, 122, 238, 240, 242}
HEADING = "THETA PHI E-PHI PHASE MAGNITUDE DB MAGNITUDE DB"


@pytest.fixture(scope="module")
def appendix(scans):
    return (scans / "faa-rd-77-121-appendix-a.txt").read_text(encoding="utf-8").split("\n")


@pytest.fixture(scope="module")
def first_page(appendix):
    return appendix[: next(n for n, line in enumerate(appendix) if line.startswith('89.00000 "8.00000')) + 1]


@pytest.fixture(scope="module")
def printout(elevation):
    return deckrun.listing(elevation).splitlines()


def flagged(outcome):
    return [(cell.keys["component"], cell.keys["phi"]) for cell in outcome.tables[0].differences()]


def line_of(printout, phi):
    return next(n for n, line in enumerate(printout) if line.split()[:2] == ["89.00000", f"{phi}.00000"])


def test_the_scan_of_table_a2_differs_only_at_the_wing_tips(elevation, appendix, saved):
    outcome = deckrun.diff(elevation, saved(appendix))
    assert outcome.compared == 349 >= 0.85 * 362
    assert len(flagged(outcome)) == 9
    assert {phi for _, phi in flagged(outcome)} == WING_TIP


def test_the_scan_is_read_as_the_transcription_has_it(appendix):
    transcribed = {}
    for name in ("table_a2.csv", "table_a3.csv"):
        for row in csv.DictReader((data_folder("golden") / "osuap" / name).read_text().splitlines()):
            transcribed[row["component"], float(row["theta"]), float(row["phi"])] = row
    (table,) = read_listing(appendix).tables
    pairs = [
        (float(cell), float(transcribed[row.keys][column]))
        for row in table.rows
        for column, cell in zip(table.columns, row.cells, strict=True)
        if cell and transcribed.get(row.keys, {}).get(column)
    ]
    assert len(pairs) > 2600
    assert [pair for pair in pairs if pair[0] != pair[1]] == []


def test_the_first_page_alone_matches(command, first_page, saved):
    code, out, _ = command("diff", "osuap/b04-747-elevation", saved(first_page))
    assert code == 0
    assert out.startswith("A: ") and "Partial match: 25 of 25 rows agree; " in out


def test_no_stretch_of_the_scan_is_flagged_away_from_the_wing_tips(elevation, appendix, saved):
    stretches = [appendix[start : start + 450] for start in range(0, 3500, 170)]
    for stretch in stretches:
        outcome = deckrun.diff(elevation, saved(stretch))
        assert outcome.compared >= 10
        assert {phi for _, phi in flagged(outcome)} <= WING_TIP


@pytest.mark.parametrize("seed", [5, 11, 23, 35, 101, 102, 140, 182])
def test_lines_lost_from_a_scan_flag_no_sound_row(elevation, appendix, saved, seed):
    """In each of these, a block of columns has lost some numbers and gained as many from dirt."""
    chance, share = random.Random(seed), (0.01, 0.003, 0.03)[seed % 3]
    outcome = deckrun.diff(elevation, saved([line for line in appendix[:3800] if chance.random() > share]))
    assert outcome.compared > 50
    assert {phi for _, phi in flagged(outcome)} <= WING_TIP


@pytest.mark.parametrize("typed", ["-38.02", "-38.0214567891234"])
def test_a_level_retyped_with_other_decimals_is_compared(elevation, printout, saved, typed):
    row = line_of(printout, 12)
    page = [*printout[:row], re.sub(r"-38\.52\d+", typed, printout[row]), *printout[row + 1 : row + 3]]
    assert flagged(deckrun.diff(elevation, saved(page))) == [("E-PHI", 12)]


def test_a_level_altered_in_a_scan_is_not_taken_for_a_misreading(elevation, first_page, saved):
    altered = [line.replace("-53.13618", "-53.63618").replace("-38.52137", "-38.02137") for line in first_page]
    assert sorted(flagged(deckrun.diff(elevation, saved(altered)))) == [("E-PHI", 12), ("E-PHI", 26)]


def test_a_scan_of_another_aircraft_is_not_repaired_toward_the_deck(first_page, saved):
    outcome = deckrun.diff("osuap/b07-727-elevation", saved(first_page))
    assert outcome.different == 19  # all but the six rows in the void


@pytest.mark.parametrize(
    ("scanned", "cells"),
    [
        (
            '89.00000 1... 00000 .00321 -.00802 -68.19812 .0086" - ..1.27006 .00884 -41.06797',
            (".00321", "-.00802", "-68.19812", ".00864", "-41.27006", ".00884", "-41.06797"),
        ),
        # A repair that the row contradicts, and a glyph that has several readings.
        (
            "89.00000 14.00000 .00321 -.00802 -68.19812 .00\"64 -41.27006 .00884 -'1.06797",
            (".00321", "-.00802", "-68.19812", None, "-41.27006", ".00884", None),
        ),
        # A well-formed 6 for an 8.
        (
            '89.00000 1".00000 .00321 -.00802 -68.19812 .00664 -41.27006 .00884 -41.06797',
            (".00321", "-.00802", "-68.19812", None, "-41.27006", ".00884", "-41.06797"),
        ),
    ],
)
def test_a_cell_is_believed_only_if_its_row_agrees(scanned, cells):
    before = "89.00000 12.00000 -.01168 .00201 170.22421 .01186 -38.52137 .01213 -38.31928"
    after = "89.00000 16.00000 .00368 .00539 55.64275 .00652 -43.71096 .00668 -43.50888"
    (table,) = read_listing([HEADING, before, scanned, after]).tables
    assert table.rows[1][1:] == (("E-PHI", 89, 14), cells)


def test_a_block_with_a_lost_cell_is_unreadable_not_shifted(elevation, printout, saved):
    rows = [printout[line_of(printout, phi)].split() for phi in range(202, 222, 2)]
    block = [cell for column in zip(*rows, strict=True) for cell in column]
    assert deckrun.diff(elevation, saved([HEADING, *block])).matched == 10
    del block[23]
    outcome = deckrun.diff(elevation, saved([*printout[: line_of(printout, 20)], *block]))
    assert (outcome.matched, outcome.different, outcome.unreadable) == (10, 0, 10)


@pytest.mark.parametrize("column", range(2, 9))
def test_any_one_cell_changed_in_a_printout_is_named(elevation, printout, saved, column):
    number = line_of(printout, 250)
    cells = printout[number].split()
    cells[column] = f"{float(cells[column]) + 0.5:.5f}"
    outcome = deckrun.diff(elevation, saved([*printout[:number], "  ".join(cells), *printout[number + 1 :]]))
    (cell,) = outcome.tables[0].differences()
    assert (outcome.compared, cell.line, cell.row) == (362, number + 1, "component E-PHI, theta 89, phi 250")
    assert cell.size == pytest.approx(0.5, abs=1e-4)


def paged(lines):
    """Yield lines as a line printer's spool file has them."""
    for number, line in enumerate(line for line in lines if line.strip()):
        if number % 50 == 0:
            yield f"\f1OSUAP   DATE 061577   89.00000   PAGE {number // 50 + 1}"
        yield ("0" if number % 10 == 0 else " ") + line.strip()


@pytest.mark.parametrize(
    "damage",
    [
        paged,
        lambda lines: (re.sub(" +", "\t", line) for line in lines),
        lambda lines: (line.lower() for line in lines),
        lambda lines: (line.replace("-", "\N{MINUS SIGN}") + "\r" for line in lines),
        lambda lines: (re.sub(r"(?<![0-9])\.", "0.", line) for line in lines),
        lambda lines: (re.sub(r"(?<=[0-9]) +-", "-", line) for line in lines),
    ],
    ids=["paged", "tabs", "lower case", "pasted", "leading zeros", "touching fields"],
)
def test_a_printout_as_it_survives_reads_whole(elevation, printout, saved, damage):
    outcome = deckrun.diff(elevation, saved(list(damage(printout))))
    assert (outcome.matched, outcome.unreadable, outcome.tables[0].unreadable_cells) == (362, 0, 0)


def test_overflow_stars_are_unreadable_cells(elevation, printout, saved):
    starred = [re.sub(r" +-600\.00000", "*" * 14, line) for line in printout]
    number = line_of(printout, 250)
    starred[number] = printout[number][:28] + "*" * 28 + printout[number][56:]
    outcome = deckrun.diff(elevation, saved(starred))
    assert (outcome.matched, outcome.tables[0].unreadable_cells) == (362, 2)


def test_a_page_without_its_heading_is_placed_and_says_so(elevation, printout, saved):
    outcome = deckrun.diff(elevation, saved(printout[-60:]))
    assert (outcome.matched, outcome.different) == (55, 0)
    assert "have lost their heading. They fit E-THETA best" in outcome.notes[0]


def test_a_later_page_is_not_put_under_an_earlier_heading(elevation, printout, saved):
    outcome = deckrun.diff(elevation, saved(printout[:50] + printout[-60:]))
    assert outcome.ok
    assert outcome.compared > 90


def test_a_range_of_theta_with_its_dump_reads_whole(elevation, saved):
    deck = replace(elevation.deck, theta_first_deg=0, theta_last_deg=180, theta_step_deg=30, phi_step_deg=30, dump=True)
    result = deckrun.run(deck)
    outcome = deckrun.diff(result, saved(deckrun.listing(result)))
    assert (outcome.matched, outcome.unreadable, outcome.tables[0].only_second) == (7 * 13 * 2, 0, 0)


def test_no_deck_is_taken_for_a_listing():
    decks = bundled_decks()
    assert len(decks) > 60
    assert [name for name, path in decks.items() if read_listing(path.read_text().splitlines())] == []
