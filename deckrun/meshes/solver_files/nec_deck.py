"""A NEC-2 input deck, with blanks between its fields."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from deckrun.meshes.solver_files.comments import comment_lines
from deckrun.meshes.wires import Wires, driven_feeds
from deckrun.physics.constants import LIGHT_SPEED_M_S

_STEPS_DEG = (2.0, 1.0, 0.5)
_DIGITS_IN_SHORTEST_SEGMENT = 4
"""NEC-2 joins ends within a thousandth of a segment. Ends that are to be joined are written with the same digits."""
_ROUNDING = 1e-9
_POWER_GAIN_AND_ITS_AVERAGE = 1001
"""XNDA of the RP card: vertical and horizontal gain, not normalised, power gain, with its average."""


def nec_deck(wires: Wires, frequency_hz: float, step_deg: float | None, comments: Sequence[str]) -> str:
    """Return cards that solve the wires and list the whole sphere, or the half of it above a ground plane."""
    step_deg = step_deg or _step_deg(wires, frequency_hz)
    theta_count = math.floor((90 if wires.has_ground else 180) / step_deg + _ROUNDING) + 1
    cards = [
        *comment_lines("CM ", comments),
        "CE",
        *_wire_cards(wires),
        *(["GE 1", "GN 1"] if wires.has_ground else ["GE 0"]),
        f"FR 0 1 0 0 {frequency_hz / 1e6:.10g} 0",
        *_generator_cards(wires),
        f"RP 0 {theta_count} {round(360 / step_deg) + 1} {_POWER_GAIN_AND_ITS_AVERAGE} 0 0 {step_deg:g} {step_deg:g}",
        "EN",
    ]
    return "\n".join(cards) + "\n"


def _step_deg(wires: Wires, frequency_hz: float) -> float:
    """Return a step that puts two samples on the narrowest lobe, which is a wavelength over the antenna's size wide."""
    size_m = np.ptp(wires.ends_m.reshape(-1, 3), axis=0).max()
    lobe_deg = math.degrees(LIGHT_SPEED_M_S / frequency_hz / size_m)
    return next((step for step in _STEPS_DEG if 2 * step <= lobe_deg), _STEPS_DEG[-1])


def _wire_cards(wires: Wires) -> Iterator[str]:
    shortest_m = (np.linalg.norm(wires.ends_m[:, 1] - wires.ends_m[:, 0], axis=1) / wires.segments).min()
    decimals = max(0, _DIGITS_IN_SHORTEST_SEGMENT - math.ceil(math.log10(shortest_m)))
    # Adding 0 turns -0 into 0.
    ends = wires.ends_m.reshape(-1, 6).round(decimals) + 0.0
    for tag, (count, numbers, radius_m) in enumerate(zip(wires.segments, ends, wires.radii_m, strict=True), 1):
        yield f"GW {tag} {count} {' '.join(f'{number:.{decimals}f}' for number in numbers)} {radius_m:.3G}"


def _generator_cards(wires: Wires) -> Iterator[str]:
    segment, ohm = wires.fed_segment, wires.generator_ohm
    if ohm:
        for tag in range(1, len(wires.volts) + 1):
            yield f"LD 4 {tag} {segment} {segment} {ohm.real:G} {ohm.imag:G}"
    # NEC-2 takes a generator of no volts for one of 1 V, so an idle feed has no EX card.
    for feed in driven_feeds(wires.volts):
        volts = complex(wires.volts[feed])
        yield f"EX 0 {feed + 1} {segment} 0 {volts.real + 0.0:.7G} {volts.imag + 0.0:.7G}"
