"""Sharing out a printout's lines among the programs that printed them, and finding the rows that no reader took."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from deckrun.compare.program_tables import rules_of
from deckrun.printouts.job_heading import is_title_line, models_named
from deckrun.printouts.printed import PrintedTable
from deckrun.printouts.typeset_tables import STUDY_LABEL
from deckrun.programs.registry import PROGRAMS

_ROW_OF_NUMBERS = re.compile(r"[\s|]*+(?:[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[EeDd][-+]?\d++)?+(?:[\s,;|]++|$)){2,}+")
_LEAST_ROWS_OF_A_BLOCK = 2
"""A line of numbers that stands alone may be a heading, a scale or the answer to a prompt (chosen)."""


class FoundPrintout(NamedTuple):
    """What one program printed in a file. It has no tables if only its headings could be read."""

    program: str
    tables: list[PrintedTable]
    lines: Sequence[str]
    """All the file's lines, with those of other programs left blank."""

    @property
    def row_lines(self) -> set[int]:
        return {row.line for table in self.tables for row in table.rows}

    @property
    def unread(self) -> list[str]:
        """The parts that the program is known to print, and that are never compared."""
        parts = rules_of(self.program).unread.items()
        return [part for part, words in parts if any(words in line for line in self.lines)]

    @property
    def passed_over(self) -> list[int]:
        """The lines of the blocks of numbers that are in no table, and in no part that is known to be unread."""
        lines = [line for block in self._loose_blocks() if len(block) >= _LEAST_ROWS_OF_A_BLOCK for line in block]
        # A reader counts the rows that it cannot place, but does not say where they are.
        return lines if len(lines) > sum(table.unplaced for table in self.tables) else []

    def _loose_blocks(self) -> Iterator[list[int]]:
        taken, rules = self.row_lines, rules_of(self.program)
        block: list[int] = []
        is_unread = is_in_list = False
        for number, line in enumerate(self.lines, 1):
            if number in taken:
                is_unread = is_in_list = False
            elif not line.strip() or (is_unread and re.fullmatch(rules.unread_row, line)):
                continue
            elif _ROW_OF_NUMBERS.fullmatch(line):
                block += [] if is_in_list else [number]
                is_in_list = is_in_list and line.endswith(",")
                continue
            else:
                is_unread = is_unread or any(words in line for words in rules.unread.values())
                # The echo of a parameter list may run on over lines of bare values.
                is_in_list = "=" in line and line.endswith((",", "="))
            if block:
                yield block
                block = []
        yield block


class _Stretch(NamedTuple):
    """Some lines that one program printed, as the ends of a slice."""

    program: str
    start: int
    end: int
    reach: int
    """How far its reader looks. Where no title parts two jobs, the lines between their rows may be of either."""


def read_listing(lines: Sequence[str], program: str | None = None) -> FoundPrintout | None:
    """Return what the first program that knows `lines` reads in them, or None if they are no program's listing."""
    found = None
    for name in [program] if program else PROGRAMS:
        if PROGRAMS[name].printout.recognise(lines):
            found = _read(name, lines)
            if found.tables:
                break
    return found


def read_listings(lines: Sequence[str], program: str | None = None) -> list[FoundPrintout]:
    """Return what each program printed in `lines`, in the order of the file. `program` is tried first."""
    if (first := read_listing(lines, program)) is None:
        return []
    # The top row of each table stays, since a reader may have taken another program's only row for its own.
    taken = _readable_lines(first)
    rest = [line for number, line in enumerate(lines, 1) if line and not (number in taken and number - 1 in taken)]
    others = [name for name in PROGRAMS if name != first.program and PROGRAMS[name].printout.recognise(rest)]
    if not others:
        return [first]
    stretches = list(_stretches(lines, [first.program, *others]))
    parts = (_part(name, lines, stretches) for name in dict.fromkeys(stretch.program for stretch in stretches))
    return [part for part in parts if part.row_lines] or [first]


def _read(program: str, lines: Sequence[str]) -> FoundPrintout:
    tables = PROGRAMS[program].printout.read(lines)
    return FoundPrintout(program, [table for table in tables if table.rows or table.unplaced], lines)


def _readable_lines(found: FoundPrintout) -> set[int]:
    return {row.line for table in found.tables for row in table.rows if any(row.cells)}


def _stretches(lines: Sequence[str], programs: Sequence[str]) -> Iterator[_Stretch]:
    """Cut a file at its titles, and wherever one program's rows give way to another's between two titles."""
    start, program = 0, programs[0]
    for top, bottom in pairwise([*_tops_of_jobs(lines, programs), len(lines)]):
        job = lines[top:bottom]
        readers = (name for name in programs if PROGRAMS[name].printout.recognise(job))
        owners = _owners({name: _readable_lines(_read(name, job)) for name in readers})
        runs = [(name, list(rows)) for name, rows in groupby(owners, owners.__getitem__)]
        for (name, rows), (_, next_rows) in pairwise(runs):
            yield _Stretch(name, start, top + rows[-1], top + next_rows[0] - 1)
            start = top + rows[-1]
        if runs or start:
            program = runs[-1][0] if runs else program
            yield _Stretch(program, start, bottom, bottom)
            start = bottom


def _tops_of_jobs(lines: Sequence[str], programs: Sequence[str]) -> list[int]:
    """Return the index of the first line, and of each that opens a job, as far as labels and titles show."""
    tops = {0, *(index for index, line in enumerate(lines) if line.lstrip().startswith(STUDY_LABEL))}
    for program in programs:
        numbered = enumerate(lines)
        for title in rules_of(program).heading(lines).titles:
            top = next((index for index, line in numbered if is_title_line(line, title)), 0)
            # The line that names the model may stand above the title.
            above = next((index for index in reversed(range(top)) if lines[index].strip()), top)
            tops.add(above if models_named([lines[above]]) else top)
    return sorted(tops)


def _owners(claims: Mapping[str, Collection[int]]) -> dict[int, str]:
    """Return the program of each line that holds a row, in order of line.

    A reader may run on past the end of its own table. So a row that several can read goes with the rows below it.
    """
    owners, below = {}, ""
    for line in sorted({line for lines in claims.values() for line in lines}, reverse=True):
        readers = [name for name, lines in claims.items() if line in lines]
        owners[line] = below = below if below in readers else readers[0]
    return dict(reversed(owners.items()))


def _part(program: str, lines: Sequence[str], stretches: Sequence[_Stretch]) -> FoundPrintout:
    own, seen = [""] * len(lines), [""] * len(lines)
    for name, start, end, reach in stretches:
        if name == program:
            own[start:end], seen[start:reach] = lines[start:end], lines[start:reach]
    return _read(program, seen)._replace(lines=own)
