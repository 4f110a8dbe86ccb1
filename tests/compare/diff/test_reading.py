import json
import re
from pathlib import Path

import pytest

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.identify.recognising import kind_of

CASES = Path(__file__).parents[1] / "cases"
POD, POD30, DIPOLE = CASES / "pod.deck", CASES / "pod30.deck", "reddy/half-wave"
SAVED = CASES / "saved-fenced.csv"


def counts(outcome):
    return outcome.verdict, outcome.matched, outcome.different, outcome.unreadable


@pytest.mark.parametrize(
    "name",
    [
        "reference-db.csv",
        "field-heading.csv",
        "field-millivolts.csv",
        "field-percent.csv",
        "power-ratio.csv",
        "attenuation.csv",
        "level-first-digitized.csv",
        "level-first-blanks.txt",
        "level-first-rssi.csv",
        "title-swaps-columns.csv",
        "three-columns.csv",
        "index-column.csv",
        "cst-farfield.txt",
        "closing-line.csv",
        "polarization-linear.csv",
        "quoted-decimal-commas.csv",
    ],
)
def test_one_pattern_matches_in_every_layout_and_unit(name):
    outcome = deckrun.diff(POD, CASES / name)
    assert counts(outcome) == ("match", 12, 0, 0)
    assert deckrun.diff(CASES / "reference-db.csv", CASES / name).tables[0].levels()[0].mean_db < 0.008


@pytest.mark.parametrize(
    ("deck", "name", "expected"),
    [
        (POD, "hfss-report.csv", ("match", 13, 0, 0)),
        (POD, "first-row-nan.csv", ("partial", 11, 0, 1)),
        (POD, "empty-cell.csv", ("partial", 11, 0, 1)),
        (POD, "error-cell.csv", ("partial", 11, 0, 1)),
        (SAVED, "nan-rows.lst", ("partial", 20, 0, 6)),
        (SAVED, "saved-column-empty.csv", ("partial", 26, 0, 0)),
        (SAVED, "saved-column-lost.csv", ("partial", 26, 0, 0)),
        (SAVED, "rubout-fill.lst", ("match", 26, 0, 0)),
        (SAVED, "nul-fill.lst", ("match", 26, 0, 0)),
        (DIPOLE, "one-plane.msi", ("match", 12, 0, 0)),
        (DIPOLE, "two-planes.msi", ("match", 24, 0, 0)),
        (DIPOLE, "nsma.adf", ("match", 12, 0, 0)),
        (DIPOLE, "noise-floor.csv", ("match", 7, 0, 0)),
        (DIPOLE, "dipole-nec2c.out", ("match", 19, 0, 0)),
        (DIPOLE, "dipole-full-circle.csv", ("different", 6, 6, 0)),
    ],
)
def test_each_file_gets_its_verdict(deck, name, expected):
    model = "corrected" if deck == DIPOLE else "legacy"
    assert counts(deckrun.diff(deck, CASES / name, model)) == expected
    assert counts(deckrun.diff(CASES / name, deck, model)) == expected


def test_nec2c_agrees_with_the_dipole_to_a_tenth_of_a_decibel():
    (level,) = deckrun.diff(DIPOLE, CASES / "dipole-nec2c.out", "corrected").tables[0].levels()
    assert (level.mean_db, level.largest_db) == pytest.approx((0.043, 0.091), abs=1e-3)


@pytest.mark.parametrize("name", ["field-cardioid.az", "reference-cardioid-db.txt"])
def test_relative_field_is_not_taken_for_decibels(name):
    outcome = deckrun.diff(CASES / "omni.deck", CASES / name, tolerances={"db": 1.5})
    (level,) = outcome.tables[0].levels()
    assert (outcome.different, level.mean_db, level.largest_db) == pytest.approx((9, 6.81, 20), abs=0.01)


def test_a_linear_level_needs_one_word_more(command):
    path = CASES / "radians-linear-comment.csv"
    code, _, err = command("diff", POD, path)
    assert (code, "say --level field or --level power" in err) == (2, True)
    assert "Match: 12 of 12" in command("diff", POD, path, "--level", "field").out
    assert command("diff", POD, path, "--level", "power").code == 1


def test_a_lost_column_is_named_and_the_rest_still_differs(command):
    code, out, _ = command("diff", POD30, CASES / "saved-column-lost.csv", "--set", "FREQ=2")
    assert (code, "lacks the column e_phi_im" in out) == (1, True)


def test_a_csv_without_the_levels_that_its_parts_give_is_a_whole_match(command, saved):
    rows = command("run", POD30, "--format", "csv").out.splitlines()
    assert "total_db" in rows[0]
    assert deckrun.diff(POD30, saved([",".join(row.split(",")[:6]) for row in rows])).verdict == "match"


def test_a_listing_cut_in_the_first_row_of_a_group_is_no_whole_match(elevation, saved):
    whole = deckrun.listing(elevation)
    cut = whole[: whole.index("\n\n     89.00000    142.") + 60]
    assert deckrun.diff(elevation, saved(cut)).verdict == "partial"


