import json
import re
from pathlib import Path

import pytest
import scipy.special

import deckrun
from deckrun.programs.registry import PROGRAMS


def problems(name):
    return [problem for table in deckrun.verify(name).tables for problem in table.problems]


def test_every_published_table_is_reproduced(verification):
    assert [(table.name, table.problems) for table in verification.tables if not table.ok] == []
    assert {table.table.program for table in verification.tables} == set(PROGRAMS)


def test_aircraft_tables_reach_both_tiers(verification):
    counts = {t.name: (t.rows_compared, t.rows_matched, t.rows_fine) for t in verification.tables}
    assert counts["osuap/a2"] == (357, 348, 347)
    assert counts["osuap/a3"] == (134, 134, 130)


def test_the_cells_behind_a_fit_are_counted_apart(verification, edit_golden):
    (table,) = (table for table in verification.tables if table.name == "osuap/a3")
    # Six rows of seven cells, of which the scan has lost two.
    assert (table.cells_fitted, table.cells_independent) == (40, 774)
    edit_golden("manifest.toml", '["E-PHI", 90, 92]', '["E-PHI", 90, 93]')
    assert "a fit names a row or a column that the table lacks" in problems("osuap/a3")[0]


def test_no_known_difference_is_listed_larger_than_it_is(verification):
    sizes = [
        (listed.size or 0, found.cell.size or 0)
        for table in verification.tables
        for check in table.parts
        for listed in check.part.known
        for found in check.known
        if (listed.keys, listed.column) == (tuple(found.cell.keys.values()), found.cell.column)
    ]
    assert len(sizes) == sum(len(table.known) for table in verification.tables) > 100
    assert [listed for listed, _ in sizes] == pytest.approx([found for _, found in sizes], rel=0.1)


def test_the_fidelity_page_gives_the_counts_that_are_measured(verification):
    page = (Path(__file__).parents[3] / "docs" / "fidelity.md").read_text(encoding="utf-8")
    rows = re.findall(
        r"^\| `(\w+/[^`]+)` \|[^|]+\| (\d+) of (\d+) \| (\d+) of (\d+) \|" + r" *(\d*) *\|" * 3, page, re.M
    )
    assert rows == [
        (
            t.name,
            *map(str, (t.cells_matched, t.cells_compared, t.rows_matched, t.rows_compared)),
            *(str(count or "") for count in (t.rows_fine, t.cells_fitted, t.cells_unexplained)),
        )
        for t in verification.tables
    ]


def test_one_keller_mode_fails(monkeypatch, command):
    monkeypatch.setattr("deckrun.programs.osuap.legacy.fuselage._KELLER_MODES", 1)
    code, out, _ = command("verify", "osuap")
    assert code == 1
    assert "new difference" in out
    assert "FAILED: 2 of 3 tables" in out


def test_true_bessel_functions_fail(monkeypatch):
    monkeypatch.setattr("deckrun.programs.paas.weights.honeywell.j0", scipy.special.j0)
    monkeypatch.setattr("deckrun.programs.paas.weights.honeywell.j1", scipy.special.j1)
    outcome = deckrun.verify("paas/taylor", "paas/bayliss")
    assert [table.ok for table in outcome.tables] == [False, False]
    assert all(table.cells_matched < 0.65 * table.cells_compared for table in outcome.tables)


def test_a_new_difference_is_given_as_a_manifest_would_list_it(edit_golden):
    edit_golden("table_a2.csv", "-38.52137", "-38.02137")
    problem, fine_tier = problems("osuap/a2")
    assert fine_tier.startswith("346 rows")
    assert problem.startswith('new difference: ["E-PHI", 89, 12, "db", 0.5] (printed -38.02137, computed -38.521')


def test_a_known_difference_that_has_gone_fails(edit_golden):
    edit_golden("manifest.toml", '["E-PHI", 89, 118, "db"', '["E-PHI", 89, 12, "db", 0.5], ["E-PHI", 89, 118, "db"')
    assert problems("osuap/a2") == ['known difference has gone: ["E-PHI", 89, 12, "db", 0.5]']


def test_a_known_difference_that_has_grown_fails(edit_golden):
    edit_golden("table_a2.csv", "-47.00137", "-47.30137")
    assert problems("osuap/a2") == ['known difference has grown from 1.3: ["E-THETA", 89, 238, "db", 1.6]']


def test_a_lost_cell_fails(edit_golden):
    edit_golden("table_a2.csv", "-38.52137", "")
    assert problems("osuap/a2") == ["2034 cells were compared; the manifest expects 2035"]


def test_a_row_that_the_model_lacks_fails(edit_golden):
    edit_golden("table_a2.csv", "E-PHI,89,12,", "E-PHI,89,13,")
    assert 'new difference: ["E-PHI", 89, 13, "re", "missing"]' in problems("osuap/a2")[0]


def test_too_few_rows_in_the_fine_tier_fail(edit_golden):
    edit_golden("manifest.toml", "fine_rows = 347", "fine_rows = 350")
    assert problems("osuap/a2") == ["347 rows lie within the fine tolerances; expected 350"]


def test_a_deck_that_cannot_be_run_fails(edit_golden):
    edit_golden("manifest.toml", "b04-747-elevation", "b99")
    assert "there is no bundled deck 'osuap/b99'" in problems("osuap/a2")[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("format = 1", "format = 2"),
        ("fine =", "finer ="),
        ('decks = ["osuap/b04-747-elevation"]', ""),
        ("cells =", "cells"),
    ],
)
def test_a_damaged_manifest_is_bad_input(edit_golden, command, old, new):
    edit_golden("manifest.toml", old, new)
    code, _, err = command("verify", "osuap")
    assert code == 2
    assert "manifest.toml: this is no valid manifest" in err


def test_json_holds_the_counts_and_the_reasons(command):
    code, out, _ = command("verify", "osuap/a2", "--format", "json")
    record = json.loads(out)
    (table,) = record["tables"]
    assert (code, record["ok"], table["rows"]) == (0, True, {"compared": 357, "matched": 348, "fine": 347})
    assert table["known"][0]["keys"] == {"component": "E-PHI", "theta": 89, "phi": 118}
    assert (table["cells"]["independent"], table["cells"]["explained"], table["cells"]["unexplained"]) == (2009, 0, 26)
    assert "wing tip" in table["known"][0]["reason"]


def test_an_unknown_name_gets_the_nearest(command):
    code, _, err = command("verify", "osaup")
    assert code == 2
    assert "did you mean osuap?" in err
