"""Running an aircraft deck: the pattern's directions go to either model, and the ray families come back as tables."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import ArrayLike

from deckrun.core.errors import DeckrunError, Message, nearest_hint
from deckrun.core.result import Result, Table
from deckrun.programs.osuap.geometry import CHUNK, FAMILIES, pattern_angles, pattern_vectors
from deckrun.programs.osuap.pattern import level_columns
from deckrun.programs.protocol import RunOptions

if TYPE_CHECKING:
    from collections.abc import Iterable

    from deckrun.physics.array_types import Complexes, Reals
    from deckrun.programs.osuap.deck import AircraftDeck

COMPONENTS = {"E-PHI": "e_phi", "E-THETA": "e_theta"}
"""The report's name for each component, in the order printed, and the stem of its columns."""

_TOTAL = ""


class RayModel(Protocol):
    """One aircraft in either model. Its methods take any deck that differs from its own only in the directions."""

    def refuse_too_large(self, deck: AircraftDeck, direction_count: int, /) -> None: ...

    def ray_fields(self, directions: Reals, /) -> dict[str, Complexes]: ...

    def figures(self, deck: AircraftDeck, pattern: Table, /) -> dict[str, float | None]: ...

    def tables(self, deck: AircraftDeck, pattern: Table, /) -> list[Table]: ...

    def range_warnings(self, deck: AircraftDeck, /) -> Iterable[Message]: ...

    def warnings(self, deck: AircraftDeck, pattern: Table, /) -> Iterable[Message]: ...


def run(deck: AircraftDeck, options: RunOptions, model: RayModel | None = None) -> Result:
    """Return the table `pattern`, and with shares or card 4's dump also `rays`, which holds each family's field.

    The corrected model adds its tables in dBi. Several cuts of one aircraft may share a `model`.
    """
    model = model or model_of(deck, options.model)
    theta, phi = pattern_angles(deck)
    fields = _fields(model, deck, theta, phi, replace(options, shares=options.shares or deck.dump))
    angles, total = {"theta": theta, "phi": phi}, fields.pop(_TOTAL)
    figures = _peak(theta, phi, total)
    pattern = Table("pattern", angles | _columns(total) | level_columns(*total), tuple(angles))
    tables = [pattern]
    if fields:
        shares = {f"{family}_{name}": part for family in fields for name, part in _columns(fields[family]).items()}
        tables.append(Table("rays", angles | shares, tuple(angles)))

    figures |= model.figures(deck, pattern)
    tables += model.tables(deck, pattern)
    for coverage in (table for table in tables if table.name == "coverage"):
        # A sweep tabulates the scalar results, so each share is one of them too.
        figures |= {
            f"share_{name}": float(share) for name, share in zip(coverage["name"], coverage["share"], strict=True)
        }
    warnings = tuple(model.warnings(deck, pattern))
    return Result(deck, options.model, figures, tuple(tables), warnings)


def _peak(theta: Reals, phi: Reals, field: Complexes) -> dict[str, float | None]:
    magnitude = np.hypot(*np.abs(field))
    # Of peaks that differ by rounding alone the first is named, so that every machine names the same.
    at_peak = np.argmax(magnitude >= magnitude.max() * (1 - 1e-10))
    return {"peak": float(magnitude.max()), "peak_theta": float(theta[at_peak]), "peak_phi": float(phi[at_peak])}


def field_at(
    deck: AircraftDeck,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    model: str | RayModel = "legacy",
    rays: Iterable[str] | None = None,
    axis_deg: tuple[float, float] = (0.0, 0.0),
) -> tuple[Complexes, Complexes]:
    """Return E-theta and E-phi in the aircraft's own frame: theta from +Z, and phi from +X toward +Y.

    The angles broadcast together. With `axis_deg`, a THC and PHC, they are taken about that axis. Cards 5 and 6 play
    no part, and the deck must have passed its checks. Calls may share their work by passing what `model_of` returns.
    """
    theta, phi = np.broadcast_arrays(np.asarray(theta_deg, dtype=float), np.asarray(phi_deg, dtype=float))
    options = RunOptions(rays=None if rays is None else tuple(rays))
    ray_model = model_of(deck, model) if isinstance(model, str) else model
    turned = replace(deck, thc_deg=axis_deg[0], phc_deg=axis_deg[1])
    e_theta, e_phi = _fields(ray_model, turned, theta.ravel(), phi.ravel(), options)[_TOTAL]
    return e_theta.reshape(theta.shape), e_phi.reshape(theta.shape)


def families_in(result: Result) -> list[str]:
    """Return the ray families whose fields `result` keeps apart."""
    return [family for family in FAMILIES if "rays" in result and f"{family}_e_phi_re" in result["rays"].columns]


def _fields(model: RayModel, deck: AircraftDeck, theta: Reals, phi: Reals, options: RunOptions) -> dict[str, Complexes]:
    """Return the rows E-THETA and E-PHI of the total and of each share."""
    kept = _chosen_families(options.rays)
    model.refuse_too_large(deck, len(theta))
    fields = {name: np.zeros((2, len(theta)), dtype=complex) for name in (_TOTAL, *(kept if options.shares else ()))}
    starts = range(0, len(theta), CHUNK)
    for done, start in enumerate(starts, 1):
        chunk = slice(start, start + CHUNK)
        directions, *unit_vectors = pattern_vectors(deck, theta[chunk], phi[chunk])
        for family, field in model.ray_fields(directions).items():
            if family not in kept:
                continue
            share = np.array([np.einsum("ij,ij->i", field, vectors) for vectors in unit_vectors])
            fields[_TOTAL][:, chunk] += share
            if options.shares:
                fields[family][:, chunk] += share
        if options.progress and len(starts) > 1:
            options.progress(done, len(starts))
    return fields


def model_of(deck: AircraftDeck, name: str) -> RayModel:
    """Return the deck's aircraft in the model of this name."""
    if name == "legacy":
        from deckrun.programs.osuap.legacy import LegacyModel

        return LegacyModel(deck)
    from deckrun.programs.osuap.corrected import CorrectedModel

    return CorrectedModel(deck)


def _chosen_families(rays: tuple[str, ...] | None) -> tuple[str, ...]:
    if rays is None:
        return FAMILIES
    names, valid = [name.lower() for name in rays], ", ".join(FAMILIES)
    if not names:
        raise DeckrunError(f"no ray family is named; choose from {valid}")
    for name in names:
        if name not in FAMILIES:
            raise DeckrunError(f"there is no ray family {name!r}; choose from {valid}{nearest_hint(name, FAMILIES)}")
    return tuple(family for family in FAMILIES if family in names)


def _columns(field: Complexes) -> dict[str, Reals]:
    e_theta, e_phi = field
    return {"e_theta_re": e_theta.real, "e_theta_im": e_theta.imag, "e_phi_re": e_phi.real, "e_phi_im": e_phi.imag}
