"""MSI Planet's two planes, `.msi`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import IO

import numpy as np

from deckrun.core.errors import printable
from deckrun.patterns.blocks import OPENING_LINES, PatternText
from deckrun.patterns.formats.exchange import DIPOLE_GAIN_DBI, Heading, polarisation_named, write_rows
from deckrun.patterns.frames import DOWNWARD, HORIZONTAL, THROUGH
from deckrun.patterns.samples import BAND, FREQUENCY, HZ_PER_UNIT, TOTAL, Samples, Statement, joined
from deckrun.patterns.sphere_field import Planes

KIND = "MSI Planet file"
MSI_FLOOR_DB = 100.0
_PLANE = re.compile(r"\s*(HORIZONTAL|VERTICAL)\s+(\d+)\s*$", re.IGNORECASE)
_CUTS_REMARK = re.compile(
    r"horizontal cut at elevation (-?\d+(?:\.\d+)?) and vertical cut at azimuth (-?\d+(?:\.\d+)?)"
)
_KEYWORD = re.compile(r"\s*(?!NAN\b|INF\b)([A-Z_]{3,})\b[\s:=]*(.*)", re.IGNORECASE)
_DECIMAL = r"[0-9]+(?:[.,][0-9]*)?(?:E[-+]?[0-9]{1,2})?"
_GAIN = re.compile(rf"([-+]?{_DECIMAL})\s*[(\[]?(dBi|dBd)?[)\]]?", re.IGNORECASE)
_FREQUENCIES = re.compile(rf"({_DECIMAL})(?:\s*[-–]\s*({_DECIMAL}))?\s*[(\[]?([kMG]?Hz)?[)\]]?", re.IGNORECASE)
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_HARMLESS = {"NAME", "MAKE", "MODEL", "FAMILY", "DATE", "H_WIDTH", "V_WIDTH", "FRONT_TO_BACK", "ELECTRICAL_TILT"}
"""These name the antenna, or sum up what its rows hold."""
_FREE_TEXT = {"COMMENT", "COMMENTS"}


@dataclass
class _Header:
    """What the keywords of a file say."""

    gain_dbi: float | None = None
    frequency_hz: float | None = None
    polarisation: str | None = None
    statements: list[Statement] = field(default_factory=list)
    comments: list[int] = field(default_factory=list)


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
    remark = " ".join(text.lines[index] for index in keywords[:OPENING_LINES])
    header, planes, others = _Header(), {}, text.filled(0, keywords[0])
    for start, end in zip(keywords, [*keywords[1:], None], strict=True):
        if _PLANE.match(text.lines[start]):
            planes[start] = text.filled(start + 1, end)
        else:
            others += text.filled(start, end)
    unknown = [index for index in others if not _is_understood(text, index, header)]
    # Some makers give the name on the first line, without its keyword.
    first = text.filled(0, OPENING_LINES)[0]
    if not text.lines[first].upper().lstrip().startswith(("GAIN", "FREQUENCY", "POLARI", "TILT")):
        unknown = [index for index in unknown if index != first]
    is_frequency_stated = header.frequency_hz or header.statements
    names = [] if is_frequency_stated else [at for at in others if at == first or "NAME" in text.lines[at][:9].upper()]
    cuts = _CUTS_REMARK.search(remark)
    return replace(
        joined([_plane(text, heading, indices, header, cuts) for heading, indices in planes.items()]),
        remark=remark,
        passed_over=text.left_over(unknown),
        statements=(
            *header.statements,
            *text.statements(header.comments),
            *text.statements(names, only_frequency=True),
        ),
    )


def _is_understood(text: PatternText, index: int, header: _Header) -> bool:
    """Enter a line in `header`, and say whether it was used or is harmless. A second value for a keyword is neither."""
    if not (found := _KEYWORD.match(text.lines[index])):
        return False
    keyword, value = found[1].upper(), found[2].strip()
    if keyword in _FREE_TEXT:
        header.comments.append(index)
    elif keyword == "GAIN" and header.gain_dbi is None and (gain := _GAIN.fullmatch(value)):
        header.gain_dbi = text.number(index, gain[1], keyword) + (0 if "dbi" in value.lower() else DIPOLE_GAIN_DBI)
    elif keyword == "FREQUENCY" and header.frequency_hz is None and (band := _FREQUENCIES.fullmatch(value)):
        hz_per_unit = HZ_PER_UNIT[(band[3] or "mhz").lower()]
        low_hz, high_hz = (hz_per_unit * text.number(index, end or band[1], keyword) for end in (band[1], band[2]))
        if band[2]:
            header.statements.append(Statement(BAND, (low_hz, high_hz), found[0].strip(), index + 1))
        elif _MAY_BE_THOUSANDS.fullmatch(band[1]):
            header.statements.append(Statement(FREQUENCY, (low_hz, 1000 * low_hz), found[0].strip(), index + 1))
        else:
            header.frequency_hz = low_hz
    elif keyword in ("POLARIZATION", "POLARISATION") and value and header.polarisation is None:
        header.polarisation = polarisation_named(value)
        return header.polarisation is not None
    elif keyword in ("TILT", "MECHANICAL_TILT"):
        # An electrical tilt is in the rows already. A mechanical one may or may not be.
        return not ("MECH" in found[0].upper() and re.search("[1-9]", value))
    else:
        return keyword in _HARMLESS or (not value and keyword in ("GAIN", "FREQUENCY", "POLARIZATION", "POLARISATION"))
    return True


def _plane(text: PatternText, heading: int, indices: list[int], header: _Header, cuts: re.Match[str] | None) -> Samples:
    name, count = text.lines[heading].upper().split()
    rows = text.rows(indices, 2, int(count), heading)
    angle_deg, loss_db = rows.values.T
    if len(loss_db) and np.nan_to_num(loss_db).max() <= 0 > np.nan_to_num(loss_db).min():
        raise text.error(heading, "the values of this plane are negative; expected losses, 0 or more")
    plane = np.full(len(angle_deg), HORIZONTAL if name == "HORIZONTAL" else DOWNWARD)
    through = {THROUGH: np.where(plane == HORIZONTAL, float(cuts[1]), float(cuts[2]))} if cuts else {}
    return Samples(
        KIND,
        "loss in dB, at angles from the front: horizontal to the right, and vertical downward",
        rows.lines,
        {"plane": plane, **through, "angle": angle_deg},
        {header.polarisation or TOTAL: (header.gain_dbi or 0.0) - loss_db},
        choices={FREQUENCY: np.full(len(plane), header.frequency_hz)} if header.frequency_hz else {},
        missing=rows.missing,
        is_dbi=header.gain_dbi is not None,
    )
