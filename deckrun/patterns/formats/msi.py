"""MSI Planet's two planes, `.msi`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

import numpy as np

from deckrun.core.errors import printable
from deckrun.patterns.blocks import OPENING_LINES, PatternText
from deckrun.patterns.formats.exchange import Heading, write_rows
from deckrun.patterns.frames import DOWNWARD, HORIZONTAL, THROUGH
from deckrun.patterns.samples import FREQUENCY, HZ_PER_UNIT, TOTAL, Samples, joined
from deckrun.patterns.sphere_field import Planes

KIND = "MSI Planet file"
MSI_FLOOR_DB = 100.0
DIPOLE_GAIN_DBI = 2.15
_PLANE = re.compile(r"\s*(HORIZONTAL|VERTICAL)\s+(\d+)\s*$", re.IGNORECASE)
_CUTS_REMARK = re.compile(
    r"horizontal cut at elevation (-?\d+(?:\.\d+)?) and vertical cut at azimuth (-?\d+(?:\.\d+)?)"
)
_KEYWORD = re.compile(r"\s*(?!NAN|INF)[A-Z_]{3,}\b", re.IGNORECASE)
_QUANTITY = re.compile(r"\s*(FREQUENCY|GAIN)\s+([-+]?[0-9]+(?:[.,][0-9]*)?)\s*([a-z]*)\s*$", re.IGNORECASE)


def write_msi(heading: Heading, planes: Planes, stream: IO[str]) -> None:
    """Write an MSI Planet file. Its format cannot say where the two cuts lie, so the comment does."""
    horizontal, vertical, peak = planes.horizontal, planes.vertical, planes.peak
    if planes.elevation_deg or planes.azimuth_deg:
        where = (
            f"horizontal cut at elevation {planes.elevation_deg:g} and vertical cut at azimuth {planes.azimuth_deg:g}"
        )
        heading = replace(heading, remark=f"{heading.remark}, {where}")
    name = printable(heading.title).strip() or "untitled"
    stream.write(f"NAME {name}\nFREQUENCY {heading.frequency_hz / 1e6:.10g}\n")
    stream.write(f"GAIN {10 * np.log10(peak):.2f} dBi\nCOMMENT {heading.comment}\n")
    for keyword, directivity in (("HORIZONTAL", horizontal), ("VERTICAL", vertical)):
        loss_db = 10 * np.log10(peak / np.maximum(directivity, peak * 10 ** (-MSI_FLOOR_DB / 10)))
        stream.write(f"{keyword} {len(loss_db)}\n")
        write_rows("%d %.2f\n", [np.arange(len(loss_db)), loss_db], stream)


def recognise(lines: Sequence[str]) -> bool:
    return any(_PLANE.match(line[:200]) for line in lines[:OPENING_LINES])


def read(text: PatternText) -> Samples:
    """Return the planes, each as its gain less its losses."""
    keywords = text.find(_KEYWORD)
    quantities = {
        found[1].upper(): (text.number(index, found[2], found[1]), found[3].lower())
        for index in keywords
        if (found := _QUANTITY.match(text.lines[index]))
    }
    gain_db, gain_unit = quantities.get("GAIN", (0.0, "dbi"))
    gain_dbi = gain_db + (0 if gain_unit == "dbi" else DIPOLE_GAIN_DBI)
    frequency, frequency_unit = quantities.get("FREQUENCY", (0.0, ""))
    remark = " ".join(text.lines[index] for index in keywords[:OPENING_LINES])
    cuts = _CUTS_REMARK.search(remark)
    blocks = []
    for heading, end in zip(keywords, [*keywords[1:], None], strict=True):
        if not (found := _PLANE.match(text.lines[heading])):
            continue
        rows = text.rows(text.filled(heading + 1, end), 2, int(found[2]), heading)
        angle_deg, loss_db = rows.values.T
        if len(loss_db) and np.nan_to_num(loss_db).max() <= 0 > np.nan_to_num(loss_db).min():
            raise text.error(heading, "the values of this plane are negative; expected losses, 0 or more")
        plane = np.full(len(angle_deg), HORIZONTAL if found[1].upper() == "HORIZONTAL" else DOWNWARD)
        frequency_hz = np.full(len(plane), frequency * HZ_PER_UNIT.get(frequency_unit, HZ_PER_UNIT["mhz"]))
        through = {THROUGH: np.where(plane == HORIZONTAL, float(cuts[1]), float(cuts[2]))} if cuts else {}
        blocks.append(
            Samples(
                KIND,
                "loss in dB, at angles from the front: horizontal to the right, and vertical downward",
                rows.lines,
                {"plane": plane, **through, "angle": angle_deg},
                {TOTAL: gain_dbi - loss_db},
                choices={FREQUENCY: frequency_hz} if frequency else {},
                missing=rows.missing,
                is_dbi="GAIN" in quantities,
                remark=remark,
            )
        )
    return joined(blocks)
