"""Fortran's formats against what gfortran prints, and whole tables against single values."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deckrun.printouts.fortran import Fixed, format_rows


@pytest.mark.parametrize(
    ("form", "value", "printed"),
    [
        (Fixed(5, 2), 123.456, "*****"),
        (Fixed(5, 0), 3, "   3."),
        (Fixed(6, 2), -0.001, " -0.00"),
        (Fixed(4, 3), 0.25, ".250"),
        (Fixed(4, 3), -0.25, "****"),
        (Fixed(5, 2), 99.996, "*****"),
        (Fixed(4, 0), 0.2, "  0."),
    ],
)
def test_a_value_prints_as_gfortran_prints_it(form, value, printed):
    assert form(value) == printed


def test_the_univac_printed_no_leading_zero():
    form = Fixed(9, 5, leading_zero=False)
    assert [form(value) for value in (0, -0.01168, -1e-9, 10.5)] == ["   .00000", "  -.01168", "  -.00000", " 10.50000"]


@given(
    st.builds(Fixed, st.integers(3, 16), st.integers(0, 11), st.booleans()),
    st.lists(
        st.floats() | st.floats(-2000, 2000) | st.sampled_from([0.125, -0.5, 9.9995, 0.999995]), min_size=1, max_size=8
    ),
)
def test_a_long_table_equals_its_values_printed_one_by_one(form, values):
    values = values * 30
    lines = format_rows([" ", "|", "|", "", form, form, Fixed(5, 0)], [values, np.negative(values), range(len(values))])
    assert lines == [f" ||{form(value)}{form(-value)}{row:4d}." for row, value in enumerate(values)]


def test_an_empty_table_has_no_lines():
    assert format_rows([Fixed(8, 2)], [[]]) == []
