"""A polar grid for antenna patterns, with a labelled scale of field, power or decibels."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deckrun.physics.decibels import FLOOR_DB, level_db

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase
    from matplotlib.gridspec import SubplotSpec

Scale = Literal["field", "power", "db"]

_SCALE_BEARING_DEG = 75
_RINGS = 5


def on_scale(magnitude: ArrayLike, scale: Scale, floor_db: float = FLOOR_DB) -> NDArray[np.float64]:
    """Return a field's magnitude as field, power or decibels."""
    return level_db(magnitude, floor_db) if scale == "db" else np.abs(magnitude) ** (2 if scale == "power" else 1)


class PolarGrid:
    """One polar grid in a figure. Its rim is a field of 1, or 0 dB; its matplotlib axes are `axes`.

    `zero` is the compass point of the angle 0. `hole` is the fraction of the radius left empty inside the floor.
    """

    def __init__(
        self,
        figure: FigureBase,
        place: SubplotSpec | int = 111,
        *,
        scale: Scale = "db",
        floor_db: float = FLOOR_DB,
        zero: str = "N",
        clockwise: bool = True,
        hole: float = 0.0,
    ) -> None:
        from matplotlib.patheffects import withStroke

        self.scale, self.floor_db = scale, floor_db
        self.axes = cast("Any", figure.add_subplot(place, projection="polar"))
        self.axes.set_theta_zero_location(zero)
        self.axes.set_theta_direction(-1 if clockwise else 1)
        self.axes.set_thetagrids(range(0, 360, 30))
        floor, rim = (floor_db, 0.0) if scale == "db" else (0.0, 1.0)
        rings = np.linspace(floor, rim, _RINGS)
        labels = [f"{ring:g}".replace("-", "−") + (" dB" if scale == "db" else "") for ring in rings]
        self.axes.set_rlim(floor, rim)
        self.axes.set_rgrids(rings, labels, angle=15)
        self.axes.tick_params(axis="y", labelsize="x-small", labelcolor="0.25")
        for tick in self.axes.yaxis.get_major_ticks():
            tick.label1.set_path_effects([withStroke(linewidth=2.5, foreground="white")])
        self.axes.set_rorigin(floor - (rim - floor) * hole / (1 - hole))
        self.axes.tick_params(axis="x", labelsize="small", labelcolor="0.3", pad=3)
        for spine in self.axes.spines.values():
            spine.set(color="0.6", linewidth=0.8)
        self.axes.grid(color="0.85", linewidth=0.6)

    def turn(self, zero_deg: float) -> None:
        """Put the angle 0 this far anticlockwise from the right. The scale stays at the upper right."""
        self.axes.set_theta_offset(np.radians(zero_deg))
        between_spokes = (_SCALE_BEARING_DEG - zero_deg) * self.axes.get_theta_direction() // 30 * 30 + 15
        self.axes.set_rlabel_position(between_spokes)

    def label_rings(self, rim: float) -> None:
        """Label a linear scale so that its rim reads `rim`."""
        self.axes.set_yticklabels([f"{rim * ring:#.2g}" if ring else "0" for ring in np.linspace(0, 1, _RINGS)])

    def label_gains(self, rim_dbi: float) -> None:
        """Label a scale of decibels so that its rim reads `rim_dbi`."""
        rings = rim_dbi + np.linspace(self.floor_db, 0, _RINGS)
        self.axes.set_yticklabels([f"{ring:g} dBi".replace("-", "−") for ring in rings])

    def draw(self, angle_deg: ArrayLike, magnitude: ArrayLike, *, shaded: bool = False, **style: Any) -> None:
        """Draw a curve of field magnitudes, relative to the rim. `style` goes to matplotlib's `plot`.

        A NaN leaves a gap. With `shaded`, the curve's inside is tinted.
        """
        angles, radius = np.radians(angle_deg), on_scale(magnitude, self.scale, self.floor_db)
        (line,) = self.axes.plot(angles, radius, **{"linewidth": 1.2, "solid_joinstyle": "round", **style})
        if shaded:
            floor = self.axes.get_rmin()
            self.axes.fill_between(angles, floor, radius, color=line.get_color(), alpha=0.1, linewidth=0, zorder=0.4)
