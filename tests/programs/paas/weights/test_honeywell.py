import numpy as np
import pytest
from scipy import special

from deckrun.programs.paas.modules import TaperKind
from deckrun.programs.paas.weights import honeywell, legacy_tables
from deckrun.programs.paas.weights.designs import Family


def test_single_precision_keeps_27_bits():
    assert honeywell.single(3.1415926) == honeywell.PI
    assert honeywell.single([1 + 2**-26, 1 + 2**-28, 0]).tolist() == [1 + 2**-26, 1, 0]


@pytest.mark.parametrize(("series", "true"), [(honeywell.j0, special.j0), (honeywell.j1, special.j1)])
def test_the_series_is_right_at_small_arguments_and_useless_at_large_ones(series, true):
    small = honeywell.single(np.linspace(0, 20, 41))
    assert series(small) == pytest.approx(true(small), abs=1e-9)
    assert np.abs(series(honeywell.single(np.linspace(55, 60, 5)))).min() > 10


def test_each_rounding_goes_its_own_way():
    unit = 2**-26  # the last bit of a real between 1 and 2
    assert honeywell.single([1 + unit / 2, -1 - unit / 2]).tolist() == [1 + unit, -1 - unit]
    assert honeywell.shortened([1 + 0.9 * unit, -1 - 0.1 * unit]).tolist() == [1, -1 - unit]
    assert honeywell.over_stored([2, -2], 3).tolist() == [2**36 // 3 / 2**35, -(2**36 // 3) / 2**35]
    assert honeywell.over_register(1 + unit, 1 + unit / 8) == 1


def test_the_f_format_can_miss_the_nearest_decimal():
    # 9000000040 + 50 lies between reals 128 apart, and is stored as 9000000128.
    assert honeywell.eight_decimals([0.900000004, -2.25, 0.100000004]).tolist() == [0.90000001, -2.25, 0.1]


@pytest.mark.parametrize(
    ("taper", "kind"), [(TaperKind.TAYLOR, legacy_tables.TaylorTable), (TaperKind.BAYLISS, legacy_tables.BaylissTable)]
)
@pytest.mark.parametrize("nbar", [2, 3, 5, 9])
def test_the_original_order_differs_from_double_precision_by_rounding_alone(taper, kind, nbar):
    u, family = np.linspace(0, 1, 8), Family(taper, True, nbar)
    design = kind(family.mu, u).design(27.3, nbar)
    assert design.sigma == pytest.approx(family.sigma(27.3, nbar), abs=1e-7)
    assert design.weights == pytest.approx(family.weights(27.3, nbar, u), abs=1e-6)
