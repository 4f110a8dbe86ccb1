"""OSUAP's E-PHI and E-THETA tabulations, whether fresh from a printer or scanned."""

from __future__ import annotations

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from deckrun.printouts.printed import PrintedTable, open_key
from deckrun.programs.osuap.printout.agreement import believed, peak_db
from deckrun.programs.osuap.printout.gain_summary import take_summary
from deckrun.programs.osuap.printout.scan import ScannedRow, find_rows

TABULATION = "tabulation"
UNREAD = {
    "the geometry": "GEOMETRY AS READ",
    "the ray families": "FIELD OF EACH RAY FAMILY",
}
KEYS = ("component", "theta", "phi")
COLUMNS = ("re", "im", "phase", "magnitude", "db", "normalized", "normalized_db")
_HEADING = re.compile(r"[Tt](?i:HETA +PH\S +E ?-? ?(PH|TH))")
_FIVE_DECIMALS = re.compile(r"\.[0-9]{5}(?![0-9])")
_SAMPLE_LINES = 2000
# With more damaged rows than this share, the file is a scan, and its well-formed rows may be misread too.
_SCAN_SHARE = 0.05


def recognise(lines: Sequence[str]) -> bool:
    if any(map(_HEADING.search, lines)):
        return True
    # A page from the middle has no heading. No card holds nine numbers, and no deck has a column of them.
    sample = lines[:_SAMPLE_LINES]
    return sum(len(_FIVE_DECIMALS.findall(line)) for line in sample) >= 7 and any(
        row.phi is not None and 0 <= row.theta <= 180 and any(believed(row, None))
        for row in find_rows(sample, is_scan=True)[0]
    )


def read(lines: Sequence[str]) -> list[PrintedTable]:
    headings = {
        number: "E-PHI" if found[1].upper() == "PH" else "E-THETA"
        for number, line in enumerate(lines, 1)
        if (found := _HEADING.search(line))
    }
    summary, lines = take_summary(list(_without_unread_parts(lines, headings)))
    rows, lost = find_rows(lines, is_scan=False)
    if sum(row.scanned for row in rows) > _SCAN_SHARE * len(rows):
        rows, lost = find_rows(lines, is_scan=True)
        rows = [row._replace(scanned=True) for row in rows]
    if any(row.scanned for row in rows):
        rows = _with_sure_angles(rows)
    table = PrintedTable(TABULATION, KEYS, COLUMNS, unplaced=lost + sum(row.phi is None for row in rows))
    for component, run in _labelled_runs([row for row in rows if row.phi is not None], headings):
        level = peak_db(run) if any(row.scanned for row in run) else None
        for row in run:
            cells = believed(row, level) if row.scanned else row.cells
            table.add(row.line, (component, row.theta, row.phi or 0), cells)
    # If no row of the tabulation can be read, the few lines above it must not pass for the whole listing.
    return [table, *(part for part in summary if table.rows and (part.rows or part.unplaced))]


def _without_unread_parts(lines: Sequence[str], headings: dict[int, str]) -> Iterator[str]:
    opening, is_unread = re.compile("|".join(UNREAD.values())), False
    for number, line in enumerate(lines, 1):
        is_unread = bool(opening.search(line)) or (is_unread and number not in headings)
        yield "" if is_unread else line


def _with_sure_angles(rows: Sequence[ScannedRow]) -> list[ScannedRow]:
    """Hold each scanned row's angles to the even steps of its neighbours. A PHI that stays in doubt becomes None."""
    rises = Counter(b.phi - a.phi for a, b in pairwise(rows) if a.phi is not None and b.phi is not None)
    step = next((rise for rise, _ in rises.most_common() if rise > 0), None)
    if step is None:
        return list(rows)
    # Rows that follow one another evenly all point back to the same start.
    starts = [None if row.phi is None else (row.theta, row.phi - index * step) for index, row in enumerate(rows)]
    sure = [
        index
        for index, start in enumerate(starts)
        if start
        and any(
            starts[max(0, index - reach) : index + reach + 1].count(start) > others
            for reach, others in ((1, 1), (3, 2))
        )
    ]
    settled = [row._replace(phi=None) if row.scanned else row for row in rows]
    for index in sure:
        settled[index] = rows[index]
    for before, after in pairwise(sure):
        if starts[before] == starts[after]:
            for index in range(before + 1, after):
                if rows[index].scanned:
                    phi = (rows[before].phi or 0) + (index - before) * step
                    settled[index] = rows[index]._replace(theta=rows[before].theta, phi=phi)
    return settled


def _labelled_runs(rows: Sequence[ScannedRow], headings: dict[int, str]) -> Iterator[tuple[str, list[ScannedRow]]]:
    """Yield the rows of each table with its component, which is left open if the table's heading is lost."""
    heading_lines = list(headings)
    steps = Counter((b.phi or 0) - (a.phi or 0) for a, b in pairwise(rows)).most_common(1)
    stretches: list[list[ScannedRow]] = []
    for previous, row in pairwise([None, *rows]):
        assert row is not None
        if (
            previous is None
            or (row.theta, row.phi) != (previous.theta, (previous.phi or 0) + steps[0][0])
            or bisect(heading_lines, row.line) != bisect(heading_lines, previous.line)
        ):
            stretches.append([])
        stretches[-1].append(row)
    has_gaps = len({bisect(heading_lines, stretch[0].line) for stretch in stretches}) < len(stretches)
    label, run, level = "", list[ScannedRow](), None
    for stretch in stretches:
        first, its_level = stretch[0], peak_db(stretch) if has_gaps and len(stretch) > 1 else None
        above = bisect(heading_lines, first.line)
        headed = above > (bisect(heading_lines, run[-1].line) if run else 0)
        # After a gap the rows may be of another table. Each table has its own peak, which tells.
        same_peak = level is None or its_level is None or abs(level - its_level) < 1e-3
        if headed or not run or first.theta != run[-1].theta or (first.phi or 0) <= (run[-1].phi or 0) or not same_peak:
            if run:
                yield label, run
            label, run, level = headings[heading_lines[above - 1]] if headed else open_key(first.line), [], None
        run += stretch
        level = its_level if level is None else level
    if run:
        yield label, run
