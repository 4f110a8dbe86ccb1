"""Decks of `NAME=value` items. The paper prints no input, so the notation is chosen."""

from deckrun.cards.parameter_lists.single_module import SingleModuleFormat
from deckrun.programs.reddy.deck import DECK

_FORMAT = SingleModuleFormat(DECK)
recognise, parse, punch = _FORMAT.recognise, _FORMAT.parse, _FORMAT.punch
