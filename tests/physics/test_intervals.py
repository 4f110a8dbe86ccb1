import numpy as np
import pytest

from deckrun.physics.intervals import mean_estimate, quantile_estimate, share_interval


def test_tabulated_intervals():
    # Student's t for 4 degrees of freedom is 2.776. The median of 100 lies between the 40th and the 61st.
    assert mean_estimate(np.arange(1.0, 6), 0.95) == pytest.approx((3, 1.037, 4.963), abs=1e-3)
    assert quantile_estimate(np.arange(100.0, 0, -1), 0.5, 0.95) == (50.5, 40, 61)
    low, high = share_interval(np.array([0, 5, 10]), 10, 0.95)
    assert [*low, *high] == pytest.approx([0, 0.1871, 0.6915, 0.3085, 0.8129, 1], abs=1e-4)


def test_too_few_samples_leave_a_bound_open():
    assert np.isnan(quantile_estimate(np.arange(100.0), 0.975, 0.95).high)
    assert np.isnan([*mean_estimate(np.zeros(0), 0.95), *quantile_estimate(np.zeros(0), 0.5, 0.95)]).all()


def test_intervals_cover_a_skewed_quantile():
    samples = np.random.default_rng(0).exponential(size=(400, 120))
    estimates = [quantile_estimate(row, 0.9, 0.95) for row in samples]
    assert 0.94 <= np.mean([low <= np.log(10) <= high for _, low, high in estimates]) < 1
