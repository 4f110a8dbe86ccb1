"""A result that is out of range is marked wherever it shows: in `check`, and in each row and curve of a sweep."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

import deckrun
from deckrun.core.errors import Message
from deckrun.programs.osuap.corrected.field import AntennaField
from deckrun.workflows.sweep.case_warnings import grouped_warnings

CASES = Path(__file__).parent / "cases"
HELICOPTER, ENDS = CASES / "heli-boom.toml", CASES / "sweep-ends.toml"
CESSNA = "osuap/b09-cessna150-roll"
SWEEP = "sweep", ENDS, "--model", "corrected", "--set", "ZS=1m,4m,11m", "--jobs", 1
ON_BOOM = "source 1 is on the tapering tail"


@pytest.fixture(scope="module")
def ends():
    """The nose is 3 m long, and the tail starts at 8.6 m."""
    return deckrun.sweep(ENDS, {"ZS": "1m,4m,11m"}, "corrected")


@pytest.fixture
def swept_once(ends, monkeypatch):
    monkeypatch.setattr("deckrun.cli.sweep.run_cases", lambda *_: ends)


def of_range(warnings):
    return [(warning.code, warning.text) for warning in warnings if warning.is_out_of_range]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_check_warns_of_an_antenna_on_a_boom_and_computes_no_field(command, monkeypatch):
    monkeypatch.delattr(AntennaField, "by_family")
    code, _, err = command("check", HELICOPTER, "--plot", "v.svg")
    assert (code, err.count(ON_BOOM)) == (0, 1)
    assert ON_BOOM in Path("v.svg").read_text()
    assert ON_BOOM in command("check", HELICOPTER).err
    assert ON_BOOM not in command("check", HELICOPTER, "--model", "legacy").err


@pytest.mark.parametrize(
    ("name", "settings", "model", "code"),
    [
        (HELICOPTER, {}, "corrected", "source-on-taper"),
        (CESSNA, {"FREQ": "30MHz"}, "corrected", "too-small"),
        (CESSNA, {"FREQ": "30MHz"}, "legacy", "too-small"),
    ],
)
def test_check_warns_as_the_run_does(name, settings, model, code):
    deck = deckrun.with_settings(name, settings)
    checked = of_range(deckrun.check(deck, model))
    assert code in dict(checked)
    assert checked == of_range(deckrun.run(deck, model).warnings)


@pytest.mark.parametrize("setting", [{"ZNOSE": -200}, {"STAIL": 0}, {"ENDLESS": True}])
def test_a_key_of_the_corrected_model_makes_check_use_its_range(setting):
    cards = deckrun.with_settings(CESSNA, {"FREQ": "30MHz"})
    assert not of_range(deckrun.check(cards))
    assert "narrow-wing" in dict(of_range(deckrun.check(deckrun.with_settings(cards, setting))))


def test_the_limits_of_a_model_are_checked_only_for_it():
    assert "legacy-limit" in [warning.code for warning in deckrun.check("osuap/starter")]
    assert deckrun.check("osuap/starter", "corrected") == ()
    starter = deckrun.read("osuap/starter")
    crowded = replace(starter, wings=starter.wings[:1] * 17)
    with pytest.raises(deckrun.InputError, match="at most 16 panels"):
        deckrun.check(crowded, "corrected")
    assert "model-refuses" in [warning.code for warning in deckrun.check(crowded)]
    with pytest.raises(deckrun.DeckrunError, match="no model 'best'"):
        deckrun.check(starter, "best")


def test_a_source_on_the_tail_does_not_hide_under_one_on_the_nose():
    deck = deckrun.read(ENDS)
    sources = tuple(replace(deck.sources[0], z_in=z_in) for z_in in (40, 430, 440))
    nose, tail = deckrun.check(replace(deck, sources=sources))
    assert "source 1 is on the nose;" in nose.text
    assert "source 2 is on the tapering tail, with 1 more;" in tail.text


def test_a_sweep_knows_its_cases_that_are_out_of_range(ends):
    assert ends.out_of_range == (("source-on-taper",), (), ("source-on-taper",))
    assert list(ends.summary["out_of_range"]) == [1, 0, 1]
    assert "out_of_range" in repr(ends)
    assert list(deckrun.sweep(CESSNA, {"FREQ": "0.03,3"}).summary["out_of_range"]) == [1, 0]
    assert "out_of_range" not in deckrun.sweep("reddy/half-wave", {"D": 1}).summary


def test_each_row_of_each_block_is_marked_and_each_end_has_its_warning(command):
    code, out, err = command(*SWEEP, "--plot", "p.svg")
    nose, tail = err.splitlines()
    assert ("on the nose" in nose, nose.endswith("(at ZS=1m)")) == (True, True)
    assert (ON_BOOM in tail, tail.endswith("(at ZS=11m)")) == (True, True)
    marks = [[row.split()[-1] for row in block.splitlines()[2:]] for block in out.split("\n\n")]
    assert (code, len(marks) > 1) == (0, True)
    assert marks == [["source-on-taper", "-", "source-on-taper"]] * len(marks)
    assert "ZS=11m, out of range" in Path("p.svg").read_text()


def test_a_table_to_read_has_no_column_of_marks_if_all_is_in_range(command):
    code, out, _ = command("sweep", CESSNA, "--set", "FREQ=3", "--jobs", 1)
    assert (code, "peak" in out, "out_of_range" in out) == (0, True, False)


def test_every_file_is_marked(command, swept_once):
    text = command(*SWEEP, "--format", "csv").out
    assert next(csv.reader(io.StringIO(text)))[-1] == "out_of_range"
    assert list(np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)[:, -1]) == [1, 0, 1]
    for name in ("s.json", "s.npz"):
        command(*SWEEP, "-o", name)
        assert list(deckrun.load(name)["sweep"]["out_of_range"]) == [1, 0, 1]
        assert len(deckrun.load(name).warnings) == 2
    command(*SWEEP, "-o", "s.mat")
    assert list(loadmat("s.mat", simplify_cells=True)["tables"]["sweep"]["out_of_range"]) == [1, 0, 1]


def test_curves_and_points_are_crossed_out(ends):
    curves = ends.plot()
    assert legend(curves) == ["ZS=1m, out of range", "ZS=4m", "ZS=11m, out of range", "out of range"]
    assert len(np.unique(curves.axes[0].collections[0].get_facecolor(), axis=0)) == 2
    points = ends.plot("directivity_dbi")
    assert legend(points) == ["out of range"]
    levels_dbi = ends.summary["directivity_dbi"]
    assert points.axes[0].collections[0].get_offsets().tolist() == [[1, levels_dbi[0]], [11, levels_dbi[2]]]


def test_the_shares_of_a_sector_are_crossed_out():
    deck = deckrun.with_settings(CASES / "escape.toml", {"LNOSE": "3m"})
    figure = deckrun.sweep(deck, {"ZS": "1m,6m"}, "corrected").plot()
    assert legend(figure) == ["a?[2Jb", "out of range"]
    assert figure.axes[0].collections[0].get_offsets()[:, 0].tolist() == [1]


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["thin", "thin"], ["thin"]),
        (["thin", "wide", "thin"], ["thin (at N=0; N=2)", "wide (at N=1)"]),
        (["source 1", "source 2"], ["source 1 (at N=0)", "source 2 (at N=1)"]),
        (
            [*(f"0.{digit} across" for digit in range(6)), "wide"],
            ["0.0 across (at N=0; and with other numbers at N=1; N=2; N=3; and 2 more cases)", "wide (at N=6)"],
        ),
    ],
)
def test_no_warning_hides_under_another_of_its_code(texts, expected):
    deck = deckrun.read("reddy/half-wave")
    results = [deckrun.Result(deck, "legacy", warnings=(Message(text, code="doubt"),)) for text in texts]
    cases = [{"N": number} for number in range(len(texts))]
    assert [warning.text for warning in grouped_warnings(cases, results)] == expected
