"""Every kind of ray earns its place: without it, the model is farther from a full-wave solution.

If a mechanism is deleted or stops working, switching it off changes nothing, and its test fails.
"""

from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest

from deckrun.physics.diffraction.cylinder import surface_fields
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.programs.osuap.corrected import fuselage_rays
from deckrun.programs.osuap.corrected.edges import coefficients, edge_rays
from deckrun.programs.osuap.corrected.edges.edge_rays import LitEdge
from deckrun.programs.osuap.corrected.edges.incident_field import IncidentField
from deckrun.programs.osuap.corrected.edges.root_shadow import RootShadow
from deckrun.programs.osuap.corrected.fuselage_rays import FuselageSource
from deckrun.programs.osuap.corrected.geometrical_optics import GeometricalOptics, ReflectedRays
from deckrun.programs.osuap.corrected.panel import Panel
from deckrun.programs.osuap.corrected.routes import Route
from deckrun.programs.osuap.corrected.shadows import Obstacles
from deckrun.programs.osuap.corrected.source_rays import SourceRays
from tools import osuap_accuracy as accuracy
from tools import osuap_finite as finite
from tools.osuap_full_wave import Section, moment_method, patterns_from

LEAST_GROWTH = 1.15
"""Without a mechanism, the error must be at least this many times as large."""

AXIAL, ROUND = "axial slot", "circumferential slot"
SMALL = Section(25, 20, 0.12)
MID_WING = Section(48, 36, tip_y=144)
HIGH_WING = Section(40, 34, 0.8, wing_x=30, tip_y=140)
BENT_UP = Section(48, 36, 0.8, tip_y=180, bend_y=110, bend_deg=140)
BENT_DOWN = Section(30, 24, 0.8, tip_y=140, bend_y=80, bend_deg=220)
WINGLETS = Section(30, 24, 0.8, tip_y=160, bend_y=90, bend_deg=110)
EDGE_ON = Section(48, 36, wing_x=44, tip_y=170, inner_y=100)
STRIP_EDGE_ON = Section(24, 24, wing_x=24, tip_y=105, inner_y=90)
STRIP_NEAR_GRAZING = replace(STRIP_EDGE_ON, wing_x=45)
UNDERSLUNG = Section(30, 24, 0.8, 60, wing_x=-45, tip_y=140, inner_y=30)
PARASOL = Section(50, 50, 0.8, 40, wing_x=130, tip_y=160, inner_y=15)
BIPLANE = Section(24, 24, 0.8, tip_y=80, lower_x=-60, lower_tip_y=300)


@cache
def solved(section):
    return moment_method(section, 90, accuracy.PHI, per_wavelength=14)


def error(section, source, reference=solved):
    """Return the mean error of the complex field in the roll plane."""
    return np.abs(accuracy.computed(section, source, 90, "corrected") - reference(section)[source]).sum(axis=0).mean()


def exact(section):
    """The moment method is too coarse for a large bare section. This solution shares nothing with Fock's."""
    ellipse = Ellipse(section.a, section.b)
    psi = ellipse.normal_angle(np.radians([section.position_deg]))
    return patterns_from(*surface_fields(ellipse, section.wavenumber, psi, np.radians(accuracy.PHI))[:, 0], 90)


def aft_error_db(name):
    """Return the mean error of a whole aircraft, in its planes within 40 degrees of the tail."""
    true = finite.reference(name)
    return finite.plane_errors_db(finite.level_db(true.deck, true), true.level_db, [true.theta_deg <= 40])[0]


def giving(value):
    return lambda original: lambda *_: value


def times(factor):
    return lambda original: lambda *arguments: original(*arguments) * factor


def all_clear(original):
    return lambda *arguments: np.ones_like(original(*arguments))


