"""Parameter lists to PAAS jobs, and back."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from deckrun.cards.lists import Group, bind, opens_list, punch_group, punch_title, read_groups
from deckrun.cards.log import ReadingLog
from deckrun.cards.source import Source
from deckrun.programs.paas.blocks import is_block_card, punch_edits, read_edits, with_lists_apart
from deckrun.programs.paas.deck import MAX_MODULES, MODIFIERS, MODULE_TYPES, ArrayDeck, Module
from deckrun.programs.paas.modules import Filmod
from deckrun.schema import Deck

_MAX_REREAD_CARDS = 20_000
_CHANGES = tuple(kind.keyword for kind in MODIFIERS)


@dataclass
class _Job:
    title: str
    groups: list[Group] = field(default_factory=list)
    inherited: int = 0
    """How many of the groups come from the job before, which transformed the same aperture."""


def recognise(source: Source) -> bool:
    """Say whether any card opens a PAAS module."""
    return opens_list(source, MODULE_TYPES)


def parse(source: Source) -> list[Deck]:
    """Return each job in `source`, or raise an InputError that lists every fault."""
    log = ReadingLog(source.name)
    source = replace(source, cards=tuple(with_lists_apart(source.cards)))
    jobs = _split(read_groups(source, MODULE_TYPES, log, is_block_card), log)
    decks = [_read_job(job, log) for job in jobs]
    log.raise_errors()
    return decks


def punch(deck: ArrayDeck) -> str:
    """Return the job in the report's notation."""
    return punch_title(deck) + "".join(map(punch_module, deck.modules))


def punch_module(module: Module) -> str:
    """Return the cards of one module."""
    return punch_group(module.keyword, module) + (punch_edits(module.edits) if isinstance(module, Filmod) else "")


def _split(groups: list[Group], log: ReadingLog) -> list[_Job]:
    """Divide the modules into jobs. Each PLARY or TBLS starts one.

    So does a module that changes the aperture after an FFT2DX. That job begins with the earlier job's modules.
    """
    jobs: list[_Job] = []
    aperture: _Job | None = None
    reread = 0
    for group in groups:
        if group.keyword in ("PLARY", "TBLS"):
            jobs.append(_Job(group.title, [group]))
            aperture = jobs[-1] if group.keyword == "PLARY" else aperture
            continue
        if aperture is None or group.title:
            # After a misspelt PLARY, that error says it all.
            if not log.errors:
                log.error(group.place, f"{group.keyword} needs an aperture; expected PLARY first in its job")
            continue
        if group.keyword in (*_CHANGES, "FFT2DX") and any(done.keyword == "FFT2DX" for done in aperture.groups):
            kept = [done for done in aperture.groups if done.keyword in ("PLARY", "ELEMNT", *_CHANGES)]
            aperture = _Job(aperture.title, kept, len(kept))
            jobs.append(aperture)
            reread += sum(1 + len(done.cards) + len(done.items) // 8 for done in kept)
        aperture.groups.append(group)
        if len(aperture.groups) > MAX_MODULES or reread > _MAX_REREAD_CARDS:
            log.error(group.place, f"too many modules work on one aperture; a job may hold {MAX_MODULES}")
            return []
    return jobs


def _read_job(job: _Job, log: ReadingLog) -> Deck:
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
