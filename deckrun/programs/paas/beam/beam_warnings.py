"""What a far field's scalar results lack or hide, where the user can do something about it."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from deckrun.core.result import Table
from deckrun.physics.antenna_arrays.summits import LOWEST_SAMPLE
from deckrun.programs.paas.beam.array_pattern import (
    FAINTEST,
    MAX_INTEGRATED_WAVELENGTHS,
    ArrayBeam,
    ArrayPattern,
    angles_deg,
)
from deckrun.programs.paas.beam.visible_region import find_beam, wide_maxima
from deckrun.programs.paas.checks import BEAM_OUTSIDE, missed_by_window

WINDOW_CODES = (BEAM_OUTSIDE, "coarse-transform", "empty-window", "no-sidelobe", "sidelobe-outside-window")
"""The warnings that concern FFT2DX's bins, and not the pattern itself."""
_HIGHER = 10 ** (0.1 / 20)
"""A lobe outside the window is worth a warning if it is 0.1 dB above the one that is printed."""


def beam_warnings(pattern: ArrayPattern, beam: ArrayBeam, far_field: Table, model: str) -> Iterator[tuple[str, str]]:
    """Yield the text and the code of each warning about the beam that the scalar results describe."""
    is_whole = pattern.deck.is_searched_whole(model)
    if beam.peak <= FAINTEST or (is_whole and not (far_field["re"].any() or far_field["im"].any())):
        yield "there is no field in the window; it may lie wholly outside the visible region", "empty-window"
    if beam.peak > FAINTEST:
        yield from _higher_grating_lobe(pattern, beam) if is_whole else _hidden_by_window(pattern, beam)
    if pattern.scatter and pattern.mean_intensity is None:
        text = f"with errors of position, directivity is found up to {MAX_INTEGRATED_WAVELENGTHS} wavelengths across"
        yield text, "no-directivity"


def _higher_grating_lobe(pattern: ArrayPattern, beam: ArrayBeam) -> Iterator[tuple[str, str]]:
    orders = np.round(beam.point - pattern.deck.aim)
    steered = pattern.direction(beam.point - orders)
    if orders.any() and not np.isnan(steered[2]):
        theta, phi = angles_deg(*np.transpose([pattern.direction(beam.point), steered]))
        text = (
            f"the grating lobe at theta {theta[0]:.1f}, phi {phi[0]:.1f} is higher than the steered beam at theta "
            f"{theta[1]:.1f}, phi {phi[1]:.1f}, so the results describe that lobe; space the elements more closely"
        )
        yield text, "grating-lobe-highest"


def _hidden_by_window(pattern: ArrayPattern, shown: ArrayBeam) -> Iterator[tuple[str, str]]:
    """Compare the window's peak and sidelobe, which are all that the report read, with the visible region's."""
    window = pattern.deck.window
    # A beam that is steered out of the window has had its warning from the checks.
    if min(map(len, window.bins)) >= window.points or missed_by_window(window, pattern.deck.aim):
        return
    if shown.sidelobe:
        # Most windows hide nothing, which the grid alone can tell.
        starts, _ = wide_maxima(pattern, LOWEST_SAMPLE * shown.sidelobe)
        if not any(missed_by_window(window, start * pattern.spacings, margin_bins=1) for start in starts):
            return
    true = find_beam(pattern)
    cure = "--model corrected searches the whole visible region"
    if true.peak > _HIGHER * shown.peak and (missed := missed_by_window(window, true.point)):
        rise_db = 20 * math.log10(true.peak / shown.peak)
        yield (
            f"the beam is {missed[0]}, and {rise_db:.1f} dB above the window's peak; {missed[1]}; {cure}",
            BEAM_OUTSIDE,
        )
    elif true.sidelobe and true.sidelobe_point is not None and true.sidelobe > _HIGHER * (shown.sidelobe or 0):
        level = f"{20 * math.log10(true.sidelobe / true.peak):z.2f} dB"
        if shown.sidelobe is None:
            text = f"the window holds no sidelobe; widen it with LRJWID and LRKWID, or lower N2. The highest is {level}"
            yield text, "no-sidelobe"
        # A maximum on the window's border is not taken for a lobe.
        elif missed := missed_by_window(window, true.sidelobe_point, margin_bins=0.5):
            yield f"a higher sidelobe, of {level}, is {missed[0]}; {cure}", "sidelobe-outside-window"
