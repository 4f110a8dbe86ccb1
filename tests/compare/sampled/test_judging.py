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
