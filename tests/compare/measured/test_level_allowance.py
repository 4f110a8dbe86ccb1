"""The default allowance of docs/patterns.md: 1 dB, plus what a stray signal 10 dB under the floor would add."""

import pytest

import deckrun


@pytest.mark.parametrize(("level_db", "allowed_db"), [(-20, 1.3), (-40, 3.4)])
@pytest.mark.parametrize(("excess_db", "different"), [(-0.06, 0), (0.06, 1)])
def test_a_low_lobe_is_allowed_what_the_manual_says(saved, level_db, allowed_db, excess_db, different):
    def cut(name, lobe_db):
        levels_db = [0, -3, -10, lobe_db, -12, -15]
        return saved(["angle (deg),level (dB)", *(f"{10 * n},{db}" for n, db in enumerate(levels_db))], name)

    outcome = deckrun.diff(cut("a.csv", level_db + allowed_db + excess_db), cut("b.csv", level_db), floor_db=-40)
    assert (outcome.compared, outcome.different) == (6, different)
