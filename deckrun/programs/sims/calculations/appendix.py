"""The programs of the report's appendix. `physics` is the module `legacy` or `corrected`."""

from __future__ import annotations

from types import ModuleType
from typing import NamedTuple

import numpy as np

from deckrun.core.schema import Finding
from deckrun.core.tabulating import broadcast_table
from deckrun.physics.array_types import Reals
from deckrun.programs.sims.calculations.outcome import Calculation, answer_columns, grid, others, unreachable_tapers
from deckrun.programs.sims.deck import Bes, BesEnvelope, Cass, Edge, Inter, J1Beam, Pol, Spill
from deckrun.programs.sims.reflector import feed, legacy
from deckrun.programs.sims.reflector.distribution import unblocked_null
from deckrun.programs.sims.reflector.envelope import half_power_field
from deckrun.programs.sims.reflector.numerics import FLAT_SECANT, MAX_STEPS, NO_CONVERGENCE, OUT_OF_DOMAIN

_FAILURES = {
    NO_CONVERGENCE: f"it had not settled after {MAX_STEPS} steps",
    FLAT_SECANT: "the function was level between two steps",
    OUT_OF_DOMAIN: "a step left the range in which the function is defined",
}
_SAME_ROOT = 1e-3


def hyperbola_share(focal_ratio: Reals, magnification: Reals) -> Reals:
    """Return (f2/f) / (Ds/D) = (A − 1)/A, where A = 16 M (f/D)²."""
    return 1 - 1 / (16 * magnification * focal_ratio**2)


def cass(job: Cass, physics: ModuleType) -> Calculation:
    m, focal, sub = grid(job.magnifications, job.focal_ratios, job.subreflector_ratios)
    near = sub * hyperbola_share(focal, m)
    keys = {"m": m, "f_over_d": focal, "ds_over_d": sub}
    geometry = broadcast_table("geometry", keys, f1_over_f=m * near, f2_over_f=near, f1_plus_f2_over_f=(m + 1) * near)
    m, focal = grid(job.magnifications, job.focal_ratios)
    share = hyperbola_share(focal, m)
    at_vertex = 1 / ((m + 1) * np.where(np.abs(share) > 1e-12, share, np.nan))
    return Calculation(
        (geometry, broadcast_table("dishes", {"m": m, "f_over_d": focal}, fe_over_d=m * focal, dsd0=at_vertex))
    )


def edge(job: Edge, physics: ModuleType) -> Calculation:
    angle_deg, taper_db = grid(job.edge_angles_deg, job.edge_tapers_db)
    angle = np.radians(angle_deg)
    root = physics.edge_search(angle, taper_db, job.h)
    diameter = np.where(root.flag == 0, root.x / np.sin(angle), np.nan)
    exists = physics.feed_diameter(angle, taper_db, job.h)
    warnings = list(unreachable_tapers(taper_db, angle_deg, exists))
    if (failed := np.flatnonzero((root.flag != 0) & ~np.isnan(exists))).size:
        case = f"{taper_db[failed[0]]:g} dB at {angle_deg[failed[0]]:g} deg{others(failed.size)}"
        warnings.append(
            Finding("", f"the root for {case} did not converge: {_FAILURES[root.flag[failed[0]]]}", "no-convergence")
        )
    keys = {"theta_f_deg": angle_deg, "edge_taper_db": taper_db}
    return Calculation(
        (broadcast_table("diameters", keys, df_over_lambda=diameter, flag=root.flag, residual=root.residual),), warnings
    )


def bes(job: Bes, physics: ModuleType) -> Calculation:
    x1, x2 = answer_columns(job)
    return Calculation(
        (broadcast_table("lobe_power", {"x1": x1, "x2": x2}, integral=physics.lobe_power(x1, x2, job.romberg_order)),)
    )


def bes_envelope(job: BesEnvelope, physics: ModuleType) -> Calculation:
    lobe = np.array(job.lobe_numbers)
    return Calculation(
        (broadcast_table("envelope_power", {"n": lobe}, integral=physics.envelope_power(lobe, job.romberg_order)),)
    )


