"""What a random job gives without its errors, and on average if its elements err independently."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.programs.paas.aperture import ArrayAperture, Loading, changes, coupled, edited
from deckrun.programs.paas.beam.array_pattern import ArrayPattern
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.extensions import Couple
from deckrun.programs.paas.modules import Distribution, Filmod, Rnderr


class Expectation(NamedTuple):
    """In each direction the field is a steady part F0 plus a random part whose mean square is v²."""

    steady: Reals
    variance: Reals


def _thinned_mean(loading: Loading) -> ArrayAperture:
    if loading.probability is None:
        return loading.aperture
    return loading.aperture._replace(currents=loading.aperture.currents * loading.probability)


def error_free(deck: ArrayDeck, loading: Loading) -> ArrayAperture:
    """Return the aperture without RNDERR, and tapered in amplitude where it would be thinned."""
    aperture = _thinned_mean(loading)
    for module in deck.modules:
        if isinstance(module, Filmod):
            aperture = edited(aperture, module)
        elif isinstance(module, Couple):
            aperture = coupled(aperture, module, deck)
    return aperture


def _mean_factor(errors: Rnderr) -> complex:
    """Return the mean of the factor by which RNDERR multiplies a current."""
    if errors.distribution == Distribution.UNIFORM:
        mean_deg, coherence = errors.uniform_mean_deg, float(np.sinc(errors.uniform_width_deg / 360))
    else:
        mean_deg, coherence = errors.gaussian_mean_deg, math.exp(-(math.radians(errors.gaussian_sigma_deg) ** 2) / 2)
    return (1 - errors.failure_probability) * coherence * np.exp(1j * math.radians(mean_deg))


def expectation(deck: ArrayDeck, loading: Loading, s: Reals, t: Reals) -> Expectation:
    """Return F0 and v², a row for each t, from the mean and the variance of each element's current.

    Mangulis's Eq. 6 is the case of one relative error for all. Carrying the two moments through the modules extends
    it to thinning and failures. Coupling is applied to the mean alone, and correlation is ignored.
    """
    mean = _thinned_mean(loading)
    chance = loading.probability
    variance = np.zeros(mean.currents.shape) if chance is None else chance * (1 - chance)
    position_variances = np.zeros(3)
    for module in deck.modules:
        if isinstance(module, Rnderr):
            factor = _mean_factor(module)
            mean_square = (1 - module.failure_probability) * (1 + module.amplitude_sigma**2)
            variance = mean_square * variance + max(0, mean_square - abs(factor) ** 2) * np.abs(mean.currents) ** 2
            mean = mean._replace(currents=mean.currents * factor)
            position_variances += np.square(module.position_sigmas)
        elif isinstance(module, Filmod):
            mean = edited(mean, module)
            for where, _ in changes(module, variance.shape):
                variance[where] = 0
        elif isinstance(module, Couple):
            mean = coupled(mean, module, deck)
    pattern = ArrayPattern(mean, deck)
    steady = np.abs(pattern.field(s, t))
    if pattern.is_bare:
        return Expectation(steady, np.full(steady.shape, variance.sum()))
    u, v, w = pattern.cosines(s, t)
    visible, w = ~np.isnan(w), np.nan_to_num(w)
    # An error of position is a phase error that depends on the direction.
    kept = np.exp(-4 * np.pi**2 * np.tensordot(position_variances, np.square([u, v, w]), 1))
    scattered = variance.sum() + (1 - kept) * np.sum(np.abs(mean.currents) ** 2)
    return Expectation(steady * np.sqrt(kept), scattered * visible * pattern.element.field(u, v, w) ** 2)
