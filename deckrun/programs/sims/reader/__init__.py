"""SIMS decks to jobs and back: a program's name, any constants to change, then one line for each answer."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

from lark import Token, UnexpectedInput

from deckrun.cards.card_file import Card, CardFile
from deckrun.cards.grammar import parser
from deckrun.cards.log import ReadingLog
from deckrun.cards.parameter_lists.groups import Group, ListItem, Piece, refuse_wordy
from deckrun.cards.parameter_lists.typed_lists import bind, punch_group, punch_title
from deckrun.cards.remarks import is_comment, is_end, remark_start, title_on
from deckrun.core.errors import InputError, Place, nearest_hint
from deckrun.core.schema import Deck
from deckrun.programs.sims.deck import JOBS, AnyJob, Bes, BesEnvelope, SimsDeck
from deckrun.programs.sims.declare import MAX_ANSWERS, Prompt, SimsJob
from deckrun.programs.sims.reader.answers import read_answer, spell_answer
from deckrun.programs.sims.reader.recognising import recognise
from deckrun.programs.sims.reader.roll import deck_cards, is_roll

__all__ = ["parse", "punch", "recognise"]

NAMES = ", ".join(f"/{keyword}/" for keyword in JOBS)
_MAX_CONSTANT_TOKENS = 10 * MAX_ANSWERS  # more than all of a job's lists can hold, with their commas


@dataclass
class _JobLines:
    """The lines of one job: its name and constants as a group, and its answers."""

    group: Group
    answers: list[list[Piece]] = field(default_factory=list)
    constant_tokens: int = 0
    escaped: bool = False

    def is_constants(self, line: list[Piece], log: ReadingLog) -> bool:
        """Say whether `line` sets constants or carries on a list of them, and is therefore no answer."""
        first, kind = line[0], JOBS.get(self.group.keyword)
        if first.token.type == "TARGET":
            return True
        if kind is None or self.answers or not self.group.items:
            return False
        if kind.prompt is None:
            return True
        before = self.group.items[-1]
        if not before.pieces or before.pieces[-1].token != ",":
            return False
        is_indented = first.place().first_column > 1
        role = "more of the list above, because it is" if is_indented else "an answer, because it is not"
        log.warn(first.place(), f"this follows a comma; it was taken as {role} indented", "list-or-answer")
        return is_indented


def parse(card_file: CardFile) -> list[Deck]:
    """Return each job in `card_file`, or raise an InputError that lists every fault."""
    cards, warnings = deck_cards(card_file.cards) if is_roll(card_file.cards) else (list(card_file.cards), [])
    refuse_wordy(cards)
    log = ReadingLog(card_file.name)
    log.pass_on(warnings)
    decks: list[Deck] = []
    for draft in _drafts(cards, log):
        job = _job(draft, log)
        origin = log.finish_job()
        if job is not None:
            decks.append(SimsDeck(title=draft.group.title, job=cast("AnyJob", job), origin=origin))
    if not decks and not log.errors:
        log.error(Place(card_file.name), f"expected a program's name: {NAMES}")
    log.raise_errors()
    return decks


def punch(deck: SimsDeck) -> str:
    """Return the text of `deck`. Constants at the report's values are left out."""
    job = deck.job
    opening = [job.opening_answer()] if job.opening else []
    return punch_heading(deck) + "".join(f"{spell_answer(values)}\n" for values in opening + job.answers())


def punch_heading(deck: SimsDeck) -> str:
    """Return the lines before the first answer: the title, the program's name and its changed constants."""
    job = deck.job
    typed: dict[str, Any] = {name: None for prompt in (job.opening, job.prompt) if prompt for name in prompt.fields}
    constants = punch_group("", replace(job, **typed)).removesuffix("-\n").lstrip()
    return f"{punch_title(deck)}/{job.keyword}/\n{constants}"


def line_pieces(card: Card) -> list[Piece]:
    """Return the tokens of one line. A program's name may lack its slashes."""
    if is_comment(card.text):
        return []
    tokens = cast("list[Token]", parser(__package__, "answers.lark").parse(card.text).children)
    if tokens and tokens[0].upper() in JOBS:
        tokens[0] = tokens[0].update(type="NAME")
    elif is_end(card.text):
        tokens[0] = tokens[0].update(type="ESCAPE")
    # `bind` knows only the comma.
    return [Piece(token.update(value=",") if token.type == "COMMA" else token, card) for token in tokens]


def _drafts(cards: Sequence[Card], log: ReadingLog) -> Iterator[_JobLines]:
    draft: _JobLines | None = None
    title: Piece | None = None
    for card in cards:
        log.stop_if_swamped()
        try:
            pieces = line_pieces(card)
        except UnexpectedInput as error:
            log.error(card.place(error.column), "expected an answer or NAME=value, found a stray =")
            continue
        if all(piece.token.type == "COMMA" for piece in pieces):
            continue
        first = pieces[0]
        if first.token.type == "NAME":
            if draft:
                yield draft
            draft, title = _open(pieces, title, log), None
        elif title:
            log.error(card.place(), "expected a program's name after the TITLE line")
            title = None
        elif first.token.type == "TITLE":
            title = first
        elif draft is None or (draft.escaped and first.token.type != "ESCAPE"):
            log.error(card.place(), f"expected a program's name before this line: {NAMES}")
            draft = draft or _JobLines(Group("", card.place()))
            draft.escaped = False
        elif first.token.type == "ESCAPE":
            draft.escaped = True
        elif draft.is_constants(pieces, log):
            draft.constant_tokens += len(pieces)
            if draft.constant_tokens > _MAX_CONSTANT_TOKENS:
                log.error(card.place(), f"a list of constants may hold at most {MAX_ANSWERS:,} values")
                return
            _take_constants(draft, pieces, log)
        elif len(draft.answers) > MAX_ANSWERS:
            log.error(card.place(), f"a job may have at most {MAX_ANSWERS:,} answers")
            return
        else:
            draft.answers.append(pieces)
    if title:
        log.error(title.card.place(), "a TITLE line belongs before the name of its program")
    if draft:
        yield draft


