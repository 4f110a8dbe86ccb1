"""Table A1-1 as input. `table_a1_1.txt` is the OCR text of the table, unchanged."""

import re
from pathlib import Path

import pytest

import deckrun

TABLE = Path(__file__).with_name("table_a1_1.txt").read_text()
ROWS = dict(enumerate(re.split(r"(?m)^(?=\d+\t[\d, ]+\tPLARY)", TABLE)[1:], 1))
PRINTED_PEAKS = [1600, 3200, 1300, 650, 2000, 650, 1000, 650, 1300, 800, 250, 3200, 3200]
PRINTED_PEAKS += [650, 1600, 3200, 900, 750, 650, 650, 650, 2500, 650, 3100, 100, 800]
STRUT = "Set to (0,0) Block 7: (1,16)-(16,16) Block 8: (1,16)-(16,16) Block 11: (1,1)-(16,1) Block 12: (1,1)-(16,1)"


def bundled(run):
    return deckrun.read(f"paas/run{run:02d}").modules


def codes(text):
    return [warning.code for warning in deckrun.check(deckrun.parse(text)[-1])]


def test_the_whole_table_is_the_26_bundled_runs():
    decks = deckrun.parse(TABLE)
    assert [deck.modules for deck in decks] == [bundled(run) for run in range(1, 27)]
    assert [int(deck.title.split()[-1]) for deck in decks] == PRINTED_PEAKS
    assert decks[2].title == "Run 3: Figures 7, 8; printed peak 1300"


@pytest.mark.parametrize("tab", ["\t", " ", "    "])
def test_each_row_replays_by_itself(tab):
    decks = [deckrun.parse(row.replace("\t", tab)) for row in ROWS.values()]
    assert [deck.modules for (deck,) in decks] == [bundled(run) for run in range(1, 27)]


def test_a_peak_in_the_columns_of_a_sequence_number_is_still_the_peak():
    (deck,) = deckrun.parse(f"2 6 PLARY IAPTFL=1 XEDGE=32\n{'FFT2DX -':74}3200")
    assert deck.title.endswith("peak 3200")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ROWS[20], ["misread-name"]),
        (ROWS[23], ["bundled-run"]),
        (ROWS[24], ["misread-name", "pair-order"]),
        (ROWS[26], ["misread-name", "misread-name", "bundled-run"]),
        ("2 6 PLARY IAPTFL=1 XEDGE=32\nFFT2DX - 3200\n16 JUN 77", ["card-skipped"]),
        ("2 6 PLARY IAPTFL=1 XEDGE=32", ["row-cut-short"]),
    ],
    ids=["20", "23", "24", "26", "date", "cut"],
)
def test_nothing_is_mended_or_skipped_in_silence(text, expected):
    assert codes(text) == expected


def test_a_note_takes_the_files_own_run_before_the_bundled_one():
    _, deck = deckrun.parse(ROWS[20].replace("100.0", "55.0") + ROWS[23])
    assert deck.modules[-1].top == 55


@pytest.mark.parametrize(
    ("text", "line", "expected"),
    [
        (ROWS[26].partition("NOTE:")[0], 8, "lacks its note"),
        (ROWS[26].replace("# 24", "# 2"), 11, "run 2, with its FILMOD"),
        (ROWS[26].replace("# 24", "# 99"), 11, "earlier row for run 99"),
        (ROWS[1] + "NOTE: Halve the radius.", 3, "a note as Table A1-1 words it"),
        (ROWS[1] + "1700", 3, "found '1700'"),
        (ROWS[1].replace("NHIGH", "NHIGN"), 1, "did you mean NHIGH"),
        (ROWS[1] + "PLARY IAPTFL=1 KEDGE=8", 3, "did you mean XEDGE"),
    ],
    ids=["no note", "no list", "no run", "other note", "two peaks", "other name", "outside a row"],
)
def test_a_damaged_row_is_refused(text, line, expected):
    with pytest.raises(deckrun.InputError, match=re.escape(expected)) as caught:
        deckrun.parse(text)
    assert caught.value.messages[0].place.line == line


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        (STRUT, ["pair-order"]),
        (f"ORDER=ROWCOL {STRUT}", []),
        (f"ORDER=COLROW {STRUT}", []),
        ("Set to (0,0) Block 7: (1,16)-(16,16) Block 11: (1,1)-(16,1)", ["pair-order"]),
        ("Set to (0,0) Block 7: (16,1)-(16,16) Block 8: (1,1)-(1,16)", ["pair-order"]),
        # Blocks 8 and 9 are at opposite ends of the field.
        ("Set to (0,0) Block 8: (16,1)-(16,16) Block 9: (1,1)-(1,16)", []),
        ("Set to (0,0) Block 7: (1,16) Block 11: (1,1)", []),
    ],
)
def test_a_typed_list_that_joins_up_only_when_transposed_gets_a_warning(rest, expected):
    assert codes(f"PLARY IAPTFL=1 XEDGE=30\nFILMOD LRJ=4 {rest}") == expected


def test_the_cubic_weighting_warns_on_an_ellipse_alone():
    found = [codes(f"PLARY IAPTFL={shape} NWIDTH=40 NHIGH=30 IWTFLG=7") for shape in (2, 3)]
    assert found == [["cubic-on-ellipse"], []]
