"""The report's calculations on paper. `physics` is the module `legacy` or `corrected`."""

from __future__ import annotations

from types import ModuleType

import numpy as np
from scipy.special import j0

from deckrun.core.schema import Finding
from deckrun.core.tabulating import broadcast_table
from deckrun.physics.antenna_arrays import tapers
from deckrun.physics.array_types import Reals
from deckrun.physics.brackets import summit
from deckrun.programs.sims.calculations.appendix import hyperbola_share
from deckrun.programs.sims.calculations.outcome import Calculation, answer_columns, grid, others, unreachable_tapers
from deckrun.programs.sims.deck import (
    Alpha,
    Back,
    Bes,
    BesEnvelope,
    Blockage,
    Budget,
    Channel,
    Feed,
    HTable,
    MaxAngle,
    Offset,
    Spill,
    Taper,
)
from deckrun.programs.sims.reflector import distribution, envelope, feed, legacy
from deckrun.programs.sims.reflector.offset import cosine_pattern

_ZEROS_AND_PEAKS = 9
_BUDGET_ANGLES_DEG = np.arange(20.0, 91)
_FLOOR = 1e-5
_COSINE_NULL_U = 1.5


def h_table(job: HTable, physics: ModuleType) -> Calculation:
    h = physics.h_for_sidelobe_ratio(job.sidelobe_ratios_db)
    beam = distribution.annulus_beam(h, 0.0)
    parameters = broadcast_table(
        "parameters",
        {"slr_db": np.array(job.sidelobe_ratios_db, float)},
        h=h,
        taper_efficiency=beam.taper_efficiency,
        relative_beamwidth=distribution.relative_beamwidth(h),
        beam_efficiency=beam.beam_efficiency,
    )
    number = np.arange(1, _ZEROS_AND_PEAKS + 1)
    x, kind = distribution.zeros_and_peaks(_ZEROS_AND_PEAKS), np.where(number % 2, "zero", "peak")
    return Calculation((parameters, broadcast_table("zeros_and_peaks", {"number": number}, x=x, kind=kind)))


def blockage(job: Blockage, physics: ModuleType) -> Calculation:
    ratio_db, blocked = grid(job.sidelobe_ratios_db, job.blockage_ratios)
    beam = physics.beam(physics.h_for_sidelobe_ratio(ratio_db), blocked, job.diameter_wavelengths)
    warnings = []
    for column, why in (
        (beam.beam_efficiency, "the pattern has no null in real space"),
        (beam.null_shift_pct, "the null is not above u = H, so x has no shift"),
    ):
        if (lost := np.flatnonzero(np.isnan(column))).size:
            case = f"SLR = {ratio_db[lost[0]]:g} dB and B = {blocked[lost[0]]:g}{others(lost.size)}"
            warnings.append(Finding("", f"for {case} {why}", "no-value"))
    return Calculation(
        (broadcast_table("blockage", {"slr_db": ratio_db, "blockage": blocked}, **beam._asdict()),), warnings
    )


def _taylor_edge_db(ratio_db: float, nbar: int) -> float:
    """Return the rim over the centre of Taylor's circular distribution."""
    mu = tapers.taylor_mu(nbar)
    terms = tapers.circular_taylor(mu, tapers.taylor_zeros(ratio_db, nbar))
    return 20 * np.log10(abs(terms.sum() / (terms / j0(np.pi * mu[:-1])).sum()))


def taper(job: Taper, physics: ModuleType) -> Calculation:
    ratio_db, nbar = answer_columns(job)
    edges = broadcast_table(
        "edge_taper",
        {"slr_db": ratio_db, "nbar": nbar.astype(int)},
        own_edge_db=0 - distribution.edge_taper_db(distribution.h_for_sidelobe_ratio(ratio_db)),
        pedestal_edge_db=-legacy.borrowed_edge_taper_db(ratio_db),
        taylor_edge_db=[_taylor_edge_db(design.sidelobe_ratio_db, design.nbar) for design in job.designs],
    )
    return Calculation((edges,))


