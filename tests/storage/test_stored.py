"""Files as each release wrote them, with every kind of record, and two rows of each table. Never write them again."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest

import deckrun

FOLDER = Path(__file__).parent / "stored"
JOB_COUNTS = {
    "version1/osuap": 1,
    "version1/paas": 4,
    "version1/sims": 18,
    "version1/mangulis": 5,
    "version1/reddy": 3,
    "release1.1/osuap": 1,
    "release1.1/paas": 1,
}

pytestmark = pytest.mark.parametrize("stem", JOB_COUNTS)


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


def stored_results(stem):
    return [json.loads(line) for line in (FOLDER / f"{stem}.json").read_text().splitlines()]


def assert_whole(result, stored):
    assert_holds(result.deck, stored["deck"])
    assert (result.program, result.model, result.figures) == (stored["program"], stored["model"], stored["figures"])
    assert [warning.text for warning in result.warnings] == stored["warnings"]
    for table, expected in zip(result.tables, stored["tables"], strict=True):
        assert (table.name, list(table.keys)) == (expected["name"], expected["keys"])
        for (name, column), (key, cells) in zip(table.columns.items(), expected["columns"].items(), strict=True):
            assert (name, [v if isinstance(v, str) or np.isfinite(v) else None for v in column]) == (key, cells)


def test_a_study_opens_whole_and_passes_its_checks(stem):
    stored = tomllib.loads((FOLDER / f"{stem}.toml").read_text("utf-8"))
    assert stored.pop("format_version") == 1
    decks = deckrun.read_all(FOLDER / f"{stem}.toml")
    assert len(decks) == JOB_COUNTS[stem]
    assert_holds(decks, stored.get("jobs", [stored]))
    # The JSON also has the values that a study leaves unset, whose defaults must not change.
    assert_holds(decks, [result["deck"] for result in stored_results(stem)])
    for deck in decks:
        deckrun.check(deck)


def test_json_opens_whole(stem):
    results = deckrun.load_all(FOLDER / f"{stem}.json")
    assert len(results) == JOB_COUNTS[stem]
    for result, stored in zip(results, stored_results(stem), strict=True):
        assert_whole(result, stored)


def test_npz_opens_whole(stem):
    assert_whole(deckrun.load(FOLDER / f"{stem}.npz"), stored_results(stem)[0])
