import numpy as np
import pytest
from scipy import stats

from deckrun import api
from deckrun.core.errors import InputError


def run(text):
    return api.run(*api.parse(text), "legacy")


def exceedance(weights, sigma):
    """Eqs. 5 and 6 as a non-central chi-squared, for kd = 3, theta = 50 degrees and Q = 1.3."""
    psi, weights = 3 * np.sin(np.radians(50)), np.array(weights) / sum(weights)
    f0 = abs(weights @ np.exp(1j * psi * np.arange(len(weights))))
    y0, v2 = 1.3 / (len(weights) * np.sin(psi / 2)), sigma**2 * weights @ weights
    return stats.ncx2.sf(2 * y0**2 / v2, 2, 2 * f0**2 / v2)


@pytest.mark.parametrize("weights", [[1, 2.5, 4, 3.5, 3, 0.8], [0.997, 1, 1, 1, 1, 0.997]])
def test_listed_weights_follow_the_non_central_chi_squared(weights):
    result = run(f"IMPROVE M=5 KD=3 THETA=50 Q=1.3 SIGMA=0.3 F0=PATTERN WEIGHTS={str(weights)[1:-1]}")
    assert result["improvement"]["p_listed"] == pytest.approx([exceedance(weights, 0.3)], rel=1e-9)
    assert result["improvement"]["p_uniform"] == pytest.approx([exceedance([1] * 6, 0.3)], rel=1e-9)
    (sigma0,) = result["crossovers"]["crossover_sigma"]
    below, above = (exceedance([1] * 6, s) - exceedance(weights, s) for s in (0.99 * sigma0, 1.01 * sigma0))
    assert below > 0 > above


def test_a_listed_triangle_is_the_reports_triangle():
    text = "IMPROVE M=4 KD=3 THETA=40, 70 Q=1.3 SIGMA=0.1, 1 F0=PATTERN"
    listed, closed_form = run(f"{text} WEIGHTS=1, 2, 3, 2, 1"), run(text)
    assert listed["improvement"]["p_listed"] == pytest.approx(closed_form["improvement"]["p_triangular"], rel=1e-9)


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ("WEIGHTS=1, 2, 1", "expected F0=PATTERN"),
        ("F0=PATTERN WEIGHTS=1, 2, 2, 1", "3 elements, not 4"),
        ("F0=PATTERN WEIGHTS=2, 2, 2", "uniform to within"),
        ("F0=PATTERN WEIGHTS=0, 0, 0", "uniform to within"),
    ],
)
def test_weights_that_do_not_fit_are_refused(items, expected):
    with pytest.raises(InputError, match=expected):
        run(f"IMPROVE M=2 KD=3 THETA=50 Q=1.3 SIGMA=0.3 {items}")
