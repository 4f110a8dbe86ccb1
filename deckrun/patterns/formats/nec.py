"""The radiation pattern in a NEC-2 listing."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

import numpy as np
from numpy.typing import NDArray

from deckrun.patterns.blocks import NUMBER, OPENING_LINES, PatternText, numbers_in
from deckrun.patterns.formats.exchange import VOLTS_AT_ONE_WATT, Heading, write_rows
from deckrun.patterns.samples import PHI, THETA, TOTAL, Samples, joined, levels_of, solver_samples
from deckrun.patterns.solver_fields import checked_against_fields
from deckrun.patterns.sphere_field import FieldGrid
from deckrun.physics.array_types import Reals

KIND = "NEC-2 listing"
_BANNER = re.compile(r"[- ]*RADIATION PATTERNS[- ]*$")
_UNITS = re.compile(r"\s*DEGREES\s+DEGREES\s+DB\s+DB")
_TITLE = re.compile(r"[\s|*]*NUMERICAL ELECTROMAGNETICS CODE\b.{0,30}?[\s|*]*$")
_EXCITATION = re.compile(r"[- ]*(?:(PLANE WAVE)[- ]+THETA|CURRENT SOURCE|ANTENNA INPUT PARAMETERS)")
_NEXT_SECTION = re.compile(
    r"\s*(?:(?:- ?){3,} *[A-Z]|[* ]*DATA CARD|AVERAGE POWER GAIN|(?:TOTAL )?RUN TIME|FREQUENCY|[_*]{20,}\s*$|1\s*$)"
)
_FREQUENCY = re.compile(rf"\s*FREQUENCY ?[=:]\s*({NUMBER}\s*[KMG]?HZ)", re.IGNORECASE)
_PATTERN_CARD = re.compile(r"[* ]*DATA CARD NO\W+\d+\s+(RP|XQ)(.*)", re.IGNORECASE)
_AVERAGE = re.compile(
    rf"\s*AVERAGE POWER GAIN ?[=:]\s*({NUMBER})[- ]+SOLID ANGLE USED IN AVERAGING ?[=:]\s*\(\s*({NUMBER})\s*\)"
)
_GROUND = re.compile(r"\s*(FREE SPACE|PERFECT GROUND|FINITE GROUND|RADIAL WIRE GROUND)")
_WHOLE_SPACE_PI = {"FREE SPACE": 4.0, "PERFECT GROUND": 2.0}
"""The solid angle, over π, into which all the radiated power goes. A real ground takes some of it."""
_LOWEST_OVER_GROUND_DEG = 90.01
"""Over a ground, NEC-2 prints no row for a greater theta."""
# SENSE is blank in a null. In the Fortran's columns, a minus sign may touch the number before it.
_SENSE_OR_TOUCHING = re.compile(r"LINEAR|RIGHT|LEFT|(?<=[0-9])(?=-)")
_MOST_THETAS = 99_999
"""The count has five columns on the RP card."""
_NUMBERS_IN_ROW = 11
_NULL_GAIN = 1e-20
_NULL_DB = -999.99
_LINEAR_RATIO = 1e-5
_HEADING = """\
                             ---------- RADIATION PATTERNS -----------

 ---- ANGLES -----     --- DIRECTIVE GAINS ---       ---- POLARIZATION ----   ---- E(THETA) ----    ----- E(PHI) ------
  THETA      PHI       VERTC    HORIZ    TOTAL       AXIAL      TILT  SENSE   MAGNITUDE    PHASE    MAGNITUDE     PHASE
 DEGREES   DEGREES        DB       DB       DB       RATIO   DEGREES            VOLTS/M   DEGREES     VOLTS/M   DEGREES
