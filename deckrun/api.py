"""The way through: bytes to decks, a deck to a result, a result to its listing or plot."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, overload

from deckrun.cards.card_file import CardFile, read_card_file
from deckrun.cards.containers import members
from deckrun.cards.file_bytes import MAX_DECK_BYTES, load_bytes
from deckrun.core.arguments import checks_arguments
from deckrun.core.errors import DeckrunError, InputError, Message, Place, printable
from deckrun.core.result import Result
from deckrun.core.schema import Deck, SomeDeck, walk
from deckrun.identify.contents import decks_among
from deckrun.identify.deck_signs import is_study, may_be_a_deck, program_of_cards
from deckrun.identify.kinds import Form
from deckrun.identify.recognising import kind_of
from deckrun.programs.protocol import Program, RunOptions, require_model
from deckrun.programs.registry import PROGRAMS, program_named

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matplotlib.figure import Figure

    from deckrun.patterns.sphere_field import FarField

DeckLike = Deck | str | os.PathLike[str] | Sequence[Deck]
"""A deck; the path or bundled name of one; or a list of one, as `parse` returns."""

_ADVICE = dict.fromkeys(("printout", "pattern", "result"), "; `deckrun diff` compares it with one")
"""What follows the words "not a deck", by the kind of file. Any other kind may be another program's deck."""


@checks_arguments
def read(path: str | os.PathLike[str], program: str | None = None, *, blanks_are_zeros: bool = False) -> Deck:
    """Return the one deck in a file of cards or a TOML study. `path` may be a bundled name, or `-`."""
    decks = read_all(path, program, blanks_are_zeros=blanks_are_zeros)
    if len(decks) > 1:
        raise InputError(Message(f"the file holds {len(decks)} jobs; expected one", Place(os.fspath(path))))
    return decks[0]


@checks_arguments
def read_all(path: str | os.PathLike[str], program: str | None = None, *, blanks_are_zeros: bool = False) -> list[Deck]:
    """Return every deck stacked in a file. The program is recognised from the content unless it is named."""
    name, data = load_bytes(path, MAX_DECK_BYTES)
    return parse(data, name, program, blanks_are_zeros=blanks_are_zeros)


@checks_arguments
def parse(
    content: str | bytes, name: str = "deck", program: str | None = None, *, blanks_are_zeros: bool = False
) -> list[Deck]:
    """Return every deck in `content`, which messages call `name`. It may be an archive or a tape image.

    With `blanks_are_zeros`, blanks after the digits of a fixed field count as zeros, as they did in FORTRAN 66.
    """
    data = content.encode(errors="replace") if isinstance(content, str) else bytes(content)
    name = os.fspath(name)
    parse_file = partial(_parse_file, program=program_named(program) if program else None, zeros=blanks_are_zeros)
    files = members(name, data)
    return parse_file(data, name) if files is None else decks_among(name, files, parse_file)


def as_deck(given: DeckLike) -> Deck:
    """Return the one deck that an argument stands for."""
    if isinstance(given, Deck):
        return given
    if isinstance(given, str | os.PathLike):
        return read(given)
    if len(given) != 1:
        raise DeckrunError(f"expected one deck, not a list of {len(given)}; take them one at a time")
    return given[0]


@overload
def with_settings(deck: SomeDeck, settings: Mapping[str, object]) -> SomeDeck: ...
@overload
def with_settings(deck: DeckLike, settings: Mapping[str, object]) -> Deck: ...
@checks_arguments
def with_settings(deck: DeckLike, settings: Mapping[str, object]) -> Deck:
    """Return a copy of `deck` with new values, each given as itself or as text. The names are those of `--set`."""
    from deckrun.storage.settings import with_settings

    return with_settings(as_deck(deck), settings)


@checks_arguments
def check(deck: DeckLike, model: str | None = None) -> tuple[Message, ...]:
    """Return the warnings about `deck`, or raise an InputError with everything that stops it from running.

    They include those about the range of `model`. By default that is the corrected one if the deck uses its keys.
    """
    deck = as_deck(deck)
    return PROGRAMS[deck.program].check_with_range(deck, model)


