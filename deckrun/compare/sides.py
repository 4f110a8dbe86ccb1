"""One side of a comparison: a deck, a listing, a saved result or a pattern file."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deckrun import api
from deckrun.compare.program_tables import comparable_tables, rules_of
from deckrun.core.errors import InputError, Message
from deckrun.core.result import Result
from deckrun.core.schema import Deck
from deckrun.patterns.samples import FREQUENCY, Samples
from deckrun.printouts.job_heading import JobHeading
from deckrun.printouts.sheet import Sheet, computed_sheets
from deckrun.storage.settings import with_settings


class SideKind(Enum):
    """Where a side's numbers come from. The values are the words for each."""

    DECK = "deck"
    RESULT = "result"
    """One that was handed over in Python."""
    SAVED = "saved result"
    LISTING = "listing"
    CSV = "CSV"
    PATTERN = "pattern"


class Checksum(NamedTuple):
    """What tells a file from any other."""

    size_bytes: int
    sha256: str

    @classmethod
    def of(cls, data: bytes) -> Checksum:
        return cls(len(data), hashlib.sha256(data).hexdigest())


@dataclass(frozen=True, eq=False)
class Side:
    """What was found in one input. A CSV file or a pattern file does not say which program it belongs to."""

    name: str
    kind: SideKind
    program: str | None = None
    sheets: tuple[Sheet, ...] = ()
    results: tuple[Result, ...] = ()
    warnings: tuple[Message, ...] = ()
    unread: tuple[str, ...] = ()
    """The parts of a listing that its reader passes over."""
    passed_over: tuple[int, ...] = field(default=(), repr=False)
    """Of a listing: the lines of any other rows of numbers that are in none of its tables."""
    beside: tuple[Side, ...] = field(default=(), repr=False)
    """What other programs printed in the same file."""
    samples: Samples | None = field(default=None, repr=False)
    """The rows of a pattern file, which has no sheets."""
    heading: JobHeading = field(default_factory=JobHeading)
    title_lines: tuple[int, ...] = field(default=(), repr=False)
    """Of a listing: the line of each title."""
    job_sizes: Mapping[str, Sequence[int]] = field(default_factory=dict, repr=False)
    """Of results: how many rows each gave to each sheet."""
    ends_in_mid_line: bool = False
    csv_columns: tuple[str, ...] = ()
    """The headings of a CSV file, which its sheets may have restated."""
    checksum: Checksum | None = None
    """Of the file, if the side was read from one."""
    cards: tuple[str, ...] = field(default=(), repr=False)
    """The lines of a deck's file."""
    settings: Mapping[str, object] = field(default_factory=dict)
    """The values that were changed before the deck was run."""

    def __str__(self) -> str:
        return f"{self.name} ({self.description})"

    @property
    def description(self) -> str:
        """What the side is, in words: `deck, legacy model, FREQ=2`."""
        if self.samples is not None:
            return self.samples.description
        models = [f"{' and '.join(self.heading.models)} model"] if self.results else []
        return ", ".join([self.kind.value, *models, *(f"{name}={value}" for name, value in self.settings.items())])

    @property
    def is_whole(self) -> bool:
        """Whether it should hold every row of its job. A printout may be one page, and a measurement one sector."""
        return self.samples is None and (self.kind is not SideKind.LISTING or self.ends_in_mid_line)

    @property
    def is_deck(self) -> bool:
        return self.kind is SideKind.DECK

    @property
    def is_run(self) -> bool:
        """Whether it was computed just now, or handed over in Python, and not read from a file."""
        return self.kind in (SideKind.DECK, SideKind.RESULT)

    @property
    def only_frequency_hz(self) -> list[float]:
        """The side's frequency, if it has just one and states it in a known unit."""
        stated: ArrayLike
        if self.samples is not None:
            stated = self.samples.choices.get(FREQUENCY, []) if self.samples.is_frequency_in_hz else []
        else:
            fields = (api.far_field(result.deck, result.model) for result in self.results)
            stated = [1e9 * field.frequency_ghz for field in fields if field and field.frequency_ghz]
        frequencies_hz = np.unique(stated)
        frequencies_hz = frequencies_hz[~np.isnan(frequencies_hz)]
        return list(frequencies_hz) if len(frequencies_hz) == 1 else []

    @property
    def by_program(self) -> list[Side]:
        """What each program printed in its file, with nothing beside it."""
        return [replace(self, beside=()), *self.beside]

    def part_for(self, other: Side) -> Side:
        """Return the side with the tables of a program that `other` has too, if there are any, and the rest beside."""
        parts, wanted = self.by_program, [part.program for part in other.by_program]
        chosen = next((part for part in parts[1:] if part.program in wanted), None)
        if chosen is None or self.program in wanted:
            return self
        beside = tuple(part for part in parts if part is not chosen)
        return replace(chosen, beside=beside, checksum=self.checksum, warnings=self.warnings)

    @property
    def place(self) -> str:
        """Where the rows of a listing stand."""
        return span_of_lines(np.concatenate([sheet.lines for sheet in self.sheets]))

    def title_places(self, sheet: Sheet) -> NDArray[np.int64]:
        """Return, for each row of one of its sheets, the place among the titles of the last one above it, or -1."""
        if not self.results:
            return np.searchsorted(self.title_lines, sheet.lines) - 1
        places = np.cumsum([bool(result.title) for result in self.results]) - 1
        return np.repeat(places, self.job_sizes[sheet.name])

    @property
    def extent(self) -> str:
        """Which rows it has, for someone who wonders why none was compared."""
        described = []
        for sheet in self.sheets:
            spans = []
            for key, column in sheet.keys.items() if len(sheet) else ():
                low, high = (column.item(row) for row in np.argsort(column.values)[[0, -1]])
                spans.append(f"{key} {low}" if low == high else f"{key} {low} to {high}")
            lost = f", and {sheet.unplaced} rows that could not be placed" if sheet.unplaced else ""
            described.append(f"{sheet.name}: {', '.join(spans or sheet.columns) if len(sheet) else 'no rows'}{lost}")
        return "; ".join(described) or "no rows"