"""
_ROW = " %7.2f %9.2f  %8.2f %8.2f %8.2f %11.4f %9.2f %6s %11.4E %9.2f %11.4E %9.2f\n"


def write_nec(heading: Heading, grid: FieldGrid, stream: IO[str]) -> None:
    """Write the radiation-pattern block of a NEC-2 listing, in nec2c's columns, for 1 W radiated."""
    opening = (
        "---------------- COMMENTS ----------------",
        heading.quoted_title,
        *(f"({line})" for line in (heading.remark, *heading.notes)),
        "",
        "--------- FREQUENCY --------",
        f" FREQUENCY : {heading.frequency_hz / 1e6:.4E} MHz\n",
    )
    stream.writelines(f"{'':31}{line}\n" if line else "\n" for line in opening)
    stream.write(_HEADING)
    for index, phi in enumerate(grid.phi_deg):
        e_theta, e_phi = grid.e_theta[:, index], grid.e_phi[:, index]
        vertical, horizontal = np.abs(e_theta) ** 2, np.abs(e_phi) ** 2
        gains = [_gain_db(gain) for gain in (vertical, horizontal, vertical + horizontal)]
        polar = [part for e in (e_theta, e_phi) for part in (VOLTS_AT_ONE_WATT * np.abs(e), np.angle(e + 0j, True))]
        angles = [grid.theta_deg, np.full_like(grid.theta_deg, phi)]
        write_rows(_ROW, [*angles, *gains, *polarisation(e_theta, e_phi), *polar], stream)
    stream.write("\n")


def polarisation(
    e_theta: NDArray[np.complex128], e_phi: NDArray[np.complex128]
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.str_]]:
    """Return NEC-2's axial ratio (minor over major), tilt in degrees from the theta vector, and sense.

    In Stokes parameters the ratio is |V| / (I + √(Q² + U²)) and the tilt is arg(Q + jU) / 2. The wave is left-handed
    where E-phi leads, with time as exp(+jωt).
    """
    theta_power, phi_power, cross = np.abs(e_theta) ** 2, np.abs(e_phi) ** 2, 2 * e_theta.conj() * e_phi
    total, linear = theta_power + phi_power, theta_power - phi_power + 1j * cross.real
    is_null = total < _NULL_GAIN
    ratio = np.where(is_null, 0.0, np.abs(cross.imag) / np.maximum(total + np.abs(linear), _NULL_GAIN))
    sense = np.select([is_null, ratio <= _LINEAR_RATIO, cross.imag > 0], ["", "LINEAR", "LEFT  "], "RIGHT ")
    return ratio, np.where(is_null, 0.0, np.angle(linear, deg=True) / 2), sense