def _open(pieces: list[Piece], title: Piece | None, log: ReadingLog) -> _JobLines:
    name, *rest = pieces
    keyword = name.token.strip().strip("/").strip().upper()
    draft = _JobLines(Group(keyword, name.place(), (title and title_on(title.token)) or ""))
    if keyword not in JOBS:
        hint = nearest_hint(f"/{keyword}/", NAMES.split(", ")) or f"; expected one of {NAMES}"
        log.error(name.place(), f"there is no program /{keyword}/{hint}")
    rest = rest[next((i for i, piece in enumerate(rest) if piece.token != ","), len(rest)) :]
    if rest and rest[0].token.type == "TARGET":
        _take_constants(draft, rest, log)
    elif rest and (re.match(r"[-+.]?\d", rest[0].token) or any(piece.token.type == "TARGET" for piece in rest)):
        log.error(rest[0].place(), "put each answer on a line of its own, and ! before a remark")
    return draft


def _take_constants(draft: _JobLines, pieces: list[Piece], log: ReadingLog) -> None:
    if draft.answers:
        log.error(pieces[0].place(), "a constant holds for the whole job, so it belongs before the first answer")
        return
    remark = remark_start(pieces[0].card.text)
    for piece in pieces:
        if piece.token.type == "TARGET":
            draft.group.items.append(ListItem(piece, []))
        elif piece.token.start_pos == remark:
            draft.group.remarks.append(piece)
            return
        else:
            draft.group.items[-1].pieces.append(piece)


def _job(draft: _JobLines, log: ReadingLog) -> SimsJob | None:
    kind, place, lines = JOBS.get(draft.group.keyword), draft.group.place, draft.answers
    if kind is None:
        return None
    if kind is Bes and lines and all(re.fullmatch(r"\s*\d+\s*(?:[!#].*)?", line[0].card.text) for line in lines):
        kind = BesEnvelope
        log.warn(
            place,
            "each answer is one whole number, so this is read as the second version, /BES2/, which asks N",
            "second-bes",
        )
    errors_before = len(log.errors)
    typed: dict[str, Any] = {}
    if _names_an_answer(draft.group, kind, log):
        return None
    if kind.opening and not lines:
        log.error(place, f"/{kind.keyword}/ needs an answer to its prompt {kind.opening.text} on the next line")
        return None
    if kind.opening:
        values = _answer(lines[0], kind, kind.opening, "job.", log)
        typed, lines = {name: values.get(name) for name in kind.opening.fields}, lines[1:]
    if kind.prompt:
        typed[kind.prompt.fields[0]] = _repeated(lines, kind, kind.prompt, log)
    elif lines:
        text = f"/{kind.keyword}/ asks no questions; write NAME=value to change a constant"
        log.error(lines[0][0].card.place(), text)
    job = bind(replace(draft.group, keyword=f"/{kind.keyword}/"), kind, log, "job", **typed)
    return job if len(log.errors) == errors_before else None


def _names_an_answer(group: Group, kind: type[SimsJob], log: ReadingLog) -> bool:
    """Say whether a value that a prompt asks for is written as a constant, and log that."""
    prompts = {value.spec.symbol: p for p in (kind.opening, kind.prompt) if p for value in kind.asked(p)}
    for item in group.items:
        if prompt := prompts.get(item.targets.token.rstrip("= \t").upper()):
            text = f"/{kind.keyword}/ asks for this; give the answer to {prompt.text} on a line of its own, unnamed"
            log.error(item.targets.place(), text)
            return True
    return False


def _repeated(lines: list[list[Piece]], kind: type[SimsJob], prompt: Prompt, log: ReadingLog) -> tuple[Any, ...]:
    declared = kind.declared(prompt.fields[0])
    items: list[Any] = []
    for number, line in enumerate(lines, 1):
        path = f"job.{declared.name}.{number}"
        if not declared.holds_records:
            items += _answer(line, kind, prompt, path, log).values()
            continue
        log.record(path, line[0].card.place(), prompt.text)
        if values := _answer(line, kind, prompt, f"{path}.", log):
            items.append(declared.kinds[0](**values))
    return tuple(items)


def _answer(line: list[Piece], kind: type[SimsJob], prompt: Prompt, path: str, log: ReadingLog) -> dict[str, Any]:
    """Return one answer's values by name, or nothing after logging its error."""
    try:
        readings, warnings = read_answer(line, kind, prompt)
    except InputError as error:
        log.errors += error.messages
        return {}
    log.pass_on(warnings)
    values = {}
    for declared, reading in zip(kind.asked(prompt), readings, strict=True):
        log.record(path + declared.name if path.endswith(".") else path, *reading)
        values[declared.name] = reading.value
    return values
