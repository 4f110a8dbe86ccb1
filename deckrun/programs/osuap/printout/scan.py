"""Finding the rows of an OSUAP tabulation in text, which may be the OCR of a scanned printout.

A scan breaks numbers and scrambles the page, but every number has five decimals, and that decides most readings.
Whether a reading is believed is settled afterwards, in `agreement`.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

CELLS = 7
"""How many numbers follow THETA and PHI."""
_WIDTH = CELLS + 1

# What OCR makes of a line printer's digits. Its open 4 fares worst.
_GLYPHS = {
    **dict.fromkeys(["..", '"', "_", "~", "1+", "IJ", "fJ", "lt", "It"], "4"),
    **dict.fromkeys("OoUQ", "0"),
    **dict.fromkeys("lI", "1"),
    **dict.fromkeys("b&", "6"),
    "S": "5",
    "B": "8",
    "A": "8",
    "q": "9",
    "Cl": "9",
}
_GLYPH = "|".join(map(re.escape, sorted(_GLYPHS, key=len, reverse=True)))
_DIGIT = rf"(?:[0-9]| ?\.\. ?|{_GLYPH})"
_ENDS = r"(?![0-9A-Za-z\"_~]|\.\.|['.,][0-9])|(?=[0-9]{0,3}\.[0-9]{5}(?![0-9]))"
_NUMBER = re.compile(
    rf"(?P<sign>-(?: (?=\.\.))?)?(?! )(?P<whole>{_DIGIT}{{0,3}}?)(?:[.,·]| ?• ?|(?<=\.\.)\. |(?<=[0-9]) \.(?=\.\.))"
    rf"(?P<decimals>{_DIGIT}{{5}})(?<! )(?:{_ENDS})|\*{{3,}}"
)
_TYPED = re.compile(r"[-+]?[0-9]*\.[0-9]+|\*{3,}")
_NOT_FINITE = re.compile(r"[-+]?(?:NaNQ?|Inf(?:inity)?)", re.IGNORECASE)
_TYPED_ROW = re.compile(r" *-?[0-9]{0,3}\.([0-9]{1,9})(?: +-?[0-9]{0,9}\.[0-9]{1,17}){8} *")
_HEAD_OF_A_NUMBER = re.compile(r"""[0-9."]\S?$""")
_WORD = re.compile(r"[C-HJ-NPRTV-Z][A-Z]{3}|PAGE|\(Page|FAA|Appendix")
# No number is this many dots long, even if all its digits are 4.
_RULE = re.compile(r"(?:[._~] ?){18,}")
_LONGEST_LINE = 2000
# Garbled THETAs may cling to either end of a block of columns.
_SLACK = 12
_LAST_DIGIT = 1e-5


class ScannedCell(NamedTuple):
    """What stands where a number should. `text` is None if it has no reading."""

    line: int
    text: str | None
    pristine: bool = False
    """Whether it stood there well formed, with nothing repaired."""
    alone: bool = False
    """Whether it has a line to itself, as when the page was read column by column."""

    @property
    def angle(self) -> int | None:
        """Its value, if that could be a THETA or a PHI: card 5 holds whole degrees."""
        whole, _, decimals = (self.text or "-").partition(".")
        return (
            int(whole or 0)
            if not whole.startswith("-") and not decimals.strip("0") and int(whole or 0) <= 360
            else None
        )


class ScannedRow(NamedTuple):
    line: int
    theta: float
    phi: float | None
    cells: tuple[str | None, ...]
    pristine: tuple[bool, ...] = (True,) * CELLS
    scanned: bool = False
    """Whether the row shows any damage from OCR."""


def find_rows(lines: Sequence[str], *, is_scan: bool) -> tuple[list[ScannedRow], int]:
    """Return the rows in the order printed, and how many more were seen that could not be put together.

    A number with more or fewer decimals than the rest is damage in a scan. Elsewhere it was typed so.
    """
    rows: list[ScannedRow] = []
    lost = 0
    typed = [_typed_row(number, line, is_scan) for number, line in enumerate(lines, 1)]
    loose = [
        [] if row else _cells(number, line) for number, (line, row) in enumerate(zip(lines, typed, strict=True), 1)
    ]
    thetas = _repeated_angles(
        row.theta if row else cells[0].angle for row, cells in zip(typed, loose, strict=True) if row or cells
    )
    thetas |= {row.theta for row in typed if row}
    for undamaged, group in groupby(zip(typed, loose, strict=True), key=lambda line: line[0] is not None):
        if undamaged:
            rows += [row for row, _ in group if row]
            continue
        for heads, body in _segments([cell for _, cells in group for cell in cells], thetas):
            in_columns = len(body) >= 2 * _WIDTH and sum(cell.alone for cell in body[: 2 * _WIDTH]) > _WIDTH
            phi_above = rows[-1].phi if rows else None
            found = _block(heads[0], body, phi_above) if in_columns else list(_run_on_rows(heads[-1], body))
            rows += found
            lost += 0 if found else min(len(heads), round(len(body) / _WIDTH))
    return rows, lost


