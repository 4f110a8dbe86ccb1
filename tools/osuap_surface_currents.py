"""Solve small aircraft with swept wings in three dimensions, by the method of moments, for a monopole.

    python -m tools.osuap_surface_currents      (two minutes and 2 GB; rewrites tools/osuap_swept_wings.csv)

This is the only reference that has leading edges and corners. The currents are Rao-Wilton-Glisson triangles on half of
the aircraft, mirrored in Y = 0. The fuselage is a tube whose ends fade out as resistive sheets, and what remains of
their effect is removed by solving it with and without wings: the difference is added to the endless cylinder's series.
"""

from __future__ import annotations

import csv
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse, spatial

from deckrun.programs.osuap.deck import AircraftDeck, Corner, Wing
from tools.osuap_full_wave import Section, series

TABLE = Path(__file__).with_name("osuap_swept_wings.csv")

# The wavelength is 10 inches, and lengths below are in inches.
BARE = Section(8.0, 8.0, frequency_ghz=29.9792458 / 25.4)
WING_X = {"mid": 0.0, "high": 8 * np.cos(np.radians(40))}
SOURCE_Z = {"over the root": 0.0, "ahead of the root": -20.0}
THETA, PHI = np.arange(30, 151, 10.0), np.arange(0, 181, 5.0)

_ROOT_Z, _TIP_Z, _TIP_Y = (-12.0, 16.0), (8.0, 24.0), 42.0
_TUBE_Z, _FADE, _CELL = (-60.0, 52.0), 24.0, 4 / 3
_HEIGHT = 0.7
_K = BARE.wavenumber
_MIRROR = np.array([1, -1, 1])
_THIRDS = (np.ones((3, 3)) + 3 * np.eye(3)) / 6


def deck(wing: str, source: str) -> AircraftDeck:
    """Return the deck of one case."""
    bare = BARE.deck("monopole")
    wings = [
        Wing(corners=tuple(Corner(x_in=x, y_in=side * y, z_in=z) for x, y, z in _wing_corners(WING_X[wing]).tolist()))
        for side in (1, -1)
    ]
    return replace(bare, sources=(replace(bare.sources[0], z_in=SOURCE_Z[source]),), wings=tuple(wings))


def reference(wing: str, source: str) -> NDArray[np.complex128]:
    """Return the stored E-theta and E-phi of one case, as [which, THETA, PHI]."""
    with TABLE.open(newline="") as file:
        rows = np.array([row[4:] for row in csv.reader(file) if row[:2] == [wing, source]], dtype=float)
    return rows.view(complex).T.reshape(2, len(THETA), len(PHI))


def _wing_corners(x: float) -> NDArray[np.float64]:
    root_y = np.sqrt(BARE.a**2 - x * x)
    return np.array([(x, root_y, _ROOT_Z[0]), (x, _TIP_Y, _TIP_Z[0]), (x, _TIP_Y, _TIP_Z[1]), (x, root_y, _ROOT_Z[1])])


def _triangles(wing_x: float | None) -> NDArray[np.float64]:
    """Return the half aircraft as [triangle, corner, axis]. The wing's root shares the tube's nodes."""
    angle, z = np.meshgrid(np.radians(np.arange(0, 181, 10)), np.arange(_TUBE_Z[0], _TUBE_Z[1] + _CELL / 2, _CELL))
    grids = [np.stack([BARE.a * np.cos(angle), BARE.a * np.sin(angle), z], axis=-1)]
    if wing_x is not None:
        corners, across = _wing_corners(wing_x), round(np.ptp(_ROOT_Z) / _CELL) + 1
        grids.append(np.linspace(np.linspace(*corners[[0, 3]], across), np.linspace(*corners[[1, 2]], across), 30))
    halves = [
        np.stack([grid[1:, :-1], grid[:-1, 1:], corner], axis=2).reshape(-1, 3, 3)
        for grid in grids
        for corner in (grid[:-1, :-1], grid[1:, 1:])
    ]
    return np.concatenate(halves)


def _bases(triangles: NDArray[np.float64]) -> list[sparse.csr_array]:
    """Return X, Y, Z and the divergence of each basis current at three points of each triangle, times their weight."""
    sharing = defaultdict(list)
    for number, corners in enumerate(np.round(triangles, 6).tolist()):
        for free in range(3):
            sharing[frozenset(tuple(corners[i]) for i in range(3) if i != free)].append((number, free))
    number, free = np.array([pair for sides in sharing.values() for pair in pairwise(sides)]).transpose(2, 0, 1)
    sign = np.array([[1.0], [-1.0]])
    vectors = sign[..., None] * (_THIRDS @ triangles[number] - triangles[number, free][..., None, :]) / 6
    where = np.repeat(np.arange(len(number)), 6), (3 * number[..., None] + np.arange(3)).ravel()
    parts = [*np.moveaxis(vectors, -1, 0), np.broadcast_to(sign / 3, vectors.shape[:-1])]
    return [sparse.csr_array((part.ravel(), where)) for part in parts]


