"""The antenna data file of the National Spectrum Management Association, `.adf`: records of `KEYWORD:,value`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deckrun.patterns.blocks import OPENING_LINES, PatternText
from deckrun.patterns.frames import HORIZONTAL, UPWARD
from deckrun.patterns.samples import FREQUENCY, NO_FIELD_DB, TOTAL, Samples, joined
from deckrun.physics.decibels import level_db

KIND = "NSMA file"
_RECORD = re.compile(r"\s*([A-Z]{6}):\s*,?([^!]*)", re.IGNORECASE)
_PLANES = {"H": HORIZONTAL, "AZ": HORIZONTAL, "V": UPWARD, "EL": UPWARD}
_DECIBELS, _RELATIVE_FIELD = ("DBI", "DBD", "DBR"), "LIN"

_Records = dict[str, tuple[int, str]]
"""The line and the value of the latest record with each keyword."""


def recognise(lines: Sequence[str]) -> bool:
    return any(line.lstrip().upper().startswith(("REVNUM:", "PATCUT:")) for line in lines[:OPENING_LINES])


def read(text: PatternText) -> Samples:
    """Return the co-polar cuts. A cross-polar one is passed over, since the file does not say how it was defined."""
    # A row may end in a comma, or in a phase.
    levels = text._replace(lines=[",".join(line.partition("!")[0].split(",")[:2]) for line in text.lines])
    starts = text.find(_RECORD)
    records: _Records = {}
    cuts, passed_over = [], []
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        if record := _RECORD.match(text.lines[start]):
            records[record[1].upper()] = start, record[2].strip(" ,\t").upper()
        if "PATCUT" not in records or "ENDFIL" in records or not (indices := levels.filled(start + 1, end)):
            continue
        polarisation = records.get("POLARI", (0, ""))[1]
        if len(set(polarisation.split("/"))) > 1:
            passed_over.append(f"the cross-polar cut at line {indices[0] + 1}")
        else:
            cuts.append(_cut(levels, records, indices, polarisation))
    if not cuts:
        raise text.error(len(text.lines), "the file ends without a co-polar cut; expected PATCUT and its rows")
    samples = joined(cuts)
    # Where the closing record is lost, so is at least one line.
    return replace(samples, passed_over=tuple(passed_over), missing=samples.missing or int("ENDFIL" not in records))


def _cut(text: PatternText, records: _Records, indices: list[int], polarisation: str) -> Samples:
    cut_line, cut = records["PATCUT"]
    if cut not in _PLANES:
        raise text.error(cut_line, f"expected one of the principal planes: {', '.join(_PLANES)}", "PATCUT")
    units_line, units = records.get("GUNITS", (0, "DBR"))
    unit = units.rpartition("/")[2]
    if unit not in (*_DECIBELS, _RELATIVE_FIELD):
        raise text.error(units_line, f"expected {', '.join(_DECIBELS)} or {_RELATIVE_FIELD}", "GUNITS")
    promised = text.row_count(*records["NUPOIN"], "NUPOIN") if "NUPOIN" in records else None
    rows = text.rows(indices, 2, promised, records.get("NUPOIN", (0,))[0])
    angle_deg, level = rows.values.T
    choices = {"polarisation": np.full(len(level), polarisation)}
    if "PATFRE" in records:
        choices[FREQUENCY] = np.full(len(level), 1e6 * text.number(*records["PATFRE"], "PATFRE"))
    quantity = "relative field" if unit == _RELATIVE_FIELD else "level in dB"
    return Samples(
        KIND,
        f"{quantity}, at angles from the front: horizontal to the right, and elevation upward",
        rows.lines,
        {"plane": np.full(len(level), _PLANES[cut]), "angle": angle_deg},
        {TOTAL: level_db(level, NO_FIELD_DB) if unit == _RELATIVE_FIELD else level},
        choices=choices,
        missing=rows.missing,
        is_dbi=unit == "DBI",
    )
