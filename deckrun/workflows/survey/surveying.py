"""The survey as a function, and as a command that writes its rows and its page."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor

from deckrun.arguments import checks_arguments
from deckrun.errors import DeckrunError
from deckrun.files import PathName
from deckrun.overviews import HasOverview, Overview, by_attribute
from deckrun.parallel import DEFAULT_IN_FLIGHT
from deckrun.workflows.console import ProgressBar, reporting
from deckrun.workflows.outputs import Outputs
from deckrun.workflows.suffixes import chosen_format, required_format
from deckrun.workflows.survey import summary
from deckrun.workflows.survey.inventory import Inventory, Item
from deckrun.workflows.survey.page import survey_page
from deckrun.workflows.survey.rows import SurveyedFile, Tally
from deckrun.workflows.survey.stages import Stages

_WRITERS = {"text": summary.as_text, "csv": summary.as_csv, "json": summary.as_json}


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
        return summary.as_text(self.files)

    def to_json(self) -> str:
        """Return every row, as strict JSON."""
        return summary.as_json(self.files)

    def to_csv(self) -> str:
        """Return every row, as CSV."""
        return summary.as_csv(self.files)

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


def survey_folders(
    folders: Sequence[str],
    *,
    output: str | None,
    output_format: str | None,
    report: str | None,
    models: bool,
    workers: int,
) -> bool:
    """Survey some folders and write the outcome. Say whether no deck is broken and no printout differs."""
    write = _WRITERS[chosen_format(output, output_format, tuple(_WRITERS))]
    if report:
        required_format(report, ("html",), "the report")
    inventory = Inventory(folders, workers)
    if not inventory.items:
        raise DeckrunError(f"{folders[0]}: the folder holds no files")
    outputs = Outputs(inventory.paths_on_disk)
    for path in (output, *filter(None, [report])):
        outputs.claim(path)
    outcome = Survey(inventory, models, ProgressBar("step"))
    with reporting(outputs):
        if report:
            outputs.write(report, outcome.to_html())
        outputs.write(output, write(outcome.files))
    return outcome.ok


def _row(item: Item) -> SurveyedFile:
    report = item.report
    return SurveyedFile(
        item.path,
        report.kind,
        report.program,
        report.title,
        report.status,
        item.same_as.path if item.same_as else None,
        item.deck.path if item.deck else None,
        item.account.verdict if item.account else None,
        tuple(report.messages),
        item.checksum.sha256 if item.checksum else None,
    )
