"""Ansys HFSS's far-field data, `.ffd`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

import numpy as np

from deckrun.patterns.blocks import NUMBER, OPENING_LINES, PatternText
from deckrun.patterns.formats.exchange import FOUR_REALS, VOLTS_AT_ONE_WATT, Heading, real_parts, write_rows
from deckrun.patterns.samples import Samples, joined, solver_samples
from deckrun.patterns.sphere_field import FieldGrid

KIND = "HFSS far-field data"
_RANGE = re.compile(rf"\s*({NUMBER})[\s,]+({NUMBER})[\s,]+({NUMBER})[\s,]*$")
_FREQUENCY_COUNT = re.compile(r"\s*freq(?:uencies|s)?[\s,]+(\d+)[\s,]*$", re.IGNORECASE)
_FREQUENCY = re.compile(r"\s*frequency[\s,]+(.*)", re.IGNORECASE)


def write_ffd(heading: Heading, grid: FieldGrid, stream: IO[str]) -> None:
    """Write HFSS far-field data, in volts for 1 W radiated."""
    for angles in (grid.theta_deg, grid.phi_deg):
        stream.write(f"{angles[0]:g} {angles[-1]:g} {len(angles)}\n")
    stream.write(f"Frequencies 1\nFrequency {heading.frequency_hz:.10e}\n")
    for e_theta, e_phi in zip(grid.e_theta, grid.e_phi, strict=True):
        write_rows(FOUR_REALS, real_parts(e_theta, e_phi, VOLTS_AT_ONE_WATT), stream)


def recognise(lines: Sequence[str]) -> bool:
    """Say whether a file opens with two ranges of angles, and then its frequencies or its rows of four numbers."""
    opening = [line[:200] for line in lines[:OPENING_LINES] if line.strip()][:6]
    if len(opening) < 3 or not all(map(_RANGE.match, opening[:2])):
        return False
    has_rows = all(len(line.replace(",", " ").split()) == 4 for line in opening[2:])
    return has_rows or opening[2].lstrip().lower().startswith("freq")


def read(text: PatternText) -> Samples:
    """Return the field at each frequency. The rows carry no angles: phi varies fastest."""
    theta_line, phi_line, third_line = text.filled(0, OPENING_LINES)[:3]
    (theta_deg, theta_step, theta_count), (phi_deg, phi_step, phi_count) = (
        _range(text, index) for index in (theta_line, phi_line)
    )
    headings = text.find(_FREQUENCY) or [phi_line]
    stated_count = _FREQUENCY_COUNT.match(text.lines[third_line]) if headings[0] > third_line else None
    unknown = text.filled((third_line if stated_count else phi_line) + 1, headings[0])
    blocks = []
    for heading, end in zip(headings, [*headings[1:], None], strict=True):
        rows = text.rows(text.filled(heading + 1, end), 4, theta_count * phi_count, theta_line)
        if end:
            text.require_whole(rows, heading)
        steps = np.divmod(np.arange(len(rows.lines)), float(phi_count))
        angles_deg = theta_deg + theta_step * steps[0], phi_deg + phi_step * steps[1]
        stated = _FREQUENCY.match(text.lines[heading])
        frequency_hz = text.frequency_hz(heading, stated[1].strip(" ,"), "hz") if stated else None
        block = solver_samples(KIND, rows.lines, angles_deg, rows.complex_pair(0), frequency_hz)
        blocks.append(replace(block, missing=rows.missing))
    samples = joined(blocks)
    lost_blocks = (
        max(text.row_count(third_line, stated_count[1], "Frequencies") - len(blocks), 0) if stated_count else 0
    )
    missing = samples.missing + lost_blocks * theta_count * phi_count
    return replace(samples, missing=missing, passed_over=text.left_over(unknown))


def _range(text: PatternText, index: int) -> tuple[float, float, int]:
    """Return the first angle, the step and the count, from a line that gives the first, the last and the count."""
    first, last, count = text.lines[index].replace(",", " ").split()[:3]
    first_deg, last_deg = text.number(index, first, "first angle"), text.number(index, last, "last angle")
    points = text.row_count(index, count, "number of points")
    return first_deg, (last_deg - first_deg) / max(points - 1, 1), points
