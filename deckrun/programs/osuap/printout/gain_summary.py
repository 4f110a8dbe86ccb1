"""What a corrected listing states above its tabulation: the directivity, the polarisation and the coverage."""

from __future__ import annotations

import re
from collections.abc import Sequence

from deckrun.printouts.printed import PrintedTable
from deckrun.programs.osuap.pattern import POLARISATION_COLUMNS

DIRECTIVITY, POLARISATION, COVERAGE = "directivity", "polarisation", "coverage"
DIRECTIVITY_COLUMNS = (
    "directivity_dbi",
    "max_directivity_dbi",
    "max_directivity_azimuth",
    "max_directivity_elevation",
)
COVERAGE_KEYS = ("name", "polarisation")
_COVERAGE_COLUMNS = ("threshold_dbi", "share_pct", "minimum_dbi", "mean_dbi", "maximum_dbi")

# A line is known by its opening words alone, so that one with a damaged number is counted as unreadable.
_AT_PEAK = re.compile(r" *DIRECTIVITY AT THE PATTERN(?:.*PEAK +(\S+) +DBI)?")
_GREATEST = re.compile(
    r" *GREATEST DIRECTIVITY ON THE(?: SPHERE +(\S+) +DBI. +AT AZIMUTH +(\S+). +ELEVATION +(\S+))?",
)
_POLARISATION = re.compile(
    r" *POLARISATION AT THE(?:.*VERTICAL +(\S+). +HORIZONTAL +(\S+). +RHCP +(\S+). +LHCP +(\S+) .*RATIO +(\S+))?",
)
_SECTOR = re.compile(r" *([A-Z]+)" + r" +(\S+)" * len(_COVERAGE_COLUMNS) + r"   (.+)")
_SOUND_SECTOR = re.compile(rf" +[A-Z]+(?: +-?[0-9]+\.[0-9]){{{len(_COVERAGE_COLUMNS)}}}   \S")
_COVERAGE_OPENS = re.compile(r" *COVERAGE, IN DBI")
_COVERAGE_ENDS = re.compile(r" *(?:\*{10}|ROTATED COORDINATES|GEOMETRY AS READ|FIELD OF EACH RAY|THETA +PH)")
_DIGIT, _LETTER = re.compile("[0-9]"), re.compile("[A-Z]")


def take_summary(lines: Sequence[str]) -> tuple[list[PrintedTable], list[str]]:
    """Return the tables of directivity, polarisation and coverage, and the lines with their rows left blank."""
    directivity = PrintedTable(DIRECTIVITY, (), DIRECTIVITY_COLUMNS)
    polarisation = PrintedTable(POLARISATION, (), POLARISATION_COLUMNS)
    coverage = PrintedTable(COVERAGE, COVERAGE_KEYS, _COVERAGE_COLUMNS)
    rest, is_in_coverage, follows_peak = list(lines), False, False
    for number, line in enumerate(lines, 1):
        if not _LETTER.search(line) and not is_in_coverage:
            continue
        is_in_coverage = not _COVERAGE_ENDS.match(line) if is_in_coverage else bool(_COVERAGE_OPENS.match(line))
        at_peak = _AT_PEAK.match(line)
        if at_peak:
            directivity.add(number, (), (at_peak[1], "", "", ""))
        elif greatest := _GREATEST.match(line):
            peak_cell = directivity.rows.pop().cells[0] if follows_peak else ""
            directivity.add(number, (), (peak_cell, *greatest.groups()))
        elif parts := _POLARISATION.match(line):
            polarisation.add(number, (), parts.groups())
        elif (is_in_coverage and _DIGIT.search(line)) or _SOUND_SECTOR.match(line):
            _add_sector(coverage, number, line)
        else:
            follows_peak = False
            continue
        rest[number - 1], follows_peak = "", bool(at_peak)
    return [directivity, polarisation, coverage], rest


def _add_sector(coverage: PrintedTable, number: int, line: str) -> None:
    if found := _SECTOR.fullmatch(line):
        polarisation, *cells, name = found.groups()
        coverage.add(number, (name.strip(), polarisation.lower()), cells)
    else:
        coverage.unplaced += 1
