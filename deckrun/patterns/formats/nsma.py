"""The antenna data file of the National Spectrum Management Association, `.adf`: records of `KEYWORD:,value`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deckrun.patterns.blocks import OPENING_LINES, PatternText, numbers_in
from deckrun.patterns.formats.exchange import DIPOLE_GAIN_DBI, polarisation_named
from deckrun.patterns.frames import HORIZONTAL, UPWARD
from deckrun.patterns.samples import BAND, FREQUENCY, NO_FIELD_DB, POLARISATION, TOTAL, Samples, Statement, joined
from deckrun.physics.decibels import level_db

KIND = "NSMA file"
_RECORD = re.compile(r"\s*([A-Z]{5}[A-Z0-9])(?::\s*,?|,)([^!]*)", re.IGNORECASE)
_PLANES = {"H": HORIZONTAL, "AZ": HORIZONTAL, "V": UPWARD, "EL": UPWARD}
_DECIBELS, _RELATIVE_FIELD = ("DBI", "DBD", "DBR"), "LIN"
_OF_ONE_CUT = ("NUPOIN", "FSTLST")
_USED = {"GUNITS", "LOWFRQ", "HGHFRQ", "PATFRE", "NOFREQ", "NUMCUT", "PATCUT", "POLARI", "ENDFIL", *_OF_ONE_CUT}
_HARMLESS = re.compile(
    r"REV(NUM|DAT)|ANT(MAN|LEN|WID|DEP|WGT)|(MOD|FIL|PAT)NUM|FEDORN|DTDATA|(DESCR|COMNT|FIELD)\d"
    r"|(LW|MD|HG)GAIN|(AZ|EL)WIDT|CONTYP|ATVSWR|FRTOBA|ELTILT|RADCTR|POTOPO|MAXPOW"
)
"""The records that describe the product, or sum up what its rows hold."""
_SAME_ANGLE_DEG = 0.01

_Records = dict[str, tuple[int, str]]
"""The line and the value of the latest record with each keyword."""


def recognise(lines: Sequence[str]) -> bool:
    return any(line.lstrip().upper().startswith(("REVNUM:", "PATCUT:")) for line in lines[:OPENING_LINES])


def read(text: PatternText) -> Samples:
    """Return the co-polar cuts. A cross-polar one is passed over, since the file does not say how it was defined."""
    # A row may end in a comma, or in a phase.
    cells = [line.partition("!")[0].rstrip(", \t").split(",") for line in text.lines]
    levels = text._replace(lines=[",".join(row[:2] if len(row) <= 3 else row) for row in cells])
    starts = text.find(_RECORD)
    records: _Records = {}
    cuts, cross_polar, unknown = [], [], levels.filled(0, starts[0] if starts else None)
    for start, end in zip(starts, [*starts[1:], None], strict=False):
        if record := _RECORD.match(text.lines[start]):
            keyword, value = record[1].upper(), record[2].strip(" ,\t").upper()
            records[keyword] = start, value
            # An envelope is a limit that the pattern stays under.
            is_known = keyword in _USED or _HARMLESS.fullmatch(keyword) or (keyword, value) == ("PATTYP", "TYPICAL")
            if value and not is_known:
                unknown.append(start)
        indices = levels.filled(start + 1, end)
        if "PATCUT" not in records or "ENDFIL" in records:
            unknown += indices
        elif indices:
            if len(set(records.get("POLARI", (0, ""))[1].split("/"))) > 1:
                cross_polar.append(f"the cross-polar cut at line {indices[0] + 1}")
            else:
                cuts.append(_cut(levels, records, indices))
            records = {keyword: entry for keyword, entry in records.items() if keyword not in _OF_ONE_CUT}
    if not cuts:
        raise text.error(len(text.lines), "the file ends without a co-polar cut; expected PATCUT and its rows")
    samples = joined(cuts)
    cut_count, frequency_count = (_count(text, records, keyword) for keyword in ("NUMCUT", "NOFREQ"))
    found_frequencies = len(np.unique(samples.choices.get(FREQUENCY, [0])))
    # Where the closing record or a cut is lost, so is at least one line.
    is_cut_short = (
        "ENDFIL" not in records or len(cuts) + len(cross_polar) < cut_count or found_frequencies < frequency_count
    )
    return replace(
        samples,
        passed_over=(*cross_polar, *samples.passed_over, *text.left_over(unknown)),
        statements=() if FREQUENCY in samples.choices else _band(text, records),
        missing=samples.missing or int(is_cut_short),
    )


def _count(text: PatternText, records: _Records, keyword: str) -> float:
    """Return the number in a record, or 0 if it is blank or absent."""
    index, value = records.get(keyword, (0, ""))
    return text.number(index, value, keyword) if value else 0.0


def _band(text: PatternText, records: _Records) -> tuple[Statement, ...]:
    """Return the band of a file that gives its cuts no frequency, or else what its description says of that."""
    low_mhz, high_mhz = (_count(text, records, keyword) for keyword in ("LOWFRQ", "HGHFRQ"))
    if not (low_mhz or high_mhz):
        described = [index for keyword, (index, _) in records.items() if keyword.startswith(("DESCR", "COMNT"))]
        return text.statements(described, only_frequency=True)
    line = records["LOWFRQ" if low_mhz else "HGHFRQ"][0] + 1
    return (Statement(BAND, (1e6 * low_mhz, 1e6 * (high_mhz or np.inf)), f"{low_mhz:g} to {high_mhz:g} MHz", line),)


def _cut(text: PatternText, records: _Records, indices: list[int]) -> Samples:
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
    level = (
        level_db(level, NO_FIELD_DB) if unit == _RELATIVE_FIELD else level + (DIPOLE_GAIN_DBI if unit == "DBD" else 0)
    )
    designator = records.get("POLARI", (0, ""))[1]
    choices = {POLARISATION: np.full(len(level), designator)}
    if (stated := records.get("PATFRE", (0, "")))[1] and (frequency_hz := text.frequency_hz(*stated, "mhz")):
        choices[FREQUENCY] = np.full(len(level), frequency_hz)
    left_over = []
    if designator and not polarisation_named(designator.partition("/")[0]):
        left_over.append(f"the polarisation {designator[:40]!r}")
    if (ends := records.get("FSTLST", (0, "")))[1] and not rows.missing:
        misfit_deg = np.abs(numbers_in([ends[1]], 2)[0] - angle_deg[[0, -1]])
        if (misfit_deg > _SAME_ANGLE_DEG).any():
            left_over.append(f"FSTLST at line {ends[0] + 1}, whose angles are not the first and last of its cut")
    quantity = "relative field" if unit == _RELATIVE_FIELD else "level in dB"
    return Samples(
        KIND,
        f"{quantity}, at angles from the front: horizontal to the right, and elevation upward",
        rows.lines,
        {"plane": np.full(len(level), _PLANES[cut]), "angle": angle_deg},
        {TOTAL: level},
        choices=choices,
        missing=rows.missing,
        passed_over=tuple(left_over),
        is_dbi=unit in ("DBI", "DBD"),
    )


def with_polarisation_named(samples: Samples) -> Samples:
    """Name the levels of an NSMA file by their POLARI, once one polarisation has been chosen."""
    designators = np.unique(samples.choices.get(POLARISATION, []))
    if samples.is_table or len(designators) != 1:
        return samples
    name = polarisation_named(str(designators[0]).partition("/")[0])
    return replace(samples, levels_db={name or TOTAL: samples.levels_db[TOTAL]})
