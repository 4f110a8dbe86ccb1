import numpy as np
import pytest
from scipy.signal import windows

from deckrun import api
from deckrun.core.errors import InputError
from deckrun.programs.reddy.far_field import field_at


def run(text, model="legacy"):
    return api.run(*api.parse(text), model)


def spelled(values):
    return ",\n  ".join(f"{value:.12f}" for value in values)


@pytest.mark.filterwarnings("ignore:This window")
def test_chebyshev_weights_give_their_designed_sidelobes():
    result = run(f"LINEAR N=12 A=LISTED WEIGHTS={spelled(windows.chebwin(12, 33))}")
    assert result.figures["peak_sidelobe_db"] == pytest.approx(-33, abs=1e-6)


@pytest.mark.parametrize("steered_deg", [-25, 0.05, 25])
def test_a_phase_slope_steers_the_beam_and_its_nulls(steered_deg):
    u = np.sin(np.radians(steered_deg))
    figures = run(f"LINEAR N=10 A=UNIFORM PHASE={spelled(-180 * u * np.arange(10))}").figures
    assert figures["peak_theta_deg"] == pytest.approx(steered_deg, abs=1e-5)
    width_deg = np.degrees(np.arcsin(u + 0.2) - np.arcsin(u - 0.2))
    assert figures["first_null_beamwidth_deg"] == pytest.approx(width_deg, abs=1e-5)
    assert figures["peak_sidelobe_db"] == pytest.approx(-12.966, abs=1e-3)


def test_uneven_weights_and_phases_follow_equation_1():
    weights, phases_deg = np.array([1, 3, 2.5, -0.5, 0.7]), np.array([10, 50, 120, 0, 200])
    text = f"LINEAR N=5 A=LISTED SPACING=0.6 STEP=1 WEIGHTS={spelled(weights)} PHASE={spelled(phases_deg)}"
    theta_deg = np.arange(-89_500, 89_501, 10) / 1000
    u = np.sin(np.radians(theta_deg))
    field = np.exp(1j * (2 * np.pi * 0.6 * np.outer(u, np.arange(-2, 3)) + np.radians(phases_deg))) @ weights
    field *= np.cos(np.pi / 2 * u) / np.sqrt(1 - u**2)
    field /= np.abs(field).max()
    result = run(text, "corrected")
    assert result["array_pattern"]["field"][1:-1] == pytest.approx(np.abs(field[50::100]), abs=1e-6)
    assert result.figures["peak_theta_deg"] == pytest.approx(theta_deg[np.abs(field).argmax()], abs=0.01)
    assert result.figures["beamwidth_3db_deg"] == pytest.approx(0.01 * np.sum(np.abs(field) ** 2 > 0.5), abs=0.02)
    assert field_at(result.deck, "corrected", 90 - theta_deg, 0)[0] == pytest.approx(field, abs=1e-6)


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ("N=3 A=LISTED", "needs WEIGHTS"),
        ("N=3 WEIGHTS=1, 2, 1", "expected LISTED in A"),
        ("N=4 A=LISTED WEIGHTS=1, 2, 1", "each of the N=4 elements, not 3"),
        ("N=3, 5 PHASE=0, 10, 20", "each of the N=5 elements, not 3"),
        ("N=3 A=LISTED WEIGHTS=0, 2, 0", "at least two"),
    ],
)
def test_lists_that_do_not_fit_are_refused(items, expected):
    with pytest.raises(InputError, match=expected):
        run(f"LINEAR {items}")
