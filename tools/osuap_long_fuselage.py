"""Check the corrected model's ends on aircraft that are too long for a full-wave solution.

python -m tools.osuap_long_fuselage      (two minutes and 2.2 GB; prints the figures of docs/osuap-corrected.md)
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from unittest import mock

import numpy as np
from tabulate import tabulate

import deckrun
from deckrun.physics.revolution import finite
from deckrun.programs.osuap.airframe.ends import ends_of
from deckrun.programs.osuap.airframe.metal import profile_of
from deckrun.programs.osuap.deck import LIGHT_INCHES_PER_NS, AircraftDeck
from deckrun.programs.osuap.model import field_at
from tools.osuap_finite import Reals, level_db, plane_errors_db, reference

EXACT, TRAVELLING_WAVE = (1e6, 2e6), (0.0, 1e-6)
"""Hand-overs that no fuselage reaches, and that every one has passed."""
_GRID = reference("727-120-fin")
"""It lends its directions: the three planes, every 2 degrees."""
_OFF_AXIS = np.abs(_GRID.theta_deg - 90) <= 70


@contextmanager
def ends_by(hand_over: tuple[float, float]) -> Iterator[None]:
    """Solve the ends of every fuselage by one method."""
    with mock.patch.object(finite, "HAND_OVER_WAVELENGTHS", hand_over):
        yield


def fast_against_exact_db(deck: AircraftDeck) -> list[float]:
    """Return the travelling wave's error in each plane, and in the greatest level of the three."""
    with ends_by(TRAVELLING_WAVE):
        fast = level_db(deck, _GRID)
    with ends_by(EXACT):
        exact = level_db(deck, _GRID)
    return [*plane_errors_db(fast, exact, _GRID.planes()), fast.max() - exact.max()]


def lengthened(deck: AircraftDeck, factor: float) -> AircraftDeck:
    """Return the aircraft with both tips this many times as far from its first source."""
    ends, z_in = ends_of(deck), deck.sources[0].z_in
    tips = {name: z_in + factor * (getattr(ends, name) - z_in) for name in ("nose_z_in", "tail_z_in")}
    return replace(deck, **ends._asdict() | tips)


def distance_from_endless(deck: AircraftDeck) -> float:
    """Return the largest difference in field from the endless fuselage, 20 degrees or more from the axis."""
    theta, phi = _GRID.theta_deg[_OFF_AXIS], _GRID.phi_deg[_OFF_AXIS]
    endless = replace(deck, endless=True, **dict.fromkeys(ends_of(deck)._fields))
    with_ends, without = (np.array(field_at(each, theta, phi, "corrected")) for each in (deck, endless))
    return float(np.linalg.norm(with_ends - without, axis=0).max())


def steps_of_sweep(deck: AircraftDeck, frequencies_ghz: Reals) -> Reals:
    """Return the largest change of the field's magnitude in the three planes, from each frequency to the next."""
    magnitudes = [10 ** (level_db(replace(deck, frequency_ghz=each), _GRID) / 20) for each in frequencies_ghz]
    return np.abs(np.diff(magnitudes, axis=0)).max(axis=1)


def hand_over_ghz(deck: AircraftDeck) -> Reals:
    """Return the frequencies at which the blend of the two methods starts and ends."""
    z_in, scale = profile_of(deck).outline(60)
    skin_in = np.hypot(np.diff(z_in), np.diff(scale) * (deck.semi_axis_x_in + deck.semi_axis_y_in) / 2).sum()
    return np.array(finite.HAND_OVER_WAVELENGTHS) * LIGHT_INCHES_PER_NS / skin_in


def cost_of_length_db(deck: AircraftDeck, factor: float) -> list[float]:
    """Return how far another length moves the pattern in each plane, and the greatest directivity."""
    other = lengthened(deck, factor)
    moved = plane_errors_db(level_db(other, _GRID), level_db(deck, _GRID), _GRID.planes())
    after, before = (deckrun.run(each, model="corrected").figures["max_directivity_dbi"] for each in (other, deck))
    return [*moved, after - before]


def _show(heading: str, rows: dict[str, list[float]]) -> None:
    table = [[name, *cells] for name, cells in rows.items()]
    print(tabulate(table, [heading, "Roll", "Elevation", "Azimuth", "Peak"], "github", floatfmt=".2f"), end="\n\n")


def main() -> None:
    cessna, boeing_747 = deckrun.read("osuap/b09-cessna150-roll"), deckrun.read("osuap/b01-747-roll")
    aircraft = {
        "Cessna, 127 MHz": replace(cessna, frequency_ghz=0.127),
        "Cessna, 1 GHz": cessna,
        "747, 1 GHz": boeing_747,
    }
    lengths = {"10% longer": 1.1, "50% longer": 1.5}
    _show("Length", {f"{a}, {b}": cost_of_length_db(aircraft[a], lengths[b]) for a in aircraft for b in lengths})

    for factor in (1, 4, 16, 64, 256):
        print(f"Cessna, {factor} times as long: {distance_from_endless(lengthened(cessna, factor)):.4f} from endless")

    bare = reference("cessna-1000-bare").deck
    first_ghz, last_ghz = hand_over_ghz(bare)
    frequencies_ghz = np.arange(0.95 * first_ghz, 1.05 * last_ghz, 0.004)
    steps, is_blended = (
        steps_of_sweep(bare, frequencies_ghz),
        (frequencies_ghz[1:] > first_ghz) & (frequencies_ghz[:-1] < last_ghz),
    )
    inside, outside = steps[is_blended].max(), steps[~is_blended].max()
    print(f"\nLargest change in 4 MHz: {inside:.4f} from {first_ghz:.3f} to {last_ghz:.3f} GHz, {outside:.4f} beside\n")

    boeing_727 = replace(_GRID.deck, frequency_ghz=1.0)
    _show("Travelling wave against exact", {"727, 1 GHz": fast_against_exact_db(boeing_727)})


if __name__ == "__main__":
    main()
