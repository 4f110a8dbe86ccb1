import numpy as np
import pytest

import deckrun

ELEVATION = "osuap/b04-747-elevation"


def both_models(deck):
    return [deckrun.run(deck, model) for model in ("legacy", "corrected")]


def total_db(result):
    table = result["pattern"]
    return 10 * np.log10(sum(table[name] ** 2 for name in table.columns if name.endswith(("_re", "_im"))) + 1e-60)


def test_voids_are_counted_and_the_rest_is_measured_without_them():
    results = both_models(deckrun.read(ELEVATION))
    legacy, corrected = map(total_db, results)
    floor_db = max(legacy.max(), corrected.max()) - 40
    kept = (legacy > -500) & (np.maximum(legacy, corrected) > floor_db)
    moved = np.abs(np.maximum(legacy, floor_db) - np.maximum(corrected, floor_db))[kept]
    outcome = deckrun.diff(*results)
    assert f"{np.sum(legacy < -500)} of 181 directions are void" in outcome.notes[-1]
    assert f"moves by {moved.mean():.2f} dB on average, and {moved.max():.2f} at most" in outcome.notes[-1]
    worst = outcome.tables[0].differences(10)
    assert all(cell.first > -500 and max(cell.first, cell.second) > floor_db for cell in worst)
    assert outcome.conclusion.endswith(f"of which {2 * np.sum(legacy < -500)} lie in voids.")


def test_both_components_are_drawn_on_one_scale():
    figure = deckrun.diff(*both_models(deckrun.with_settings("osuap/b12-f4h-roll", {"ENDLESS": True}))).plot()
    dials = [axes for axes in figure.axes if axes.name == "polar"]
    peaks = sorted(
        max(np.nanmax(line.get_ydata()) for line in axes.lines if len(line.get_ydata()) > 100) for axes in dials
    )
    assert peaks[0] < -15 and peaks[1] == pytest.approx(0)
    assert "out of tolerance" not in [text.get_text() for text in figure.legends[0].texts]


def test_the_scale_of_an_arrays_weights_is_no_change_of_its_beam():
    (deck,) = deckrun.parse("PLARY IAPTFL=3 NWIDTH=40 NHIGH=24 IWTFLG=5 DB=30 NBAR=5\nELEMNT -\nFFT2DX -\n")
    legacy, corrected = both_models(deck)
    assert abs(legacy.figures["peak_db"] - corrected.figures["peak_db"]) > 2
    first, second = deckrun.diff(legacy, corrected).plot().axes[0].lines[:2]
    change_db = corrected.figures["directivity_dbi"] - legacy.figures["directivity_dbi"]
    assert second.get_ydata().max() - first.get_ydata().max() == pytest.approx(change_db)
