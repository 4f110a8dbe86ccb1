"""What the declared ranges cannot say about a PAAS job: the order of its modules, and how they fit together."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from deckrun.core.schema import Finding
from deckrun.programs.paas.checks.module_checks import check_module, unused
from deckrun.programs.paas.checks.workload import check_work
from deckrun.programs.paas.deck import DISPLAYS, HORIZON_SLACK, MAX_MODULES, MODIFIERS, ArrayDeck
from deckrun.programs.paas.extensions import Couple, Elemnt, Monte, Radiator
from deckrun.programs.paas.modules import (
    BLOCK,
    MAX_WINDOW_BLOCKS,
    Fft2dx,
    Filmod,
    OnField,
    Pdfestr,
    Plary,
    Rnderr,
    Tbls,
    Window,
)
from deckrun.programs.paas.reader.block_lists import MAX_EDITS, TOO_MANY_EDITS
from deckrun.programs.paas.reader.pair_order import seems_transposed

BEAM_OUTSIDE = "beam-outside-window"
MAX_COUPLED_POINTS = 512**2
MAX_DISPLACED_WAVELENGTHS = 512


def check(deck: ArrayDeck) -> Iterator[Finding]:
    """Yield the job's errors and warnings."""
    if misplaced := list(_order(deck)):
        yield from misplaced
        return
    yield from _each_module(deck)
    if isinstance(deck.modules[0], Plary):
        for stage in (_against_field, _window, _steering, _spacings, _extensions, check_work):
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
            f"an aperture {across:g} elements across has fewer than two bins to a lobe, so {_window_users(deck)} "
            f"may miss the peak and sidelobe; raise N2 to {math.ceil(math.log2(4 * across))}"
        )
        yield Finding(f"{path}.log2_points", text, warning="coarse-transform")
    blocks = points // BLOCK
    for axis, bins, spacing in zip("jk", deck.window.bins, deck.spacings, strict=True):
        kept, letter = len(bins) // BLOCK, axis.upper()
        # Beyond half-wave spacing the visible region is wider than the transform, and a central window may span it.
        is_central = getattr(transform, f"skipped_blocks_{axis}") is None
        widest = max(blocks, math.ceil(2 * spacing * blocks) if is_central else 0)
        if kept > widest:
            text = f"the transform is {blocks} blocks across, so LR{letter}WID must be from 1 to {widest}, not {kept}"
            yield Finding(f"{path}.window_blocks_{axis}", text)
        elif not is_central and bins.stop > points // 2:
            text = f"a window of {kept} of the transform's {blocks} blocks needs LR{letter}IN from 0 to {blocks - kept}"
            yield Finding(f"{path}.skipped_blocks_{axis}", text)
    if missed := missed_by_window(deck.window, deck.aim):
        yield Finding(
            path, f"the beam is {missed[0]}, so {_window_users(deck)} cannot show it; {missed[1]}", BEAM_OUTSIDE
        )


def _window_users(deck: ArrayDeck) -> str:
    return "the table far_field" + ("" if deck.element else " and the legacy model's results")


def missed_by_window(window: Window, point: Iterable[float], margin_bins: float = 0) -> tuple[str, str] | None:
    """If a point, in cycles for each spacing, lies outside the window, return where it is and what to type."""
    settings, blocks = [], window.points // BLOCK
    p, q = places = [math.remainder(cycles, 1) * window.points for cycles in point]
    for letter, bins, at in zip("JK", window.bins, places, strict=True):
        if len(bins) < window.points and (at - bins[0] - margin_bins) % window.points > len(bins) - 1 - 2 * margin_bins:
            skipped = round((at + (window.points - len(bins)) / 2) / BLOCK)
            settings.append(f"LR{letter}IN={min(max(skipped, 0), blocks - len(bins) // BLOCK)}")
    if not settings:
        return None
    spans = " and ".join(f"{name} {bins[0]} to {bins[-1]}" for name, bins in zip("PQ", window.bins, strict=True))
    whole = f", and LRJWID=LRKWID={blocks} alone keeps the whole transform" if blocks <= MAX_WINDOW_BLOCKS else ""
    return (
        f"at bin P {p:z.0f}, Q {q:z.0f}, outside the window of {spans}",
        f"{' '.join(settings)} moves the window there{whole}",
    )


def _steering(deck: ArrayDeck) -> Iterator[Finding]:
    given = deck.every(Plary)[0]
    path = "modules.1.step_j_deg" if given.step_j_deg else "modules.1.step_k_deg"
    if deck.scan_steps_deg and (given.step_j_deg or given.step_k_deg):
        yield Finding(path, "THETA0 of ELEMNT steers the beam in place of DELPHJ and DELPHK; give one or the other")
    elif not (deck.scan_steps_deg or given.step_j_deg or given.step_k_deg):
        yield from (
            finding._replace(path=f"modules.1.{finding.path}")
            for finding in unused(given, ["phase_bits"], "no steering")
        )
    sine = math.hypot(*(cycles / spacing for cycles, spacing in zip(deck.aim, deck.spacings, strict=True)))
    if sine > 1 + HORIZON_SLACK and deck.every(Fft2dx):
        text = f"the beam is steered out of the visible region (sin θ = {sine:.3g})"
        if deck.element:
            text += "; the results describe what is left"
        else:
            text += " at the half-wave spacing that is assumed without ELEMNT; --model corrected describes what is left"
        yield Finding(path, text, warning="beam-invisible")


def _spacings(deck: ArrayDeck) -> Iterator[Finding]:
    """DJ has a default, so only the readings show that it was typed too. A TOML study may list every key."""
    element = deck.first(Elemnt)
    for axis in "jk":
        if element and getattr(element, f"spacing_{axis}_mm") is not None:
            path = f"{deck.path_of(Elemnt)}.spacing_{axis}_wavelengths"
            is_typed = path in deck.origin.readings and deck.origin.locate(path).field != path
            if is_typed or getattr(element, f"spacing_{axis}_wavelengths") != Elemnt().spacings[0]:
                yield Finding(path, f"D{axis.upper()}MM gives this spacing too; give one or the other")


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
        if element.spacings[axis == "k"] < 0.5:
            text = f"half-wave dipoles along {axis.upper()} overlap unless D{axis.upper()} is at least 0.5 wavelengths"
            unit = "mm" if getattr(element, f"spacing_{axis}_mm") else "wavelengths"
            yield Finding(f"{deck.path_of(Elemnt)}.spacing_{axis}_{unit}", text)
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
