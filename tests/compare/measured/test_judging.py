import numpy as np
import pytest

import deckrun

ARRAY = "reddy/ten-elements"
ANGLES = np.arange(-89.5, 90)


@pytest.fixture(scope="module")
def field():
    """Ten equal elements half a wavelength apart, by the array factor."""
    steps = np.pi * np.sin(np.radians(ANGLES))
    return np.sin(5 * steps) / (10 * np.sin(steps / 2))


@pytest.fixture(scope="module")
def deck():
    return deckrun.with_settings(deckrun.read(ARRAY), {"A": "UNIFORM"})


def table(field):
    return [
        "angle,gain_db",
        *(f"{angle},{20 * np.log10(abs(value)) - 37:.2f}" for angle, value in zip(ANGLES, field, strict=True)),
    ]


def test_a_good_measurement_matches_by_default(deck, field, saved):
    random = np.random.default_rng(1)
    stray = 10 ** (-52 / 20) * np.exp(2j * np.pi * random.random(len(field)))
    measured = (field + stray) * 10 ** (random.uniform(-0.3, 0.3, len(field)) / 20)
    outcome = deckrun.diff(deck, saved(table(measured)))
    assert (outcome.verdict, outcome.compared) == ("match", 180)
    assert not deckrun.diff(deck, saved(table(measured)), tolerances={"db": 0.2}).ok


@pytest.mark.parametrize(("noise_db", "verdict"), [(-45, "match"), (-33, "match"), (-24, "different")])
def test_noise_that_fills_the_nulls_is_a_floor_unless_it_is_high(deck, field, saved, noise_db, verdict):
    path = saved(table(np.maximum(np.abs(field), 10 ** (noise_db / 20))))
    assert deckrun.diff(deck, path).verdict == verdict
    assert deckrun.diff(deck, path, floor_db=noise_db).verdict == "match"


def test_a_null_where_a_lobe_should_be_is_a_difference(deck, field, saved):
    assert deckrun.diff(deck, saved(table(np.where(ANGLES == 16.5, 1e-4, field)))).different == 1


def test_angles_that_a_page_lacks_have_no_partner(command, saved):
    lines = command("run", "osuap/b06-727-roll").out.splitlines()
    rows = [f"{row[1]} {row[8]}" for row in map(str.split, lines[8:100]) if len(row) == 9 and row[0][0].isdigit()]
    outcome = deckrun.diff(saved(lines[:50], "page.txt"), saved(rows))
    assert (outcome.verdict, outcome.compared + outcome.unpaired) == ("partial", len(rows))


def test_a_component_that_is_zero_gives_no_verdict(saved):
    with pytest.raises(deckrun.DeckrunError, match="only nulls were compared"):
        deckrun.diff("osuap/b06-727-roll", saved("0 -1\n30 -1\n60 -1\n"), where={"component": "E-THETA"})


def test_a_deck_is_computed_between_its_own_angles(deck, field, saved):
    coarse = deckrun.with_settings(deck, {"STEP": 30})
    (level,) = deckrun.diff(coarse, saved(table(field))).tables[0].levels()
    assert level.largest_db < 0.011
    assert not deckrun.diff(deckrun.run(coarse), saved(table(field))).ok


def solver_cut(phases_deg):
    """A conical GRASP cut round the horizon, in steps of 30°, with an E-phi of unit magnitude."""
    rows = (f"0.0 0.0 {field.real:.8f} {field.imag:.8f}" for field in np.exp(1j * np.radians(phases_deg)))
    return ["Field data in cuts", f"0.0 30.0 {len(phases_deg)} 90.0 1 2 2", *rows]


@pytest.mark.parametrize(("error_deg", "verdict", "different"), [(9.9, "match", 0), (10.1, "different", 2)])
def test_phase_must_agree_within_10_degrees_once_the_mean_offset_is_removed(saved, error_deg, verdict, different):
    """The figure is that of docs/patterns.md. Equal and opposite errors leave the mean offset at 70°."""
    phases_deg = 15.0 * np.arange(12)
    errors_deg = np.zeros(12)
    errors_deg[[2, 7]] = error_deg, -error_deg
    first = saved(solver_cut(phases_deg), "first.cut")
    outcome = deckrun.diff(first, saved(solver_cut(phases_deg + 70 + errors_deg), "second.cut"))
    assert (outcome.verdict, outcome.compared, outcome.different) == (verdict, 12, different)
