"""What the declared ranges cannot say about a PAAS job: the order of its modules, their fit, and its work."""

from __future__ import annotations

import math
from collections.abc import Iterator
from importlib.util import find_spec

from deckrun.programs.paas.blocks import MAX_EDITS, TOO_MANY_EDITS
from deckrun.programs.paas.deck import DISPLAYS, MAX_MODULES, MODIFIERS, ArrayDeck
from deckrun.programs.paas.extensions import Couple, Elemnt, Monte, Radiator
from deckrun.programs.paas.module_checks import check_module
from deckrun.programs.paas.modules import BLOCK, Fft2dx, Filmod, OnField, Pdfestr, Plary, Rnderr, Tbls
from deckrun.programs.paas.pair_order import seems_transposed
from deckrun.schema import Finding

MAX_COUPLED_POINTS = 512**2
MAX_DISPLACED_WAVELENGTHS = 512
MAX_SHOWN_POINTS = 2**24
MAX_MONTE_WINDOW_POINTS = 1024**2
MAX_WORK = 2e10
"""In passes over one element or bin. A core does about twenty million a second."""
_HEAVY_PASSES = 100
"""What coupling, or errors of position, cost for each element."""
_EDIT_PASSES = 50
"""What one of FILMOD's edits costs, however few elements it sets."""
_CORRELATION_MARGIN_RADII = 4.5
"""Correlated errors are drawn on a field that is wider by this many radii: see `physics.random_fields`."""
MAX_DIRECT_TERMS = 1e9
"""Elements × directions of one direct sum, which then takes about a minute. Each term costs one pass."""
NEEDS_FINUFFT = "this job is too large for a direct sum; install finufft, which is deckrun's extra `nufft`"


def check(deck: ArrayDeck) -> Iterator[Finding]:
    """Yield the job's errors and warnings."""
    if misplaced := list(_order(deck)):
        yield from misplaced
        return
    yield from _each_module(deck)
    if isinstance(deck.modules[0], Plary):
        for stage in (_against_field, _window, _visibility, _extensions, _work):
            yield from stage(deck)


def _order(deck: ArrayDeck) -> Iterator[Finding]:
    if not 1 <= len(deck.modules) <= MAX_MODULES:
        yield Finding("modules", f"a job holds from 1 to {MAX_MODULES} modules, not {len(deck.modules)}")
        return
    kinds = [type(module) for module in deck.modules]
    if kinds[0] not in (Plary, Tbls):
        yield Finding("modules.1", f"a job opens with PLARY or TBLS, not with {kinds[0].keyword}")
    for index, kind in enumerate(kinds[1:], 1):
        path, before = f"modules.{index + 1}", kinds[:index]
        if Tbls in (kind, kinds[0]):
            yield Finding(path, "TBLS is a job by itself")
        elif kind in before and kind not in (Rnderr, Filmod, *DISPLAYS):
            yield Finding(path, f"a job may hold only one {kind.keyword}")
        elif kind in MODIFIERS and Fft2dx in before:
            yield Finding(path, f"{kind.keyword} changes the aperture, so it belongs before FFT2DX")


def _each_module(deck: ArrayDeck) -> Iterator[Finding]:
    for position, module in enumerate(deck.modules, 1):
        for finding in check_module(module):
            yield finding._replace(path=f"modules.{position}.{finding.path}".rstrip("."))


