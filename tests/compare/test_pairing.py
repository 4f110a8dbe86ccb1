import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deckrun.compare.matching import judge
from deckrun.compare.pairing import partners
from deckrun.printouts.printed import printed_number
from deckrun.printouts.sheet import Column, Sheet
from deckrun.printouts.tolerance import Criteria

ROWS = st.lists(st.tuples(st.sampled_from("ab"), st.integers(0, 3)), min_size=1, max_size=12)


def sheet(keys=None, **columns):
    length = len(next(iter({**(keys or {}), **columns}.values())))
    return Sheet("t", keys or {}, columns, np.zeros(length, int))


@given(ROWS, ROWS)
def test_pairing_equals_a_search_row_by_row(ours, theirs):
    free, expected = list(theirs), []
    for row in ours:
        expected.append(free.index(row) if row in free else -1)
        if row in free:
            free[expected[-1]] = None
    one, other = (
        sheet(dict(zip("xy", map(Column.key, zip(*rows, strict=True)), strict=True))) for rows in (ours, theirs)
    )
    assert partners(one, other, ["x", "y"]).tolist() == expected


def test_a_printed_key_pairs_within_half_a_digit():
    printed, exact = sheet({"x": Column.key(["0.33", "0.66", "1.00"])}), sheet({"x": Column.key([1.0, 2 / 3, 1 / 3])})
    assert partners(printed, exact, ["x"]).tolist() == [2, -1, 0]
    assert partners(exact, printed, ["x"]).tolist() == [2, -1, 0]


@pytest.mark.parametrize(
    ("text", "value", "last_digit"), [(".980", 0.98, 1e-3), ("20.", 20, 1), ("-4.23D-04", -4.23e-4, 1e-6)]
)
def test_the_text_of_a_number_gives_its_precision(text, value, last_digit):
    column = Column.printed([text])
    assert (column.values[0], column.last_digit[0]) == pytest.approx((value, last_digit))
    assert printed_number(text) == pytest.approx((value, last_digit))


def test_a_tie_matches_either_way_and_no_value_matches_no_number():
    computed = sheet(v=Column.computed([0.0375, 0.0375, 0.0375, np.nan, 1.0, 1.0]))
    verdicts = judge(computed, sheet(v=Column.printed(["0.037", "0.038", "0.039", "0.0", "****", ""])), Criteria())
    assert verdicts.differs[:, 0].tolist() == [False, False, True, True, False, False]
    assert verdicts.compared[:, 0].tolist() == [True] * 4 + [False] * 2
    assert verdicts.unreadable[:, 0].tolist() == [False] * 4 + [True, False]
