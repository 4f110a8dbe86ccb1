import io

import numpy as np
import pytest

import deckrun
from deckrun.cards.card_file import MAX_CARDS
from deckrun.core.bundled import bundled_decks
from deckrun.identify.recognising import kind_of


def foreign_npz():
    stream = io.BytesIO()
    np.savez(stream, x=np.arange(3))
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        b"Dipole tests of May 1977\nare in the red box, with the spare feeds.\n",
        b"12 03 1977 took the 747 model to the range\nand it rained all day\n",
        b"/usr/local/bin/plot is where the old plotter went\n",
        b'{"name": "viewer", "version": "1.0"}',
        b"box,contents\n3,spare feeds\n4,cards\n",
        b'[[shelf]]\nname = "top"\n',
        b"We met on the range and talked about it for a long while.\n" * 20 + b"angle gain\n10 2.5\n20 1.5\n",
        foreign_npz(),
    ],
)
def test_what_merely_resembles_one_of_ours_is_other(content):
    assert kind_of(content).kind == "other"


@pytest.mark.parametrize(
    "content",
    [
        b"DIPOLE D=O.5\n",
        b"dipole d=0.5 stpe=5\n",
        b"* A long remark about this deck, and how it came to be\n" * 100 + b"DIPOLE D=ABC\n",
        b"TITLE Half wave\nDIPOLE D=0\0.5 STEP=5\n",
        b"frequency_ghz = 1\n[[sources]]\nkind = 'monopole'\n",
        bundled_decks()["osuap/b06-727-roll"].read_bytes()[:200],
    ],
)
def test_a_damaged_deck_is_still_a_deck(content):
    assert kind_of(content).kind == "deck"


def test_a_printout_longer_than_any_deck_is_a_printout(elevation):
    found = kind_of((deckrun.listing(elevation) + "\n" * MAX_CARDS + "END\n").encode())
    assert (found.kind, found.program) == ("printout", "osuap")


@pytest.mark.parametrize("suffix", ["csv", "json", "npz", "mat"])
def test_every_saved_result_is_one(elevation, tmp_path, suffix):
    deckrun.save(elevation, tmp_path / f"a.{suffix}")
    assert kind_of((tmp_path / f"a.{suffix}").read_bytes()).kind == "result"


@pytest.mark.parametrize("name", ["osuap/b06-727-roll", "paas/run14"])
def test_a_long_header_of_remarks_hides_no_deck(name):
    assert kind_of(b"# remark 12 of 400\n" * 400 + bundled_decks()[name].read_bytes()).kind == "deck"
