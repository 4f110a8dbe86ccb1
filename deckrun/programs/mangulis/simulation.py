"""Arrays with random errors, summed element by element (Eqs. 3 and 4). Nothing here uses Eq. 5 or 6."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.programs.mangulis import excitations
from deckrun.programs.mangulis.deck import Sidelobe

_VALUES_AT_ONCE = 500_000


def simulated_probability(
    module: Sidelobe, fields: Reals, levels: Reals, sigmas: Reals, progress: Callable[[int, int], None] | None
) -> Reals:
    """Return the share of trials with F > Y0, with the shape (array, angle, Q, σ).

    `fields` holds the error-free fields by array and angle, and `levels` holds Y0 by angle and Q. Every case sees
    the same errors, scaled to its σ, so a case's result does not depend on what else the job asks for.
    """
    m = module.spacing_count
    weights, numbers = excitations.weights(m) / (m + 1), excitations.element_numbers(m)
    steps = excitations.phase_step_rad(module.spacing_rad, np.array(module.theta_deg))
    counts = np.zeros((2, *levels.shape, len(sigmas)))
    magnitudes, phases = np.random.default_rng(module.seed).spawn(2)
    batch = max(1, _VALUES_AT_ONCE // max(m + 1, counts[:, 0].size))
    for done in range(0, module.trials, batch):
        shape = (min(batch, module.trials - done), m + 1)
        errors = magnitudes.rayleigh(np.sqrt(0.5), shape) * np.exp(1j * phases.uniform(-np.pi, np.pi, shape))
        for angle, step in enumerate(steps):
            scatter = (weights * np.exp(-1j * step * numbers)) @ errors.T
            field = np.abs(fields[:, angle, None, None] + sigmas[:, None] * scatter[:, None])
            counts[:, angle] += np.count_nonzero(field[:, None] > levels[angle, :, None, None], axis=-1)
        if progress:
            progress(done + shape[0], module.trials)
    return counts / module.trials