def inter(job: Inter, physics: ModuleType) -> Calculation:
    (start,) = answer_columns(job)
    root = physics.intersection(start)
    found = np.where(root.flag == 0, root.x, np.nan)
    warnings = []
    for number, flag in enumerate(root.flag, 1):
        if flag:
            text = f"the root did not converge: {_FAILURES[flag]}; try a start near 3"
            warnings.append(Finding(f"job.starts.{number}", text, "no-convergence"))
    level_db = 20 * np.log10(half_power_field(found))
    columns = {"root": found, "u": found / np.pi, "level_db": level_db, "residual": root.residual, "flag": root.flag}
    return Calculation((broadcast_table("intersection", {"start_value": start}, **columns),), warnings)


def j1beam(job: J1Beam, physics: ModuleType) -> Calculation:
    diameter, blockage = answer_columns(job)
    root, beam = physics.searched_beam(job.h, diameter, blockage, job.romberg_order, job.start)
    first = legacy.first_null(job.h, blockage) if physics is legacy else root.x
    warnings = []
    for index, flag in enumerate(root.flag):
        path, start = f"job.apertures.{index + 1}", f"try XS = {first[index]:.3f}"
        advice = start if first[index] > job.h else "/J1BEAM/ cannot find a null that is not above u = H"
        if flag:
            warnings.append(Finding(path, f"the root did not converge: {_FAILURES[flag]}; {advice}", "no-convergence"))
        elif root.x[index] > diameter[index]:
            text = f"the null at u = {root.x[index]:.3f} is not in real space, which ends at u = D"
            warnings.append(Finding(path, text, "null-invisible"))
        elif abs(root.x[index] - first[index]) > _SAME_ROOT:
            text = f"the search ended at u = {root.x[index]:.3f}, not at the first null; {advice}"
            warnings.append(Finding(path, text, "wrong-null"))
    keys = {"h": job.h, "d_over_lambda": diameter, "blockage": blockage}
    columns = {**beam._asdict(), "null_x": legacy.pattern_x(beam.null_u, job.h)}
    return Calculation((broadcast_table("beam", keys, **columns, residual=root.residual, flag=root.flag),), warnings)


class _Feeds(NamedTuple):
    taper_db: Reals
    angle_deg: Reals
    diameter: Reals


def _feeds(job: Spill | Pol, physics: ModuleType) -> _Feeds:
    """Return the edge taper, edge angle and feed diameter of each printed line."""
    taper_db, angle_deg = grid(job.edge_tapers_db, job.edge_angles_deg)
    if job.diameters_wavelengths is None:
        return _Feeds(taper_db, angle_deg, physics.feed_diameter(np.radians(angle_deg), taper_db, job.h))
    diameter = np.array(job.diameters_wavelengths, float)
    return _Feeds(feed.taper_db(np.radians(angle_deg), diameter, job.h), angle_deg, diameter)


def _feed_outcome(name: str, taper_db: Reals, angle_deg: Reals, diameter: Reals, **values: Reals) -> Calculation:
    keys = {"edge_taper_db": taper_db, "theta_f_deg": angle_deg}
    focal_ratio = feed.equivalent_focal_ratio(np.radians(angle_deg))
    lines = broadcast_table(name, keys, **values, df_over_lambda=diameter, fe_over_d=focal_ratio)
    return Calculation((lines,), list(unreachable_tapers(taper_db, angle_deg, diameter)))


def spill(job: Spill, physics: ModuleType) -> Calculation:
    taper_db, angle_deg, diameter = _feeds(job, physics)
    efficiency = physics.spillover(np.radians(angle_deg), diameter, job.h, job.romberg_order, job.envelope_from_x)
    return _feed_outcome("spillover", taper_db, angle_deg, diameter, efficiency=efficiency)


def pol(job: Pol, physics: ModuleType) -> Calculation:
    taper_db, angle_deg, diameter = _feeds(job, physics)
    lines = (-1, len(job.edge_angles_deg))
    efficiency = physics.polarization(np.radians(angle_deg).reshape(lines), diameter.reshape(lines), job.h).ravel()
    level_db = 10 * np.log10(np.maximum(efficiency, 1e-30))
    outcome = _feed_outcome(
        "polarization", taper_db, angle_deg, diameter, efficiency=efficiency, efficiency_db=level_db
    )
    if not (lit := np.flatnonzero(diameter * np.sin(np.radians(angle_deg)) > unblocked_null(job.h))).size:
        return outcome
    case = f"at {angle_deg[lit[0]]:g} deg{others(lit.size)}"
    text = f"{case} the feed's sidelobes fall on the reflector; the formula holds for its main lobe only"
    return outcome._replace(warnings=[*outcome.warnings, Finding("job.diameters_wavelengths", text, "feed-sidelobes")])
