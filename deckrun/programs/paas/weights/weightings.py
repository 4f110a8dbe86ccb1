"""The nine weightings, along a radius and over an aperture (RADC-TR-78-147, section 3.3)."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from deckrun.physics.antenna_arrays import tapers
from deckrun.physics.array_types import Reals
from deckrun.programs.paas.modules import DESIGNED, Plary, Shape, TaperKind, Weighting
from deckrun.programs.paas.weights.designs import Family

Profile = Callable[[Reals], Reals]
"""A weight for each u, the distance from the centre as a share of the weighting's radius."""


def plain_weights(module: Weighting, radius: float, u: Reals) -> Reals:
    """Return a weighting that is neither Taylor's nor Bayliss's, for u from 0 to 1. The cubic is odd in u."""
    match module.weighting:
        case TaperKind.COSINE:
            return module.pedestal + (1 - module.pedestal) * np.sin(np.pi / 2 * (1 - u)) ** module.cosine_power
        case TaperKind.BLACKMAN:
            # 0.42 + 0.5 cos πu + 0.08 cos 2πu, in a form that is exactly 0 at the edge.
            return (1 + np.cos(np.pi * u)) * (0.34 + 0.16 * np.cos(np.pi * u))
        case TaperKind.KAISER:
            constant = module.kaiser_constant or 0.0
            return special.i0(constant * np.sqrt(1 - u**2)) / special.i0(constant)
        case TaperKind.TRIANGULAR:
            return 1 - u
        case TaperKind.BESSEL:
            return module.bessel_peak * special.j0((module.bessel_scale or 0.0) * radius * u)
        case TaperKind.CUBIC:
            return module.cubic_peak * 1.5 * math.sqrt(3) * u * (u**2 - 1)
    return np.ones_like(u)


def radial(function: Profile, x: Reals, y: Reals) -> Reals:
    """Return `function` of √(x² + y²), a row for each y. It is evaluated once for each distinct distance."""
    (x, columns), (y, rows) = (np.unique(np.abs(axis), return_inverse=True) for axis in (x, y))
    squares, cells = np.unique(np.add.outer(y**2, x**2).ravel(), return_inverse=True)
    return function(np.sqrt(squares))[cells].reshape(len(y), len(x))[:, columns][rows]


def aperture_weights(loader: Plary, legacy: bool, x: Reals, y: Reals) -> Reals:
    """Return the weight of each element, a row for each y. It is 0 beyond the weighting's own radius."""
    taper = TaperKind(loader.weighting)
    if taper == TaperKind.UNIFORM:
        return np.ones((len(y), len(x)))
    if loader.shape == Shape.CIRCLE:
        span_j = span_k = loader.weighting_radius or max(loader.half_axes[0], 0.5)
    else:
        span_j, span_k = loader.half_span_j or loader.half_axes[0], loader.half_span_k or loader.half_axes[1]
    is_redesigned = taper in DESIGNED and not legacy
    if loader.shape == Shape.CIRCLE or (loader.shape == Shape.ELLIPSE and is_redesigned):
        # Stretching y makes an ellipse a circle, whose pattern it then has.
        y = y * (span_j / span_k)
        profile = _profile(loader, taper, legacy, span_j)
        if taper != TaperKind.BAYLISS:
            return radial(lambda r: _within(profile, r / span_j), x, y)
        return x * radial(lambda r: _within(profile, r / span_j) / np.where(r > 0, r, 1), x, y)
    across = {TaperKind.CUBIC: TaperKind.UNIFORM, TaperKind.BAYLISS: TaperKind.TAYLOR}.get(taper, taper)
    along_j, along_k = (
        _line_source(loader, kind) if is_redesigned else _profile(loader, kind, legacy, span)
        for kind, span in ((taper, span_j), (across, span_k))
    )
    sign = 1 if across == taper else np.sign(x)
    return np.outer(_within(along_k, np.abs(y) / span_k), sign * _within(along_j, np.abs(x) / span_j))


def _within(profile: Profile, u: Reals) -> Reals:
    weights = np.zeros_like(u)
    weights[u <= 1] = profile(u[u <= 1])
    return weights


def _profile(loader: Plary, taper: TaperKind, legacy: bool, radius: float) -> Profile:
    if taper == TaperKind.UNIFORM:
        return np.ones_like
    if taper in DESIGNED and loader.sidelobe_db and loader.nbar:
        return partial(Family(taper, legacy, loader.nbar).weights, loader.sidelobe_db, loader.nbar)
    return partial(plain_weights, loader, radius)


def _line_source(loader: Plary, taper: TaperKind) -> Profile:
    """Return the weighting designed for a line, with the scale and sign of the circular one.

    A circular design, used along a line, would miss its sidelobe level.
    """
    sidelobe_db, nbar = loader.sidelobe_db or 0.0, loader.nbar or 0
    if taper == TaperKind.TAYLOR:
        return lambda u: 2 / np.pi**2 * tapers.line_taylor(sidelobe_db, nbar, u)
    samples = np.linspace(0, 1, 201)
    circular = Family(taper, False, nbar).weights(sidelobe_db, nbar, samples)
    scale = circular.mean() / tapers.line_bayliss(sidelobe_db, nbar, samples).mean()
    return lambda u: scale * tapers.line_bayliss(sidelobe_db, nbar, u)


def thinning_probability(weights: Reals, factor: float) -> Reals:
    """Return the chance that each element is active: XKK |w| / max |w|, or 1 if that is more."""
    return np.minimum(1, factor * (np.abs(weights) / (np.abs(weights).max() or 1)))
