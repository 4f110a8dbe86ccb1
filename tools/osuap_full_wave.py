"""Full-wave references for the aircraft models, which share no code with them.

`series` is the eigenfunction series of a circular cylinder. `moment_method` solves any endless section, with wings, by
the electric-field integral equation. Both find the field at the source under a plane wave, and reciprocity turns that
into the pattern. Time goes as exp(+jωt), and lengths are in inches.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

from deckrun.programs.osuap.deck import AircraftDeck, Antenna, Corner, Wing

SOURCES = {"monopole": ("monopole", 0.0), "axial slot": ("slot", 0.0), "circumferential slot": ("slot", 90.0)}

_HALF_CHORD_IN_SPANS = 150
_STAND_OFF = 0.02
"""How far out from the surface the field is read, in radians of phase or in radii."""

Pattern = NDArray[np.complex128]
"""The rows E-theta and E-phi."""


@dataclass(frozen=True)
class Section:
    """An endless aircraft, alike on both sides. Wings at `wing_x` reach from the ellipse to Y = ±`tip_y`."""

    a: float
    b: float
    frequency_ghz: float = 1.0
    position_deg: float = 0.0
    wing_x: float = 0.0
    tip_y: float = 0.0
    bend_y: float = 0.0
    bend_deg: float = 180.0
    inner_y: float = 0.0
    """Where a wing starts if it stands clear of the fuselage."""
    lower_x: float = 0.0
    lower_tip_y: float = 0.0
    """A biplane has a second wing, in one piece, which passes clear of the fuselage at `lower_x`."""

    @property
    def wavenumber(self) -> float:
        return 2 * np.pi * self.frequency_ghz * 2.54 / 29.9792458

    def deck(self, source: str) -> AircraftDeck:
        """Return a deck for the section, whose wings are so long that their ends do not matter."""
        stations = [self.inner_y or self.b, *([self.bend_y] if self.bend_y else []), self.tip_y]
        z = _HALF_CHORD_IN_SPANS * (self.tip_y - stations[0])
        outline = [(y, -z) for y in stations] + [(y, z) for y in stations[::-1]]
        bend = {"bend_from": 2, "bend_to": 5, "bend_deg": self.bend_deg} if self.bend_y else {}
        wings = [
            Wing(corners=tuple(Corner(x_in=self.wing_x, y_in=side * y, z_in=z) for y, z in outline), **bend)
            for side in ((1, -1) if self.tip_y else ())
        ]
        if self.lower_tip_y:
            corners = [(side * self.lower_tip_y, end * z) for side, end in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
            wings.append(Wing(corners=tuple(Corner(x_in=self.lower_x, y_in=y, z_in=z) for y, z in corners)))
        kind, slot_angle_deg = SOURCES[source]
        return AircraftDeck(
            endless=True,
            frequency_ghz=self.frequency_ghz,
            semi_axis_x_in=self.a,
            semi_axis_y_in=self.b,
            flat_wings=not self.bend_y,
            sources=(Antenna(kind=kind, slot_angle_deg=slot_angle_deg, position_deg=self.position_deg),),
            wings=tuple(wings),
        )


def series(section: Section, theta_deg: float, phi_deg: NDArray[np.float64]) -> dict[str, Pattern]:
    """Return the pattern of each source on a bare circular cylinder."""
    x = section.wavenumber * section.a * special.sindg(theta_deg)
    last = int(x + 8 * np.cbrt(x) + 5)
    n = np.arange(-last, last + 1)
    waves = np.exp(1j * np.outer(np.radians(phi_deg - section.position_deg + 90), n)) / (np.pi * x)
    hard = -1j / special.h2vp(n, x)
    return patterns_from(waves @ hard, waves @ (-n / x * hard), waves @ (1 / special.hankel2(n, x)), theta_deg)


def patterns_from(hard: NDArray, hard_slope: NDArray, soft_slope: NDArray, theta_deg: float) -> dict[str, Pattern]:
    """Turn u/2 and (∂u/∂t)/2jk of the hard problem, and (∂u/∂n)/2jk of the soft, into the three patterns."""
    sine, cosine = special.sindg(theta_deg), special.cosdg(theta_deg)
    patterns = [(cosine * soft_slope, -hard_slope), (0 * hard, sine * hard), (soft_slope, -cosine * hard_slope)]
    return {source: np.array(pattern) for source, pattern in zip(SOURCES, patterns, strict=True)}


def moment_method(
    section: Section, theta_deg: float, phi_deg: NDArray[np.float64], per_wavelength: float = 24
) -> dict[str, Pattern]:
    """Return the pattern of each source, with pulses for the axial current and triangles for that round the section."""
    k = section.wavenumber * special.sindg(theta_deg)
    angle = np.radians(section.position_deg)
    source = np.exp(1j * angle) / np.hypot(np.cos(angle) / section.a, np.sin(angle) / section.b)
    normal = np.exp(1j * np.angle(source.real / section.a**2 + 1j * source.imag / section.b**2))
    stand_off = _STAND_OFF * min(1 / k, min(section.a, section.b) ** 2 / max(section.a, section.b) / 4)
    longest = min(2 * np.pi / k / per_wavelength, min(section.a, section.b) / 10)
    start, end = _mesh(section, source, stand_off / 2, longest)

    # From here on, points are complex numbers in radians of phase.
    start, end, arrival = k * start, k * end, np.exp(1j * np.radians(phi_deg))
    middle, length = (start + end) / 2, np.abs(end - start)
    tangent = (end - start) / length
    green, wave = _mean_green(middle, start, end), np.exp(1j * _dot(middle, arrival))
    axial = np.linalg.solve(green, -wave)

    mean, slope = _triangles(start, end)
    # The area under a piece of a sine wave, for its ends; with that of a straight line, waves would run slow.
    mean = mean * (2 * np.tan(length / 2))
    impedance = mean @ (green * _dot(tangent, tangent)) @ mean.T - slope @ green @ slope.T
    dipoles = mean.T @ np.linalg.solve(impedance, -mean @ (1j * _dot(1j * tangent, arrival) * wave))

    # The field is read just outside, where the currents of the section's own resonances give none.
    delta = 1e-3 * k * stand_off
    points = k * (source + stand_off * normal) + delta * normal * np.array([1, -1, 1j, -1j])
    offset, incident = points[:, None] - middle, np.exp(1j * _dot(points, arrival))
    soft = incident - 0.25j * special.hankel2(0, np.abs(offset)) @ axial
    doublets = -0.25j * special.hankel2(1, np.abs(offset)) * (offset / (1j * tangent)).real / np.abs(offset)
    hard = incident + doublets @ dipoles
    return patterns_from(
        hard.mean(axis=0) / 2, (hard[2] - hard[3]) / (4j * delta), (soft[0] - soft[1]) / (4j * delta), theta_deg
    )


def _dot(rows: NDArray[np.complex128], columns: NDArray[np.complex128]) -> NDArray[np.float64]:
    return np.outer(rows, columns.conj()).real


def _mean_green(points: NDArray, start: NDArray, end: NDArray) -> NDArray[np.complex128]:
    """Return the mean of H₀⁽²⁾/4j over each segment, from its middle. Its logarithm is integrated exactly."""
    distance = np.abs(points[:, None] - (start + end) / 2) + 1e-12
    smooth = -0.25j * special.j0(distance) - 0.25 * special.y0(distance)
    rows, columns = np.nonzero(distance < 6 * np.abs(end - start))
    length = np.abs(end - start)[columns]
    first, last = ((tip[columns] - points[rows]) * length / (end - start)[columns] for tip in (start, end))
    first, last = (z.real + 1j * np.abs(z.imag) for z in (first, last))
    mean_log = (last * np.log(last) - first * np.log(first)).real / length - 1
    smooth[rows, columns] += (np.log(distance[rows, columns]) - mean_log) / (2 * np.pi)
    return smooth


def _triangles(start: NDArray, end: NDArray) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Return the mean and the rise of each basis current on each segment. Where three meet there are two currents."""
    meeting = defaultdict(list)
    for sign, nodes in ((-1, start), (1, end)):
        for segment, node in enumerate(np.round(nodes, 9).tolist()):
            meeting[node].append((segment, sign))
    pairs = np.array([pair for segments in meeting.values() for pair in pairwise(segments)])
    where, flow = (np.repeat(np.arange(len(pairs)), 2), pairs[..., 0].ravel()), np.tile([1.0, -1.0], len(pairs))
    return sparse.csr_array((flow * pairs[..., 1].ravel() / 2, where)), sparse.csr_array((flow, where))


