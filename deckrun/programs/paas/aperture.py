"""The modules that load and change an aperture: PLARY, RNDERR, FILMOD and COUPLE.

Arrays cover the whole field and are indexed [k, j] from 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from deckrun.core.errors import InputError
from deckrun.physics.antenna_arrays import elements, random_fields
from deckrun.physics.antenna_arrays.coupling import solve_currents
from deckrun.physics.antenna_arrays.transforms import centred
from deckrun.physics.array_types import Complexes, Reals
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.extensions import Couple, Elemnt, Radiator
from deckrun.programs.paas.modules import BLOCK, Distribution, Filmod, Plary, Rnderr, Shape
from deckrun.programs.paas.weights.weightings import aperture_weights, radial, thinning_probability

_STEP_SLACK = 1e-9  # a phase that should lie on a step of the shifter must not fall short of it by rounding


class Draw(IntEnum):
    """What a stream of random numbers is for. These values are part of every seed, and must never change."""

    THINNING = 0
    PHASE = 1
    AMPLITUDE = 2
    FAILURE = 3
    POSITION = 4  # and 5 and 6


class ArrayAperture(NamedTuple):
    currents: Complexes
    present: NDArray[np.bool_]
    """Where an element stands, fed or not."""
    offsets: Reals | None = None
    """Errors of position along x, y and z, in wavelengths."""


class Loading(NamedTuple):
    """What PLARY makes before any random draw. If it is to be thinned, every current has magnitude 1."""

    aperture: ArrayAperture
    probability: Reals | None


def element_positions(loader: Plary) -> tuple[Reals, Reals]:
    """Return x and y from the aperture's centre. An odd count of elements lies half a spacing below the field's."""
    counts = (0, 0) if loader.shape == Shape.CIRCLE else (loader.width or 0, loader.height or 0)
    return centred(BLOCK * loader.blocks_j) + counts[0] % 2 / 2, centred(BLOCK * loader.blocks_k) + counts[1] % 2 / 2


def load(loader: Plary, legacy: bool) -> Loading:
    """Return PLARY's outline, weights and deterministic phases."""
    x, y = element_positions(loader)
    inside = _outline(loader, x, y[:, None])
    weights = aperture_weights(loader, legacy, x, y)
    weights *= inside
    probability = None
    if loader.thinning is not None:
        probability, weights = thinning_probability(weights, loader.thinning), np.sign(weights)
    phase_deg = _phase_deg(loader, x, y)
    currents = weights.astype(complex)
    if np.any(phase_deg):
        currents *= np.exp(1j * np.radians(phase_deg))
    return Loading(ArrayAperture(currents, inside), probability)


def _outline(loader: Plary, x: Reals, y: Reals) -> NDArray[np.bool_]:
    a, b = loader.half_axes
    if loader.shape == Shape.RECTANGLE:
        inside = (np.abs(x) < a) & (np.abs(y) < b)
    elif loader.shape == Shape.ELLIPSE:
        inside = (b * x) ** 2 <= (a * b) ** 2 - (a * y) ** 2
    else:
        inside = x**2 <= a**2 - y**2
    return inside & (x**2 >= loader.hole_radius**2 - y**2)


def _phase_deg(loader: Plary, x: Reals, y: Reals) -> Reals:
    phase = loader.quadratic_error_deg * (x / max(loader.half_axes[0], 0.5)) ** 2
    if loader.step_j_deg or loader.step_k_deg:
        step = 360 / 2**loader.phase_bits
        wanted = np.add.outer(loader.step_k_deg * y, loader.step_j_deg * x) % 360
        phase = phase - step * np.floor(wanted / step + _STEP_SLACK)
    if loader.bessel_error_deg:
        scale = loader.bessel_error_scale or 0.0
        phase = phase + loader.bessel_error_deg * radial(lambda r: special.j0(scale * r), x, y)
    return phase


def stages(deck: ArrayDeck, loading: Loading, trial: int = 0) -> Iterator[ArrayAperture]:
    """Yield the aperture as it stands after each module. `trial` is added to every JRND."""
    aperture = loading.aperture
    error_modules = 0
    for module in deck.modules:
        if isinstance(module, Plary) and loading.probability is not None:
            key = (Draw.THINNING, 0, module.seed, module.second_seed + trial)
            active = random_fields.uniform(key, loading.probability.shape) <= loading.probability
            # The report fills each idle place with a dummy element.
            aperture = aperture._replace(currents=aperture.currents * active)
        elif isinstance(module, Rnderr):
            aperture = _with_errors(aperture, module, (error_modules, module.seed, module.second_seed + trial))
            error_modules += 1
        elif isinstance(module, Filmod):
            aperture = edited(aperture, module)
        elif isinstance(module, Couple):
            aperture = coupled(aperture, module, deck)
        yield aperture


