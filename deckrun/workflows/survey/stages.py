"""The three stages of a survey: read every file, run every deck, and compare each printout with its likeliest decks."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from deckrun.compare.diff.disagreements import plain_title
from deckrun.workflows.survey import tasks
from deckrun.workflows.survey.inventory import ArchiveFile, Inventory
from deckrun.workflows.survey.origins.shortlist import Shortlists
from deckrun.workflows.survey.rows import Status
from deckrun.workflows.survey.tasks import CORRECTED, Comparing, Pairing, ProgramAndModel, Report, Wanted

_ONLY_BY_TITLE = "It is of the corrected model, so only decks with its title were tried."


class Stages:
    """Fills in the items of an inventory. Each file is two steps of progress: one when read, and one when settled."""

    def __init__(self, inventory: Inventory, with_cost: bool, progress: Callable[[int, int], None] | None) -> None:
        self._inventory, self._with_cost, self._progress = inventory, with_cost, progress
        self._steps_done = 0
        self._decks: dict[str, ArchiveFile] = {}
        self._printouts: dict[ProgramAndModel, list[ArchiveFile]] = {}
        self._firsts: dict[tuple[str, object], ArchiveFile] = {}

    def run(self) -> None:
        self._read_files()
        shortlists, wanted = {}, {}
        for (program, model), items in self._printouts.items():
            clues = [item.report.printout_clues.pop((program, model)) for item in items]
            shortlists[program, model] = Shortlists(clues)
            # The corrected model can take seconds for a deck. Only deckrun prints it, and always with the deck's title.
            titles = {plain_title(title) for printout in clues for title in printout.titles}
            wanted[program, model] = Wanted(shortlists[program, model].series, titles if model == CORRECTED else None)
        self._run_decks(shortlists, wanted)
        self._compare(shortlists)

    def _read_files(self) -> None:
        inventory = self._inventory
        unread = [item for item in inventory.items if not item.report.messages]
        self._advance(2 * (len(inventory.items) - len(unread)))
        for item, future in inventory.each(tasks.examine, unread, inventory.file):
            self._take(item, future)
            self._advance(1 if item.report.kind == "deck" or item.report.printout_clues else 2)
        for item in unread:
            if item.report.kind == "deck":
                self._decks[item.path] = item
            self._note_copy(item)
            for group in item.report.printout_clues:
                self._printouts.setdefault(group, []).append(item)

    def _run_decks(self, shortlists: dict[ProgramAndModel, Shortlists], wanted: dict[ProgramAndModel, Wanted]) -> None:
        run = partial(tasks.run_deck, wanted, self._with_cost)
        for item, future in self._inventory.each(run, list(self._decks.values()), self._inventory.file):
            self._take(item, future)
            self._note_copy(item)
            while item.report.deck_clues:
                group, clues = item.report.deck_clues.popitem()
                if item.same_as is None:
                    shortlists[group].offer(clues)
            if item.report.cost:
                item.report.messages.append(f"What the original's faults cost: {item.report.cost.conclusion}")
            self._advance(1)

    def _compare(self, shortlists: dict[ProgramAndModel, Shortlists]) -> None:
        places = {(item, group): place for group, items in self._printouts.items() for place, item in enumerate(items)}

        def task_of(item: ArchiveFile, group: ProgramAndModel) -> Comparing:
            lists, place, shelved = shortlists[group], places[item, group], self._inventory.shelved
            decks = [(found, shelved(self._decks[found.path], group)) for found in lists.candidates(place)]
            of_parts = [(found, shelved(self._decks[found.path], group)) for found in lists.part_candidates(place)]
            return Comparing(shelved(item, group), decks, int(lists.heading_counts[place]), of_parts)

        def tasks_of(item: ArchiveFile) -> list[Comparing]:
            return [task_of(item, group) for group in item.sides]

        printouts = list(dict.fromkeys(item for item, _ in places))
        for item, future in self._inventory.each(tasks.pair, printouts, tasks_of):
            try:
                self._note_pairing(item, future.result())
            except Exception as error:  # even a fault of deckrun's own must not lose the rest of the archive
                item.report.note("broken", tasks.failure(error, item.path))
            self._advance(1)

    def _take(self, item: ArchiveFile, future: Future[Report]) -> None:
        try:
            report = future.result()
        except Exception as error:
            item.report.note("broken", tasks.failure(error, item.path))
            return
        # A deck too damaged to be parsed may still have shown whose it is.
        report.program = report.program or item.report.program
        item.report, item.sides = (
            report,
            {group: self._inventory.shelf.put(side) for group, side in report.sides.items()},
        )
        report.sides.clear()

    def _note_copy(self, item: ArchiveFile) -> None:
        if item.report.job is not None:
            first = self._firsts.setdefault((item.report.kind, item.report.job), item)
            item.same_as = None if first is item else first

    def _note_pairing(self, item: ArchiveFile, pairing: Pairing) -> None:
        item.pairs, item.verdict = pairing.pairs, pairing.verdict
        is_corrected = any(model == CORRECTED for _, model in item.sides)
        tried = [_ONLY_BY_TITLE] if is_corrected and not pairing.pairs else []
        status: Status = "ok" if pairing.verdict == "match" and not pairing.is_in_doubt else "warning"
        messages = [*pairing.messages, *tried]
        # Each part has a message, however many there are.
        item.report.note(status, messages, tasks.MOST_MESSAGES + len(pairing.pairs))

    def _advance(self, steps: int) -> None:
        self._steps_done += steps
        if self._progress and steps:
            self._progress(self._steps_done, 2 * len(self._inventory.items))