def _outlines(section: Section) -> tuple[list[NDArray[np.complex128]], list[complex]]:
    """Return the section as finely drawn lines that meet only at their ends, and its sharp points."""

    def arc(first: float, last: float) -> NDArray[np.complex128]:
        angle = np.linspace(first, last, 20001)
        return section.a * np.cos(angle) + 1j * section.b * np.sin(angle)

    def line(first: complex, last: complex) -> NDArray[np.complex128]:
        return np.linspace(first, last, 20001)

    x, is_joined = section.wing_x, section.tip_y and not section.inner_y
    root_angle = np.arccos(max(x, 0) / section.a) if is_joined else np.pi / 2
    lines, root = [arc(0, root_angle)], x + 1j * section.inner_y
    if not is_joined or x == 0:
        lines, root = [*lines, arc(root_angle, np.pi)], root if section.inner_y else 1j * section.b
    else:
        # The face of the wing that the fuselage overhangs has a flat wall; the other meets the ellipse.
        angle, root = np.arccos(x / section.a), x + 1j * section.b
        lines += [line(1j * section.b, root), line(arc(0, angle)[-1], root), arc(max(angle, np.pi / 2), np.pi)]
    tip = x + 1j * section.tip_y
    if section.bend_y:
        bend = x + 1j * section.bend_y
        tip = bend + (tip - bend) * np.exp(-1j * np.radians(180 - section.bend_deg))
        lines += [line(root, bend), line(bend, tip)]
    elif section.tip_y:
        lines.append(line(root, tip))
    sharp = [tip, *([root] if section.inner_y else [])] if section.tip_y else []
    if section.lower_tip_y:
        sharp.append(section.lower_x + 1j * section.lower_tip_y)
        lines.append(line(section.lower_x, sharp[-1]))
    return lines + [points.conj() for points in lines], sharp + [point.conjugate() for point in sharp]


def _mesh(section: Section, source: complex, shortest: float, longest: float) -> tuple[NDArray, NDArray]:
    """Return the ends of the segments, which shorten toward the source and toward each free edge."""
    lines, sharp = _outlines(section)
    chains = []
    for points in lines:
        size = np.minimum(longest, shortest + 0.12 * np.abs(points - source))
        for point in sharp:
            size = np.minimum(size, longest / 30 + 0.4 * np.abs(points - point))
        count = np.cumsum(np.abs(np.diff(points, prepend=points[0])) / size)
        chains.append(np.interp(np.linspace(0, count[-1], int(count[-1]) + 2), count, points))
    return np.concatenate([chain[:-1] for chain in chains]), np.concatenate([chain[1:] for chain in chains])
