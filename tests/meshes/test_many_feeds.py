"""The Fortran NEC-2 takes 30 EX cards and 30 LD cards."""

from dataclasses import replace

import pytest

import deckrun

ARRAY = (
    "PLARY IAPTFL=3 NWIDTH={} NHIGH={} DELPHJ=70 DELPHK=20\nELEMNT IELEM=3 DJ=0.5 DK=0.6 HEIGHT=0.25\nCOUPLE RGEN=50\n"
)


def exported(deck, path):
    warnings = [warning.text for warning in deckrun.export(deck, path) if warning.code == "many-feeds"]
    cards = [line[:2] for line in path.read_text().splitlines()]
    return cards.count("EX"), cards.count("LD"), warnings


def test_thirty_feeds_are_allowed(tmp_path):
    assert exported(*deckrun.parse(ARRAY.format(6, 5)), tmp_path / "a.nec") == (30, 30, [])


def test_more_get_a_warning(command, saved):
    code, _, err = command("export", saved(ARRAY.format(8, 4)), "-o", "a.nec")
    assert (code, "32 EX cards and 32 LD cards; the Fortran NEC-2 takes 30" in err) == (0, True)


@pytest.mark.slow
def test_so_do_the_antennas_of_an_aircraft(tmp_path):
    deck = replace(deckrun.read("osuap/a3-747-roll-no-wings"), frequency_ghz=0.03)
    sources = [replace(deck.sources[0], position_deg=90.0 * (n % 4), z_in=100.0 * (n // 4)) for n in range(31)]
    *counts, [warning] = exported(replace(deck, sources=sources), tmp_path / "a.nec")
    assert (counts, "31 EX cards and 31 LD cards" in warning) == ([31, 31], True)
