"""The generators of an exported NEC-2 deck."""

import pytest

import deckrun
from tests.meshes.read_back import read_nec


@pytest.mark.parametrize("reactance_ohm", [-42.5, 30])
def test_each_generator_is_loaded_with_the_impedance_that_couple_gives(tmp_path, reactance_ohm):
    """An LD card of type 4 ends in a resistance and a reactance, which is positive for an inductance."""
    (deck,) = deckrun.parse(
        f"PLARY IAPTFL=3 NWIDTH=2 NHIGH=2\nELEMNT IELEM=2 DJ=0.6 DK=0.6\nCOUPLE RGEN=75 XGEN={reactance_ohm}"
    )
    deckrun.export(deck, tmp_path / "a.nec", "corrected")
    loads = read_nec(tmp_path / "a.nec").fields["LD"]
    assert [(card[0], *card[4:]) for card in loads] == [(4, 75, reactance_ohm)] * 4
