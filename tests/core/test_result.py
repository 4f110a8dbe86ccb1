"""Results in a notebook: tables as mappings, short reprs, and figures that show themselves."""

import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import deckrun

COLUMNS = ["theta", "phi", "e_theta_re", "e_theta_im", "e_phi_re", "e_phi_im"]
MARKUP = "<script>x</script>\x1b[2J"


def test_a_table_is_a_mapping_of_its_columns_and_keeps_its_keys_and_length(elevation):
    table = elevation["pattern"]
    for copy in (table, pickle.loads(pickle.dumps(table)), replace(table, name="other")):
        assert list(copy) == list(copy.keys()) == list(dict(copy)) == list(table.columns)
        assert (list(copy)[:6], copy.keys, len(copy)) == (COLUMNS, ("theta", "phi"), 181)
    assert isinstance(table.keys, tuple) and "phi" in table and table.get("psi") is None
    assert table == table and table != replace(table) and {table}
    with pytest.raises(KeyError, match="no column 'psi'; it has theta"):
        table["psi"]
    with pytest.raises(TypeError, match="cannot be changed"):
        table["psi"] = table["phi"]
    assert list(elevation) == elevation._ipython_key_completions_() == [table.name for table in elevation.tables]


def test_a_table_becomes_a_data_frame_of_its_own(elevation, monkeypatch):
    import pandas

    table = elevation["pattern"]
    for frame in (table.to_pandas(), pandas.DataFrame(table)):
        assert list(frame) == list(table) and np.array_equal(frame["phi"], np.arange(0, 361, 2))
        frame.loc[0, "phi"] = 7
        assert table["phi"][0] == 0
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(deckrun.DeckrunError, match="pip install pandas"):
        table.to_pandas()


def test_each_repr_is_short_and_gives_the_figures_or_the_verdict(elevation, verification):
    batch = deckrun.run_batch(["reddy/half-wave", "no-such-deck"])
    shown = [
        (elevation, ["legacy model", f"{elevation.figures['peak']:.6g}", "pattern (181 rows)", "warning: of 181"]),
        (elevation["pattern"], ["181 rows", "e_phi_im", "...", "360"]),
        (deckrun.sweep("reddy/half-wave", {"D": "0.1:2:0.1"}), ["20 cases", "beamwidth_3db_deg", "warning"]),
        (deckrun.diff(elevation, elevation), ["Match: 362 of 362"]),
        (deckrun.diff(elevation, deckrun.with_settings(elevation.deck, {"FREQ": 2})), ["DIFFERENT"]),
        (verification, [f"{len(verification.tables)} of {len(verification.tables)} published tables pass"]),
        (deckrun.diff(elevation, elevation).tables[0], ["tabulation", "matched", "362"]),
        (verification.tables[0], [f"{verification.tables[0].name}: passes", "cells_matched"]),
        (batch, ["1 of 2 files ran", "no-such-deck: there is no such file"]),
        (batch[0], ["reddy/half-wave: ran"]),
        (batch[1], ["failed", "no such file"]),
    ]
    for thing, phrases in shown:
        assert repr(thing).count("\n") < 25 and len(repr(thing)) < 2500
        assert all(phrase in repr(thing) and phrase in thing._repr_html_() for phrase in phrases), repr(thing)


def test_a_users_text_stays_text(elevation):
    table = deckrun.Table(MARKUP, {MARKUP: np.array([MARKUP])})
    result = replace(elevation, deck=replace(elevation.deck, title=MARKUP), warnings=(deckrun.Message(MARKUP),))
    for thing, count in ((table, 3), (result, 2)):
        assert thing._repr_html_().count("&lt;script&gt;") == count and "<script" not in thing._repr_html_()
        assert "\x1b" not in repr(thing)
    assert repr(deckrun.Table("none", {"a": np.array([])})) == "Table none: 0 rows"


def test_a_result_plots_in_a_fresh_process_and_its_figure_shows(tmp_path):
    (tmp_path / "result").write_bytes(pickle.dumps(deckrun.run("reddy/half-wave")))
    script = f"""
import pickle, sys
figure = pickle.load(open({str(tmp_path / "result")!r}, "rb")).plot()
assert figure._repr_png_().startswith(b"\\x89PNG") and "matplotlib.pyplot" not in sys.modules
from matplotlib import pyplot
pyplot.switch_backend("agg")
pyplot.show = lambda: print([pyplot.figure(number) is figure for number in pyplot.get_fignums()])
figure.show()
figure.show()
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.stdout == "[True]\n[True]\n", done.stderr
