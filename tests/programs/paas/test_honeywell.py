import numpy as np
import pytest
from scipy import special

from deckrun.programs.paas import honeywell


def test_single_precision_keeps_27_bits():
    assert honeywell.single(3.1415926) == honeywell.PI
    assert honeywell.single([1 + 2**-26, 1 + 2**-28, 0]).tolist() == [1 + 2**-26, 1, 0]


@pytest.mark.parametrize(("series", "true"), [(honeywell.j0, special.j0), (honeywell.j1, special.j1)])
def test_the_series_is_right_at_small_arguments_and_useless_at_large_ones(series, true):
    small = honeywell.single(np.linspace(0, 20, 41))
    assert series(small) == pytest.approx(true(small), abs=1e-9)
    assert np.abs(series(honeywell.single(np.linspace(55, 60, 5)))).min() > 10
