"""Files as release 1.0.0 wrote them, with every kind of record, and two rows of each table. Never write them again."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest

import deckrun

FOLDER = Path(__file__).parent / "stored" / "version1"
JOB_COUNTS = {"osuap": 1, "paas": 4, "sims": 18, "mangulis": 5, "reddy": 3}

pytestmark = pytest.mark.parametrize("program", JOB_COUNTS)


def assert_holds(record, stored):
    """Every stored key must still be there, under its name and with its value."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert_holds(getattr(record, key), value)
    elif isinstance(stored, list):
        for item, value in zip(record, stored, strict=True):
            assert_holds(item, value)
    else:
        assert record == stored


def stored_results(program):
    return [json.loads(line) for line in (FOLDER / f"{program}.json").read_text().splitlines()]


def assert_whole(result, stored):
    assert_holds(result.deck, stored["deck"])
    assert (result.program, result.model, result.figures) == (stored["program"], stored["model"], stored["figures"])
    assert [warning.text for warning in result.warnings] == stored["warnings"]
    for table, expected in zip(result.tables, stored["tables"], strict=True):
        assert (table.name, list(table.keys)) == (expected["name"], expected["keys"])
        for (name, column), (key, cells) in zip(table.columns.items(), expected["columns"].items(), strict=True):
            assert (name, [v if isinstance(v, str) or np.isfinite(v) else None for v in column]) == (key, cells)


def test_a_study_opens_whole_and_passes_its_checks(program):
    stored = tomllib.loads((FOLDER / f"{program}.toml").read_text("utf-8"))
    assert stored.pop("format_version") == 1
    decks = deckrun.read_all(FOLDER / f"{program}.toml")
    assert len(decks) == JOB_COUNTS[program]
    assert_holds(decks, stored.get("jobs", [stored]))
    # The JSON also has the values that a study leaves unset, whose defaults must not change.
    assert_holds(decks, [result["deck"] for result in stored_results(program)])
    for deck in decks:
        deckrun.check(deck)


def test_json_opens_whole(program):
    results = deckrun.load_all(FOLDER / f"{program}.json")
    assert len(results) == JOB_COUNTS[program]
    for result, stored in zip(results, stored_results(program), strict=True):
        assert_whole(result, stored)


def test_npz_opens_whole(program):
    assert_whole(deckrun.load(FOLDER / f"{program}.npz"), stored_results(program)[0])
