"""What a worker does with one file. It is given bytes, and needs no access to the archive."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from deckrun import api
from deckrun.cards.text import decode
from deckrun.compare.account import VERDICT_WORDS, Verdict, verdict_of_parts
from deckrun.compare.diff.diffing import diff_sides
from deckrun.compare.diff.disagreements import plain_title
from deckrun.compare.diff.reading import NO_READABLE_ROW, listing_side, read_alone
from deckrun.compare.reports.study_parts import Account, account_of, one_line
from deckrun.compare.reports.templates import embedded
from deckrun.compare.selection import EVERYTHING
from deckrun.compare.sides import Side, run_side, with_rules
from deckrun.core.errors import DeckrunError, InputError, Message, Place, explained
from deckrun.core.schema import Deck, Origin
from deckrun.identify.kinds import Form, Kind
from deckrun.identify.recognising import kind_of
from deckrun.printouts.lines import opening_page_headers
from deckrun.programs.protocol import MODELS
from deckrun.workflows.inputs import InputFile
from deckrun.workflows.output.pictures import default_settings
from deckrun.workflows.survey.origins.choosing import origin_of
from deckrun.workflows.survey.origins.number_index import Series, points_of, probes_of
from deckrun.workflows.survey.origins.parts import (
    Lines,
    PrintoutPart,
    only_lines,
    parts_of,
)
from deckrun.workflows.survey.origins.repeated_input import echo_in, echo_of
from deckrun.workflows.survey.origins.shortlist import Candidate, DeckClues, PrintoutClues
from deckrun.workflows.survey.rows import Status
from deckrun.workflows.survey.shelf import packed, unpacked

LEGACY, CORRECTED = MODELS
MOST_MESSAGES = 25
_MOST_ECHOES = 1000
_WORST_ROWS = 5


ProgramAndModel = tuple[str, str]


@dataclass
class Report:
    """What a worker has learnt about a file."""

    kind: Kind
    program: str | None = None
    title: str = ""
    status: Status = "ok"
    messages: list[str] = field(default_factory=list)
    job: object = None
    """Equal for the files of one kind that hold the same job."""
    sides: dict[ProgramAndModel, bytes] = field(default_factory=dict)
    """What was read or computed, packed."""
    printout_clues: dict[ProgramAndModel, PrintoutClues] = field(default_factory=dict)
    deck_clues: dict[ProgramAndModel, DeckClues] = field(default_factory=dict)
    cost: Account | None = None

    def note(self, status: Status, texts: Sequence[str], most: int = MOST_MESSAGES) -> None:
        """Add messages and set the status, if there are any messages. A broken file stays broken."""
        if texts:
            texts = list(dict.fromkeys(texts))
            self.messages += texts[:most]
            if len(texts) > most:
                self.messages.append(f"and {len(texts) - most:,} more")
            self.status = status if self.status != "broken" else self.status


class Wanted(NamedTuple):
    """What a deck must give, so that the printouts of one program and model can be matched to it."""

    series: Collection[Series]
    titles: Collection[str] | None
    """If given, a deck is tried only if it has one of these. An untitled deck has the empty title."""

    def admits(self, decks: Sequence[Deck]) -> bool:
        return self.titles is None or any(plain_title(deck.title) in self.titles for deck in decks)


class Shelved(NamedTuple):
    """A file, with one program's tables as an earlier stage packed them. If `side` is empty, they are made again."""

    file: InputFile
    program: str
    model: str
    side: bytes


class Comparing(NamedTuple):
    printout: Shelved
    decks: Sequence[tuple[Candidate, Shelved]]
    heading_count: int
    decks_of_parts: Sequence[tuple[Candidate, Shelved]]


class Pair(NamedTuple):
    """A printout, or a part of one, compared with its deck."""

    deck: str
    account: Account
    lines: Lines | None = None
    """Of a part."""


class Pairing(NamedTuple):
    """What became of a printout."""

    pairs: Sequence[Pair]
    verdict: Verdict | None
    messages: Sequence[str]
    is_in_doubt: bool
    place: str = ""
    """Where its rows stand."""


class Drawing(NamedTuple):
    deck: Shelved
    other: Shelved
    """A printout, or the deck again in its other model."""
    lines: Lines | None = None


