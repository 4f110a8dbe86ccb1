"""The plots and the three views: what is drawn, where, and on which scale."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import deckrun
from deckrun.programs.osuap.deck import Antenna
from deckrun.programs.osuap.pattern import component
from deckrun.programs.osuap.plots.views import three_views

APPENDIX_B = sorted(path.stem for path in (Path(__file__).parents[4] / "decks" / "osuap").glob("b*.deck"))


def bundled(name, **changes):
    return replace(deckrun.read(f"osuap/{name}"), **changes)


def curve(axes, label):
    return next(line for line in axes.lines if line.get_label() == label)


def test_all_of_appendix_b_runs_lists_and_plots():
    assert len(APPENDIX_B) == 14
    for name in APPENDIX_B:
        result = deckrun.run(bundled(name))
        assert all(np.isfinite(column).all() for column in result["pattern"].columns.values())
        assert 0.5 < result.figures["peak"] < 2
        assert "NaN" not in deckrun.listing(result)
        assert [axes.name for axes in deckrun.plot(result).axes] == ["polar", "polar"]


@pytest.mark.parametrize(
    ("name", "label", "phi_deg", "on_page"),
    [
        ("b01-747-roll", "UP", 0, (0, 1)),
        ("b01-747-roll", "LEFT", 90, (-1, 0)),
        ("b04-747-elevation", "UP", 270, (0, 1)),
        ("b04-747-elevation", "NOSE", 0, (-1, 0)),
        ("b05-747-azimuth", "NOSE", 0, (0, 1)),
        ("b05-747-azimuth", "LEFT", 90, (-1, 0)),
    ],
)
def test_the_grid_and_its_labels_turn_with_the_cut(name, label, phi_deg, on_page):
    axes = deckrun.plot(deckrun.run(bundled(name))).axes[0]
    rim = axes.transAxes.inverted().transform(axes.transData.transform((np.radians(phi_deg), 0)))
    assert 2 * rim - 1 == pytest.approx(on_page, abs=1e-6)
    assert next(text for text in axes.texts if text.get_text().startswith(label)).xy == pytest.approx(rim, abs=1e-6)


def test_the_outline_has_its_nose_toward_the_label():
    axes = deckrun.plot(deckrun.run(bundled("b05-747-azimuth"))).axes[0]
    corners = axes.patches[-1].get_transform().transform(axes.patches[-1].get_xy())
    root, tip = corners[0], corners[1]
    assert tip[1] < root[1], "the 747's wings sweep back, and its nose is at the top"


@pytest.mark.parametrize(
    ("plot_scale", "of_field", "limits"),
    [(1, abs, (0, 1)), (2, np.square, (0, 1)), (3, lambda field: 20 * np.log10(np.maximum(field, 0.01)), (-40, 0))],
)
def test_iplot_chooses_the_scale_and_both_components_share_it(plot_scale, of_field, limits):
    result = deckrun.run(bundled("b04-747-elevation", plot_scale=plot_scale))
    for axes, name in zip(deckrun.plot(result).axes, ("e_phi", "e_theta"), strict=True):
        field = np.abs(component(result["pattern"], name)) / result.figures["peak"]
        assert curve(axes, "total").get_ydata()[:-1] == pytest.approx(of_field(field))
        assert axes.get_ylim() == limits


@pytest.mark.parametrize(("radc", "size_in"), [(4, 4), (6.5, 6.5), (2, 2), (0, 4), (0.1, 2), (100, 20)])
def test_radc_is_the_size_of_each_grid(radc, size_in):
    figure = deckrun.plot(deckrun.run(bundled("b01-747-roll", plot_size_in=radc)))
    for axes in figure.axes:
        assert axes.get_position().size * figure.get_size_inches() == pytest.approx([size_in, size_in])


def test_shares_are_drawn_beside_the_total():
    result = deckrun.run(bundled("b09-cessna150-roll"), rays=["direct", "reflected"], shares=True)
    legend = deckrun.plot(result).legends[0]
    assert [text.get_text() for text in legend.texts] == ["total", "direct", "reflected"]


def test_a_range_of_theta_gives_maps():
    deck = bundled("b09-cessna150-roll", theta_first_deg=20, theta_last_deg=120, theta_step_deg=5, plot_scale=1)
    result = deckrun.run(replace(deck, sources=(Antenna(position_deg=30),)))
    figure = deckrun.plot(result)
    figure.savefig(io.BytesIO(), format="pdf")
    image = figure.axes[0].images[0]
    field = np.abs(component(result["pattern"], "e_phi")) / result.figures["peak"]
    np.testing.assert_allclose(image.get_array().ravel(), field)
    assert list(image.get_extent()) == [-1, 361, 122.5, 17.5]


def test_a_title_stays_text_and_a_silent_antenna_still_plots():
    deck = bundled("b01-747-roll", title=r"$\bad$ <b>", sources=(Antenna(amplitude=0),))
    for figure in (deckrun.plot(deckrun.run(deck)), three_views(deck)):
        picture = io.StringIO()
        figure.savefig(picture, format="svg")
        assert "<b>" not in picture.getvalue()


def test_three_views_show_the_bend_and_the_antenna():
    views = {axes.get_title(): axes for axes in three_views(bundled("b12-f4h-roll")).axes}
    assert set(views) == {"Plan, seen from above", "Side, seen from the left", "Section, seen from the tail"}
    section = views["Section, seen from the tail"]
    points = np.concatenate([patch.get_xy() for patch in section.patches])
    turn = np.radians(13)
    assert points[points[:, 0].argmax()] == pytest.approx([153 + 84 * np.cos(turn), -32 + 84 * np.sin(turn)])
    assert section.lines[0].get_xydata()[0] == pytest.approx([0, 52])


def test_a_field_plot_labels_its_rim_with_the_peak_as_figure_b13_does():
    grid = deckrun.plot(deckrun.run(bundled("b12-f4h-roll", plot_scale=1))).axes[0]
    assert grid.get_yticklabels()[-1].get_text() == "0.84"


def test_a_belly_antenna_is_drawn_and_exported_the_right_way_up(tmp_path):
    planes = {}
    for up, zero_deg in (("+x", 90), ("-x", 270)):
        deck = bundled("b06-727-roll", up=up)
        assert np.degrees(deckrun.plot(deckrun.run(deck)).axes[0].get_theta_offset()) % 360 == pytest.approx(zero_deg)
        assert deckrun.three_views(deck).axes[1].yaxis_inverted() == (up == "-x")
        deckrun.export(deck, tmp_path / "a.msi")
        planes[up] = np.loadtxt((tmp_path / "a.msi").read_text().splitlines()[-360:])[:, 1]
    # A vertical angle of 45 degrees is below the horizon.
    assert planes["-x"][45] == planes["+x"][315] < planes["+x"][45] - 10


def test_the_overlay_of_diff_has_the_scale_of_iplot(saved):
    figure = deckrun.diff(bundled("b12-f4h-roll", plot_scale=1), saved("30 -6\n60 -1\n90 -2\n")).plot()
    assert figure.axes[0].get_ylim() == (0, 1)
