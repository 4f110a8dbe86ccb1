"""Which value each field of each card type holds. The columns come from the grammar."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple, cast

from lark import Token

from deckrun.cards.grammar import parser
from deckrun.cards.text import CARD_COLUMNS
from deckrun.core.schema import Spec, parameters_of
from deckrun.programs.osuap.deck import MAX_CORNERS, MAX_SOURCES, MAX_WINGS, AircraftDeck, Antenna, Corner, Wing

SOURCE_KINDS = {1: "slot", 2: "monopole"}
CARD_CONTENTS = {
    1: "wings, edges and frequency",
    2: "fuselage and number of sources",
    3: "a source",
    4: "three flags",
    5: "THETA range and PHI step",
    6: "pattern axis",
    7: "a wing's bend",
    8: "a corner",
    9: "plot and title",
}
_FIELDS: dict[int, tuple[type, tuple[str, ...]]] = {
    1: (AircraftDeck, ("wing_count", "corner_count", "frequency_ghz")),
    2: (AircraftDeck, ("semi_axis_x_in", "semi_axis_y_in", "source_count")),
    3: (Antenna, ("kind", "slot_angle_deg", "position_deg", "z_in", "amplitude", "phase_deg")),
    4: (AircraftDeck, ("dump", "plot", "flat_wings")),
    5: (AircraftDeck, ("theta_first_deg", "theta_last_deg", "theta_step_deg", "phi_step_deg")),
    6: (AircraftDeck, ("thc_deg", "phc_deg")),
    7: (Wing, ("bend_from", "bend_to", "bend_deg")),
    8: (Corner, ("x_in", "y_in", "z_in")),
    9: (AircraftDeck, ("plot_size_in", "plot_scale", "title")),
}
# What a card holds that the deck does not, or holds in another form.
_CARD_SPECS = {
    "wing_count": Spec("WINGS", "number of wings", minimum=0, maximum=MAX_WINGS),
    "corner_count": Spec("EDGES", "number of edges of each wing", minimum=0, maximum=MAX_CORNERS),
    "source_count": Spec("SOURCES", "number of sources", minimum=1, maximum=MAX_SOURCES),
    "kind": Spec("KIND", "kind of source (1 slot, 2 monopole)", minimum=1, maximum=2),
    "plot_scale": Spec("IPLOT", "plot scale (1 field, 2 power, 3 or blank dB)", minimum=0, maximum=3),
}
_KINDS = {"I": int, "F": float, "L": bool, "A": str}


class CardField(NamedTuple):
    """One field of a card type. Columns count from 1."""

    name: str
    spec: Spec
    kind: type
    first_column: int
    last_column: int

    @property
    def width(self) -> int:
        return self.last_column - self.first_column + 1


def split_in_columns(text: str, card_type: int) -> list[Token]:
    """Return the text of each field of a card, and last whatever follows them."""
    return _parse(text.ljust(CARD_COLUMNS), f"card{card_type}")


def split_in_words(text: str) -> list[Token]:
    """Return the words and separators of a retyped card."""
    return _parse(text, "retyped")


@cache
def fields_of(card_type: int) -> tuple[CardField, ...]:
    """Return the fields of a card type, in order."""
    record_type, names = _FIELDS[card_type]
    specs = {declared.name: declared.spec for declared in parameters_of(record_type)} | _CARD_SPECS
    return tuple(
        CardField(name, specs[name], _KINDS[token.type[0]], cast(int, token.column), cast(int, token.end_pos))
        for name, token in zip(names, split_in_columns("", card_type)[:-1], strict=True)
    )


def _parse(text: str, rule: str) -> list[Token]:
    grammar = parser(__package__, "cards.lark", "retyped", *(f"card{card_type}" for card_type in _FIELDS))
    return cast("list[Token]", grammar.parse(text, rule).children)