def test_a_lost_column_of_any_program_makes_the_match_partial(command, saved):
    rows = [
        line.rpartition(",")[0] for line in command("run", "reddy/table1-dipoles", "--format", "csv").out.splitlines()
    ]
    outcome = deckrun.diff("reddy/table1-dipoles", saved(rows))
    assert (outcome.verdict, "lacks the column length_wavelengths" in outcome.notes[0]) == ("partial", True)


@pytest.mark.parametrize("lost", ["NaN", "-inf", "n/a", "#DIV/0!", "", "***", "-9999"])
@pytest.mark.parametrize("row", [1, 6, 12])
def test_a_lost_level_is_counted_wherever_it_stands(saved, lost, row):
    lines = (CASES / "reference-db.csv").read_text().splitlines()
    lines[row] = f"{lines[row].partition(',')[0]},{lost}"
    for text in (lines, lines[1:], [line.replace(",", " ") for line in lines]):
        outcome = deckrun.diff(POD, saved(text))
        assert counts(outcome) == ("partial", 11, 0, 1)
        assert f"line {row + len(text) - 12}." in " ".join(outcome.notes)


def test_json_has_the_verdict(command):
    names = ("reference-db.csv", "empty-cell.csv", "reference-cardioid-db.txt")
    records = [json.loads(command("diff", POD, CASES / name, "--format", "json").out) for name in names]
    assert [(record["verdict"], record["ok"]) for record in records] == [
        ("match", True),
        ("partial", True),
        ("different", False),
    ]


def test_fenced_json_is_read(command, saved):
    fenced = saved(f"```json\n{command('run', POD30, '--format', 'json').out}```\n")
    assert counts(deckrun.diff(POD30, fenced)) == ("match", 26, 0, 0)


def test_a_listing_that_ends_in_mid_line_is_no_whole_match(command, saved):
    listing = command("run", "reddy/ten-elements").out
    assert deckrun.diff("reddy/ten-elements", saved(listing[: listing.index("\n", 3000) - 2])).verdict == "partial"
    assert deckrun.diff("reddy/ten-elements", saved(listing.rstrip())).verdict == "match"


FORTRAN = "      SUBROUTINE FOCK(X)\n      READ(5,10) X\n   10 FORMAT(F10.5)\n      RETURN\n      END\n"


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ((CASES / "dipole.nec").read_bytes(), "a NEC input deck"),
        (FORTRAN.encode(), "Fortran source"),
        (b"GIF89a" + bytes(range(200)), "a picture"),
        (b"\x89PNG" + bytes(range(200)), "a picture"),
        (b"Dear Sir,\nthe tapes of 1977 are in the second box.\nYours truly\n", "it holds no data cards|this is text;"),
    ],
    ids=["nec", "fortran", "gif", "png", "letter"],
)
def test_a_file_that_is_no_deck_is_named(command, tmp_path, content, named):
    (tmp_path / "file").write_bytes(content)
    for arguments in (("run", "file"), ("check", "file"), ("diff", POD, "file")):
        code, _, err = command(*arguments)
        assert (code, bool(re.search(named, err)), "--program" in err) == (2, True, False), err


@pytest.mark.parametrize("deck", ["osuap/b06-727-roll", "paas/run11", "sims/edge", "mangulis/table1-envelopes", DIPOLE])
def test_a_printout_is_named_in_one_line(command, saved, deck):
    code, _, err = command("run", saved(command("run", deck).out))
    assert (code, err.count("\n")) == (2, 1)
    assert f"this is a printout of {deck.partition('/')[0]}, not a deck; `deckrun diff`" in err


@pytest.mark.parametrize(
    ("name", "named"), [("two-planes.msi", "MSI Planet"), ("hfss-report.csv", "angles and levels")]
)
def test_a_pattern_is_not_run(command, name, named):
    assert named in command("run", CASES / name).err


def test_a_program_is_asked_for_only_where_there_are_cards(command, saved):
    assert "name its program with --program" in command("run", saved("ALPHA=1\nBETA=2.5\n")).err


def test_no_bundled_deck_or_its_study_is_taken_for_a_table(tmp_path):
    decks = bundled_decks()
    for name, path in decks.items():
        deckrun.convert(deckrun.read_all(path), tmp_path / f"{name.replace('/', '-')}.toml")
        for text in (path.read_text(), (tmp_path / f"{name.replace('/', '-')}.toml").read_text()):
            assert kind_of(text.encode()).kind == "deck", name
    assert len(decks) >= 88


def test_an_option_may_stand_between_the_two_sides(command):
    assert command("diff", DIPOLE, "--model", "corrected", CASES / "nsma.adf").code == 0


def test_a_listing_of_release_1_is_read_and_its_difference_is_explained():
    outcome = deckrun.diff(POD30, CASES / "nul-fill.lst")
    assert (outcome.compared, "was made by deckrun 1.0" in outcome.notes[-1]) == (26, True)
    assert outcome.tables[0].levels()[0].largest_db < 0.2
