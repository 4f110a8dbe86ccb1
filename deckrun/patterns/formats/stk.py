"""STK's external antenna pattern: keywords, and then gain in dBi at angles from the boresight, which is Z."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deckrun.patterns.blocks import OPENING_LINES, PatternText
from deckrun.patterns.samples import TOTAL, Samples

KIND = "STK antenna pattern"
_VERSION = re.compile(r"\s*stk\.v\.\d", re.IGNORECASE)
_DATA = re.compile(r"\s*PatternData\s*$", re.IGNORECASE)
_ANGLES = {"symmetricpattern": ("theta",), "thetaphipattern": ("theta", "phi"), "phithetapattern": ("phi", "theta")}
_DEGREES_PER_UNIT = {"degrees": 1.0, "radians": 180 / np.pi}
_HARMLESS = {"orderofinterpolation", "3dbbeamwidth"}
_ROUND_THE_AXIS_DEG = np.arange(0.0, 360, 15)
"""A symmetric pattern holds at every phi, and is compared at these (chosen)."""
_MOST_SYMMETRIC_ROWS = 40_000
_ANGLE_DECIMALS = 9


def keywords_of(lines: Sequence[str]) -> set[str]:
    """Return the words that start the opening lines, in small letters, if the first is STK's version stamp."""
    words = [line[:200].split()[0].lower() for line in lines[:OPENING_LINES] if line[:200].strip()]
    return set(words) if words and _VERSION.match(words[0]) else set()


def recognise(lines: Sequence[str]) -> bool:
    return bool(keywords_of(lines) & _ANGLES.keys())


def read(text: PatternText) -> Samples:
    """Return the gain at each theta and phi."""
    starts = text.find(_DATA)
    if not starts:
        raise text.error(len(text.lines), "the file ends before its gains begin; expected a line PatternData")
    comments = {index for index in text.filled(0) if text.lines[index].lstrip().startswith("#")}
    names: tuple[str, ...] = ()
    settings: dict[str, tuple[int, str]] = {}
    unknown = []
    for index in (index for index in text.filled(0, starts[0])[1:] if index not in comments):
        keyword, *values = text.lines[index].lower().split()
        if keyword in _ANGLES and not names and not values:
            names = _ANGLES[keyword]
        elif keyword in ("angleunits", "numberofpoints") and keyword not in settings:
            settings[keyword] = index, " ".join(values)
        elif keyword not in _HARMLESS:
            unknown.append(index)
    if not names:
        raise text.error(starts[0], "expected SymmetricPattern, ThetaPhiPattern or PhiThetaPattern alone on a line")
    units_line, unit = settings.get("angleunits", (starts[0], ""))
    if unit not in _DEGREES_PER_UNIT:
        raise text.error(units_line, "expected AngleUnits Degrees or Radians, above the gains", "AngleUnits")
    count = settings.get("numberofpoints")
    promised = text.row_count(*count, "NumberOfPoints") if count else None
    indices = [index for index in text.filled(starts[0] + 1) if index not in comments]
    rows = text.rows(indices, len(names) + 1, promised, count[0] if count else 0)
    angles_deg = dict(zip(names, (rows.values[:, :-1].T * _DEGREES_PER_UNIT[unit]).round(_ANGLE_DECIMALS), strict=True))
    samples = Samples(
        KIND,
        "gain at each theta and phi, with the boresight along Z",
        rows.lines,
        {"theta": angles_deg["theta"], "phi": angles_deg.get("phi", np.zeros(len(indices)))},
        {TOTAL: rows.values[:, -1]},
        missing=rows.missing,
        passed_over=text.left_over(unknown),
        statements=text.statements(sorted(comments)),
        is_dbi=True,
    )
    return samples if "phi" in names else _round_the_axis(text, samples)


def _round_the_axis(text: PatternText, cut: Samples) -> Samples:
    """Repeat a cut at each phi. A damaged row stays one row."""
    if len(cut) > _MOST_SYMMETRIC_ROWS:
        limit = f"a symmetric pattern may have {_MOST_SYMMETRIC_ROWS:,} rows, and this is one more"
        raise text.error(int(cut.lines[_MOST_SYMMETRIC_ROWS]) - 1, limit)
    turns, rows = np.nonzero(cut.is_readable | (_ROUND_THE_AXIS_DEG == 0)[:, None])
    sphere = cut.take(rows)
    return replace(
        sphere,
        reading=f"gain against theta from the boresight, Z, taken at every {_ROUND_THE_AXIS_DEG[1]:g}° of phi",
        directions={**sphere.directions, "phi": _ROUND_THE_AXIS_DEG[turns]},
    )
