import numpy as np
import pytest

from deckrun.physics.antenna_arrays.transforms import Scatter, factor_at, factor_in_window, factor_on_grid

RANDOM = np.random.default_rng(1)
CURRENTS = RANDOM.normal(size=(7, 12, 2)) @ [1, 1j]
TALL = RANDOM.normal(size=(130, 2, 2)) @ [1, 1j]


def direct(currents, s, t):
    rows, columns = currents.shape
    return sum(
        currents[k, j] * np.exp(2j * np.pi * ((j - (columns - 1) / 2) * s + (k - (rows - 1) / 2) * t))
        for k, j in np.ndindex(rows, columns)
    )


@pytest.mark.parametrize(
    "currents",
    [CURRENTS, CURRENTS.T, CURRENTS.real + 0j, np.outer(CURRENTS[:, 0], CURRENTS[0]), TALL, TALL.real + 0j],
    ids=["odd rows", "even rows", "real", "separable", "tall", "tall and real"],
)
@pytest.mark.parametrize(
    ("p", "q"),
    [
        (range(-80, 80), range(-80, 80)),
        (range(-64, 64), range(-64, 64)),
        (range(-40, 40), range(-8, 8)),
        (range(-8, 8), range(-80, 80)),
        (range(3, 19), range(-50, -40)),
        (range(-9, 60), range(5, 21)),
        (range(5, 21), range(-9, 60)),
    ],
)
def test_each_route_to_a_window_equals_the_sum(currents, p, q):
    s, t = np.array(p) / 160, np.array(q) / 160
    expected = direct(currents, s, t[:, None])
    assert np.abs(factor_in_window(currents, p, q, 160) - expected).max() < 1e-11
    assert np.abs(factor_on_grid(currents, s, t) - expected).max() < 1e-11


@pytest.mark.parametrize("count", [5, 6000])
def test_scattered_directions_beyond_one_period(count):
    s, t = np.random.default_rng(2).uniform(-2.5, 2.5, (2, count))
    assert np.abs(factor_at(CURRENTS, s, t) - direct(CURRENTS, s, t)).max() < 1e-10 * np.abs(CURRENTS).sum()


@pytest.mark.parametrize("count", [5, 400])
def test_displaced_elements_on_both_sides_at_the_greatest_height(count):
    random = np.random.default_rng(3)
    places = random.uniform(-1, 1, (3, CURRENTS.size)) * [[20], [7], [1.5]]
    directions = random.normal(size=(3, count))
    directions /= np.linalg.norm(directions, axis=0)
    expected = np.exp(2j * np.pi * directions.T @ places) @ CURRENTS.ravel()
    field = Scatter(CURRENTS.ravel(), *places).factor_at(*directions)
    assert np.abs(field - expected).max() < 1e-8 * np.abs(CURRENTS).sum()