def failure(error: Exception, name: str) -> list[str]:
    """Return why a file could not be read or run, whether or not that was foreseen."""
    if isinstance(error, InputError):
        return [one_line(message, name) for message in error.messages]
    return str(error).splitlines() if isinstance(error, DeckrunError) else [explained(error)]


def examine(file: InputFile) -> Report:
    """Tell what a file is, and read it unless it is a deck."""
    found = kind_of(file.data, file.name)
    report = Report(found.kind, found.program)
    try:
        if found.kind == "printout":
            _read_printout(file, report)
        elif found.form is Form.SAVED_RESULTS:
            results = read_alone(*file, found).results
            report.program, report.title = results[0].program, results[0].title
            report.job = tuple((_job(result.deck), result.model) for result in results)
        elif found.kind != "deck":
            report.messages.append(found.description)
            if found.kind == "pattern":
                read_alone(*file, found)
    except Exception as error:  # no file may stop the survey
        # A table that needs an option of `diff`, to say what it holds, is not broken.
        report.note("warning" if found.kind == "pattern" else "broken", failure(error, file.name))
    return report


def run_deck(wanted: Mapping[ProgramAndModel, Wanted], with_cost: bool, file: InputFile) -> Report:
    """Run a deck with the legacy model, and with the corrected one if a printout or the cost calls for it."""
    report = Report("deck", job=hashlib.sha256(file.data).digest())
    try:
        decks = api.parse(file.data, file.name)
        report.program, report.title, report.job = decks[0].program, decks[0].title, tuple(map(_job, decks))
        sides = {LEGACY: run_side(file.name, decks, LEGACY)}
    except Exception as error:
        report.note("broken", failure(error, file.name))
        return report
    report.note("warning", [one_line(warning, file.name) for warning in sides[LEGACY].warnings])
    sought = {
        model: clues.series
        for (program, model), clues in wanted.items()
        if program == report.program and clues.admits(decks)
    }
    try:
        if with_cost or CORRECTED in sought:
            sides[CORRECTED] = run_side(file.name, decks, CORRECTED)
        if with_cost:
            report.cost = _cost(sides[LEGACY], sides[CORRECTED])
    except Exception as error:
        report.note("warning", [f"with the corrected model: {text}" for text in failure(error, file.name)])
    for model, side in sides.items():
        series, group = sought.get(model), (decks[0].program, model)
        if series is not None:
            echoes = set(filter(None, map(echo_of, side.results[:_MOST_ECHOES])))
            report.deck_clues[group] = DeckClues(file.name, side.heading.titles, echoes, points_of(side, series))
        if series is not None or with_cost:
            report.sides[group] = packed(side)
    return report


def pair(tasks: Sequence[Comparing]) -> Pairing:
    """Pair what each program printed in a file. The file matches only if all of that does."""
    pairings = [_pairing(task) for task in tasks]
    if len(pairings) == 1:
        return pairings[0]
    verdicts = [pairing.verdict for pairing in pairings]
    verdict = verdict_of_parts(verdicts) if any(verdicts) else None
    programs = " and ".join(task.printout.program for task in tasks)
    messages = [f"{VERDICT_WORDS[verdict] if verdict else 'No verdict'}: it holds the tables of {programs}."]
    for task, pairing in zip(tasks, pairings, strict=True):
        conclusion, *notes = pairing.messages
        messages += [f"The tables of {task.printout.program} at {pairing.place}: {conclusion}", *notes]
    pairs = [found for pairing in pairings for found in pairing.pairs]
    return Pairing(pairs, verdict, messages, any(pairing.is_in_doubt for pairing in pairings))


