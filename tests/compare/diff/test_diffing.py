import json
import re
from dataclasses import replace

import numpy as np
import pytest

import deckrun

ELEVATION = "osuap/b04-747-elevation"


def scaled(result, factor):
    """Return an aircraft's result with its field multiplied by `factor`, a number or one for each row."""
    table = result["pattern"]
    columns = dict(table.columns)
    for name in ("e_theta", "e_phi"):
        field = (table[f"{name}_re"] + 1j * table[f"{name}_im"]) * factor
        columns |= {f"{name}_re": field.real, f"{name}_im": field.imag}
    return replace(result, tables=(replace(table, columns=columns),))


@pytest.mark.parametrize(
    "deck", [ELEVATION, "paas/run01", "sims/edge", "mangulis/table1-envelopes", "reddy/table2-n10"]
)
def test_a_deck_matches_each_form_of_its_own_output(command, deck):
    for name in ("out.txt", "out.json", "out.csv"):
        assert command("run", deck, "-o", name).code == 0
    for pair in ((deck, "out.txt"), ("out.json", deck), (deck, "out.csv"), ("out.txt", "out.json"), ("out.csv",) * 2):
        code, out, err = command("diff", *pair)
        assert code == 0, (pair, out, err)
        assert "Match: " in out


def test_half_a_decibel_in_one_row_exits_1_and_is_named(command, elevation, saved):
    listing = deckrun.listing(elevation)
    assert listing.count("-38.52") == 2
    code, out, _ = command("diff", ELEVATION, saved(listing.replace("-38.52", "-38.02", 1)))
    assert code == 1
    assert "component E-PHI, theta 89, phi 12  db" in out
    assert "DIFFERENT: 1 of 362 rows" in out
    assert command("diff", ELEVATION, "side.txt", "--tolerance", "db=0.6").code == 0
    assert command("diff", ELEVATION, "side.txt", "--tolerance", "DB=1%").code == 1
    assert command("diff", ELEVATION, "side.txt", "--columns", "phase,field").code == 0
    assert command("diff", ELEVATION, "side.txt", "--where", "component=e-theta").code == 0


def test_a_title_that_looks_like_csv_headings_misleads_nothing(elevation, saved):
    listing = deckrun.listing(replace(elevation, deck=replace(elevation.deck, title="elevation, top")))
    assert deckrun.diff(elevation, saved(listing)).matched == 362


def test_rows_pair_by_key_not_by_position(command, tmp_path):
    command("run", "paas/run01", "-o", "a.csv")
    header, *rows = (tmp_path / "a.csv").read_text().splitlines()
    (tmp_path / "b.csv").write_text("\n".join([header, *rows[::-3]]))
    for first in ("paas/run01", "a.csv"):
        outcome = deckrun.diff(first, "b.csv")
        assert (outcome.matched, outcome.different, outcome.tables[0].only_first) == (1366, 0, 4096 - 1366)


def test_phase_wraps(elevation):
    phase = np.angle(elevation["pattern"]["e_phi_re"] + 1j * elevation["pattern"]["e_phi_im"])
    below, above = (scaled(elevation, np.exp(1j * (np.radians(180 + turn) - phase))) for turn in (-0.01, 0.01))
    assert deckrun.diff(below, above).matched == 362


def test_phase_is_ignored_only_in_a_null(elevation):
    turned = deckrun.diff(elevation, scaled(elevation, 1j), columns=["phase"])
    voids, nulls = 2 * 23, 2
    assert turned.different == turned.compared == 362 - voids - nulls
    back = elevation["pattern"]["phi"] < 180
    assert deckrun.diff(*(scaled(elevation, np.where(back, faint, 1)) for faint in (1e-7, 1e-7j))).matched == 362


def test_a_null_on_one_side_only_is_a_difference(elevation):
    hole = np.where(elevation["pattern"]["phi"] == 80, 0, 1)
    (cell,) = deckrun.diff(elevation, scaled(elevation, hole), where={"component": "E-PHI"}).tables[0].differences()
    assert (cell.keys["phi"], cell.column, cell.second) == (80, "db", -600)


