"""The nose and the tail: those that a study gives, and those that are assumed where it gives none.

FAA-RD-77-121 has no lengths, so every rule here is chosen. They follow the proportions of ordinary aircraft, in
diameters of the fuselage. This module is plain Python, so that checking a deck needs no numpy.
"""

from __future__ import annotations

from typing import NamedTuple

from deckrun.programs.osuap.deck import ROOT_SLACK, AircraftDeck, Wing

_LENGTH_DIAMETERS, _LEAST_LENGTH_OF_SPAN = 8.0, 0.6
"""Light aircraft are about 6 diameters long, and airliners 10. A slender drone is better judged by its span."""
_WING_AT = 0.45
"""The middle of the wing's root lies this share of the length behind the nose."""
_NOSE_DIAMETERS, _TAIL_DIAMETERS, _TAIL_SCALE = 1.25, 2.5, 0.25
_MOST_NOSE, _MOST_TAIL = 0.25, 0.5
"""The largest shares of the length that an assumed nose and an assumed tail take."""
_CLEAR_DIAMETERS = 0.5
"""An assumed end starts at least this far from every source that radiates."""


class Ends(NamedTuple):
    """The fields have the names of the study's keys. Z grows toward the tail."""

    nose_z_in: float
    tail_z_in: float
    nose_length_in: float
    """The nose is half an ellipsoid of this length."""
    tail_length_in: float
    """Over this length a cone shrinks the section to `tail_scale`, and half an ellipsoid closes it."""
    tail_scale: float

    @property
    def parallel_z_in(self) -> tuple[float, float]:
        """Where the full section starts and stops."""
        return self.nose_z_in + self.nose_length_in, self.tail_z_in - self.tail_length_in


def assumed_keys(deck: AircraftDeck) -> list[str]:
    """Return the fields of `Ends` that the deck leaves open."""
    return [name for name in Ends._fields if getattr(deck, name) is None]


def ends_of(deck: AircraftDeck) -> Ends:
    """Return the deck's ends, with an assumed value for each that it leaves open. ENDLESS plays no part."""
    diameter = deck.semi_axis_x_in + deck.semi_axis_y_in
    sources_z = [source.z_in for source in deck.radiating_sources or deck.sources]
    roots_z = [z for wing in deck.wings for z in _root_z(deck, wing)]
    widest = max(deck.wings, key=_semi_span_in, default=None)
    length = max(_LENGTH_DIAMETERS * diameter, _LEAST_LENGTH_OF_SPAN * 2 * _semi_span_in(widest) if widest else 0)
    wing_z = (_root_z(deck, widest) if widest else []) or sources_z
    usual_nose_z = (min(wing_z) + max(wing_z)) / 2 - _WING_AT * length

    nose_length = _given(deck.nose_length_in, _NOSE_DIAMETERS * diameter)
    tail_length = _given(deck.tail_length_in, _TAIL_DIAMETERS * diameter)
    clear = _CLEAR_DIAMETERS * diameter
    # A fin stands on the tapering tail, so a root needs only to be ahead of the tip.
    nose_z = _given(deck.nose_z_in, min(usual_nose_z, min(sources_z) - clear - nose_length, *roots_z))
    tail_z = _given(deck.tail_z_in, max(usual_nose_z + length, max(sources_z) + clear + tail_length, *roots_z))

    # Between tips that the study gives, the usual nose and tail may not fit.
    length = tail_z - nose_z
    nose_room = min(min(sources_z) - nose_z, _MOST_NOSE * length, length - (deck.tail_length_in or 0))
    nose_length = _given(deck.nose_length_in, min(nose_length, nose_room))
    tail_room = min(tail_z - max(sources_z), _MOST_TAIL * length, length - nose_length)
    tail_length = _given(deck.tail_length_in, min(tail_length, tail_room))
    return Ends(nose_z, tail_z, nose_length, tail_length, _given(deck.tail_scale, _TAIL_SCALE))


def _given(value: float | None, assumed: float) -> float:
    return assumed if value is None else value


def _semi_span_in(wing: Wing) -> float:
    return max(abs(corner.y_in) for corner in wing.corners)


def _root_z(deck: AircraftDeck, wing: Wing) -> list[float]:
    """Return Z of the wing's corners at the fuselage. A plate right across it has none, and gives all of its own."""
    reach_x, reach_y = ROOT_SLACK * deck.semi_axis_x_in, ROOT_SLACK * deck.semi_axis_y_in
    level_with = [corner for corner in wing.corners if abs(corner.x_in) <= reach_x]
    return [corner.z_in for corner in [corner for corner in level_with if abs(corner.y_in) <= reach_y] or level_with]
