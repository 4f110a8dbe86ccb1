"""Diffraction by one straight edge and its two corners.

By Keller's law the edge's ray leaves from the one point where β = β′, so that its cone holds the direction. Each
corner sends a ray in every direction, which makes up for the edge's ray wherever that point slides off an end.
`coefficients` gives the size of each.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Complexes, Indices, Reals
from deckrun.physics.interpolation import between, cell
from deckrun.physics.phases import phasor
from deckrun.programs.osuap.corrected.edges.coefficients import Observation, bend_ray, free_edge_ray, junction_ray
from deckrun.programs.osuap.corrected.edges.edge_illumination import EdgeAmplitudes, Incidence
from deckrun.programs.osuap.corrected.edges.wing_edges import Wedge
from deckrun.programs.osuap.corrected.shadows import clear_of_fuselage

_LEAST_SINE = 1e-30
_EVERY_ROW = slice(None)


class _EdgeDirections(NamedTuple):
    """The directions asked for, in the edge-fixed frame and in the fuselage's section."""

    cos_beta: Reals
    sin_beta: Reals
    phi: Reals
    path_lead: Reals
    """r̂ · the start of the edge."""
    azimuth: Reals
    transverse_wavenumber: Reals
    stays_on_face: bool
    is_shaded: bool
    """Whether the fuselage casts its shadow on the rays."""


class LitEdge:
    """A wedge with the field that falls on it, as `illuminate` gives them."""

    def __init__(self, wedge: Wedge, incidence: Incidence, amplitudes: EdgeAmplitudes, wavenumber: float) -> None:
        self.wedge, self._wavenumber, self._frame = wedge, wavenumber, wedge.frame
        self._incidence, self._amplitudes = np.array(incidence), np.array(amplitudes)
        self._cos_beta, self._distance = incidence.cos_beta, incidence.distance
        self._coefficient = free_edge_ray if wedge.is_free else junction_ray if wedge.is_junction else bend_ray

    def diffract(self, direction: Reals, *, to_fuselage: bool = False, face: int = 0) -> tuple[Complexes, Reals]:
        """Return the far field, and the point of the edge that most of it comes from.

        The fuselage shades the rays, unless they are on their way `to_fuselage`. A `face` of +1 or −1 keeps them on
        that side of the panel, as counted along the wedge's normal.
        """
        wedge = self.wedge
        along_face, along_normal, cos_beta = self._frame @ direction
        sin_beta = np.sqrt(along_face**2 + along_normal**2) + _LEAST_SINE
        phi = np.arctan2(np.abs(along_normal) * face if face else along_normal, along_face)
        # φ runs on from the 0-face to the middle of the metal, and back from it to the same line.
        phi += 2 * np.pi * (np.signbit(phi) if wedge.is_free else phi < (wedge.n / 2 - 1) * np.pi)
        directions = _EdgeDirections(
            cos_beta,
            sin_beta,
            phi,
            path_lead=wedge.start @ direction,
            azimuth=np.arctan2(direction[1], direction[0]),
            transverse_wavenumber=self._wavenumber * np.hypot(direction[0], direction[1]),
            stays_on_face=bool(face),
            is_shaded=not (to_fuselage or wedge.is_junction),
        )

        fields = self._corner_rays(directions)
        node_count = len(self._cos_beta)
        node, fraction = cell(np.interp(cos_beta, self._cos_beta, np.arange(node_count)), node_count)
        on_edge = np.flatnonzero((self._cos_beta[0] < cos_beta) & (cos_beta <= self._cos_beta[-1]))
        fields[:, on_edge] += self._edge_ray(directions, on_edge, node[on_edge], fraction[on_edge])
        point = wedge.start[:, None] + np.outer(self._frame[2], between(self._distance, node, fraction))

        soft, hard = fields
        cos_phi, sin_phi, radial = along_face / sin_beta, along_normal / sin_beta, soft * cos_beta
        in_frame = np.array([radial * cos_phi - hard * sin_phi, radial * sin_phi + hard * cos_phi, -soft * sin_beta])
        return (self._frame.T @ in_frame.view(float)).view(complex), point

    def _corner_rays(self, directions: _EdgeDirections) -> Complexes:
        """Return the soft and hard fields of both corners.

        A corner's Fresnel parameter is t = √(2kρ) |sin((β − β′)/2)|, with the wavefront's radius ρ along the edge. Its
        ray adds to the field while the point of diffraction is off that end, and subtracts once it is on the edge.
        """
        cos_beta, sin_beta = directions.cos_beta, directions.sin_beta
        fields = np.zeros((2, len(cos_beta)), dtype=complex)
        for node, sign in ((0, 1), (-1, -1)):
            incidence = Incidence(*self._incidence[:, node])
            incident_sine = np.sqrt(np.maximum(1 - incidence.cos_beta**2, 0))
            chord_between_cones = np.hypot(incidence.cos_beta - cos_beta, incident_sine - sin_beta)
            t = np.sqrt(incidence.two_k_rho_edge) / 2 * chord_between_cones
            ray = self._ray(incidence, EdgeAmplitudes(*self._amplitudes[:, node]), directions, _EVERY_ROW, t)
            path_lead = directions.path_lead - incidence.delay + incidence.distance * (cos_beta - incidence.cos_beta)
            signs = np.where(incidence.cos_beta >= cos_beta, sign, -sign)
            fields += ray * (phasor(self._wavenumber * path_lead) * signs)
        return fields

    def _edge_ray(self, directions: _EdgeDirections, rows: Indices, node: Indices, fraction: Reals) -> Complexes:
        """Return the soft and hard fields from points of diffraction that lie `fraction` of a step past each `node`."""
        incidence = Incidence(*between(self._incidence, node, fraction))
        ray = self._ray(incidence, EdgeAmplitudes(*between(self._amplitudes, node, fraction)), directions, rows, None)
        # The delay's derivative with cos β is minus the distance, so between two nodes the delay is a known parabola.
        above_chord = fraction * (1 - fraction) / 2 * (np.diff(self._cos_beta) * np.diff(self._distance))[node]
        return ray * phasor(self._wavenumber * (directions.path_lead[rows] - incidence.delay - above_chord))

    def _ray(
        self,
        incidence: Incidence,
        amplitudes: EdgeAmplitudes,
        directions: _EdgeDirections,
        rows: Indices | slice,
        t: Reals | None,
    ) -> Complexes:
        cos_beta, sin_beta = directions.cos_beta[rows], directions.sin_beta[rows]
        seen = Observation(cos_beta, sin_beta, directions.phi[rows], t, directions.stays_on_face)
        fields = self._coefficient(self.wedge, incidence, amplitudes, seen)
        if not directions.is_shaded:
            return fields
        azimuth, transverse_wavenumber = directions.azimuth[rows], directions.transverse_wavenumber[rows]
        return fields * clear_of_fuselage(incidence.fuselage, azimuth, transverse_wavenumber)
