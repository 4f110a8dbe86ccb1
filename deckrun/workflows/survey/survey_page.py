"""The page of a survey. It keeps under a size that can be mailed, by giving its room first to what differs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass

from markupsafe import Markup

from deckrun.cards.text import decode_lines
from deckrun.compare.reports.study_parts import Account, FileRow, Study, shown_cards
from deckrun.compare.reports.templates import chief_faults, render
from deckrun.compare.sides import Checksum
from deckrun.core.errors import InputError
from deckrun.workflows.survey import tasks
from deckrun.workflows.survey.inventory import ArchiveFile, Inventory
from deckrun.workflows.survey.origins.parts import Lines
from deckrun.workflows.survey.rows import SurveyedFile, Tally
from deckrun.workflows.survey.tasks import CORRECTED, LEGACY, Drawing

# Together these stay under 20 MB.
PLOT_BYTES, STUDY_BYTES, ROW_BYTES = 9_000_000, 6_500_000, 3_500_000
MOST_PLOTS = 60
"""A plot takes as long as ten comparisons. Past this many, only printouts that differ are drawn."""
_ORDER = {"different": 0, "partial": 1, "warning": 2, "match": 3, "models": 4}


@dataclass(frozen=True, eq=False)
class _SectionFile:
    """A file in a deck's section: the deck, a copy of it, or a printout of which all or a part is its own."""

    item: ArchiveFile
    deck: ArchiveFile
    account: Account
    """A printout's comparison with the deck, or what the faults cost the deck. That of a copy is empty."""
    lines: Lines | None = None

    @property
    def checksum(self) -> Checksum | None:
        return self.item.checksum


def survey_page(
    inventory: Inventory, rows: Sequence[SurveyedFile], with_models: bool, progress: Callable[[int, int], None] | None
) -> str:
    """Return the page. `rows` are in the order of the inventory's items."""
    families = _families(inventory.items)
    plottable = [member for family in families for member in family if member.account.blocks]
    plottable.sort(key=lambda member: _ORDER[member.account.tone])
    pictures = _pictures(inventory, plottable, progress)
    sections = (_section(inventory, number, family, pictures) for number, family in enumerate(families, 1))
    studies = list(_within(sections, STUDY_BYTES))
    shown = {member: number for number, family in enumerate(families[: len(studies)], 1) for member in family}
    # A printout of several decks links to the first of their sections.
    numbers = {member.item.path: number for member, number in reversed(shown.items())}
    by_urgency = sorted(rows, key=lambda row: (not row.is_urgent, row.is_urgent and row.verdict != "different"))
    lines = (render("survey_row.html", row=row, study=numbers.get(row.path)) for row in by_urgency)
    listed = list(_within(((line, len(line.encode())) for line in lines), ROW_BYTES))
    plots_shown = sum(member in shown for member in pictures)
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
        unproven=sum(not any(member.item.pairs for member in family) for family in families),
        left_out=[f"{count:,} of {total:,} {noun}" for count, total, noun in left_out if count],
        studies=studies,
        rows=listed,
    )


def _families(items: Sequence[ArchiveFile]) -> list[list[_SectionFile]]:
    """Return each sound deck with its copies and printouts after it. Those whose printouts differ come first."""
    no_account = Account("", None, "")
    families = {
        item.path: [_SectionFile(item, item, item.report.cost or no_account)]
        for item in items
        if item.report.kind == "deck" and item.report.status != "broken" and item.same_as is None
    }
    for item in items:
        if item.same_as and (family := families.get(item.same_as.path)):
            family.append(_SectionFile(item, item.same_as, no_account))
        for pair in item.pairs:
            if family := families.get(pair.deck):
                family.append(_SectionFile(item, family[0].item, pair.account, pair.lines))

    def urgency(family: Sequence[_SectionFile]) -> int:
        return min((_ORDER[member.account.tone] for member in family if member.item.pairs), default=len(_ORDER))

    return sorted(families.values(), key=urgency)


def _pictures(
    inventory: Inventory, plottable: Sequence[_SectionFile], progress: Callable[[int, int], None] | None
) -> dict[_SectionFile, str]:
    def sides_of(member: _SectionFile) -> Drawing:
        deck, program = member.deck, member.deck.report.program or ""
        if member.item is deck:
            return Drawing(inventory.shelved(deck, (program, LEGACY)), inventory.shelved(deck, (program, CORRECTED)))
        (group,) = (group for group in member.item.sides if group[0] == program)
        return Drawing(inventory.shelved(deck, group), inventory.shelved(member.item, group), member.lines)

    chosen = plottable[: max(MOST_PLOTS, sum(member.account.verdict == "different" for member in plottable))]
    pictures, room = {}, PLOT_BYTES
    with closing(inventory.each(tasks.draw, chosen, sides_of)) as drawn:
        for done, (member, future) in enumerate(drawn, 1):
            # A plot that fails is counted among those left out.
            if future.exception() is None:
                if (room := room - len(future.result())) < 0:
                    break
                pictures[member] = future.result()
            if progress and done < len(chosen):
                progress(done, len(chosen))
    if progress and chosen:
        progress(len(chosen), len(chosen))
    return pictures


def _section(
    inventory: Inventory, number: int, family: Sequence[_SectionFile], pictures: Mapping[_SectionFile, str]
) -> tuple[str, int]:
    """Return a study's part of the page, and its size without its plots."""
    deck, cards = family[0].item, []
    with suppress(InputError):
        cards = shown_cards(decode_lines(inventory.file(deck).data, deck.path))
    files = [
        FileRow(item.path, "the same job" if item.same_as is deck else item.report.kind, item.checksum)
        for item in (member.item for member in family)
    ]
    accounts = [
        member.account._replace(picture=pictures.get(member, "")) for member in family if member.account.heading
    ]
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