def back(job: Back, physics: ModuleType) -> Calculation:
    gain_db, integral = answer_columns(job)
    total = 2 * 10 ** (-gain_db / 10)
    keys = {"gain_db": gain_db, "back_integral": integral}
    return Calculation((broadcast_table("back_lobes", keys, power_pct=100 * integral / total, total_integral=total),))


def alpha(job: Alpha, physics: ModuleType) -> Calculation:
    lobe = np.array(job.lobe_numbers)
    power = physics.lobe_power(*envelope.lobe_limits(lobe), Bes.romberg_order)
    ratio = power / physics.envelope_power(lobe, BesEnvelope.romberg_order)
    return Calculation(
        (broadcast_table("coefficient", {"n": lobe}, alpha=ratio, error_pct=200 * (physics.ENVELOPE_LIMIT - ratio)),)
    )


def channel(job: Channel, physics: ModuleType) -> Calculation:
    (frequency_ghz,) = answer_columns(job)
    size = job.diameter_m * frequency_ghz * 1e9 / physics.LIGHT_SPEED_M_S
    return Calculation((broadcast_table("channels", {"freq_ghz": frequency_ghz}, d_over_lambda=size),))


def feed_size(job: Feed, physics: ModuleType) -> Calculation:
    angle_deg, taper_db = grid(job.edge_angles_deg, [job.edge_taper_db])
    diameter = physics.feed_diameter(np.radians(angle_deg), taper_db, job.h)
    sizes = broadcast_table(
        "feed_size",
        {"theta_f_deg": angle_deg},
        df_over_lambda=diameter,
        df_over_d=diameter / job.diameter_wavelengths,
        cluster_over_d=job.cluster_ratio * diameter / job.diameter_wavelengths,
        fe_over_d=feed.equivalent_focal_ratio(np.radians(angle_deg)),
    )
    return Calculation((sizes,), list(unreachable_tapers(taper_db, angle_deg, diameter)))


def _feed_efficiencies(angle: Reals, taper_db: Reals, h: float, physics: ModuleType) -> dict[str, Reals]:
    diameter = physics.feed_diameter(angle, taper_db, h)
    return {
        "eta_spill": physics.spillover(angle, diameter, h, Spill.romberg_order, Spill.envelope_from_x),
        "eta_cross_pol": physics.budget_polarization(angle, taper_db, h),
        "df_over_lambda": diameter,
    }


def _budget(loss: float, eta_taper: Reals, of_feed: dict[str, Reals]) -> dict[str, Reals]:
    """Return the efficiency budget. The report's "taper efficiency" here is the aperture's beam efficiency."""
    product = (1 - loss) * eta_taper * of_feed["eta_spill"] * of_feed["eta_cross_pol"]
    return {"eta_beam": product, "eta_taper": eta_taper, **of_feed}


def budget(job: Budget, physics: ModuleType) -> Calculation:
    focal, m, sub = answer_columns(job)
    angle, taper_db = feed.edge_angle(m * focal), np.full(m.shape, job.edge_taper_db)
    blocked = sub if job.blockage_ratio is None else np.full(m.shape, job.blockage_ratio)
    eta_taper = physics.beam(physics.aperture_h(taper_db), blocked).beam_efficiency
    of_feed = _feed_efficiencies(angle, taper_db, job.h, physics)
    spacing = (m + 1) * sub * hyperbola_share(focal, m)
    lines = broadcast_table(
        "budget",
        {"f_over_d": focal, "m": m, "ds_over_d": sub},
        **_budget(job.other_loss, eta_taper, of_feed),
        fe_over_d=m * focal,
        theta_f_deg=np.degrees(angle),
        f1_plus_f2_over_f=spacing,
        min_blockage_df_over_d=sub * spacing,
    )
    return Calculation((lines,), list(unreachable_tapers(taper_db, np.degrees(angle), of_feed["df_over_lambda"])))


