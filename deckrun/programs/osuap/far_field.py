"""An aircraft's field in any direction, in the aircraft's own frame."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from deckrun.core.errors import InputError, Message, Place
from deckrun.core.schema import Reading, with_readings
from deckrun.patterns.sphere_field import Components, ComputedPattern, FarField, FieldGrid, mean_power, sphere_angles
from deckrun.programs.osuap.geometry import frame_of, pattern_frame
from deckrun.programs.osuap.legacy import VOIDS
from deckrun.programs.osuap.model import field_at, model_of, run
from deckrun.programs.osuap.pattern import component
from deckrun.programs.protocol import Program, RunOptions

if TYPE_CHECKING:
    from deckrun.physics.array_types import Reals
    from deckrun.programs.osuap.deck import AircraftDeck
    from deckrun.programs.osuap.model import RayModel

_POWER_STEP_DEG = 1.0
"""The legacy model's power is summed over a sphere of this step, which is also that of an export (chosen)."""
_SURVEY_STEP_DEG = 5.0
"""A sphere this coarse is enough to find the corrected model's warnings (chosen)."""


class AircraftField(FarField):
    def __init__(self, program: Program[AircraftDeck], deck: AircraftDeck, model: str) -> None:
        super().__init__(deck.origin.name)
        self._program, self._deck, self._model = program, deck, model
        self.frame = frame_of(deck)

    @cached_property
    def _rays(self) -> RayModel:
        """Made on first use, since a comparison of headings asks only for the frequency and the axis."""
        return model_of(self._deck, self._model)

    def raw(self, theta_deg: Reals, phi_deg: Reals) -> Components:
        return field_at(self._deck, theta_deg, phi_deg, self._rays)

    def radiated_power(self) -> float:
        if self._model != "legacy":
            from deckrun.programs.osuap.corrected import CorrectedModel

            assert isinstance(self._rays, CorrectedModel)
            return self._rays.directivity.radiated_power
        return 4 * np.pi * mean_power(self._power_sphere[0])

    @property
    def frequency_ghz(self) -> float:
        return self._deck.frequency_ghz

    @property
    def axis_deg(self) -> tuple[float, float]:
        return self._deck.thc_deg, self._deck.phc_deg

    @property
    def cone_elevation_deg(self) -> float:
        upward = float(pattern_frame(self._deck)[2] @ self.frame.up)
        return upward * (90 - self._deck.theta_first_deg) if abs(upward) == self._deck.theta_count == 1 else 0.0

    def raw_about(self, axis_deg: tuple[float, float], theta_deg: Reals, phi_deg: Reals) -> Components:
        return field_at(self._deck, theta_deg, phi_deg, self._rays, axis_deg=axis_deg)

    def own_cuts(self) -> ComputedPattern:
        deck = self._deck
        grid, warnings = self._run(deck)
        remark = f"relative field as listed, polar axis at THC {deck.thc_deg:.12g} and PHC {deck.phc_deg:.12g}"
        return ComputedPattern(grid, remark, warnings, conical=True)

    def warnings(self) -> tuple[Message, ...]:
        if self._model == "legacy":
            return self.with_caveats(self._program.check(self._deck))
        return self._run(self._over_sphere(_SURVEY_STEP_DEG))[1]

    def with_caveats(self, warnings: tuple[Message, ...]) -> tuple[Message, ...]:
        """Tell of the legacy model's voids even where no cut crosses one."""
        if self._model != "legacy" or any(warning.code == VOIDS for warning in warnings):
            return warnings
        text = "a legacy pattern has voids, with no field, round the nose and tail; --model corrected fills them"
        return (*warnings, Message(text, Place(self.name), VOIDS))

    def sphere(self, step_deg: float) -> ComputedPattern:
        raw, warnings = self._power_sphere if step_deg == _POWER_STEP_DEG else self._run(self._over_sphere(step_deg))
        grid = FieldGrid(*sphere_angles(step_deg), raw.e_theta * self.scale, raw.e_phi * self.scale)
        return ComputedPattern(grid, f"directivity, {self.frame.words}", warnings)

    @cached_property
    def _power_sphere(self) -> tuple[FieldGrid, tuple[Message, ...]]:
        """The run over which the legacy model's power is summed. An export at the same step shares it."""
        return self._run(self._over_sphere(_POWER_STEP_DEG))

    def _over_sphere(self, step_deg: float) -> AircraftDeck:
        """Return the deck that lists the sphere, so that the limits on a run hold for an export too."""
        place = Place(self.name, field=f"the sphere in steps of {step_deg:g}")
        values = {
            "theta_first_deg": 0.0,
            "theta_last_deg": 180.0,
            "theta_step_deg": step_deg,
            "phi_step_deg": step_deg,
            "thc_deg": 0.0,
            "phc_deg": 0.0,
            "dump": False,
        }
        deck = with_readings(self._deck, {path: Reading(place, value) for path, value in values.items()})
        try:
            self._program.check(deck)
        except InputError as error:
            raise InputError(*(Message(message.text, place) for message in error.messages)) from error
        return deck

    def _run(self, deck: AircraftDeck) -> tuple[FieldGrid, tuple[Message, ...]]:
        deck = replace(deck, coverage=())
        checked = self._program.check_for(deck, self._model)
        result = run(deck, RunOptions(self._model), self._rays)
        rows, shape = result["pattern"], (deck.theta_count, deck.phi_count)
        fields = (component(rows, name).reshape(shape) for name in ("e_theta", "e_phi"))
        grid = FieldGrid(rows["theta"][:: shape[1]], rows["phi"][: shape[1]], *fields)
        return grid, self.with_caveats(checked + result.warnings)


far_field = AircraftField
