"""Deciding which cells of a scanned OSUAP row to believe, from the row alone.

A row states its level five times: as real and imaginary parts, as a magnitude, in dB, and twice more after
normalising. Its phase ties the first two together. So a misread cell contradicts the others.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from deckrun.programs.osuap.printout.scan import ScannedRow

REAL, IMAGINARY, PHASE, MAGNITUDE, DB, NORMALIZED, NORMALIZED_DB = range(7)
_BOTH_PARTS = -1
# Half the fifth decimal, and a little for the original's single precision.
_FIELD_ROUNDING = 5.2e-6
_DB_ROUNDING = 2e-5
# For a digit as read, the digits that may have been printed.
_LOOK_ALIKES = {"0": "689", "1": "24789", "2": "13", "3": "25", "5": "368", "6": "058", "8": "0569", "9": "08"}
_WITNESSES = 4
_CANDIDATE_PEAKS = 5
# Parts smaller than this have one digit, which says too little to vouch for a repaired phase.
_WEAKEST_WITNESS = 1e-4

Cells = Sequence[str | None]


def peak_db(rows: Sequence[ScannedRow]) -> float | None:
    """Return the level to which a table was normalised, if its rows agree on one."""
    offsets = [
        float(level) - float(normalized)
        for level, normalized in ((row.cells[DB], row.cells[NORMALIZED_DB]) for row in rows)
        if level and normalized
    ]
    # A digit misread alike in several rows can win the vote, so the two magnitudes must bear the level out.
    pairs = [(row.cells[MAGNITUDE], row.cells[NORMALIZED]) for row in rows]
    magnitudes = [(float(absolute), float(normalized)) for absolute, normalized in pairs if absolute and normalized]
    for offset, _ in Counter(round(offset, 5) for offset in offsets).most_common(_CANDIDATE_PEAKS):
        scale = _field(offset)
        borne_out = sum(abs(a - n * scale) <= 2 * _FIELD_ROUNDING * max(1, scale) for a, n in magnitudes)
        if 2 * borne_out > len(magnitudes):
            return offset
    return None


def believed(row: ScannedRow, table_peak_db: float | None) -> list[str | None]:
    """Return the cells of a scanned row, with None for each that the rest of the row does not bear out.

    One kind of contradiction is kept, so that an altered listing cannot pass for a bad scan: a well-formed cell, in
    an otherwise sound row, that no confusion of like-shaped digits would explain.
    """
    agreed = _agreeing(row.cells, table_peak_db)
    if not row.pristine[PHASE] and abs(float(row.cells[MAGNITUDE] or 0)) < _WEAKEST_WITNESS:
        agreed.discard(PHASE)
    doubted = set(range(len(row.cells))) - agreed
    well_formed = all(row.pristine[index] for index in doubted) and 0 <= float(row.cells[NORMALIZED] or "nan") <= 1
    if well_formed and len(agreed) >= _WITNESSES:
        agreed |= {index for index in doubted if _altered(row, index, table_peak_db)}
    return [cell if index in agreed else None for index, cell in enumerate(row.cells)]


def _altered(row: ScannedRow, index: int, table_peak_db: float | None) -> bool:
    cells = row.cells
    # The parts and the phase vouch only for one another, so a misreading of any of them explains all three.
    for suspect in range(PHASE + 1) if index <= PHASE else (index,):
        readings = _misreadings(cells[suspect] or "")
        if any(index in _agreeing([*cells[:suspect], new, *cells[suspect + 1 :]], table_peak_db) for new in readings):
            return False
    return True


def _misreadings(text: str, faults: int = 2, start: int = 0) -> Iterator[str]:
    """Yield what may have been printed where OCR read `text`: it loses a sign, mistakes a digit, or sees a stray 1."""
    if start == 0:
        yield text[1:] if text.startswith("-") else f"-{text}"
    for position, digit in enumerate(text[start:], start):
        stray = [""] if digit == "1" and position < text.find(".") else []
        for other in [*_LOOK_ALIKES.get(digit, ""), *stray]:
            changed = text[:position] + other + text[position + 1 :]
            yield changed
            if faults > 1:
                yield from _misreadings(changed, faults - 1, position + len(other))


def _agreeing(cells: Cells, table_peak_db: float | None) -> set[int]:
    values = [float(cell) if cell else math.nan for cell in cells]
    real, imaginary, phase = values[: PHASE + 1]
    scale = _field(table_peak_db or 0)
    absolute = {
        _BOTH_PARTS: _about(math.hypot(real, imaginary), 1.5 * _FIELD_ROUNDING),
        MAGNITUDE: _about(values[MAGNITUDE], _FIELD_ROUNDING),
        DB: (_field(values[DB] - _DB_ROUNDING), _field(values[DB] + _DB_ROUNDING)),
    }
    normalized = {
        NORMALIZED: _about(values[NORMALIZED] * scale, (_FIELD_ROUNDING + 2e-6 * abs(values[NORMALIZED])) * scale),
        NORMALIZED_DB: (
            _field(values[NORMALIZED_DB] - _DB_ROUNDING) * scale,
            _field(values[NORMALIZED_DB] + _DB_ROUNDING) * scale,
        ),
    }
    if table_peak_db is None:
        levels, agreed = absolute, _majority(normalized)
    else:
        levels, agreed = absolute | normalized, set()
    majority = _majority(levels)
    if not majority:
        return agreed
    low, high = max(levels[index][0] for index in majority), min(levels[index][1] for index in majority)
    magnitude, slack = (low + high) / 2, (high - low) / 2 + 1.2 * _FIELD_ROUNDING
    expected = {REAL: math.cos(math.radians(phase)), IMAGINARY: math.sin(math.radians(phase))}
    parts = {index for index, share in expected.items() if abs(values[index] - magnitude * share) <= slack}
    if len(parts) == 2:
        parts.add(PHASE)
    elif _BOTH_PARTS in majority and math.isnan(phase):
        parts = {REAL, IMAGINARY}
    return (agreed | majority | parts) - {_BOTH_PARTS}


def _majority(intervals: dict[int, tuple[float, float]]) -> set[int]:
    """Return the statements of the level that belong to every largest group that agrees, if it has two or more."""
    groups = [
        {index for index, (low, high) in intervals.items() if low <= top <= high} for _, top in intervals.values()
    ]
    largest = max(map(len, groups))
    return set.intersection(*(group for group in groups if len(group) == largest)) if largest > 1 else set()


def _about(value: float, slack: float) -> tuple[float, float]:
    return value - slack, value + slack


def _field(level_db: float) -> float:
    return 10 ** (min(level_db, 1000) / 20)