def _typed_row(number: int, line: str, is_scan: bool) -> ScannedRow | None:
    """Read a line that holds one undamaged row. Its fields may touch, or be filled with stars or NaN."""
    if match := _TYPED_ROW.fullmatch(line):
        fields: list[str] = line.split()
        if is_scan and any(field[-len(match[1]) - 1 :][0] != "." for field in fields):
            return None
    elif (
        len(line) < _LONGEST_LINE
        and "*" in (line := _NOT_FINITE.sub(" *** ", line))
        and not _TYPED.sub("", line).strip()
    ):
        fields = _TYPED.findall(line)
        stars = [index for index, field in enumerate(fields) if "*" in field]
        if not stars or stars[0] < 2 or len(fields) > CELLS + 2:
            return None
        # Neighbouring fields of stars merge, so only the cells outside the first and last run have a sure place.
        if len(fields) < CELLS + 2:
            after = fields[stars[-1] + 1 :]
            fields = fields[: stars[0]] + ["*"] * (CELLS + 2 - stars[0] - len(after)) + after
    else:
        return None
    return ScannedRow(number, float(fields[0]), float(fields[1]), tuple(None if "*" in f else f for f in fields[2:]))


def _cells(number: int, line: str) -> list[ScannedCell]:
    if len(line) > _LONGEST_LINE or _WORD.search(line):
        return []
    line = _RULE.sub(" ", line)
    cells: list[ScannedCell] = []
    position = 0
    for match in _NUMBER.finditer(line):
        gap = line[position : match.start()]
        # The tail of a garbled number can look like a whole one.
        if _HEAD_OF_A_NUMBER.search(gap) and not re.fullmatch(r"0?[1-9][0-9]?[.·]00000", match[0]):
            continue
        cells += _garbled(number, gap)
        position = match.end()
        if match["decimals"] is None:
            cells += [] if set(line) <= set("* ") else [ScannedCell(number, None)]
            continue
        whole = _digits(match["whole"]).lstrip("0")
        text = f"{'-' if match['sign'] else ''}{whole}.{_digits(match['decimals'])}"
        cells.append(ScannedCell(number, text, match[0] in (text, text.replace(".", "0.")) and not gap[-1:].strip()))
    cells += _garbled(number, line[position:])
    if line.strip() and len(line.strip()) <= 13 and len(cells) > 1 and not all(cell.text for cell in cells):
        cells = [next((cell._replace(pristine=False) for cell in cells if cell.text), cells[0])]
    return [cell._replace(alone=True) for cell in cells] if len(cells) == 1 else cells


def _digits(glyphs: str) -> str:
    return re.sub(_GLYPH, lambda glyph: _GLYPHS[glyph[0]], glyphs.replace(" ", ""))


def _garbled(number: int, text: str) -> list[ScannedCell]:
    """Return an unreadable cell for each piece of `text` that was once a number. The rest is margin and dirt."""
    pieces = re.sub(r"(?<=[-•]) |(?<=[0-9]\.) |(?<=\.\.) (?=[0-9])| (?=\.\.)", "", text).split()
    return [ScannedCell(number, None) for piece in pieces if len(piece) >= 5 and re.search(r"[0-9]|^-?\.\w\w", piece)]


def _repeated_angles(openers: Iterable[float | None]) -> set[float]:
    """Return the values that open three lines running, which only a THETA does. A column of 0 or 1 is a field."""
    return {angle for angle, run in groupby(openers) if angle and 1 < angle <= 180 and len(list(run)) >= 3}


def _segments(
    cells: Sequence[ScannedCell], thetas: set[float]
) -> Iterator[tuple[list[ScannedCell], list[ScannedCell]]]:
    """Yield each run of THETA cells, with the cells that follow it up to the next."""
    heads: list[ScannedCell] = []
    body: list[ScannedCell] = []
    for cell, following in pairwise([*cells, ScannedCell(0, None)]):
        if heads and not body:
            is_theta = cell.angle == heads[-1].angle and cell.line != heads[-1].line
        else:
            is_theta = bool(cell.angle) and cell.angle in thetas and not _in_a_column_of_phi(body[-3:], cell, following)
            if is_theta:
                if heads:
                    yield heads, body
                heads, body = [], []
        (heads if is_theta else body).append(cell)
    if heads:
        yield heads, body


def _in_a_column_of_phi(before: Sequence[ScannedCell], cell: ScannedCell, following: ScannedCell) -> bool:
    rises_to = any(earlier.alone and 1 < (earlier.angle or 0) < (cell.angle or 0) for earlier in before)
    return cell.alone and rises_to and following.angle != cell.angle


