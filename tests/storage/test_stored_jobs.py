"""A whole result of every kind of job, as each release stored it. Never write these files again."""

import lzma
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import deckrun
from deckrun.core.result import Table
from deckrun.core.schema import parameters_of
from deckrun.programs.registry import PROGRAMS
from deckrun.workflows.output.pictures import picture

FOLDER = Path(__file__).parent / "stored"
RESULT_COUNTS = {
    "1.0": {"osuap": 8, "paas": 22, "sims": 36, "mangulis": 12, "reddy": 6},
    "1.1": {"osuap": 10, "paas": 24, "sims": 36, "mangulis": 14, "reddy": 6},
}
every_file = pytest.mark.parametrize(
    ("release", "program"), [(release, program) for release, counts in RESULT_COUNTS.items() for program in counts]
)


@cache
def stored(release, program):
    results = deckrun.load_all(FOLDER / f"whole{release}" / f"{program}.json.xz")
    assert len(results) == RESULT_COUNTS[release][program]
    return results


@every_file
def test_every_module_is_stored_in_both_models(release, program):
    """A module that is added later is to be left out here by name, until a release has stored it."""
    fields = [field for field in parameters_of(PROGRAMS[program].deck.DECK) if len(field.kinds) > 1]
    expected, found = {kind.keyword for field in fields for kind in field.kinds}, {"legacy": set(), "corrected": set()}
    for result in stored(release, program):
        for field in fields:
            value = getattr(result.deck, field.name)
            found[result.model] |= {module.keyword for module in (value if field.repeated else [value])}
    assert found == {"legacy": expected, "corrected": expected}
    assert [result.model for result in stored(release, program)[:2]] == list(found)


@every_file
def test_each_lists_and_compares(release, program, saved):
    lines = lzma.decompress((FOLDER / f"whole{release}" / f"{program}.json.xz").read_bytes()).decode().splitlines()
    for result, line in zip(stored(release, program), lines, strict=True):
        file = saved(line, "result.json")
        assert deckrun.diff(file, file).verdict == "match"
        against_listing = deckrun.diff(file, saved(deckrun.listing(result)))
        assert (against_listing.verdict, against_listing.matched > 0) == ("match", True), against_listing.summary()


@every_file
def test_each_compares_with_a_new_run_of_its_deck(release, program):
    """Some numbers have been corrected since, so not every row need agree."""
    for result in stored(release, program)[::2]:
        found = deckrun.diff(result, result.deck)
        assert found.matched > 0, found.summary()


@pytest.mark.slow
@every_file
def test_each_is_drawn(release, program):
    for result in stored(release, program):
        figure = deckrun.plot(result)
        assert any(axes.has_data() for axes in figure.axes)
        assert picture(lambda figure=figure: figure, "png").startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["max-angle.json.xz", "max-angle.npz"])
def test_what_a_result_lacks_is_left_out_and_not_made_up(name):
    old = deckrun.load(FOLDER / "whole1.0" / name)
    new = deckrun.run(old.deck)
    assert [("MAX THF" in text, "MIN THF" in text) for text in map(deckrun.listing, (old, new))] == [
        (True, False),
        (True, True),
    ]
    marks = [deckrun.plot(result).axes[0].lines[-1] for result in (old, new)]
    rows = len(old["max_angle"])
    assert [(mark.get_label(), len(mark.get_xdata())) for mark in marks] == [
        ("Largest angle", rows),
        ("Least and largest angle", 2 * rows),
    ]


@pytest.mark.parametrize(
    ("program", "table", "column", "heading", "other_heading"),
    [
        ("sims", "parameters", "relative_beamwidth", "BEAMWIDTH", "TAPER EFF"),
        ("mangulis", "envelopes", "triangular_envelope_db", "Fot, db", "Fou, db"),
        ("reddy", "dipoles", "lobes", "No. of lobes", "3-dB beam width"),
        ("paas", "density", "places", "PLACES", "SHARE"),
    ],
)
def test_each_kind_of_layout_does_without_a_column(program, table, column, heading, other_heading):
    whole = next(result for result in stored("1.1", program) if table in result)
    cut = Table(table, {name: cells for name, cells in whole[table].items() if name != column}, whole[table].keys)
    lacking = replace(whole, tables=tuple(cut if other.name == table else other for other in whole.tables))
    text = deckrun.listing(lacking)
    assert (heading in deckrun.listing(whole), heading in text, other_heading in text) == (True, False, True)
