"""The report's figures, against what its captions and text say of them."""

import csv
import re

import numpy as np
import pytest

import deckrun
from deckrun.core.bundled import data_folder
from deckrun.programs.paas.deck import DISPLAYS

RUN_OF_FIGURE = {7: 3, 9: 3, 10: 4, 12: 5, 14: 6, 16: 7, 18: 8, 20: 9, 22: 10, 24: 11, 32: 17, 40: 24, 42: 25}


def replay(name):
    return deckrun.run(deckrun.read(f"paas/{name}"))


def test_the_catalogue_has_every_computed_figure():
    rows = list(csv.DictReader((data_folder("decks") / "paas" / "figures.csv").read_text().splitlines()))
    # Figures 1 to 4 and 26 are drawings.
    figures = [f"Figure {number}" for number in range(5, 45) if number != 26]
    assert [row["figure"] for row in rows] == [*figures, "Appendix 2", "Appendix 3"]
    for row in rows[:39]:
        assert re.search(rf"{row['figure']}\b", (data_folder("decks") / f"{row['deck']}.deck").read_text())


@pytest.mark.parametrize(("figure", "run"), RUN_OF_FIGURE.items())
def test_a_figure_shows_its_own_run(figure, run):
    *shown, display = deckrun.read(f"paas/figure{figure:02d}").modules
    whole = [module for module in deckrun.read(f"paas/run{run:02d}").modules if not isinstance(module, DISPLAYS)]
    assert isinstance(display, DISPLAYS)
    assert shown == (whole if figure == 9 else whole[:-1])


def test_figure_32_draws_a_g_on_each_active_element(grid):
    result = replay("figure32")
    assert set("".join(re.findall(r"(?m)^ +\d+ (.*)$", deckrun.listing(result)))) == {"G", " "}
    (axes,) = deckrun.plot(result).axes
    (letters,) = axes.patches
    drawn = np.unique(np.rint(letters.get_path().vertices[letters.get_path().codes == 1]), axis=0)
    assert drawn.tolist() == (np.argwhere(grid(result["aperture"]).T) + 1).tolist()


def test_figure_40_has_a_strut_two_samples_wide_from_the_centre_to_the_rim(grid):
    active = grid(replay("figure40")["aperture"]) != 0
    assert not active[31:33, 31:].any()
    assert active[[30, 33], 35:62].all()


def test_a_far_field_is_drawn_against_direction_cosines():
    """A phase step ψ at half-wave spacing points the beam at the direction cosine ψ / 180°."""
    surface, level_map, *cuts = deckrun.plot(replay("run23")).axes
    bins = np.arange(-32, 32) / 128
    summits = [bins[np.argmax(np.interp(bins, *cut.lines[0].get_data()))] for cut in cuts]
    assert summits == pytest.approx([21.09 / 180, 14.06 / 180], abs=1e-4)
    assert level_map.images[0].get_extent() == pytest.approx([-32.5 / 128, 31.5 / 128] * 2)
    assert [text.get_text() for text in surface.texts] == ["u: -0.25 to 0.2422", "v: -0.25 to 0.2422"]


def test_too_many_letters_to_read_give_way_to_the_surface_and_map(run):
    surface, _ = deckrun.plot(run("PLARY IAPTFL=1 XEDGE=8 LRJ=9 LRK=1\nRTI4")).axes
    assert "magnitude" in surface.get_title()