def _mean_inverse_distance(points: NDArray[np.float64], triangles: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the mean of 1/R from each point over its triangle, in closed form."""
    normal = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    area = np.linalg.norm(normal, axis=1) / 2
    normal /= 2 * area[:, None]
    height, total = np.abs(np.vecdot(points - triangles[:, 0], normal)), 0
    for start, end in ((0, 1), (1, 2), (2, 0)):
        along = triangles[:, end] - triangles[:, start]
        along /= np.linalg.norm(along, axis=1)[:, None]
        inside = np.vecdot(triangles[:, start] - points, np.cross(along, normal))
        squared = inside**2 + height**2 + 1e-20
        for corner, sign in ((end, 1), (start, -1)):
            length = np.vecdot(triangles[:, corner] - points, along)
            angle = np.arctan2(inside * length, squared + height * np.sqrt(squared + length**2))
            total += sign * (inside * np.arcsinh(length / np.sqrt(squared)) - height * angle)
    return total / area


def _green(points: NDArray[np.float64], triangles: NDArray[np.float64]) -> NDArray[np.complex64]:
    """Return exp(−jkR)/R to the three points of each triangle, with the mean of 1/R made exact for those nearby."""
    distance = spatial.distance.cdist(points, (_THIRDS @ triangles).reshape(-1, 3)).astype(np.float32)
    inverse = np.divide(1, distance, out=np.zeros_like(distance), where=distance > 1e-6)
    green = np.cos(_K * distance, dtype=np.float32) * inverse - 1j * np.sin(_K * distance, dtype=np.float32) * inverse
    green[inverse == 0] = -1j * _K
    rows, near = np.nonzero(distance[:, ::3] < 3 * _CELL)
    rough = inverse.reshape(len(points), -1, 3)[rows, near].mean(axis=1)
    green.reshape(len(points), -1, 3)[rows, near] += (_mean_inverse_distance(points[rows], triangles[near]) - rough)[
        :, None
    ]
    return green


def _scattered(wing_x: float | None) -> NDArray[np.complex128]:
    """Return the far field of the currents that each source induces, as [source, which, THETA, PHI]."""
    triangles = _triangles(wing_x)
    points, bases = (_THIRDS @ triangles).reshape(-1, 3), _bases(triangles)
    # The impedance is in units of jkη/4π.
    impedance = np.zeros((bases[0].shape[0],) * 2, dtype=complex)
    for rows in np.array_split(np.arange(len(points)), 30):
        direct, image = _green(points[rows], triangles).T, _green(points[rows], triangles * _MIRROR).T
        for basis, parity, scale in zip(bases, (*_MIRROR, 1), (1, 1, 1, -1 / _K**2), strict=True):
            tested = np.unique(basis[:, rows].nonzero()[0])
            impedance[tested] += scale * basis[tested][:, rows] @ (basis @ (direct + int(parity) * image)).T
    depth = np.maximum(np.abs(points[:, 2] - np.mean(_TUBE_Z)) - np.ptp(_TUBE_Z) / 2 + _FADE, 0) / _FADE
    areas = np.linalg.norm(np.cross(*np.diff(triangles, axis=1).transpose(1, 0, 2)), axis=1) / 2
    resistance = 2 * depth**2 * 4 * np.pi / (1j * _K) * 3 / np.repeat(areas, 3)
    impedance += sum((basis * resistance) @ basis.T for basis in bases[:3]).toarray()

    # Each source is a short dipole just above the skin. With its image, one of ½ has the unit field; the radial
    # field that couples to it falls as 1/ρ, so it is made that much stronger.
    moment = (1 + _HEIGHT / BARE.a) / 2
    drive = []
    for z in SOURCE_Z.values():
        source = np.array([BARE.a + _HEIGHT, 0, z])
        above, below = (_green(source[None] + [shift, 0, 0], triangles)[0] for shift in (0.05, -0.05))
        drive.append(bases[3] @ (below - above) / (0.1 * _K**2) - bases[0] @ (above + below) / 2)
    currents = linalg.solve(impedance, moment * np.transpose(drive), overwrite_a=True, check_finite=False)
    moments = np.array([basis.T @ currents for basis in bases[:3]])

    theta, phi = (angle.ravel() for angle in np.radians(np.meshgrid(THETA, PHI, indexing="ij")))
    radial = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    along_phi = np.array([-np.sin(phi), np.cos(phi), 0 * phi])
    field = sum(
        np.exp(1j * _K * radial.T @ (points * side).T) @ (moments * side[:, None, None])
        for side in (_MIRROR, abs(_MIRROR))
    )
    parts = np.einsum("wad,ads->swd", np.array([np.cross(along_phi, radial, axis=0), along_phi]), field)
    return parts.reshape(len(SOURCE_Z), 2, len(THETA), len(PHI))


def main() -> None:
    endless = np.stack([series(BARE, theta, PHI)["monopole"] for theta in THETA], axis=1)
    bare = _scattered(None)
    lines = ["wing,source,theta,phi,e_theta_re,e_theta_im,e_phi_re,e_phi_im"]
    for wing, x in WING_X.items():
        for (source, z), change in zip(SOURCE_Z.items(), _scattered(x) - bare, strict=True):
            field = endless * np.exp(1j * _K * z * np.cos(np.radians(THETA)))[:, None] + change
            for (i, j), e_theta in np.ndenumerate(field[0]):
                parts = (f"{half:.3f}" for value in (e_theta, field[1, i, j]) for half in (value.real, value.imag))
                lines.append(",".join([wing, source, f"{THETA[i]:g}", f"{PHI[j]:g}", *parts]))
    TABLE.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
