import numpy as np
import pytest

from deckrun.physics.brackets import boundary, summit


def test_boundary_finds_many_roots_from_either_side():
    squares = np.array([2.0, 3.0, 10.0])
    assert boundary(lambda x: x**2 < squares, 0, [4, -4, 4]) == pytest.approx([2**0.5, -(3**0.5), 10**0.5], rel=1e-14)


def test_summit_finds_lopsided_peaks_and_a_peak_at_an_end():
    powers = np.array([1.0, 2.5, 9.0])
    assert summit(lambda x: x**powers * np.exp(-x), 0, [5, 5, 5]) == pytest.approx([1, 2.5, 5], abs=1e-7)
