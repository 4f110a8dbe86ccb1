"""A stated limit is the most that is accepted."""

import pytest

import deckrun


def phased_array(elements):
    """docs/reddy.md allows 2,000 values in a list."""
    (deck,) = deckrun.parse("LINEAR N=2 A=UNIFORM PHASE=0, 10")
    return deckrun.with_settings(deck, {"N": [elements], "PHASE": [10.0] * elements})


def test_a_job_at_a_limit_is_accepted_and_one_past_it_is_refused():
    assert deckrun.check(phased_array(2000)) == ()
    with pytest.raises(deckrun.InputError, match="2,001 listed elements; the limit is 2,000"):
        deckrun.check(phased_array(2001))
