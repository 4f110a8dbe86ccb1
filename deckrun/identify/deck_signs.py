"""The signs by which a file is known for a deck."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from deckrun.cards.card_file import CardFile, read_card_file
from deckrun.cards.remarks import is_comment
from deckrun.cards.resemblance import COUNTED_CARDS, LONGEST_CARD, Resemblance
from deckrun.core.errors import InputError
from deckrun.core.schema import parameters_of
from deckrun.programs.protocol import REPLAYED_ROLL, Program
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.openings import VERSION_KEY

_MOST_LINES_READ_WHOLE = 5000
"""Room for the job control, and a program's source, that may stand above the data. Of a longer file the top tells."""
_STUDY_LINE = re.compile(
    rf"""\s*(?:["']?(?:{VERSION_KEY}["']?\s*=|program["']?\s*=\s*["'“‘„])|\[\[\s*\w+\s*\]\]\s*(?:#|$))""", re.IGNORECASE
)
_STUDY_KEY = re.compile(r"""\s*(?:\[+\s*([\w.]+)\s*\]|["']?([\w.-]+)["']?\s*=\W*(\w*))""")


class Likeliest(NamedTuple):
    """The program whose input a file resembles most."""

    program: Program[Any]
    resemblance: Resemblance


def likeliest_program(card_file: CardFile) -> Likeliest | None:
    """Return the program that reads the greatest share of the cards, if any card opens a job of any program."""
    best = None
    for program in PROGRAMS.values():
        resemblance = program.reader.recognise(card_file)
        if resemblance and (best is None or resemblance.share > best.resemblance.share):
            best = Likeliest(program, resemblance)
            if resemblance.share == 1:
                break
    return best


def is_study(card_file: CardFile) -> bool:
    """Say whether a file is TOML that resembles a study, even a damaged one."""
    first = next((card.text.lstrip() for card in card_file.cards if card.text.lstrip()[:1] not in ("", "#")), "")
    opens_as_toml = re.match(r"\[|[\w\"'.-]+\s*=", first)
    return bool(opens_as_toml) and any(_STUDY_LINE.match(card.text) for card in card_file.cards)


def has_keys_of_a_study(card_file: CardFile) -> bool:
    """Tell a study from another program's TOML: it names one of the programs, or most of its keys are one program's."""
    lines = [found for card in card_file.cards if (found := _STUDY_KEY.match(card.text))]
    keys = [(line[1] or line[2]).lower().rpartition(".")[2] for line in lines]
    if any(key == "program" and (line[3] or "").lower() in PROGRAMS for key, line in zip(keys, lines, strict=True)):
        return True
    return any(
        Resemblance.of(key in known or _without_unit(key) in known for key in keys).is_most
        for known in map(_study_keys, PROGRAMS)
    )


def is_sound_deck(program: Program[Any], data: bytes) -> bool:
    """A teletype roll can be replayed, but with its old output it is still a printout."""
    try:
        first, *_ = program.reader.parse(read_card_file(data, ""))
    except InputError:
        return False
    return all(warning.code != REPLAYED_ROLL for warning in first.origin.warnings)


def opening_cards(data: bytes, lines: Sequence[str]) -> CardFile | None:
    """Return a file's cards, or only its first ones if it is long."""
    if len(lines) <= _MOST_LINES_READ_WHOLE:
        with suppress(InputError):
            return read_card_file(data, "")
    return first_cards(lines, COUNTED_CARDS)


def first_cards(lines: Sequence[str], count: int) -> CardFile | None:
    """Return so many of the first lines that are no comments, as cards."""
    opening = islice((line[:LONGEST_CARD] for line in lines if not is_comment(line)), count)
    with suppress(InputError):
        return read_card_file("\n".join(opening).encode(errors="replace"), "")
    return None


@cache
def _study_keys(program: str) -> frozenset[str]:
    def names_in(record_type: type) -> Iterator[str]:
        for declared in parameters_of(record_type):
            yield from (declared.name, _without_unit(declared.name) if declared.spec.unit else declared.name)
            if declared.holds_records:
                yield from (name for kind in declared.kinds for name in names_in(kind))

    return frozenset((VERSION_KEY, "program", *names_in(PROGRAMS[program].deck.DECK)))


def _without_unit(key: str) -> str:
    return key.rsplit("_", 1)[0]
