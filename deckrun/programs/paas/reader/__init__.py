"""Parameter lists to PAAS jobs, and back."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, cast

from deckrun.cards.card_file import CardFile, read_card_file
from deckrun.cards.log import ReadingLog
from deckrun.cards.parameter_lists.recognising import resemblance_to_lists
from deckrun.cards.parameter_lists.typed_lists import Group, bind, punch_group, punch_title, read_groups
from deckrun.cards.resemblance import Resemblance
from deckrun.core.bundled import bundled_decks
from deckrun.core.errors import InputError, Message
from deckrun.core.schema import Deck
from deckrun.programs.paas.deck import MAX_MODULES, MODIFIERS, MODULE_TYPES, ArrayDeck, Kind, Module
from deckrun.programs.paas.modules import Fft2dx, Filmod, H3dpl
from deckrun.programs.paas.reader.block_lists import is_block_card, punch_edits, read_edits, with_lists_apart
from deckrun.programs.paas.reader.pair_order import seems_transposed
from deckrun.programs.paas.reader.run_table import RunReference, RunRow, read_rows

_MAX_REREAD_CARDS = 20_000
_CHANGES = tuple(kind.keyword for kind in MODIFIERS)


@dataclass
class _JobCards:
    title: str
    groups: list[Group] = field(default_factory=list)
    inherited: int = 0
    """How many of the groups come from the job before, which transformed the same aperture."""


def recognise(card_file: CardFile) -> Resemblance | None:
    """Count the cards of PAAS's modules, which may stand in rows of Table A1-1."""
    cards = card_file.cards
    with suppress(InputError):
        cards = tuple(read_rows(cards, ReadingLog(card_file.name))[0])
    return resemblance_to_lists(cards, MODULE_TYPES, is_block_card)


def parse(card_file: CardFile) -> list[Deck]:
    """Return each job in `card_file`, or raise an InputError that lists every fault."""
    return list(_read_jobs(card_file))


def punch(deck: ArrayDeck) -> str:
    """Return the job in the report's notation."""
    return punch_title(deck) + "".join(map(punch_module, deck.modules))


def punch_module(module: Module) -> str:
    """Return the cards of one module."""
    return punch_group(module.keyword, module) + (punch_edits(module.edits) if isinstance(module, Filmod) else "")


def _read_jobs(card_file: CardFile) -> list[ArrayDeck]:
    log = ReadingLog(card_file.name)
    cards, rows = read_rows(card_file.cards, log)
    card_file = replace(card_file, cards=tuple(with_lists_apart(cards)))
    jobs = _split(read_groups(card_file, MODULE_TYPES, log, is_block_card), log)
    decks = [_read_job(job, log) for job in jobs]
    log.raise_errors()
    runs: dict[int, ArrayDeck] = {}
    for index, job in enumerate(jobs):
        if row := rows.get(job.groups[0].place.line):
            # A job that carries on from a row has the row's aperture, but neither its figure nor its peak.
            row = replace(row, peak="", same_scale=None, warnings=[]) if job.inherited else row
            decks[index] = _with_row(decks[index], row, runs, log)
            if not job.inherited:
                runs[row.run] = decks[index]
    log.raise_errors()
    return decks


