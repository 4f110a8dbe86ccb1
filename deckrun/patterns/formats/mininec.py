"""The far field in a MININEC listing. Its zenith and azimuth angles are theta and phi."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deckrun.patterns.blocks import OPENING_LINES, PatternText
from deckrun.patterns.samples import (
    FREQUENCY,
    NO_FIELD_DB,
    PHI,
    SOLVER_FLOOR_DB,
    THETA,
    TOTAL,
    Samples,
    joined,
)
from deckrun.patterns.solver_fields import gain_levels
from deckrun.physics.decibels import level_db

KIND = "MININEC listing"
HEADING = re.compile(r"\s*ZENITH\s+AZIMUTH\b", re.IGNORECASE)
_TITLE = re.compile(r"\s*(?:MINI-NUMERICAL ELECTROMAGNETICS CODE|MINI-NEC)\s*$")
_BANNER = re.compile(r"\s*\*+\s*PATTERN DATA\s*\*+\s*$", re.IGNORECASE)
_FREQUENCY = re.compile(r"\s*FREQUENCY ?\(MHZ\)\s*:(.*)", re.IGNORECASE)
_RANGE = re.compile(r"\s*(?:ZENITH|AZIMUTH) ANGLE ?: ?INITIAL, ?INCREMENT, ?NUMBER ?:[^,]*,[^,]*,(.*)", re.IGNORECASE)
_NEXT_SECTION = re.compile(r"\s*(?:\*{3,}[\s*]*(?:[A-Z]|$)|FREQUENCY|ZENITH|WIRE NO|NO\. OF|.*\(Y/N\))", re.IGNORECASE)
_GAIN_COLUMNS = {"VERTICAL": THETA, "HORIZONTAL": PHI, "TOTAL": TOTAL}
"""The first version prints the horizontal gain first, and no total."""
_FIELD_COLUMNS = ["E(THETA)", "E(PHI)"]


def recognise(lines: Sequence[str]) -> bool:
    """Say whether a file opens with the program's title, or with its pattern alone."""
    opening = [line[:200] for line in lines[:OPENING_LINES]]
    return any(map(_TITLE.match, opening)) or (any(map(_BANNER.match, opening)) and any(map(HEADING.match, opening)))


def read(text: PatternText) -> Samples:
    """Return every pattern, each at the frequency that is stated above it."""
    headings, frequency_lines, range_lines = text.find(HEADING), text.find(_FREQUENCY), text.find(_RANGE)
    if not headings:
        raise text.error(len(text.lines), "this MININEC listing ends without a pattern")
    blocks = []
    for heading in headings:
        block = _pattern(text, heading, range_lines[: bisect(range_lines, heading)][-2:])
        if above := bisect(frequency_lines, heading):
            index = frequency_lines[above - 1]
            frequency_hz = text.frequency_hz(index, text.lines[index].partition(":")[2], "mhz")
            block = replace(block, choices={FREQUENCY: np.full(len(block), frequency_hz)})
        blocks.append(block)
    return replace(joined(blocks), is_dbi=all(block.is_dbi for block in blocks))


def _pattern(text: PatternText, heading: int, range_lines: Sequence[int]) -> Samples:
    names = text.lines[heading].upper().split()[2:]
    units_line, *indices = text.section(heading + 1, _NEXT_SECTION) or [heading]
    units = text.lines[units_line].upper()
    is_gain = len(set(names) & _GAIN_COLUMNS.keys()) == len(names) == units.count("(DB)") > 0
    if not is_gain and (names != _FIELD_COLUMNS or "V/M" not in units):
        expected = "VERTICAL, HORIZONTAL and TOTAL in dB, or E(THETA) and E(PHI) in V/M"
        raise text.error(heading, f"expected the columns {expected}, with their units on the next line")
    # The program takes a count of 0 for 1.
    counts = [max(text.number(index, text.lines[index].rpartition(",")[2], "NUMBER"), 1) for index in range_lines]
    promised = int(counts[0] * counts[1]) if len(counts) == 2 else None
    rows = text.rows(indices, 2 + len(names) * (1 if is_gain else 2), promised, range_lines[0] if promised else 0)
    theta_deg, phi_deg, *columns = rows.values.T
    if is_gain:
        levels_db = {_GAIN_COLUMNS[name]: column for name, column in zip(names, columns, strict=True)}
    else:
        # Each magnitude is followed by its phase, which some versions print without its quadrant.
        levels_db = {THETA: level_db(columns[0], NO_FIELD_DB), PHI: level_db(columns[2], NO_FIELD_DB)}
    return Samples(
        KIND,
        f"the {'gain' if is_gain else 'field'} of E-theta and E-phi, with the zenith angle as theta and azimuth as phi",
        rows.lines,
        {"theta": theta_deg, "phi": phi_deg},
        gain_levels(levels_db),
        missing=rows.missing,
        floor_db=SOLVER_FLOOR_DB,
        is_dbi=is_gain,
    )
