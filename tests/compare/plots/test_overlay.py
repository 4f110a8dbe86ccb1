from dataclasses import replace

import numpy as np

import deckrun
from deckrun.plots.palette import BLACK, BLUE, ORANGE


def marks(axes):
    return sum(len(line.get_xdata()) for line in axes.lines if line.get_color() == BLACK)


def test_a_difference_of_phase_is_drawn_and_marked():
    deck = deckrun.read("osuap/b06-727-roll")
    outcome = deckrun.diff(deck, replace(deck, frequency_ghz=1.03))
    figure = outcome.plot()
    dial, level, phase = figure.axes
    assert "Phase" in phase.get_ylabel() and np.nanmax(np.abs(phase.lines[0].get_ydata())) > 45
    assert marks(dial) == marks(level) == outcome.different >= marks(phase) > 100
    assert outcome.conclusion in figure.get_suptitle() and "standard deviation" in figure.get_suptitle()


def test_the_whole_prediction_is_drawn_round_a_measured_sector(saved):
    figure = deckrun.diff("osuap/b04-747-elevation", saved("200 4.1\n220 2.0\n240 -1.6\n260 -9.4\n")).plot()
    spans = [
        np.degrees(np.ptp(line.get_xdata())).round()
        for line in figure.axes[0].lines
        if line.get_color() in (BLUE, ORANGE)
    ]
    assert spans == [360, 60]


def test_a_row_of_figures_is_set_side_by_side(command, saved):
    outcome = deckrun.diff("paas/run11", saved(command("run", "paas/run11").out))
    texts = [text.get_text() for text in outcome.plot().axes[0].texts]
    assert {"Peak field (sum of the currents)", "269.273", "allowed"} <= set(texts)


def test_the_legend_names_the_model_however_long_the_path(tmp_path):
    path = tmp_path / ("long-name-" * 20)
    path.write_text("TITLE T\n/EDGE/\n")
    figure = deckrun.diff(deckrun.run(path), path, "corrected").plot()
    first, second = (text.get_text() for text in figure.legends[0].get_texts()[:2])
    assert ("legacy model" in first, "corrected model" in second) == (True, True)
    assert (figure.axes[0].get_ylabel(), figure.axes[1].get_xlabel()) == (
        "Feed diameter (wavelengths)",
        "Edge taper (dB)",
    )


def test_the_plot_carries_the_caveat_of_each_side_that_was_computed():
    deck = deckrun.with_settings("osuap/b04-747-elevation", {"DPHI": 10})
    figure = deckrun.diff(deckrun.run(deck), deckrun.run(deck, model="corrected")).plot()
    footnote = " ".join(text.get_text() for text in figure.texts)
    assert all(words in footnote for words in ("Legacy model", "in the voids", "Corrected model", "ZNOSE="))
    highest = max(text.get_window_extent().y1 for text in figure.texts if not text.get_in_layout())
    assert figure.legends[0].get_window_extent().y0 >= highest