def _gain_db(gain: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(gain < _NULL_GAIN, _NULL_DB, 10 * np.log10(np.maximum(gain, _NULL_GAIN)))


def has_title(lines: Sequence[str]) -> bool:
    return any(_TITLE.match(line[:200]) for line in lines[:OPENING_LINES])


def recognise(lines: Sequence[str]) -> bool:
    """The pattern may lie far down, under the currents."""
    return has_title(lines) or any(
        "RADIATION PATTERNS" in line and _BANNER.match(line) and "THETA" in "".join(lines[index : index + 12])
        for index, line in enumerate(lines)
    )


def pattern_headings(text: PatternText) -> tuple[list[int], list[int]]:
    """Return the last line of headings of each radiation pattern, and of each cross-section.

    They are headed alike. Where a plane wave excites the structure, the gains are cross-sections over λ².
    """
    headings, excitations = text.find(_UNITS), text.find(_EXCITATION)
    is_scattered = {heading: "PLANE WAVE" in _line_above(text, excitations, heading) for heading in headings}
    return [at for at in headings if not is_scattered[at]], [at for at in headings if is_scattered[at]]


def read(text: PatternText) -> Samples:
    """Return every radiation pattern in a listing, each at the frequency that is stated above it.

    The other sections, such as the currents and the normalised copy of the gains, do not change its meaning.
    """
    headings, cross_sections = pattern_headings(text)
    if not headings:
        raise text.error(len(text.lines), "this NEC-2 listing ends without a radiation pattern")
    frequency_lines, cards, grounds = text.find(_FREQUENCY), text.find(_PATTERN_CARD), text.find(_GROUND)
    remark = " ".join(line for line in text.lines[: min(headings[0], OPENING_LINES)] if "deckrun" in line)
    blocks, averages = [], []
    for heading in headings:
        indices = text.section(heading + 1, _NEXT_SECTION)
        rows = [_SENSE_OR_TOUCHING.sub(" ", text.lines[index]) for index in indices]
        theta, phi, first_dbi, second_dbi, total_dbi, _, _, *polar = numbers_in(rows, _NUMBERS_IN_ROW).T
        fields = polar[0] * np.exp(1j * np.radians(polar[1])), polar[2] * np.exp(1j * np.radians(polar[3]))
        gains_db = {TOTAL: total_dbi}
        # The other choice of columns is the major and minor axis.
        if any("VERT" in line for line in text.lines[max(heading - 2, 0) : heading]):
            gains_db |= {THETA: first_dbi, PHI: second_dbi}
        ground = found[1] if (found := _GROUND.match(_line_above(text, grounds, heading))) else ""
        end = (indices[-1] if indices else heading) + 1
        if average := _average_gain(text, heading, text.filled(end, end + OPENING_LINES)[:1], ground):
            total_dbi = total_dbi - 10 * np.log10(average)
            averages.append(average)
        stated = _FREQUENCY.match(_line_above(text, frequency_lines, heading))
        frequency_hz = text.frequency_hz(heading, stated[1], "mhz") if stated else None
        block = solver_samples(KIND, np.array(indices, int) + 1, (theta, phi), fields, frequency_hz, total_dbi)
        missing = _missing(_line_above(text, cards, heading), ground, theta, is_export=bool(remark))
        blocks.append(replace(checked_against_fields(block, levels_of(*fields), gains_db), missing=missing))
    reading = "the gain, E-theta and E-phi at each theta and phi"
    if averages:
        spread = " to ".join(
            dict.fromkeys(f"{a:.3f} ({10 * np.log10(a):+.2f} dB)" for a in (min(averages), max(averages)))
        )
        reading += f"; NEC's average gain, {spread}, is divided out, which leaves the directivity"
    samples = joined(blocks)
    scattered = tuple(f"the scattering cross-section at line {heading + 2}" for heading in cross_sections)
    return replace(samples, reading=reading, remark=remark, passed_over=(*samples.passed_over, *scattered))


def _line_above(text: PatternText, indices: Sequence[int], heading: int) -> str:
    """Return the last of these lines that stands above `heading`, or nothing."""
    above = bisect(indices, heading)
    return text.lines[indices[above - 1]] if above else ""


def _average_gain(text: PatternText, heading: int, after: Sequence[int], ground: str) -> float | None:
    """Return the power that NEC radiates over the power that it feeds, if the line `after` a pattern tells it.

    Losses make that less than 1, and so does the error of a wire grid. Power gains over it are directivities.
    """
    stated = _AVERAGE.match(text.lines[after[0]]) if len(after) else None
    if stated is None or not any("POWER GAINS" in line for line in text.lines[max(heading - 6, 0) : heading]):
        return None
    mean, angle_pi = (text.number(after[0], number, "AVERAGE POWER GAIN") for number in stated.groups())
    is_whole = abs(angle_pi - _WHOLE_SPACE_PI.get(ground, np.inf)) < 1e-3
    return mean * angle_pi / 4 if is_whole and mean > 0 else None


def _missing(card_line: str, ground: str, theta_deg: Reals, *, is_export: bool) -> int:
    """Return how many rows a pattern has lost, by the RP card that asked for it, or else by the shape of its grid."""
    card = _PATTERN_CARD.match(card_line)
    fields = numbers_in([" ".join(re.findall(NUMBER, card[2])[:7]) or "?"], 7)[0] if card and card[1] == "RP" else None
    thetas = np.unique(theta_deg[~np.isnan(theta_deg)])
    if fields is not None and not np.isnan(fields).any():
        _, theta_count, phi_count, _, first_deg, _, step_deg = fields
        asked_deg = first_deg + step_deg * np.arange(np.clip(theta_count, 1, _MOST_THETAS))
        is_printed = (asked_deg <= _LOWEST_OVER_GROUND_DEG) | (ground == "FREE SPACE")
        expected = int(is_printed.sum()) * max(int(phi_count), 1)
    elif is_export and not card and len(thetas) > 1:
        steps = round(180 / (thetas[1] - thetas[0]))
        expected = (steps + 1) * (2 * steps + 1)
    else:
        return -len(theta_deg) % max(len(thetas), 1)
    return max(expected - len(theta_deg), 0)