def _last_crossing(efficiency: Reals, goal: float) -> float:
    """Return the largest angle at which one budget curve reaches `goal`, linear between whole degrees."""
    reached = np.flatnonzero(efficiency >= goal)
    if not reached.size:
        return np.nan
    last, drop = reached[-1], -np.diff(efficiency[reached[-1] :][:2]).sum()
    return _BUDGET_ANGLES_DEG[last] + ((efficiency[last] - goal) / drop if drop > 0 else 0)


def _first_crossing(efficiency: Reals, goal: float) -> float:
    """Return the least angle at which one budget curve reaches `goal`. The angles are evenly spaced, so mirror it."""
    return _BUDGET_ANGLES_DEG[0] + _BUDGET_ANGLES_DEG[-1] - _last_crossing(efficiency[::-1], goal)


def max_angle(job: MaxAngle, physics: ModuleType) -> Calculation:
    taper_db, blocked = grid(job.edge_tapers_db, job.blockage_ratios)
    shape = (len(job.edge_tapers_db), -1, 1)
    eta_taper = physics.beam(physics.aperture_h(taper_db), blocked).beam_efficiency.reshape(shape)
    feed_taper_db, angle_deg = grid(job.edge_tapers_db, _BUDGET_ANGLES_DEG)
    of_feed = _feed_efficiencies(np.radians(angle_deg), feed_taper_db, job.h, physics)
    parts = _budget(job.other_loss, eta_taper, {name: part.reshape(shape[0], 1, -1) for name, part in of_feed.items()})
    keys = {"edge_taper_db": taper_db.reshape(shape), "blockage": blocked.reshape(shape)}
    curves = parts["eta_beam"].reshape(len(blocked), -1)
    largest = np.array([_last_crossing(curve, job.goal) for curve in curves])
    angles = broadcast_table(
        "max_angle",
        {"edge_taper_db": taper_db, "blockage": blocked},
        theta_f_deg=largest,
        best_eta_beam=np.fmax.reduce(curves, axis=1),
        least_theta_f_deg=np.array([_first_crossing(curve, job.goal) for curve in curves]),
    )
    warnings = []
    if (short := np.flatnonzero(np.isnan(largest))).size:
        case = f"{taper_db[short[0]]:g} dB and B = {blocked[short[0]]:g}{others(short.size)}"
        warnings.append(
            Finding("", f"for {case} no edge angle from 20 to 90 deg reaches the goal of {job.goal:g}", "goal-missed")
        )
    return Calculation(
        (angles, broadcast_table("budget_curves", {**keys, "theta_f_deg": _BUDGET_ANGLES_DEG}, **parts)), warnings
    )


def offset(job: Offset, physics: ModuleType) -> Calculation:
    def field(u: Reals) -> Reals:
        return physics.offset_pattern(u, job.focal_ratio)

    u = np.round(job.step_u * np.arange(-job.steps, job.steps + 1), 12)
    # For every f/D from 0.25 up, the beam, the first minima and the first sidelobes lie in these brackets.
    peak = field(summit(field, -0.5, 0.5))
    minima = summit(lambda u: -field(u), [-1.75, 1.25], [-1.25, 1.75])
    sidelobes = field(summit(field, minima, [-2.4, 2.4]))
    pattern = broadcast_table(
        "pattern",
        {"u": u},
        offset_db=20 * np.log10(np.maximum(field(u) / peak, _FLOOR)),
        cosine_db=20 * np.log10(np.maximum(np.abs(cosine_pattern(u)), _FLOOR)),
    )
    lobes = broadcast_table(
        "first_lobes",
        {"side": [1, -1]},
        minimum_u=minima[::-1],
        broadening_pct=100 * (np.abs(minima[::-1]) / _COSINE_NULL_U - 1),
        sidelobe_db=20 * np.log10(sidelobes[::-1] / peak),
    )
    return Calculation((pattern, lobes))