def final_aperture(deck: ArrayDeck, loading: Loading, trial: int = 0) -> ArrayAperture:
    """Return the aperture that the job's last module leaves."""
    aperture = loading.aperture
    for aperture in stages(deck, loading, trial):  # noqa: B007
        pass
    return aperture


def _with_errors(aperture: ArrayAperture, errors: Rnderr, seeds: tuple[int, ...]) -> ArrayAperture:
    """Apply the random errors. Each kind has its own stream, so adding one leaves the others as they were."""
    shape = aperture.currents.shape
    key = (Draw.PHASE, *seeds)
    if errors.distribution == Distribution.UNIFORM:
        phase_deg = errors.uniform_mean_deg + errors.uniform_width_deg * (random_fields.uniform(key, shape) - 0.5)
    else:
        radius = errors.correlation_radius
        normal = random_fields.correlated_gaussian(key, shape, radius) if radius else random_fields.gaussian(key, shape)
        phase_deg = errors.gaussian_mean_deg + errors.gaussian_sigma_deg * normal
    currents = aperture.currents * np.exp(1j * np.radians(phase_deg))
    if errors.amplitude_sigma:
        currents *= 1 + errors.amplitude_sigma * random_fields.gaussian((Draw.AMPLITUDE, *seeds), shape)
    if errors.failure_probability:
        currents *= random_fields.uniform((Draw.FAILURE, *seeds), shape) > errors.failure_probability
    offsets = aperture.offsets
    if any(errors.position_sigmas):
        offsets = np.zeros((3, *shape)) if offsets is None else offsets.copy()
        for axis in np.flatnonzero(errors.position_sigmas).tolist():
            offsets[axis] += errors.position_sigmas[axis] * random_fields.gaussian(
                (Draw.POSITION + axis, *seeds), shape
            )
    return ArrayAperture(currents, aperture.present, offsets)


def changes(module: Filmod, shape: tuple[int, ...]) -> Iterator[tuple[Any, complex]]:
    """Yield an index into the field, and the current to put there, for the hole and then for each edit."""
    if module.hole_radius is not None and module.centre_j and module.centre_k:
        j, k = np.arange(1, shape[1] + 1) - module.centre_j, np.arange(1, shape[0] + 1) - module.centre_k
        yield np.add.outer(k**2, j**2) <= module.hole_radius**2, 0j
    for edit in module.edits:
        corner = divmod(edit.block - 1, shape[1] // BLOCK)
        order = (0, 1) if module.pair_order == "ROWCOL" else (1, 0)
        spans = (
            slice(BLOCK * blocks + edit.first[index] - 1, BLOCK * blocks + edit.last[index])
            for blocks, index in zip(corner, order, strict=True)
        )
        yield tuple(spans), complex(edit.real, edit.imaginary)


def edited(aperture: ArrayAperture, module: Filmod) -> ArrayAperture:
    """Return the aperture after FILMOD. An element set to zero is taken away."""
    currents, present = aperture.currents.copy(), aperture.present.copy()
    for where, current in changes(module, currents.shape):
        currents[where], present[where] = current, bool(current)
    return ArrayAperture(currents, present, aperture.offsets)


def element_model(element: Elemnt) -> elements.Element:
    """Return the pattern that ELEMNT describes."""
    if element.is_dipole:
        return _dipole(element)
    return elements.Cosine(element.cosine_exponent) if element.kind == Radiator.COSINE else elements.Isotropic()


def _dipole(element: Elemnt) -> elements.Dipole:
    return elements.Dipole(element.kind == Radiator.DIPOLE_ALONG_J, element.height_wavelengths)


def occupied_middle(occupied: NDArray[np.bool_]) -> tuple[slice, slice]:
    """Return the least rows and columns that hold all that is `occupied` and have the field's own centre."""
    lines = (np.asarray(occupied.any(axis)) for axis in (1, 0))
    margins = (int(np.argmax(line | line[::-1])) for line in lines)
    rows, columns = (slice(margin, size - margin) for margin, size in zip(margins, occupied.shape, strict=True))
    return rows, columns


def coupled(aperture: ArrayAperture, module: Couple, deck: ArrayDeck) -> ArrayAperture:
    """Return the coupled currents. The voltages are scaled so that a dipole by itself would keep its current."""
    if not aperture.currents.any():
        return aperture
    element = deck.every(Elemnt)[0]
    middle = occupied_middle(aperture.present)
    drive = aperture.currents[middle]
    impedances = _dipole(element).impedance_ohm(*elements.lags(drive.shape, element.spacings))
    impedances[0, 0] += complex(module.resistance_ohm, module.reactance_ohm)
    scale = np.abs(drive).max()
    solution = solve_currents(impedances / impedances[0, 0], drive / scale, aperture.present[middle])
    if solution is None:
        text = "the currents do not converge, because the array is too near a resonance; raise RGEN or the spacing"
        raise InputError(deck.message(deck.path_of(Couple), text))
    currents = np.zeros_like(aperture.currents)
    currents[middle] = solution * scale
    return aperture._replace(currents=currents)
