"""How much work a PAAS job asks for, and the limits on it. Checks run without numpy, so the costs are stated here."""

from __future__ import annotations

import math
from collections.abc import Iterator
from importlib.util import find_spec

from deckrun.core.schema import Finding
from deckrun.programs.paas.deck import MODIFIERS, ArrayDeck
from deckrun.programs.paas.extensions import Couple, Monte
from deckrun.programs.paas.modules import BLOCK, Fft2dx, Filmod, Plary, Rnderr

MAX_SHOWN_POINTS = 2**24
MAX_MONTE_WINDOW_POINTS = 1024**2
MAX_WORK = 2e10
"""The most work in one job, counted in passes over one element or bin. A core does about twenty million a second."""
_HEAVY_PASSES = 100
"""What coupling, or errors of position, cost for each element."""
_EDIT_PASSES = 50
"""What one of FILMOD's edits costs, however few elements it sets."""
_CORRELATION_MARGIN_RADII = 4.5
"""Correlated errors are drawn on a field that is wider by this many radii: see `physics.random_fields`."""
SAMPLES_PER_LOBE = 4
"""How finely the visible region is searched along each axis. A lobe's highest sample is within 1.4 dB of its top."""
SEARCHED_CYCLES = 1.25
"""The search goes this far from broadside, in cycles for each spacing. Beyond, it tries only repeats of lobes found."""
MAX_DIRECT_TERMS = 1e9
"""Elements × directions of one direct sum, which then takes about a minute. Each term costs one pass."""
NEEDS_FINUFFT = "this job is too large for a direct sum; install finufft, which is deckrun's extra `nufft`"


def check_work(deck: ArrayDeck) -> Iterator[Finding]:
    """Yield an error if the job would draw too many points, or if its Monte Carlo would take too long."""
    transform, monte = deck.first(Fft2dx), deck.first(Monte)
    field_points = deck.loader.field_points
    window_points = math.prod(map(len, deck.window.bins)) if transform else 0
    if sum(window_points if name == "far_field" else field_points for name in deck.shown_tables) > MAX_SHOWN_POINTS:
        yield Finding("modules.1", f"the job's plots may show at most {MAX_SHOWN_POINTS:,} points in all")
    if monte is None:
        return
    path = deck.path_of(Monte)
    if window_points > MAX_MONTE_WINDOW_POINTS:
        yield Finding(path, f"MONTE needs a window of at most {MAX_MONTE_WINDOW_POINTS:,} bins (64 x 64 blocks)")
    if deck.element:
        window_points += _searched_points(deck)
    passes = 1 + sum(isinstance(module, MODIFIERS) for module in deck.modules)
    if deck.first(Couple):
        passes += _HEAVY_PASSES
    work = field_points * passes + window_points
    if deck.is_displaced:
        work += (field_points + window_points) * _HEAVY_PASSES
    work += sum(_correlated_points(deck.loader, errors) for errors in deck.every(Rnderr))
    work += _EDIT_PASSES * sum(len(module.edits) for module in deck.every(Filmod))
    if deck.is_displaced and not find_spec("finufft") and monte.trials * field_points * window_points > MAX_WORK:
        yield Finding(path, NEEDS_FINUFFT)
    elif monte.trials * work > MAX_WORK:
        text = f"a job of this size may have at most {int(MAX_WORK // work):,} trials, not {monte.trials:,}"
        yield Finding(f"{path}.trials", text)


def _searched_points(deck: ArrayDeck) -> int:
    """Return about how many directions are computed to find the lobes of the whole visible region."""
    sides = (
        2 * half_axis * 2 * min(d, SEARCHED_CYCLES)
        for half_axis, d in zip(deck.loader.half_axes, deck.spacings, strict=True)
    )
    return round(SAMPLES_PER_LOBE**2 * math.prod(sides))


def _correlated_points(loader: Plary, errors: Rnderr) -> int:
    """Return the size of the field on which correlated errors are drawn, or 0 if the errors are independent."""
    if not errors.correlation_radius:
        return 0
    margin = math.ceil(_CORRELATION_MARGIN_RADII * errors.correlation_radius)
    return math.prod(max(BLOCK * blocks, margin) + margin for blocks in (loader.blocks_j, loader.blocks_k))