def _row(theta: ScannedCell, phi: ScannedCell, cells: Sequence[ScannedCell], in_order: bool = True) -> ScannedRow:
    cells = [*cells, *[ScannedCell(0, None)] * (CELLS - len(cells))]
    pristine = tuple(cell.pristine and in_order for cell in cells)
    undamaged = theta.pristine and phi.pristine and all(pristine) and theta.line == cells[-1].line
    return ScannedRow(
        phi.line, theta.angle or 0, phi.angle, tuple(cell.text for cell in cells), pristine, not undamaged
    )


def _run_on_rows(theta: ScannedCell, body: Sequence[ScannedCell]) -> Iterator[ScannedRow]:
    """Yield the row that follows `theta`, and any after it whose own THETA is garbled."""
    starts = [0]
    for index, cell in enumerate(body):
        if index > starts[-1] + CELLS and cell.angle:
            starts.append(index)
    for start, end in pairwise([*starts, len(body) + 1]):
        cells = body[start + 1 : end - 1]
        if len(cells) > CELLS // 2:
            yield _row(theta, body[start], cells[:CELLS], in_order=len(cells) == CELLS)


def _block(theta: ScannedCell, body: Sequence[ScannedCell], phi_above: float | None) -> list[ScannedRow]:
    """Return the rows of a block that was read column by column, or none if its columns do not line up."""
    end_of_phi = next((index for index, cell in enumerate(body) if index and _is_value(cell)), 0)
    for end in range(end_of_phi, max(1, end_of_phi - _SLACK), -1):
        for start in range(min(_SLACK, end - 1)):
            height = end - start
            bottom = start + height * _WIDTH
            if bottom > len(body) or any(map(_is_value, body[bottom : bottom + _SLACK])):
                continue
            columns = [body[top : top + height] for top in range(start, bottom, height)]
            if _lines_up(columns, phi_above):
                return [_row(theta, phi, cells) for phi, *cells in zip(*columns, strict=True)]
    return []


def _is_value(cell: ScannedCell) -> bool:
    """Say whether a cell is surely neither a THETA nor a PHI that follows another."""
    return cell.pristine and not cell.angle


def _lines_up(columns: Sequence[Sequence[ScannedCell]], phi_above: float | None) -> bool:
    """Say whether each column holds its own kind of number. One lost or stray cell would shift all after it."""
    phis, real, _, _, magnitude, _, normalized, normalized_db = columns
    if 2 * sum(cell.angle is not None for cell in phis) < len(phis) or any((cell.angle or 0) > 1 for cell in real):
        return False
    if not _counts_evenly(phis, phi_above) or _has_slipped(columns):
        return False
    ranges = ((magnitude, 0, math.inf), (normalized, 0, 1), (normalized_db, -math.inf, 0))
    ends = [(cell, low, high) for column, low, high in ranges for cell in (column[0], column[-1]) if cell.text]
    return len(ends) > 2 and all(low <= float(cell.text or 0) <= high for cell, low, high in ends)


def _counts_evenly(phis: Sequence[ScannedCell], phi_above: float | None) -> bool:
    """A PHI that is lost breaks the even count, where one that is misread only interrupts it."""
    angles = [(index, cell.angle) for index, cell in enumerate(phis) if cell.angle is not None]
    steps = Counter((b - a) / (j - i) for (i, a), (j, b) in pairwise(angles))
    if not steps:
        return phis[0].angle is not None
    step = max(steps, key=steps.__getitem__)
    (start, _), *others = Counter(angle - index * step for index, angle in angles).most_common()
    # Dirt above the column can stand in for a PHI lost below, so the first must be read or follow on.
    return all(votes < 2 for _, votes in others) and (phis[0].angle == start or phi_above == start - step)


def _has_slipped(columns: Sequence[Sequence[ScannedCell]]) -> bool:
    """Say whether a column gives the level of the row above or below, as between a lost cell and a stray one."""
    values = np.array([[float(cell.text or "nan") for cell in column] for column in columns[1:]])
    real, imaginary, phase, magnitude, level, normalized, normalized_db = values
    field = 10 ** (level / 20)
    claims = (
        (magnitude, field),
        (normalized, 10 ** (normalized_db / 20)),
        (np.hypot(real, imaginary), field),
        (real, field * np.cos(np.radians(phase))),
        (imaginary, field * np.sin(np.radians(phase))),
    )
    slips = sum(
        np.count_nonzero(
            (np.abs(stated - implied)[here] > _LAST_DIGIT) & (np.abs(stated[here] - implied[beside]) <= _LAST_DIGIT)
        )
        for stated, implied in claims
        for here, beside in ((np.s_[1:], np.s_[:-1]), (np.s_[:-1], np.s_[1:]))
    )
    # One misread digit can give a neighbour's value.
    return bool(slips > 1)