def span_of_lines(lines: ArrayLike) -> str:
    """Return `line 8` or `lines 8 to 49`."""
    first, last = np.min(lines), np.max(lines)
    return f"line {first}" if first == last else f"lines {first} to {last}"


def run_side(name: str, decks: Iterable[Deck], model: str, settings: Mapping[str, object] | None = None) -> Side:
    """Run the jobs of one file. Any `settings` are applied first."""
    results = [api.run(with_settings(deck, settings) if settings else deck, model) for deck in decks]
    side = computed_side(name, SideKind.DECK, results)
    return replace(side, settings=settings or {}, warnings=tuple(w for result in results for w in result.warnings))


def computed_side(name: str, kind: SideKind, results: Sequence[Result]) -> Side:
    """Return the side for the results of one program."""
    programs = dict.fromkeys(result.program for result in results)
    if len(programs) != 1:
        raise InputError(f"{name}: expected the results of one program, found {', '.join(programs) or 'none'}")
    program, models = results[0].program, tuple(dict.fromkeys(result.model for result in results))
    jobs = [{table.name: table for table in comparable_tables(result)} for result in results]
    tables = (table for job in jobs for table in job.values())
    sheets = computed_sheets(table for table in tables if not rules_of(program)[table.name].is_restated)
    sizes = {name: [len(job.get(name, ())) for job in jobs] for name in sheets}
    caveat_of = rules_of(program).caveat_of_saved
    caveat = next(filter(None, map(caveat_of, results)), "") if caveat_of else ""
    heading = JobHeading(tuple(result.title for result in results if result.title), models, caveat=caveat)
    return Side(name, kind, program, tuple(sheets.values()), tuple(results), heading=heading, job_sizes=sizes)


def with_rules(side: Side, program: str | None) -> Side:
    """Give each table the rules that its program has for it."""
    return replace(side, sheets=tuple(replace(sheet, rules=rules_of(program)[sheet.name]) for sheet in side.sheets))