def test_the_statistics_are_of_the_absolute_difference(elevation):
    table = elevation["pattern"]
    columns = {**table.columns, **{name: np.full(len(table), 0.5) for name in table.columns if name.startswith("e_")}}
    flat = replace(elevation, tables=(replace(table, columns=columns),))
    error_db = np.resize([1.0, -3.0, 0.0], len(table))
    levels = deckrun.diff(flat, scaled(flat, 10 ** (error_db / 20))).tables[0].levels()
    assert [level.pattern for level in levels] == ["E-PHI", "E-THETA"]
    measured = (levels[0].points, levels[0].mean_db, levels[0].deviation_db, levels[0].largest_db)
    assert measured == pytest.approx((181, np.abs(error_db).mean(), np.abs(error_db).std(), 3))


def test_models_says_what_the_faults_cost(command):
    code, out, err = command("diff", "reddy/half-wave", "--models")
    assert code == 1
    assert "legacy model" in out and "corrected model" in out
    assert "47.83" in out and "78.07" in out
    assert "--model corrected" in err
    # Only its sidelobe changes, which the corrected model seeks between the bins too.
    same_field = "diff", "paas/run08", "--models", "--columns", "re,im"
    assert command(*same_field).code == 0
    assert command(*same_field, "--tolerance", "all=0").code == 1


def test_json_lists_every_row_that_differs(command):
    code, out, _ = command("diff", ELEVATION, "osuap/b07-727-elevation", "--format", "json")
    (table,) = json.loads(out)["tables"]
    assert code == 1
    assert len(table["differences"]) == table["different"] > 300
    assert [pattern["pattern"] for pattern in table["patterns"]] == ["E-PHI", "E-THETA"]


def test_the_plot_has_both_patterns_on_one_grid_and_the_difference_beneath(elevation):
    figure = deckrun.diff(elevation, scaled(elevation, 0.5), where={"component": "E-PHI"}).plot()
    polar, beneath = figure.axes
    solid, dashed = (line for line in polar.lines if len(line.get_xdata()) == 181)
    assert (polar.name, solid.get_linestyle(), dashed.get_linestyle()) == ("polar", "-", "--")
    assert (solid.get_ydata().max(), dashed.get_ydata().max()) == pytest.approx((0, -6.0206), abs=1e-4)
    assert beneath.lines[0].get_ydata().min() == pytest.approx(-6.0206, abs=1e-4)


