import numpy as np
import pytest

from deckrun.physics.antenna_arrays.random_fields import correlated_gaussian, gaussian, uniform


def test_the_stream_is_pcg64_for_ever():
    # The first words of PCG64 for the seed 0xdeadbeaf, as numpy publishes them.
    words = [0x60D24054E17A0698, 0xD5E79D89856E4F12, 0xD254972FE64BD782]
    assert uniform((0xDEADBEAF,), (1, 3))[0].tolist() == [((word >> 12) + 0.5) / 2**52 for word in words]


def test_keys_give_unrelated_unit_gaussians():
    fields = np.array([gaussian(key, (200, 200)).ravel() for key in [(1, 0, 2), (1, 2, 0), (2, 0, 1)]])
    assert np.cov(fields) == pytest.approx(np.eye(3), abs=0.02)


@pytest.mark.parametrize("radius", [0.1, 0.7, 3.0])
def test_correlation_is_gaussian_and_does_not_wrap(radius):
    fields = np.array([correlated_gaussian((seed,), (40, 56), radius) for seed in range(500)])
    for down, across in [(0, 0), (0, 1), (2, 0), (2, 3), (0, 55), (39, 0)]:
        products = np.mean(fields[:, down:, across:] * fields[:, : 40 - down, : 56 - across], axis=(1, 2))
        standard_error = products.std() / len(products) ** 0.5
        assert products.mean() == pytest.approx(np.exp(-(down**2 + across**2) / radius**2), abs=4 * standard_error)
        assert standard_error < 0.02
