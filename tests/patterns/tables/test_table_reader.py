from dataclasses import replace

import numpy as np
import pytest

import deckrun


def level_db(result, component="e_phi"):
    table = result["pattern"]
    return 20 * np.log10(np.maximum(np.hypot(table[f"{component}_re"], table[f"{component}_im"]), 1e-30))


@pytest.fixture(scope="module")
def points(elevation):
    """The lit side of the E-PHI pattern, as a range would record it: in dBi, from -180 to 180 degrees."""
    pairs = zip(elevation["pattern"]["phi"] - 360, level_db(elevation) + 5, strict=True)
    return [(f"{angle:.1f}", f"{level:.2f}") for angle, level in pairs if -168 <= angle <= -94]


@pytest.mark.parametrize(
    ("heading", "layout"),
    [
        ("", "{0} {1}"),
        ("# range 2, 1977\n\n", "  {0}\t{1}  ! ok"),
        ("angle,db\n", "{0},{1}"),
        ("angle,db,remark\n", "{0},{1},dry day"),
        ("Angle (deg), Gain (dBi)\n", '"{0}", "{1}",'),
        ("Gain (dBi),Angle (deg)\n", "{1},{0}"),
        ("Winkel;Pegel\n", "{2};{3}"),
        ("", "{2} {3}"),
    ],
)
def test_a_measurement_is_read_however_it_was_saved(elevation, points, saved, heading, layout):
    rows = [layout.format(*point, *(text.replace(".", ",") for text in point)) for point in reversed(points)]
    path = saved(heading + "\n".join(rows), encoding="utf-16")
    for outcome in (deckrun.diff(elevation, path), deckrun.diff(path, elevation)):
        assert (outcome.compared, outcome.matched) == (38, 38)
        assert "in E-PHI, theta 89" in outcome.notes[0]


def test_a_point_that_is_off_is_named(elevation, points, saved):
    rows = [f"{angle} {float(level) - 2 * (angle == '-120.0'):.2f}" for angle, level in points]
    (cell,) = deckrun.diff(elevation, saved(rows)).tables[0].differences()
    assert (cell.keys, cell.line, cell.size) == ({"angle": -120}, 25, pytest.approx(2, abs=0.01))


def test_angles_between_the_computed_ones_are_interpolated(elevation, saved):
    fine = deckrun.run(replace(elevation.deck, phi_step_deg=1))
    rows = [f"{phi} {level_db(fine, 'e_theta')[phi]:.3f}" for phi in range(41, 111, 2)]
    assert deckrun.diff(elevation, saved(rows), where={"component": "E-THETA"}).matched == 35


def test_several_cuts_need_a_choice(elevation, points, saved):
    cuts = replace(elevation.deck, theta_first_deg=87, theta_last_deg=89, theta_step_deg=2)
    path = saved([" ".join(point) for point in points])
    with pytest.raises(deckrun.DeckrunError, match="choose with --where theta=87"):
        deckrun.diff(cuts, path)
    assert deckrun.diff(cuts, path, where={"theta": 89}).matched == 38


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,0,-1,5\n10,0,-2,5\n", "line 1: .*decimal commas"),
        ("0 -1\n10 -2\n2000 -3\n", "line 3, column 1: expected an angle within ±720"),
        ("0 -1\n0.5 -2\n1.5 -3\n", "degrees or radians; say which with --angle-unit"),
        ("0 0.5\n10 0.7\n20 1\n", "could be linear or in dB; say what they are with --level"),
        ("0 0.5\n10 -0.2\n20 1\n", "could be linear or in dB"),
        ("angle,loss\n0,-1\n10,-2\n", "line 1, column 2 .loss.: these losses are negative"),
        ("angle,dB\n0,0\n10,12\n", "could be losses under the peak"),
        ("angle,field\n0,1 V\n10,800 mV\n", "several units"),
        ("Gain (dBi),azimuth cut\n0,-3\n30,-17\n60,-6\n90,-1\n", "rises in even steps"),
    ],
)
def test_a_doubtful_measurement_is_refused_at_its_line(elevation, saved, text, message):
    with pytest.raises(deckrun.InputError, match=message):
        deckrun.diff(elevation, saved(text))


def test_a_lost_level_is_an_unreadable_row(elevation, points, saved):
    outcome = deckrun.diff(elevation, saved([*(" ".join(point) for point in points), "-92 NaN"]))
    assert (outcome.matched, outcome.unreadable) == (38, 1)


def test_a_table_that_is_no_pattern_cannot_face_a_measurement(saved):
    with pytest.raises(deckrun.DeckrunError, match="has no pattern against angle"):
        deckrun.diff("reddy/table2-n10", saved("0 -1\n10 -2\n"))


def test_units_after_the_numbers_are_passed_over(elevation, saved):
    plain, with_units = "200 4.1\n220 2.0\n240 -1.6\n", "200° 4.1 dB\n220 deg 2.0dBi\n240° -1.6 dB\n"
    assert deckrun.diff(elevation, saved(with_units)).to_json() == deckrun.diff(elevation, saved(plain)).to_json()


@pytest.mark.parametrize("damaged", ["19O 44.0", "190 4 4", "190"])
def test_a_damaged_row_is_not_taken_for_a_heading(elevation, saved, damaged):
    rows = ["200 4.1", "220 2.0", "240 -1.6"]
    for place in range(4):
        outcome = deckrun.diff(elevation, saved([*rows[:place], damaged, *rows[place:]]), tolerances={"db": 1.5})
        assert (outcome.verdict, outcome.compared, outcome.unreadable) == ("partial", 3, 1)