def _split(groups: list[Group], log: ReadingLog) -> list[_JobCards]:
    """Divide the modules into jobs. Each PLARY or TBLS starts one.

    So does a module that changes the aperture after an FFT2DX. That job begins with the earlier job's modules.
    """
    jobs: list[_JobCards] = []
    aperture: _JobCards | None = None
    reread = 0
    for group in groups:
        if group.keyword in ("PLARY", "TBLS"):
            jobs.append(_JobCards(group.title, [group]))
            aperture = jobs[-1] if group.keyword == "PLARY" else aperture
            continue
        if aperture is None or group.title:
            # After a misspelt PLARY, that error says it all.
            if not log.errors:
                log.error(group.place, f"{group.keyword} needs an aperture; expected PLARY first in its job")
            continue
        if group.keyword in (*_CHANGES, "FFT2DX") and any(done.keyword == "FFT2DX" for done in aperture.groups):
            kept = [done for done in aperture.groups if done.keyword in ("PLARY", "ELEMNT", *_CHANGES)]
            aperture = _JobCards(aperture.title, kept, len(kept))
            jobs.append(aperture)
            reread += sum(1 + len(done.cards) + len(done.items) // 8 for done in kept)
        aperture.groups.append(group)
        if len(aperture.groups) > MAX_MODULES or reread > _MAX_REREAD_CARDS:
            log.error(group.place, f"too many modules work on one aperture; a job may hold {MAX_MODULES}")
            return []
    return jobs


def _read_job(job: _JobCards, log: ReadingLog) -> ArrayDeck:
    modules: list[Any] = []
    for position, group in enumerate(job.groups, 1):
        path = f"modules.{position}"
        fixed = {"edits": read_edits(group.cards, log, path)} if group.keyword == "FILMOD" else {}
        if group.cards and not fixed:
            log.error(group.cards[0].place(), f"a block list belongs to FILMOD, not to {group.keyword}")
        modules.append(bind(group, MODULE_TYPES[group.keyword], log, path, **fixed))
    if job.inherited:
        line = job.groups[0].place.line
        text = f"no PLARY follows the last FFT2DX, so this starts a new job from line {line}, with every change so far"
        log.warn(job.groups[job.inherited].place, text, "continued-job")
    return ArrayDeck(title=job.title, modules=tuple(modules), origin=log.finish_job())


def _with_row(deck: ArrayDeck, row: RunRow, runs: dict[int, ArrayDeck], log: ReadingLog) -> ArrayDeck:
    """Return the job of a row of Table A1-1, with its title and with what its notes take from earlier `runs`."""
    modules, warnings = list(deck.modules), [*row.warnings, *deck.origin.warnings]
    for index, module in enumerate(modules):
        path = f"modules.{index + 1}"
        if not isinstance(module, Filmod) or f"{path}.pair_order" in deck.origin.readings:
            continue
        if seems_transposed(module, deck.loader.blocks_j):
            modules[index] = replace(module, pair_order="COLROW")
            text = "the pairs were read as (column, row), as with ORDER=COLROW, since only then do the ranges join up"
            warnings.append(deck.message(path, text, "pair-order"))
    if row.same_list and (lender := _referred_to(row.same_list, Filmod, runs, warnings, log)):
        unlisted = [index for index, module in enumerate(modules) if isinstance(module, Filmod) and not module.edits]
        if len(unlisted) == 1 and lender.edits:
            borrower = cast("Filmod", modules[unlisted[0]])
            modules[unlisted[0]] = replace(borrower, edits=lender.edits, pair_order=lender.pair_order)
        else:
            text = f"expected a block list in run {row.same_list.run}, and one FILMOD without a list in this row"
            log.error(row.same_list.place, text)
    if row.same_scale and (view := _referred_to(row.same_scale, H3dpl, runs, warnings, log)):
        modules.append(view)
    if not deck.first(Fft2dx):
        text = "every row of Table A1-1 ends in FFT2DX, and this one has none; is the rest on the next page?"
        warnings.append(deck.message("modules.1", text, "row-cut-short"))
    title = f"{deck.title} ({row.title})" if deck.title else row.title
    return replace(deck, title=title, modules=tuple(modules), origin=replace(deck.origin, warnings=tuple(warnings)))


def _referred_to(
    reference: RunReference, kind: type[Kind], runs: dict[int, ArrayDeck], warnings: list[Message], log: ReadingLog
) -> Kind | None:
    """Return a module of the run that a NOTE names: from an earlier row, or else from the report's own run."""
    deck, name = runs.get(reference.run), f"paas/run{reference.run:02d}"
    if deck is None and name in bundled_decks():
        (deck,) = _read_jobs(read_card_file(bundled_decks()[name].read_bytes(), name))
        text = f"run {reference.run} is no earlier row of this file, so the bundled {name} stands in for it"
        warnings.append(Message(text, reference.place, "bundled-run"))
    module = deck.first(kind) if deck else None
    if module is None:
        log.error(reference.place, f"expected an earlier row for run {reference.run}, with its {kind.__name__.upper()}")
    return module
