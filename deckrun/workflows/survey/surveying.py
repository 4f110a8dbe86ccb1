"""The survey of an archive, and its outcome."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor

from deckrun.core.arguments import checks_arguments
from deckrun.core.files import PathName
from deckrun.core.overviews import HasOverview, Overview, by_attribute
from deckrun.core.parallel import DEFAULT_IN_FLIGHT
from deckrun.workflows.survey import survey_summary
from deckrun.workflows.survey.inventory import ArchiveFile, Inventory
from deckrun.workflows.survey.rows import SurveyedFile, Tally
from deckrun.workflows.survey.stages import Stages
from deckrun.workflows.survey.survey_page import survey_page


class Survey(HasOverview):
    """The outcome of `survey`. Its `files` hold a row for each file, in order of path."""

    def __init__(self, inventory: Inventory, models: bool, progress: Callable[[int, int], None] | None) -> None:
        Stages(inventory, models, progress).run()
        self._inventory, self._models, self._progress = inventory, models, progress
        self.files = tuple(map(_row, inventory.items))

    def _overview(self) -> Overview:
        tally = Tally(self.files)
        rows = by_attribute(self.files, "path", "kind", "program", "status", "deck", "verdict")
        return Overview(f"Survey of {tally.contents}", rows, [tally.conclusion])

    @property
    def ok(self) -> bool:
        """Whether no deck is broken and no printout differs."""
        return Tally(self.files).ok

    def summary(self) -> str:
        """Return what the command prints."""
        return survey_summary.as_text(self.files)

    def to_json(self) -> str:
        """Return every row, as strict JSON."""
        return survey_summary.as_json(self.files)

    def to_csv(self) -> str:
        """Return every row, as CSV."""
        return survey_summary.as_csv(self.files)

    def to_html(self) -> str:
        """Return the report: one page that needs no other file. The survey's workers draw its plots."""
        return survey_page(self._inventory, self.files, self._models, self._progress)


@checks_arguments
def survey(
    paths: PathName | Iterable[PathName],
    *,
    models: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    in_flight: int = DEFAULT_IN_FLIGHT,
    progress: Callable[[int, int], None] | None = None,
) -> Survey:
    """Tell what each file in some folders is, find the copies, and compare each printout with its deck.

    No file stops it, and it writes nothing. With `models` it also finds what the original's faults cost each deck. It
    uses `workers` cores, or else any `executor`, and tells `progress` the steps done and the steps in all.
    """
    folders = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    return Survey(Inventory(folders, executor or int(workers), in_flight), bool(models), progress)


def _row(item: ArchiveFile) -> SurveyedFile:
    report = item.report
    return SurveyedFile(
        item.path,
        report.kind,
        report.program,
        report.title,
        report.status,
        item.same_as.path if item.same_as else None,
        item.pairs[0].deck if item.pairs else None,
        item.verdict,
        tuple(report.messages),
        item.checksum.sha256 if item.checksum else None,
        tuple(dict.fromkeys(pair.deck for pair in item.pairs)),
    )