@pytest.mark.parametrize("decks", [("paas/run01", "paas/run03"), ("sims/edge", "sims/edge")])
def test_other_tables_are_drawn_too(command, tmp_path, decks):
    assert command("diff", *decks, "--plot", "both.svg").code in (0, 1)
    assert f"B: {decks[1]} (deck, legacy model)" in (tmp_path / "both.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((ELEVATION, "osuap/b01-747-roll"), "no rows were compared"),
        ((ELEVATION, ELEVATION, "--where", "phi=1"), "no rows were compared"),
        ((ELEVATION, "heading.txt"), "no row under its headings can be read"),
        ((ELEVATION, "reddy/half-wave"), "belongs to osuap, and reddy/half-wave to reddy"),
        ((ELEVATION,), "name two things"),
        ((ELEVATION, ELEVATION, "--models"), "name two things"),
        ((ELEVATION, ELEVATION, "--tolerance", "gain=1"), "there is no column 'gain'"),
        ((ELEVATION, ELEVATION, "--tolerance", "db=nan"), "must be a number or a percentage"),
        ((ELEVATION, ELEVATION, "--where", "psi=1"), "there is no key 'psi'"),
        ((ELEVATION, "absent.txt"), "no such file"),
        ((ELEVATION, ELEVATION, "--plot", "heading.txt"), "must end in .png"),
    ],
)
def test_what_cannot_be_compared_exits_2(command, saved, arguments, message):
    saved("THETA PHI E-PHI PHASE MAGNITUDE DB MAGNITUDE DB\n", "heading.txt")
    code, out, err = command("diff", *arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_a_coarser_cut_matches_though_it_misses_the_peak(command, tmp_path):
    command("run", ELEVATION, "--set", "DPHI=10", "-o", "coarse.csv")
    (tmp_path / "capitals.csv").write_text((tmp_path / "coarse.csv").read_text().upper())
    assert [deckrun.diff(ELEVATION, name).matched for name in ("coarse.csv", "capitals.csv")] == [74, 74]


def test_printed_rows_that_the_deck_lacks_make_the_match_partial(command, saved):
    lines = command("run", "reddy/ten-elements").out.splitlines()
    assert "Match: 12 of 12 rows agree." in command("diff", "reddy/ten-elements", saved(lines[:24])).out
    lines[8] = lines[8].replace(" 10 ", " 40 ")
    code, out, _ = command("diff", "reddy/ten-elements", saved(lines))
    assert (code, out.splitlines()[-1]) == (0, "Partial match: 181 of 181 rows agree; 1 more had no partner.")


def test_a_deck_finds_its_own_job_in_a_stacked_listing(elevation, saved):
    listing = saved("".join(deckrun.listing(scaled(elevation, factor)) for factor in (0.5, 1, 2)))
    outcome = deckrun.diff(elevation, listing)
    assert (outcome.matched, outcome.different, outcome.unpaired) == (362, 0, 724)
    assert "3 times. Number 2 fits best" in outcome.notes[0]
    assert not deckrun.diff(scaled(elevation, 3), listing).ok
    assert deckrun.diff([scaled(elevation, 0.5), elevation], listing).matched == 724


def test_a_column_or_table_that_faces_nothing_is_named(command, tmp_path):
    table = command("run", "reddy/table1-dipoles", "--format", "csv").out
    (tmp_path / "renamed.csv").write_text(table.replace("beamwidth_3db_deg", "width"))
    assert deckrun.diff("reddy/table1-dipoles", "renamed.csv").notes == (
        "renamed.csv lacks the column beamwidth_3db_deg.",
        "Not compared, since only renamed.csv has them: width of dipoles.",
    )
    assert "the table dipole_pattern" in deckrun.diff("reddy/table1-dipoles", "reddy/half-wave").notes[0]


def test_a_csv_of_one_component_or_of_a_sweep_is_compared(command, saved):
    rows = [line.split(",") for line in command("run", ELEVATION, "--format", "csv").out.splitlines()]
    assert deckrun.diff(ELEVATION, saved([",".join(row[:2] + row[4:]) for row in rows])).matched == 181
    for name in ("sweep.csv", "sweep.json"):
        command("sweep", ELEVATION, "--set", "FREQ=1,2", "-o", name, "--jobs", 1)
    assert deckrun.diff("sweep.json", "sweep.csv").matched == 2


def test_one_measured_angle_proves_nothing(saved):
    with pytest.raises(deckrun.DeckrunError, match="two or more"):
        deckrun.diff("reddy/ten-elements", saved("10 4\n170 NaN\n10 -9\n"))


def test_each_side_shows_what_was_set(command):
    assert command("diff", ELEVATION, ELEVATION, "--set", "FREQ=2").out.count("legacy model, FREQ=2)") == 2


def test_text_past_the_limits_is_refused_but_a_saved_result_is_not(elevation, saved, tmp_path, monkeypatch):
    with pytest.raises(deckrun.InputError, match="more than 2,500,000 lines"):
        deckrun.diff(elevation, saved("x\n" * 2_500_001))
    monkeypatch.setattr("deckrun.compare.diff.reading.MAX_FILE_BYTES", 1000)
    deckrun.save(elevation, tmp_path / "a.json")
    assert deckrun.diff(elevation, (tmp_path / "a.json").rename(tmp_path / "a.txt")).matched == 362
    with pytest.raises(deckrun.InputError, match="larger than"):
        deckrun.diff(elevation, saved(deckrun.listing(elevation)))


def test_numbers_that_a_spreadsheet_rounded_are_named_with_the_remedy(command, saved):
    table = command("run", "mangulis/simulation", "--format", "csv").out
    assert command("diff", "mangulis/simulation", saved(table)).err == ""
    rounded = saved(re.sub(r"[\d.]+e-\d+", lambda cell: f"{float(cell[0]):.2E}", table))
    code, _, err = command("diff", "mangulis/simulation", rounded)
    assert (code, "line 2: a spreadsheet seems to have rounded 1.15E-05" in err) == (1, True)
    assert command("diff", "mangulis/simulation", rounded, "--tolerance", "all=1%").code == 0


def test_a_saved_csv_that_was_cut_short_is_no_whole_match(command, saved):
    lines = command("run", "osuap/b01-747-roll", "--format", "csv").out.splitlines()
    assert command("diff", "osuap/b01-747-roll", saved(lines[:3])).out.splitlines()[-1].startswith("Partial match")
