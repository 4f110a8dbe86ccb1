"""PAAS printouts: the weighting tables of TBLS, and the scalar results and tables of the other modules.

A row of weights has no redundancy, so no cell is ever repaired: one that is not a number of eight decimals is
unreadable, and a misread digit shows as a difference.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from deckrun.printouts.printed import PrintedTable, open_key
from deckrun.printouts.sheet import FIGURES

DESIGN_NAMES = {5: "TAYLOR", 8: "BAYLISS"}
_CELL = re.compile(r"-?(?:[0-9]*\.[0-9]{8}|0\.)")
_HEADING = re.compile(r"[#* ]*([A-Z][A-Z -]{0,40}?) WEIGHTING FUNCTION(?: TABLES?)?[#* ]*")
# OCR reads DB as DR, RR or NR, A as R, and NBAR as NBAK, so a label is known by its length.
_LABEL = re.compile(r"([A-Z]{1,5}) *= *")
_DB, _A, _NBAR, _SIGMA = 2, 1, 4, 5
_LEVEL = re.compile(r"[0-9]{1,4}(?:\.[0-9]*)?")
_WHOLE = re.compile(r"[0-9]{1,7}")
_WEIGHT_ROW = re.compile(r" *[0-9]{1,7}(?: +-?[0-9]*\.[0-9]{8})+ *")
_NAMES_A_TABLE = re.compile("SIGMA|WEIGHT", re.IGNORECASE)
_STARS = re.compile(r"\*{4,}")
_FIGURE = re.compile(r" *([A-Z][A-Z0-9 (),/-]{0,40}?) +(-?[0-9][0-9.E+-]*|\*+|NONE)(?: [A-Z ]*)?")
_VALUE = r"(?:-?[0-9][0-9.]*|NONE|\*+)"
_PLAIN_ROW = re.compile(rf"-?[0-9]+(?: +{_VALUE}){{2,}}")
_STATISTIC = re.compile(rf"(?:([A-Z][A-Z ]*?) +)?(MEAN|RMS|[0-9.]+%)((?: +{_VALUE}){{3}})")
_OTHER_NUMBERS = re.compile(r"RTI4|WEIGHTING FUNCTION|NBAR *=", re.IGNORECASE)
# By the first words of each table's headings: its name, its keys and its columns.
_PLAIN_TABLES = {
    ("ORDER", "J"): ("grating_lobes", ("order_j", "order_k"), ("theta", "phi", "level_db")),
    ("RING", "FROM"): (
        "density",
        ("ring",),
        ("inner_radius", "outer_radius", "places", "active", "share", "probability"),
    ),
    ("DB", "TRIALS"): (
        "exceedance",
        ("level_db",),
        (
            *("trials_share", "trials_share_low", "trials_share_high"),
            *("mangulis_highest_lobe", "directions_share", "mangulis_directions_share"),
        ),
    ),
}


def recognise(lines: Sequence[str]) -> bool:
    if any("ACTIVE ELEMENTS" in line.upper() and _FIGURE.fullmatch(line.rstrip().upper()) for line in lines):
        return True
    # Rows of one weight, with no heading, might be a measurement.
    headed = any(_NAMES_A_TABLE.search(line) for line in lines)
    return any(_WEIGHT_ROW.fullmatch(line) and (headed or len(line.split()) > 2) for line in lines)


def read(lines: Sequence[str]) -> list[PrintedTable]:
    reader = _Weightings()
    for number, line in enumerate(lines, 1):
        reader.read(number, _STARS.sub(r" \g<0> ", line).strip().upper())
    tables = [reader.weights, reader.probabilities, reader.designs, reader.levels]
    return [*tables, _figures(lines), _statistics(lines), *_plain_tables(lines)]


class _Weightings:
    """Follows TBLS's headings down the page. Each row takes its keys from the latest ones."""

    def __init__(self) -> None:
        self.weights = PrintedTable("weights", ("weighting", "db", "nbar", "sample"), ("weight",))
        self.probabilities = PrintedTable("weights", self.weights.keys, ("probability",))
        self.designs = PrintedTable("designs", ("weighting", "db", "nbar"), ("sigma",))
        self.levels = PrintedTable("levels", ("weighting", "db"), ("a",))
        self._weighting = open_key(1)
        self._db: float | str = open_key(1)
        self._nbars: list[float] = []
        self._sample = -1
        self._sigma_is_due = False
        self._has_probabilities = False

    def read(self, number: int, line: str) -> None:
        if heading := _HEADING.fullmatch(line):
            designed = heading[1] in DESIGN_NAMES.values()
            self._weighting = heading[1] if designed else "OTHER"
            self._db, self._nbars, self._sample = (open_key(number), [], -1) if designed else (math.nan, [math.nan], -1)
            return
        label = _LABEL.match(line)
        kind, words = (len(label[1]), line[label.end() :].split()) if label else (0, line.split())
        if not words:
            return
        if words[:2] == ["SAMPLE", "WEIGHT"]:
            self._has_probabilities = "PROBABILITY" in words
        elif words[0] == "P" and len(words) > 2 and _WHOLE.fullmatch(words[1]):
            self._add_row(self.probabilities, number, int(words[1]), words[2:])
        elif kind == _DB and len(words) == 1 and _LEVEL.fullmatch(words[0]):
            self._db, self._nbars = float(words[0]), []
        elif kind == _A and len(words) == 1:
            self.levels.add(number, (self._weighting, self._db), _readable(words, 1))
        elif all(map(_WHOLE.fullmatch, words)) and (kind == _NBAR or (not kind and len(words) > 1)):
            self._start_group(number, [float(word) for word in words])
        elif kind in (0, _SIGMA) and self._sigma_is_due and _CELL.fullmatch(words[0]):
            self._sigma_is_due = False
            for nbar, cell in zip(self._nbars, _readable(words, len(self._nbars)), strict=True):
                self.designs.add(number, (self._weighting, self._db, nbar), [cell])
        elif (
            not kind
            and sum(bool(_CELL.fullmatch(word) or "***" in word) for word in words[1:]) * 2 >= len(words) - 1 > 0
        ):
            self._read_weights(number, words[0], words[1:])

    def _start_group(self, number: int, nbars: list[float]) -> None:
        # NBAR counts up within a level. If it does not, a page is missing, and with it perhaps a DB.
        repeated = self._sigma_is_due and nbars == self._nbars
        if self._nbars and not repeated and any(b != a + 1 for a, b in pairwise([*self._nbars, *nbars])):
            counted_up = all(b == a + 1 for group in (self._nbars, nbars) for a, b in pairwise(group))
            self._db = open_key(number) if counted_up else self._db
        self._nbars, self._sample, self._sigma_is_due = nbars, -1, True

    def _read_weights(self, number: int, sample: str, words: list[str]) -> None:
        self._sigma_is_due = False
        if _WHOLE.fullmatch(sample) and int(sample) <= self._sample and self._sample - int(sample) > 1:
            self._db, self._nbars = open_key(number), []
        if not self._nbars or not _WHOLE.fullmatch(sample):
            self.weights.unplaced += len(words)
            return
        self._sample = int(sample)
        if self._weighting == "OTHER" and self._has_probabilities and len(words) == 2:
            self._add_row(self.probabilities, number, self._sample, [words.pop()])
        self._add_row(self.weights, number, self._sample, words)

    def _add_row(self, table: PrintedTable, number: int, sample: int, words: list[str]) -> None:
        for nbar, cell in zip(self._nbars, _readable(words, len(self._nbars)), strict=True):
            table.add(number, (self._weighting, self._db, nbar, sample), [cell])