def _pairing(task: Comparing) -> Pairing:
    """Compare one program's tables with their likeliest decks, and return their own, or else those of their parts."""
    printout, heading = _printout(task.printout), f"Against {task.printout.file.name}"
    origin = origin_of(printout, ((candidate, _run(deck)) for candidate, deck in task.decks), task.heading_count)
    paired_rows = sum(len(table.verdicts.second) for table in origin.outcome.tables) if origin.outcome else 0
    is_whole = paired_rows == sum(map(len, printout.sheets))
    titled = {candidate.path for candidate, _ in task.decks_of_parts if candidate.has_title}
    if (not is_whole or len(titled) > 1) and not origin.is_ambiguous:
        parts = parts_of(printout, [(candidate, _run(deck)) for candidate, deck in task.decks_of_parts])
        paired = {part.deck for part in parts.found}
        # A deck that has the printout's title or input is never set aside for others.
        may_replace = origin.deck in paired or not origin.is_shown_by_heading
        if may_replace and len(parts.found) > bool(origin.deck):
            pairs = [
                Pair(part.deck, _account_of_part(part, f"{heading}, {part.place}"), part.lines) for part in parts.found
            ]
            return Pairing(pairs, parts.verdict, parts.messages, bool(parts.doubts), printout.place)
    if origin.deck is None:
        return Pairing([], None, [origin.conclusion, *origin.doubts], True, printout.place)
    account = Account(heading, origin.verdict, origin.conclusion)
    if origin.outcome:
        account = account_of(origin.outcome, heading, _WORST_ROWS)
    notes = list(dict.fromkeys([f"Paired with {origin.deck} by {origin.evidence}.", *origin.doubts, *account.notes]))
    pairs = [Pair(origin.deck, account._replace(notes=notes))]
    return Pairing(pairs, account.verdict, [account.conclusion, *notes], bool(origin.doubts), printout.place)


def _account_of_part(part: PrintoutPart, heading: str) -> Account:
    if part.outcome is None:
        return Account(heading, part.verdict, part.conclusion)
    return account_of(part.outcome, heading, _WORST_ROWS)


def draw(task: Drawing) -> str:
    """Return the plot of a deck over its printout, or over its other model, ready to be embedded in a page."""
    other = _run(task.other) if task.other.file == task.deck.file else _printout(task.other)
    outcome = diff_sides(_run(task.deck), only_lines(other, task.lines) if task.lines else other, EVERYTHING)
    with default_settings():
        return embedded(outcome.plot())


def _job(deck: Deck) -> Deck:
    return replace(deck, origin=Origin())


def _cost(legacy: Side, corrected: Side) -> Account:
    account = account_of(diff_sides(legacy, corrected, EVERYTHING), worst=_WORST_ROWS)
    warnings = (warning for warning in corrected.warnings if warning not in legacy.warnings)
    notes = dict.fromkeys(f"The corrected model warns: {one_line(warning, legacy.name)}" for warning in warnings)
    return account._replace(notes=[*account.notes, *list(notes)[:MOST_MESSAGES]])


def _read_printout(file: InputFile, report: Report) -> None:
    sides, contents = _listings(file), hashlib.sha256()
    report.program, report.title = sides[0].program, next(iter(sides[0].heading.titles), "")
    text = decode(file.data, file.name).text
    for side in sides:
        assert side.program is not None
        group = side.program, CORRECTED if side.heading.models == (CORRECTED,) else LEGACY
        contents.update(repr((side.heading.titles, side.heading.models, side.heading.axes_deg)).encode())
        for column in (column for sheet in side.sheets for column in sheet.all_columns.values() if not column.is_text):
            contents.update(column.values.tobytes())
        # The page headers and the input at the top of the file are those of its first job.
        is_first = side is sides[0]
        titles = (*(side.heading.titles or [""]), *(opening_page_headers(text) if is_first else ()))
        echo = echo_in(text, side.program) if is_first else b""
        report.sides[group] = packed(side)
        report.printout_clues[group] = PrintoutClues(file.name, titles, echo, probes_of(side))
    report.job = contents.digest()


def _listings(file: InputFile) -> list[Side]:
    """Return what each program printed in a file."""
    side = listing_side(file.name, decode(file.data, file.name).text, None)
    if side is None or not any(map(len, side.sheets)):
        raise InputError(Message(NO_READABLE_ROW, Place(file.name)))
    return [with_rules(part, part.program) for part in side.by_program]


def _printout(shelved: Shelved) -> Side:
    return unpacked(shelved.side, lambda: next(s for s in _listings(shelved.file) if s.program == shelved.program))


def _run(shelved: Shelved) -> Side:
    name, data = shelved.file
    return unpacked(shelved.side, lambda: run_side(name, api.parse(data, name), shelved.model))