def _against_field(deck: ArrayDeck) -> Iterator[Finding]:
    loader = deck.loader
    for position, module in enumerate(deck.modules, 1):
        path = f"modules.{position}"
        for axis, blocks in (("j", loader.blocks_j), ("k", loader.blocks_k)):
            if isinstance(module, OnField) and (given := getattr(module, f"blocks_{axis}")) not in (None, blocks):
                text = f"PLARY made the field with LR{axis.upper()}={blocks}; expected the same here, not {given}"
                yield Finding(f"{path}.blocks_{axis}", text)
            if isinstance(module, Filmod) and (getattr(module, f"centre_{axis}") or 1) > BLOCK * blocks:
                yield Finding(f"{path}.centre_{axis}", f"the centre must lie in the field, from 1 to {BLOCK * blocks}")
        if isinstance(module, Filmod):
            count = loader.blocks_j * loader.blocks_k
            for number, edit in enumerate(module.edits, 1):
                if edit.block > count:
                    text = f"the field has blocks 1 to {count}, not {edit.block}"
                    yield Finding(f"{path}.edits.{number}.block", text)
            if len(module.edits) > MAX_EDITS:
                yield Finding(path, TOO_MANY_EDITS)
            elif f"{path}.pair_order" not in deck.origin.readings and seems_transposed(module, loader.blocks_j):
                text = (
                    "read as (row, column), these ranges are separate slits, but as (column, row) they join up, as in "
                    "the strut of runs 24 and 26; give ORDER=COLROW to join them, or ORDER=ROWCOL to keep the slits"
                )
                yield Finding(path, text, warning="pair-order")
        if isinstance(module, Pdfestr) and loader.thinning is None:
            yield Finding(path, "the aperture is not thinned: PLARY has no XKK", warning="not-thinned")


def _window(deck: ArrayDeck) -> Iterator[Finding]:
    transform, loader = deck.first(Fft2dx), deck.loader
    if transform is None:
        return
    path, points = deck.path_of(Fft2dx), transform.points
    side = BLOCK * max(loader.blocks_j, loader.blocks_k)
    if side > points:
        text = f"a field {side} elements across needs N2 from {(side - 1).bit_length()} up, not {transform.log2_points}"
        yield Finding(f"{path}.log2_points", text)
        return
    if (across := 2 * max(loader.half_axes)) > points / 2:
        text = (
            f"an aperture {across:g} elements across has fewer than two bins to a lobe, so the peak and sidelobe "
            f"may be missed; raise N2 to {math.ceil(math.log2(4 * across))}"
        )
        yield Finding(f"{path}.log2_points", text, warning="coarse-transform")
    blocks = points // BLOCK
    steps_deg, spacings = (loader.step_j_deg, loader.step_k_deg), deck.spacings
    for axis, bins, step_deg, spacing in zip("jk", transform.bins, steps_deg, spacings, strict=True):
        kept, letter = len(bins) // BLOCK, axis.upper()
        beam = math.remainder(step_deg, 360) * points / 360
        # Beyond half-wave spacing the visible region is wider than the transform, and a central window may span it.
        is_central = getattr(transform, f"skipped_blocks_{axis}") is None
        widest = max(blocks, math.ceil(2 * spacing * blocks) if is_central else 0)
        if kept > widest:
            text = f"the transform is {blocks} blocks across, so LR{letter}WID must be from 1 to {widest}, not {kept}"
            yield Finding(f"{path}.window_blocks_{axis}", text)
        elif not is_central and bins.stop > points // 2:
            text = f"a window of {kept} of the transform's {blocks} blocks needs LR{letter}IN from 0 to {blocks - kept}"
            yield Finding(f"{path}.skipped_blocks_{axis}", text)
        elif kept < blocks and not bins[0] <= beam <= bins[-1]:
            text = (
                f"the beam is at bin {beam:.0f} along {letter}, outside the window of bins {bins[0]} to {bins[-1]}; "
                f"the figures describe the window alone. Move it with LR{letter}IN or widen it with LR{letter}WID"
            )
            yield Finding(path, text, warning="beam-outside-window")


def _visibility(deck: ArrayDeck) -> Iterator[Finding]:
    if deck.element is None or not deck.first(Fft2dx):
        return
    steps_deg = deck.loader.step_j_deg, deck.loader.step_k_deg
    cosines = (math.remainder(step / 360, 1) / d for step, d in zip(steps_deg, deck.element.spacings, strict=True))
    if (sine := math.hypot(*cosines)) > 1 + 1e-9:
        text = f"the beam is steered out of the visible region (sin θ = {sine:.3g}); the figures describe what is left"
        yield Finding(
            "modules.1.step_j_deg" if steps_deg[0] else "modules.1.step_k_deg", text, warning="beam-invisible"
        )