def _readable(words: Sequence[str], count: int) -> list[str | None]:
    """Return the cells of a row. If there are too many or too few, none has a sure column."""
    if len(words) != count:
        return [None] * count
    # A bare `0.` is an exact zero, not a number rounded to units.
    return ["0.00000000" if word == "0." else word if _CELL.fullmatch(word) else None for word in words]


def _figures(lines: Sequence[str]) -> PrintedTable:
    from deckrun.programs.paas.listing import FIGURE_LINES

    names = {label: name for name, (label, _, _) in FIGURE_LINES.items()}
    jobs: list[tuple[int, dict[str, str]]] = []
    for number, line in enumerate(lines, 1):
        if (found := _FIGURE.fullmatch(line.rstrip().upper())) and found[1] in names:
            if not jobs or names[found[1]] in jobs[-1][1]:
                jobs.append((number, {}))
            jobs[-1][1][names[found[1]]] = found[2]
    table = PrintedTable(FIGURES, (), tuple(FIGURE_LINES))
    for number, cells in jobs:
        table.add(number, (), [cells.get(name, "") for name in table.columns])
    return table


def _statistics(lines: Sequence[str]) -> PrintedTable:
    """Read the table of statistics, which names each quantity on its first row alone."""
    table, quantity = PrintedTable("statistics", ("quantity", "statistic"), ("value", "low", "high")), ""
    for number, line in enumerate(lines, 1):
        if found := _STATISTIC.fullmatch(" ".join(line.upper().split())):
            quantity = (found[1] or quantity).lower().replace(" ", "_")
            table.add(number, (quantity, found[2].lower()), found[3].split())
    return table


def _plain_tables(lines: Sequence[str]) -> list[PrintedTable]:
    tables = {heads: PrintedTable(*layout) for heads, layout in _PLAIN_TABLES.items()}
    table = None
    for number, line in enumerate(lines, 1):
        words = line.upper().split()
        if tuple(words[:2]) in tables:
            table = tables[words[0], words[1]]
        elif table and _PLAIN_ROW.fullmatch(" ".join(words)):
            count = len(table.keys)
            # A ring's row ends in a bar of stars.
            cells = words[count : -1 if table.name == "density" and "*" in words[-1] else None]
            table.add(number, words[:count], cells if len(cells) == len(table.columns) else [None] * len(table.columns))
        elif _OTHER_NUMBERS.search(line):
            table = None
    return list(tables.values())
