"""The sizes of the report's faults, as the manual gives them."""

import numpy as np
import pytest

from deckrun import api
from deckrun.programs.sims.reflector import distribution


def both(text, column, table=0):
    deck = api.parse(text)[0]
    return np.array([api.run(deck, model).tables[table][column] for model in ("legacy", "corrected")])


@pytest.mark.parametrize(
    ("text", "column", "expected", "digit"),
    [
        ("/BLOCKAGE/ SLR=35 B=0.3", "beam_efficiency", [0.954, 0.704], 1e-3),
        ("/BLOCKAGE/ SLR=35 B=0.3", "taper_efficiency", [0.716, 0.628], 1e-3),
        ("/BLOCKAGE/ SLR=35 B=0.3", "null_shift_pct", [41.4, 26.9], 0.1),
        ("/J1BEAM/\n6,0,1.1\n40,0", "taper_efficiency", [1.115, 1], 1e-3),
        ("/SPILL/ THF=46 TAPER=16", "efficiency", [0.921, 0.977], 1e-3),
        ("/MAXANGLE/ TAPER=14 B=0.1", "theta_f_deg", [72.5, 48.4], 0.1),
    ],
)
def test_legacy_against_corrected(text, column, expected, digit):
    assert both(text, column)[:, 0] == pytest.approx(expected, abs=digit / 2)


def test_the_null_moves_far_less_in_angle_than_in_x():
    unblocked, blocked = both("/BLOCKAGE/ SLR=35 B=0, 0.3", "null_u")[0]
    assert 100 * (1 - blocked / unblocked) == pytest.approx(14.4, abs=0.05)


def test_the_borrowed_edge_taper():
    assert both("/TAPER/\n25,3\n30,3\n35,4", "own_edge_db")[0] == pytest.approx([-12.3, -19.3, -25.8], abs=0.05)
    assert distribution.sidelobe_ratio_db(distribution.h_for_edge_taper(14)) == pytest.approx(26.1, abs=0.05)


def test_what_blockage_costs_the_three_cases():
    cases = "\n0.3,1.5,0.075\n0.3,5,0.065\n0.5,3,0.075"
    cost = both("/BUDGET/ B=0" + cases, "eta_beam") - both("/BUDGET/" + cases, "eta_beam")
    assert cost.ravel() == pytest.approx([0.004, 0.003, 0.004, 0.018, 0.014, 0.018], abs=5e-4)


def test_the_rounded_peak_of_edge():
    ours, true = both("/EDGE/", "df_over_lambda")
    assert np.count_nonzero(ours.round(3) != true.round(3)) == 44
    assert np.abs(ours - true).max() == pytest.approx(0.0013, abs=5e-5)


def test_the_running_sums_of_pol():
    assert both("/POL/", "efficiency")[:, -1] == pytest.approx([0.826, 0.888], abs=5e-4)
    # Section 2.6 gives a loss of about 4% at fe/D = 0.35.
    loss = 1 - both("/POL/ TAPER=14 THF=20, 30, 40, 50, 60, 70, 71.08", "efficiency")[:, -1]
    assert loss == pytest.approx([0.037, 0.024], abs=5e-4)


def test_corrected_cross_pol_meets_the_uniform_feed_budget():
    printed = {(16, 46): 0.996, (14, 50): 0.995, (12, 59): 0.990}
    computed = [both(f"/POL/ TAPER={taper} THF={angle}", "efficiency")[1, 0] for taper, angle in printed]
    assert computed == pytest.approx(list(printed.values()), abs=1e-3)


def test_neither_model_gives_the_reports_eight_per_cent_from_null_to_null():
    widening_pct = both("/OFFSET/", "broadening_pct", table=1).mean(axis=1)
    assert widening_pct == pytest.approx([1.6, 5.0], abs=0.05)


def test_the_lopsided_offset_pattern():
    assert both("/OFFSET/", "minimum_u", table=1).ravel() == pytest.approx([1.627, -1.420, 1.575, -1.575], abs=5e-4)
