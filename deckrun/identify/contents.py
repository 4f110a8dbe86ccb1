"""Picking the decks or printouts out of a zip, tar or tape image. Each file left out gets a warning."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from deckrun.cards.containers import Member
from deckrun.cards.text import decode
from deckrun.core.errors import InputError, Message, Place
from deckrun.core.schema import Deck
from deckrun.identify.kinds import Kind
from deckrun.identify.recognising import kind_of

SKIPPED = "skipped"
"""The code of the warning about a file that is left out."""
_PLURALS = {"deck": "decks", "printout": "printouts", "result": "saved results", "pattern": "patterns"}


class Offered(NamedTuple):
    """The files of one kind under their whole paths, and a warning for each other file."""

    kind: Kind
    files: list[Member]
    skipped: tuple[Message, ...]


def decks_among(name: str, files: Sequence[Member], parse: Callable[[bytes, str], list[Deck]]) -> list[Deck]:
    """Return the decks of the container `name`. As in a file of several jobs, one bad deck stops them all."""
    decks: list[Deck] = []
    errors: list[Message] = []
    skipped: list[Message] = []
    for file in files:
        path = f"{name}/{file.name}"
        try:
            decks += parse(file.data, path)
        except InputError as error:
            if len(files) == 1 or kind_of(file.data, path).kind == "deck":
                errors += error.messages
            else:
                skipped.append(_skipped(path, error.messages[0].text))
    if errors:
        raise InputError(*errors)
    if not decks:
        raise InputError(Message("there is no deck in this container", Place(name)), *skipped)
    first, *rest = decks
    return [replace(first, origin=replace(first.origin, warnings=(*skipped, *first.origin.warnings))), *rest]


def files_to_compare(name: str, files: Sequence[Member]) -> Offered:
    """Pick the decks, printouts, results or pattern out of a container, which must hold one of these kinds."""
    by_kind: dict[Kind, list[Member]] = {}
    for file in files:
        path = f"{name}/{file.name}"
        by_kind.setdefault(kind_of(file.data, path).kind, []).append(Member(path, file.data))
    skipped = tuple(
        _skipped(file.name, "this is no deck, printout, saved result or pattern") for file in by_kind.pop("other", ())
    )
    if not by_kind:
        raise InputError(Message("there is nothing to compare in this container", Place(name)), *skipped)
    (kind, chosen), *others = by_kind.items()
    programs = {kind_of(file.data, file.name).program for file in chosen} if kind == "printout" else set()
    if len(programs) > 1:
        text = f"this container holds printouts of {' and '.join(sorted(map(str, programs)))}; name one file"
        raise InputError(Message(f"{text}, as {chosen[0].name}", Place(name)))
    if others or (kind == "pattern" and len(chosen) > 1):
        held = " and ".join(f"{_PLURALS[kind]} such as {found[0].name}" for kind, found in by_kind.items())
        text = f"this container holds {held}; name one file so, or let `deckrun survey` pair them"
        raise InputError(Message(text, Place(name)))
    return Offered(kind, chosen, skipped)


def joined_text(files: Sequence[Member]) -> bytes:
    """Return several files of text as one, each starting on a new line."""
    return "".join(decode(file.data, file.name).text.removesuffix("\n") + "\n" for file in files).encode()


def _skipped(path: str, reason: str) -> Message:
    return Message(f"skipped: {reason}", Place(path), SKIPPED)
