"""The page of a survey. It keeps under a size that can be mailed, by giving its room first to what differs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress

from markupsafe import Markup

from deckrun.cards.text import decode_lines
from deckrun.compare.reports.study_parts import Account, FileRow, Study, shown_cards
from deckrun.compare.reports.templates import chief_faults, render
from deckrun.core.errors import InputError
from deckrun.workflows.survey import tasks
from deckrun.workflows.survey.inventory import ArchiveFile, Inventory
from deckrun.workflows.survey.rows import SurveyedFile, Tally
from deckrun.workflows.survey.tasks import CORRECTED, LEGACY, Shelved

# Together these stay under 20 MB.
PLOT_BYTES, STUDY_BYTES, ROW_BYTES = 9_000_000, 6_500_000, 3_500_000
MOST_PLOTS = 60
"""A plot takes as long as ten comparisons. Past this many, only printouts that differ are drawn."""
_ORDER = {"different": 0, "partial": 1, "warning": 2, "match": 3, "models": 4}


def survey_page(
    inventory: Inventory, rows: Sequence[SurveyedFile], with_models: bool, progress: Callable[[int, int], None] | None
) -> str:
    """Return the page. `rows` are in the order of the inventory's items."""
    families = _families(inventory.items)
    plottable = [item for family in families.values() for item in family if _account(item).blocks]
    plottable.sort(key=lambda item: _ORDER[_account(item).tone])
    pictures = _pictures(inventory, plottable, progress)
    sections = (_section(inventory, number, family, pictures) for number, family in enumerate(families.values(), 1))
    studies = list(_within(sections, STUDY_BYTES))
    shown = list(families.values())[: len(studies)]
    numbers = {item.path: number for number, family in enumerate(shown, 1) for item in family}
    by_urgency = sorted(rows, key=lambda row: (not row.is_urgent, row.is_urgent and row.verdict != "different"))
    lines = (render("survey_row.html", row=row, study=numbers.get(row.path)) for row in by_urgency)
    listed = list(_within(((line, len(line.encode())) for line in lines), ROW_BYTES))
    plots_shown = sum(item.path in numbers for item in pictures)
    left_out = (
        (len(plottable) - plots_shown, len(plottable), "plots"),
        (len(families) - len(studies), len(families), "studies"),
        (len(rows) - len(listed), len(rows), "rows of files"),
    )
    programs = dict.fromkeys(row.program for row in rows if row.kind in ("deck", "printout"))
    return render(
        "survey.html",
        folders=inventory.folders,
        tally=Tally(rows),
        by_program={name: Tally(row for row in rows if row.program == name) for name in sorted(programs, key=str)},
        urgent=[row for row in by_urgency if row.is_urgent],
        faults=chief_faults(programs),
        with_models=with_models,
        unproven=sum(not any(item.deck for item in family) for family in families.values()),
        left_out=[f"{count:,} of {total:,} {noun}" for count, total, noun in left_out if count],
        studies=studies,
        rows=listed,
    )


def _families(items: Sequence[ArchiveFile]) -> dict[ArchiveFile, list[ArchiveFile]]:
    """Return each sound deck with its copies and printouts after it. Those whose printouts differ come first."""
    families = {
        item: [item]
        for item in items
        if item.report.kind == "deck" and item.report.status != "broken" and item.same_as is None
    }
    for item in items:
        if (deck := item.deck or item.same_as) and deck in families:
            families[deck].append(item)

    def urgency(deck: ArchiveFile) -> int:
        return min((_ORDER[item.account.tone] for item in families[deck] if item.account), default=len(_ORDER))

    return {deck: families[deck] for deck in sorted(families, key=urgency)}


def _account(item: ArchiveFile) -> Account:
    """Return a printout's comparison with its deck, or what the faults cost a deck that is no copy."""
    return item.account or (item.report.cost if item.same_as is None else None) or Account("", None, "")


def _pictures(
    inventory: Inventory, plottable: Sequence[ArchiveFile], progress: Callable[[int, int], None] | None
) -> dict[ArchiveFile, str]:
    def sides_of(item: ArchiveFile) -> tuple[Shelved, Shelved]:
        if item.deck is None:
            return inventory.shelved(item, LEGACY), inventory.shelved(item, CORRECTED)
        (model,) = item.sides
        return inventory.shelved(item.deck, model), inventory.shelved(item, model)

    chosen = plottable[: max(MOST_PLOTS, sum(_account(item).verdict == "different" for item in plottable))]
    pictures, room = {}, PLOT_BYTES
    with closing(inventory.each(tasks.draw, chosen, sides_of)) as drawn:
        for done, (item, future) in enumerate(drawn, 1):
            # A plot that fails is counted among those left out.
            if future.exception() is None:
                if (room := room - len(future.result())) < 0:
                    break
                pictures[item] = future.result()
            if progress and done < len(chosen):
                progress(done, len(chosen))
    if progress and chosen:
        progress(len(chosen), len(chosen))
    return pictures


def _section(
    inventory: Inventory, number: int, family: Sequence[ArchiveFile], pictures: Mapping[ArchiveFile, str]
) -> tuple[str, int]:
    """Return a study's part of the page, and its size without its plots."""
    deck, cards = family[0], []
    with suppress(InputError):
        cards = shown_cards(decode_lines(inventory.file(deck).data, deck.path))
    files = [
        FileRow(item.path, "the same job" if item.same_as is deck else item.report.kind, item.checksum)
        for item in family
    ]
    accounts = [_account(item)._replace(picture=pictures.get(item, "")) for item in family if _account(item).heading]
    accounts.sort(key=lambda account: _ORDER[account.tone])
    warnings = deck.report.messages[: -1 if deck.report.cost else None]
    study = Study(deck.report.title, deck.report.program, files, cards, warnings, accounts)
    section = render("survey_study.html", number=number, study=study)
    return section, len(section.encode()) - sum(len(account.picture) for account in accounts)


def _within(pieces: Iterable[tuple[str, int]], room_bytes: int) -> Iterator[Markup]:
    """Yield pieces of the page, which have been escaped, for as long as there is room."""
    for piece, size_bytes in pieces:
        if (room_bytes := room_bytes - size_bytes) < 0:
            return
        yield Markup(piece)
