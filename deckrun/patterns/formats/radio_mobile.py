"""Radio Mobile's antenna pattern, `.ant`: one level in dB on each line, a degree apart, and no angles."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from deckrun.patterns.blocks import OPENING_LINES, PatternText, numbers_in
from deckrun.patterns.frames import DOWNWARD, HORIZONTAL
from deckrun.patterns.samples import TOTAL, Samples

KIND = "Radio Mobile pattern"
_FULL_CIRCLE = 360
_VERSIONS = {360: 1, 540: 2, 541: 2, 720: 3}
"""By the count of levels. The horizontal plane comes first, and the vertical one starts at the zenith."""
_ZENITH_DEG = -90


def recognise(lines: Sequence[str], name: str = "") -> bool:
    """Say whether a file is one column of numbers with this suffix. Nothing else tells it from any such column."""
    if not name.lower().endswith(".ant"):
        return False
    opening = [line for line in lines[:OPENING_LINES] if line.strip()]
    return 2 * int(np.isfinite(numbers_in(opening, 1)).sum()) > len(opening)


def read(text: PatternText) -> Samples:
    """Return the horizontal plane, and as much of the vertical one as the file's version has."""
    rows = text.rows(text.filled(0), 1)
    level_db = rows.values[:, 0]
    if len(level_db) not in _VERSIONS:
        found = f"found {len(level_db):,} lines, and nothing says at which angles"
        raise text.error(len(text.lines), f"expected 360, 540, 541 or 720 levels, one on each line; {found}")
    if np.nanmin(level_db) >= 0 < np.nanmax(level_db):
        raise text.error(int(rows.lines[np.nanargmax(level_db)]) - 1, "expected dB under the peak, 0 or less")
    steps = np.arange(float(len(level_db)))
    is_horizontal = steps < _FULL_CIRCLE
    return Samples(
        KIND,
        f"version {_VERSIONS[len(level_db)]}: level in dB, at angles from the front: "
        "horizontal to the right, and vertical downward",
        rows.lines,
        {
            "plane": np.where(is_horizontal, HORIZONTAL, DOWNWARD),
            "angle": np.where(is_horizontal, steps, steps + _ZENITH_DEG) % _FULL_CIRCLE,
        },
        {TOTAL: level_db},
    )