NO_RAYS = giving(())
MECHANISMS = {
    "direct ray": (GeometricalOptics, "from_fuselage", times([[[0]], [[1]]]), partial(error, SMALL, AXIAL)),
    "creeping ray": (GeometricalOptics, "from_fuselage", times([[[1]], [[0]]]), partial(error, SMALL, AXIAL)),
    "exact small section": (
        FuselageSource,
        "_surface_fields",
        lambda _: FuselageSource._fock_fields,
        partial(error, SMALL, AXIAL),
    ),
    "changing curvature": (
        fuselage_rays,
        "_curvature_correction",
        giving(0),
        partial(error, Section(130, 80, 1, 30), ROUND, exact),
    ),
    "a wing's shadow": (GeometricalOptics, "_cast_shadow", giving(None), partial(error, HIGH_WING, ROUND)),
    "shadow at the root": (Route, "_add_buried_part", giving(None), partial(error, HIGH_WING, AXIAL)),
    "grazing incidence": (Panel, "grazing_factor", all_clear, partial(error, EDGE_ON, AXIAL)),
    "reflection": (GeometricalOptics, "_reflected_once", NO_RAYS, partial(error, HIGH_WING, ROUND)),
    "reflections end at the root": (Route, "junction_factor", giving(1), partial(error, HIGH_WING, AXIAL)),
    "second reflection": (GeometricalOptics, "_reflected_twice", NO_RAYS, partial(error, WINGLETS, ROUND)),
    "a panel shades a reflection": (ReflectedRays, "striking", times(0), partial(error, WINGLETS, ROUND)),
    "the fuselage shades a reflection": (Obstacles, "past_fuselage", all_clear, partial(error, PARASOL, AXIAL)),
    "panel, then fuselage": (SourceRays, "_panel_then_fuselage", NO_RAYS, partial(error, PARASOL, AXIAL)),
    "free edge": (edge_rays, "free_edge_ray", times(0), partial(error, UNDERSLUNG, ROUND)),
    "slope diffraction": (coefficients, "_slope_term", giving(0), partial(error, HIGH_WING, ROUND)),
    "double diffraction": (coefficients, "_second_diffraction", giving(0), partial(error, HIGH_WING, AXIAL)),
    "penumbra at grazing": (coefficients, "_penumbra_correction", giving(0), partial(error, EDGE_ON, ROUND)),
    "the end of the chord, edge on": (coefficients, "_end_of_chord", giving(0), partial(error, STRIP_EDGE_ON, ROUND)),
    "the end of the chord, near grazing": (
        coefficients,
        "_end_of_chord",
        giving(0),
        partial(error, STRIP_NEAR_GRAZING, ROUND),
    ),
    "a corner seen edge on": (coefficients, "_edge_on_corner", giving(0), partial(aft_error_db, "fin-only-250")),
    "a fin shades the wave along the tail": (RootShadow, "field", times(0), partial(aft_error_db, "fin-only-250")),
    "a plate shades an edge in line": (
        IncidentField,
        "past_plates_in_line",
        all_clear,
        partial(aft_error_db, "wing-edge-on-250"),
    ),
    "a plate shades a root in line": (RootShadow, "shade", giving(None), partial(aft_error_db, "wing-edge-on-250")),
    "bend": (edge_rays, "bend_ray", times(0), partial(error, BENT_DOWN, AXIAL)),
    "obtuse root": (edge_rays, "junction_ray", times(0), partial(error, HIGH_WING, AXIAL)),
    "corner": (
        LitEdge,
        "_corner_rays",
        times(0),
        partial(accuracy.swept_error_db, "mid", "ahead of the root", "corrected"),
    ),
    "reflection, then edge": (SourceRays, "_lit_by_reflection", NO_RAYS, partial(error, BENT_UP, AXIAL)),
    "a panel shades an edge": (GeometricalOptics, "past_other_panels", all_clear, partial(error, BENT_DOWN, AXIAL)),
    "the fuselage shades an edge's rays": (
        edge_rays,
        "clear_of_fuselage",
        giving(1),
        partial(error, UNDERSLUNG, ROUND),
    ),
    "a wing shades later rays": (Obstacles, "past_wings", all_clear, partial(error, PARASOL, ROUND)),
    "tip, then fuselage": (SourceRays, "_tip_then_fuselage", NO_RAYS, partial(error, MID_WING, AXIAL)),
    "tip, then panel": (SourceRays, "_tip_then_panel", NO_RAYS, partial(error, BIPLANE, AXIAL)),
}


@pytest.mark.parametrize("name", MECHANISMS)
def test_without_it_the_model_is_farther_from_the_reference(name, monkeypatch):
    owner, attribute, switched_off, measure = MECHANISMS[name]
    with_it = measure()
    monkeypatch.setattr(owner, attribute, switched_off(getattr(owner, attribute)))
    assert measure() > LEAST_GROWTH * with_it
