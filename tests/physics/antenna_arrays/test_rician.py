import mpmath
import numpy as np
import pytest
from scipy.special import expit, log_expit

from deckrun.physics.antenna_arrays import rician


def marcum_tails(a, b):
    """Both tails, as Poisson mixtures of gamma distributions in 40 digits: nothing in common with a quadrature."""
    with mpmath.workdps(40):
        a2, b2 = mpmath.mpf(a) ** 2, mpmath.mpf(b) ** 2
        terms = range(int(3 * max(a, b) ** 2) + 80)
        shares = [mpmath.exp(-a2) * a2**k / mpmath.factorial(k) for k in terms]
        counts = [mpmath.exp(-b2) * b2**k / mpmath.factorial(k) for k in terms]
        upper = sum(s * c for s, c in zip(shares, np.cumsum(counts), strict=True))
        lower = sum(s * c for s, c in zip(shares, np.cumsum(counts[::-1])[::-1][1:], strict=False))
        return float(mpmath.log(upper)), float(mpmath.log(lower))


@pytest.mark.parametrize("a", [0, 0.01, 0.7, 3, 12])
@pytest.mark.parametrize("b", [1e-4, 0.5, 0.9, 3, 3.2, 12, 21])
def test_both_tails_keep_their_relative_precision(a, b):
    log_odds = rician.exceedance_log_odds(0.1 * a, 0.1, 0.1 * b)
    assert (log_expit(log_odds), log_expit(-log_odds)) == pytest.approx(marcum_tails(a, b), abs=1e-12)


def test_equations_5_12_and_14_agree():
    f0 = np.array([0, 0.01, 0.3, 1, 4, 30, 1000])[:, None]
    y0 = f0 + np.array([0, 1e-6, 0.01, 0.5, 2, 9])
    exact = rician.exceedance_probability(f0, 1, y0)
    assert exact.shape == (7, 6)
    np.testing.assert_allclose(rician.finite_integral_probability(f0, 1, y0), exact, rtol=1e-11)
    np.testing.assert_allclose(rician.design_level_probability(2 * f0**2), exact[:, :1], rtol=1e-13)


def test_equation_12_has_no_value_below_the_design_level():
    assert np.isnan(rician.finite_integral_probability(1, 1, 0.8))


@pytest.mark.parametrize(("mu", "worst"), [(0.5, 0.003), (1, 0.047), (2, 0.93)])
def test_equation_16_worsens_with_mu(mu, worst):
    arguments = (1, np.sqrt(2) / mu, np.linspace(1, 20, 2000))
    error = rician.approximate_probability(*arguments) - rician.exceedance_probability(*arguments)
    assert np.abs(error).max() == pytest.approx(worst, rel=0.15)


def test_extremes_are_finite():
    sizes = np.array([0, 1e-300, 1e-90, 1e-9, 1, 1e9, 1e90, 1e300])
    probability = rician.exceedance_probability(sizes[:, None, None], sizes[:, None], sizes)
    assert ((probability >= 0) & (probability <= 1)).all()
    assert rician.exceedance_probability(1, [1e-12, 1e12], 1) == pytest.approx([0.5, 1])
    assert rician.exceedance_probability([0.5, 1, 2], 0, 1).tolist() == [0, 0, 1]
    assert rician.exceedance_log_odds(0, 1, 100) == pytest.approx(-1e4, abs=1e-10)
    assert np.isnan(rician.approximate_probability(1, 1e-3, 1))


def test_batches_keep_their_order():
    y0 = np.linspace(0.1, 5, 12_001)
    np.testing.assert_allclose(expit(rician.exceedance_log_odds(0, 1, y0)), np.exp(-(y0**2)), rtol=1e-12)


def test_formula_agrees_with_a_seeded_simulation_of_an_uneven_array():
    random, trials, sigma = np.random.default_rng(1966), 40_000, 0.4
    weights = np.array([0.2, 1, 0.7, 0.9, 0.1, 0.5, 0.6])
    terms = weights * np.exp(1.1j * np.arange(7)) / weights.sum()
    errors = random.rayleigh(sigma / np.sqrt(2), (trials, 7)) * np.exp(2j * np.pi * random.random((trials, 7)))
    levels = np.array([0.1, 0.25, 0.4])
    counted = (np.abs((1 + errors) @ terms)[:, None] > levels).mean(axis=0)
    expected = rician.exceedance_probability(abs(terms.sum()), sigma * np.linalg.norm(terms), levels)
    assert (np.abs(counted - expected) < 4 * np.sqrt(expected * (1 - expected) / trials)).all()
