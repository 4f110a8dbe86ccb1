"""Parameter lists in which each module is a job of its own, kept in the deck's field `module`."""

from __future__ import annotations

from typing import Any

from deckrun.cards.card_file import CardFile
from deckrun.cards.log import ReadingLog
from deckrun.cards.parameter_lists.recognising import resemblance_to_lists
from deckrun.cards.parameter_lists.typed_lists import bind, punch_group, punch_title, read_groups
from deckrun.cards.resemblance import Resemblance
from deckrun.core.schema import Deck, parameters_of


class SingleModuleFormat:
    """The reader of one such program. The types that `module` may hold give its keywords."""

    def __init__(self, deck_type: Any) -> None:
        self._deck_type = deck_type
        kinds: Any = next(declared.kinds for declared in parameters_of(deck_type) if declared.name == "module")
        self._module_types = {kind.keyword: kind for kind in kinds}

    def recognise(self, card_file: CardFile) -> Resemblance | None:
        return resemblance_to_lists(card_file.cards, self._module_types)

    def parse(self, card_file: CardFile) -> list[Deck]:
        log = ReadingLog(card_file.name)
        decks = []
        for group in read_groups(card_file, self._module_types, log):
            module = bind(group, self._module_types[group.keyword], log, "module")
            decks.append(self._deck_type(title=group.title, module=module, origin=log.finish_job()))
        log.raise_errors()
        return decks

    def punch(self, deck: Any) -> str:
        return punch_title(deck) + punch_group(deck.module.keyword, deck.module)
