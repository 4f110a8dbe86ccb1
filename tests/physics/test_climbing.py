import numpy as np
import pytest

from deckrun.physics.antenna_arrays.summits import visible
from deckrun.physics.climbing import climb

STEP = np.full(2, 1 / 16)


def test_a_lopsided_and_twisted_summit_is_found_to_a_millionth_in_few_rounds():
    rounds = []

    def height_at(points):
        rounds.append(len(points))
        x, y = np.moveaxis(points, -1, 0)
        return x * np.exp(-x - (y - 0.7 * x) ** 2)

    summits, heights = climb(height_at, np.array([[0.95, 0.74], [1.2, 0.6]]), STEP, 81)
    assert summits == pytest.approx(np.array([[1, 0.7]] * 2), abs=1e-6)
    assert heights == pytest.approx([1 / np.e] * 2, rel=1e-6)
    assert len(rounds) <= 6  # shrinking by thirds alone would take eleven


def test_a_slope_is_climbed_to_the_horizon():
    summits, heights = climb(lambda points: 2 + points @ [0.6, 0.8], np.array([[0.5, 0.5]]), STEP, 81, visible)
    assert summits[0] == pytest.approx([0.6, 0.8], abs=1e-3)
    assert heights == pytest.approx([3], abs=1e-6)


def test_a_level_ridge_is_climbed_straight_across():
    summits, _ = climb(lambda points: np.sinc(points[..., 0] - 0.123), np.array([[0.0, 0.4]]), STEP, 81)
    assert summits[0] == pytest.approx([0.123, 0.4], abs=1e-6)