@checks_arguments
def run(
    deck: DeckLike,
    model: str = "legacy",
    *,
    rays: Iterable[str] | None = None,
    shares: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Check `deck` and compute it with the `legacy` or the `corrected` model.

    For aircraft, `rays` names the ray families to keep and `shares` keeps each one's field as well. A Monte Carlo
    run uses `workers` cores, or else any `executor`, and calls `progress` with the trials done and the trials in all.
    """
    require_model(model)
    deck = as_deck(deck)
    if rays is not None:
        rays = tuple(re.findall(r"[^\s,]+", rays)) if isinstance(rays, str) else tuple(rays)
    return PROGRAMS[deck.program].run(deck, RunOptions(model, rays, shares, executor or int(workers), progress))


@checks_arguments
def listing(result: Result) -> str:
    """Return the result in the layout that the original printed."""
    return "".join(PROGRAMS[result.program].listing.listing(result))


@checks_arguments
def plot(result: Result) -> Figure:
    """Return the result's plot as a matplotlib figure, which is neither shown nor saved."""
    return PROGRAMS[result.program].plot.plot(result)


@checks_arguments
def three_views(deck: DeckLike, model: str | None = None) -> Figure:
    """Return the front, side and top of an aircraft deck, with its antennas, and what `check` says of its range."""
    deck = as_deck(deck)
    if (views := PROGRAMS[deck.program].views) is None:
        text = f"a {deck.program} deck has no aircraft to draw; try `deckrun run --plot`"
        raise InputError(Message(text, Place(deck.origin.name)))
    return views.three_views(deck, [warning for warning in check(deck, model) if warning.is_out_of_range])


def far_field(deck: Deck, model: str) -> FarField | None:
    """Return the field of `deck` in any direction, or None if its program computes none."""
    program = PROGRAMS[deck.program]
    if program.far_field is None:
        return None
    program.check(deck)
    return program.far_field.far_field(program, deck, model)


@checks_arguments
def punch(deck: DeckLike) -> str:
    """Return `deck` in its program's own input format. A value that would not read back the same is an error."""
    deck = as_deck(deck)
    program = PROGRAMS[deck.program]
    program.check(deck)
    if printable(deck.title) != deck.title:
        raise InputError(deck.message("title", "a card cannot hold a title with a line break or a control character"))
    text = program.reader.punch(deck)
    copy, *surplus = program.reader.parse(read_card_file(text.encode(), f"the cards punched from {deck.origin.name}"))
    for ours, theirs in zip_longest(walk(deck), walk(copy), fillvalue=("", None, None)):
        if (ours[0], ours[2]) != (theirs[0], theirs[2]) or surplus:
            raise InputError(deck.message(ours[0], f"on cards, {ours[2]!r} would be read back as {theirs[2]!r}"))
    return text


def _parse_file(data: bytes, name: str, program: Program[Any] | None, zeros: bool) -> list[Deck]:
    try:
        return _decks_in(data, name, program, zeros)
    except InputError:
        found = kind_of(data, name)
        is_unknown = found.kind == "other" and found.form in (Form.UNKNOWN_TEXT, Form.NOT_TEXT)
        if found.kind == "deck" or found.is_like_cards or is_unknown:
            raise
    advice = _ADVICE.get(found.kind, " that deckrun runs")
    if found.form is Form.SAVED_RESULTS:
        advice = "; `deckrun convert` takes its deck out"
    raise InputError(Message(f"this is {found.description}, not a deck{advice}", Place(name)))


def _decks_in(data: bytes, name: str, program: Program[Any] | None, blanks_are_zeros: bool) -> list[Deck]:
    card_file = read_card_file(data, name, blanks_are_zeros=blanks_are_zeros)
    if is_study(card_file):
        from deckrun.storage.study import read_study

        decks = read_study(data, name)
        if program and (others := {deck.program for deck in decks} - {program.name}):
            raise InputError(Message(f"this is a study for {min(others)}, not {program.name}", Place(name)))
        return decks
    first, *rest = (program or _recognise(card_file)).reader.parse(card_file)
    origin = replace(first.origin, warnings=card_file.warnings + first.origin.warnings)
    return [replace(first, origin=origin), *rest]


def _recognise(card_file: CardFile) -> Program[Any]:
    if program := program_of_cards(card_file):
        return program
    advice = f"; name its program with --program {'|'.join(PROGRAMS)}"
    text = "this is no deck that deckrun recognises" + (
        advice if may_be_a_deck(card_file) else ": it holds no data cards"
    )
    raise InputError(Message(text, card_file.cards[0].place()))
