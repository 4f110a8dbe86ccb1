"""A saved CSV table that another program has written again."""

import deckrun


def test_a_typographic_minus_is_a_minus(elevation, tmp_path, saved):
    deckrun.save(elevation, tmp_path / "plain.csv")
    header, _, rows = (tmp_path / "plain.csv").read_text().partition("\n")
    assert ",-" in rows
    typeset = saved([header, rows.replace(",-", ",−")], "typeset.csv")
    outcome = deckrun.diff(elevation, typeset)
    assert (outcome.verdict, outcome.compared) == ("match", deckrun.diff(elevation, tmp_path / "plain.csv").compared)
