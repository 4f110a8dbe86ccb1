"""The azimuth and elevation patterns of SPLAT!, `.az` and `.el`: a line of settings, then angles and relative field."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from deckrun.patterns.blocks import OPENING_LINES, PatternText, numbers_in
from deckrun.patterns.samples import NO_FIELD_DB, TOTAL, Samples
from deckrun.physics.decibels import level_db

KIND = "SPLAT! pattern"
_FIRST_ELEVATION_DEG = -10.0
_LARGEST_FIELD = 1.001


def recognise(lines: Sequence[str], name: str = "") -> bool:
    """Say whether a file is one of the two. They have no keyword, so the suffix decides where the numbers do not."""
    opening = [_without_comment(line) for line in lines[:OPENING_LINES] if _without_comment(line)]
    if len(opening) < 3 or len(words := opening[0].split()) > 2:
        return False
    settings, (angle_deg, field) = numbers_in(opening[:1], len(words))[0], numbers_in(opening[1:], 2).T
    is_field = np.mean((field >= 0) & (field <= _LARGEST_FIELD)) > 0.5 and not (field < 0).any()
    if np.isnan(settings).any() or not is_field or (field > _LARGEST_FIELD).any():
        return False
    if len(settings) == 1:
        # A table may open with the count of its rows.
        return name.lower().endswith(".az") or settings[0] != sum(bool(line.strip()) for line in lines) - 1
    if name.lower().endswith(".el"):
        # A table's first line is a step before its second, and holds a field.
        is_a_row = np.isclose(angle_deg[0] - settings[0], angle_deg[1] - angle_deg[0]) and settings[1] <= _LARGEST_FIELD
        return not is_a_row
    return bool(angle_deg[0] == _FIRST_ELEVATION_DEG < min(settings[0], angle_deg[1]))


def read(text: PatternText) -> Samples:
    """Return the pattern as installed: turned by its rotation, or tilted and taken in the plane of its tilt."""
    statements = text.statements([index for index, line in enumerate(text.lines) if ";" in line])
    text = text._replace(lines=[_without_comment(line) for line in text.lines])
    first, *indices = text.filled(0)
    settings = [text.number(first, word, "rotation or tilt") for word in text.lines[first].split()]
    rows = text.rows(indices, 2)
    angle_deg, field = rows.values.T
    if len(settings) == 1:
        directions = {"azimuth": (angle_deg + settings[0]) % 360}
        reading = f"relative field against azimuth, clockwise from the front, turned by {settings[0]:g}°"
    else:
        # Both the tilt and the file's angles are positive downward.
        tilt_deg, bearing_deg = settings
        directions = {"azimuth": np.full(len(field), bearing_deg), "elevation": -(angle_deg + tilt_deg)}
        reading = f"relative field against angles below the horizon, tilted {tilt_deg:g}° at azimuth {bearing_deg:g}°"
    return Samples(KIND, reading, rows.lines, directions, {TOTAL: level_db(field, NO_FIELD_DB)}, statements=statements)


def _without_comment(line: str) -> str:
    return line.partition(";")[0].strip()
