"""Each unit that docs/formats.md allows, against its definition."""

import pytest

import deckrun


@pytest.mark.parametrize(("unit", "number"), [("GHz", 1.25), ("MHz", 1250), ("kHz", 1.25e6), ("Hz", 1.25e9)])
def test_a_frequency_in_each_unit(unit, number):
    for settings in ({"FREQ": f"{number}{unit}"}, {f"frequency_{unit.lower()}": number}):
        assert deckrun.with_settings("osuap/b04-747-elevation", settings).frequency_ghz == 1.25


@pytest.mark.parametrize(("unit", "number"), [("in", 120), ("ft", 10), ("m", 3.048), ("cm", 304.8), ("mm", 3048)])
def test_a_length_in_each_unit(unit, number):
    deck = deckrun.with_settings("osuap/b04-747-elevation", {f"semi_axis_x_{unit}": number})
    assert deck.semi_axis_x_in == 120