def _extensions(deck: ArrayDeck) -> Iterator[Finding]:
    element, loader = deck.element, deck.loader
    if deck.first(Couple):
        if element is None or not element.is_dipole:
            text = "coupling is between half-wave dipoles; give the job ELEMNT IELEM=2 or IELEM=3"
            yield Finding(deck.path_of(Couple), text)
        if loader.field_points > MAX_COUPLED_POINTS:
            yield Finding(deck.path_of(Couple), f"the field may hold at most {MAX_COUPLED_POINTS:,} points (512 x 512)")
    if element and element.is_dipole:
        axis = "j" if element.kind == Radiator.DIPOLE_ALONG_J else "k"
        if getattr(element, f"spacing_{axis}_wavelengths") < 0.5:
            text = f"half-wave dipoles along {axis.upper()} overlap unless D{axis.upper()} is at least 0.5"
            yield Finding(f"{deck.path_of(Elemnt)}.spacing_{axis}_wavelengths", text)
    if element and deck.is_displaced:
        across = BLOCK * max(loader.blocks_j * element.spacings[0], loader.blocks_k * element.spacings[1])
        if across > MAX_DISPLACED_WAVELENGTHS:
            text = f"errors of position allow a field of {MAX_DISPLACED_WAVELENGTHS} wavelengths, not {across:g}"
            yield Finding(deck.path_of(Rnderr), text)
        if math.hypot(*(errors.z_sigma_wavelengths for errors in deck.every(Rnderr))) > 0.25:
            yield Finding(deck.path_of(Rnderr), "the job's ZSDEV together may be at most 0.25 wavelengths")
    if deck.first(Monte):
        if not deck.first(Fft2dx):
            yield Finding(deck.path_of(Monte), "MONTE needs a far field; give the job an FFT2DX")
        if loader.thinning is None and not deck.first(Rnderr):
            yield Finding(deck.path_of(Monte), "nothing in this job is random; give it an RNDERR, or XKK in PLARY")


def _work(deck: ArrayDeck) -> Iterator[Finding]:
    transform, monte = deck.first(Fft2dx), deck.first(Monte)
    field_points = deck.loader.field_points
    window_points = math.prod(map(len, transform.bins)) if transform else 0
    shown = [deck.table_shown_at(index) for index, module in enumerate(deck.modules) if isinstance(module, DISPLAYS)]
    if sum(window_points if name == "far_field" else field_points for name in shown) > MAX_SHOWN_POINTS:
        yield Finding("modules.1", f"the job's plots may show at most {MAX_SHOWN_POINTS:,} points in all")
    if monte is None:
        return
    path = deck.path_of(Monte)
    if window_points > MAX_MONTE_WINDOW_POINTS:
        yield Finding(path, f"MONTE needs a window of at most {MAX_MONTE_WINDOW_POINTS:,} bins (64 x 64 blocks)")
    passes = 1 + sum(isinstance(module, MODIFIERS) for module in deck.modules)
    work = field_points * (passes + _HEAVY_PASSES * bool(deck.first(Couple))) + window_points
    work += (field_points + window_points) * _HEAVY_PASSES * deck.is_displaced
    work += sum(_correlated_points(deck.loader, errors) for errors in deck.every(Rnderr))
    work += _EDIT_PASSES * sum(len(module.edits) for module in deck.every(Filmod))
    if deck.is_displaced and not find_spec("finufft") and monte.trials * field_points * window_points > MAX_WORK:
        yield Finding(path, NEEDS_FINUFFT)
    elif monte.trials * work > MAX_WORK:
        text = f"a job of this size may have at most {int(MAX_WORK // work):,} trials, not {monte.trials:,}"
        yield Finding(f"{path}.trials", text)


def _correlated_points(loader: Plary, errors: Rnderr) -> int:
    """Return the size of the field on which correlated errors are drawn, or 0 if the errors are independent."""
    if not errors.correlation_radius:
        return 0
    margin = math.ceil(_CORRELATION_MARGIN_RADII * errors.correlation_radius)
    return math.prod(max(BLOCK * blocks, margin) + margin for blocks in (loader.blocks_j, loader.blocks_k))
