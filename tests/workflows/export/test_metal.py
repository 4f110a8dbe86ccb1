"""The options of an export of geometry, and the pictures that `check` draws of it."""

from pathlib import Path

import numpy as np
import pytest

import deckrun
from deckrun.workflows.export.metal import drawn_geometry

CESSNA = ("osuap/b09-cessna150-roll", "--set", "FREQ=60MHz")


def test_the_format_nec_is_the_listing_and_nec_deck_the_input(command):
    for name in ("nec", "nec-deck"):
        assert command("export", "reddy/half-wave", "--step", 30, "--format", name, "-o", name).code == 0
    assert "RADIATION PATTERNS" in Path("nec").read_text()
    assert Path("nec-deck").read_text().endswith("RP 0 7 13 1001 0 0 30 30\nEN\n")


def test_an_edited_nec_deck_is_kept(command):
    command("export", "reddy/half-wave", "-o", "a.nec")
    edited = Path("a.nec").read_text().replace("GW 1 11", "GW 1 21")
    Path("a.nec").write_text(edited)
    command("export", "reddy/half-wave", "-o", "a.nec")
    assert Path("a.nec.~1~").read_text() == edited


def test_stl_has_no_room_for_notes_so_they_are_printed(command):
    code, _, err = command("export", *CESSNA, "-o", "a.stl")
    assert code == 0 and "Assumed" in err and "Source 1 is a monopole at node 1, (0.635, 0, 0) m" in err
    assert b"metres, Z toward the tail, X up" in Path("a.stl").read_bytes()[:80]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("export", *CESSNA, "--cells", 3, "-o", "a.nec"), "4 cells in a wavelength at least"),
        (("export", *CESSNA, "--cells", "nan", "-o", "a.msh"), "must be from 0.001 to 1000"),
        (("export", *CESSNA, "--cells", 10, "-o", "a.ffs"), "takes no cells"),
        (("export", *CESSNA, "--step", 5, "-o", "a.stl"), "takes no step"),
        (("export", "sims/cass", "-o", "a.nec"), "a sims deck has no far field and no geometry"),
        (("check", "sims/cass", "--wires", "--plot", "a.png"), "a sims deck has no geometry"),
        (("run", *CESSNA, "-o", "a.stl"), "`deckrun export`, which writes a mesh"),
        (("check", *CESSNA, "--mesh"), "name the picture with --plot"),
        (("check", "reddy/half-wave", "--mesh", "--plot", "a.png"), "draw them with --wires"),
    ],
)
def test_misuse_says_what_to_do_and_writes_nothing(command, arguments, said):
    code, _, err = command(*arguments)
    assert code == 2 and said in err and not list(Path().iterdir())


@pytest.mark.parametrize(("option", "suffix"), [("--mesh", "msh"), ("--wires", "nec")])
def test_check_draws_what_export_writes(command, option, suffix):
    count = command("export", *CESSNA, "-o", f"a.{suffix}").err.split()[:2]
    assert command("check", *CESSNA, option, "--plot", "a.svg").code == 0
    assert " ".join(count) in Path("a.svg").read_text()


@pytest.mark.parametrize(("up", "sign"), [("+x", 1), ("-x", -1)])
def test_a_belly_antenna_is_drawn_pointing_down(up, sign):
    deck = deckrun.with_settings(CESSNA[0], {"FREQ": "60MHz", "UP": up})
    views = drawn_geometry(deck, as_wires=True, cells=None)[0].axes
    rises = [np.diff(view.collections[-1].get_segments()[0][:, 1]).item() for view in views]
    assert np.sign(rises).tolist() == [sign, sign]
