"""Running a PAAS job, module by module."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import Message, Place
from deckrun.core.result import Result, Table
from deckrun.physics.antenna_arrays.tapers import level_parameter
from deckrun.programs.paas.aperture import ArrayAperture, Loading, element_positions, load, stages
from deckrun.programs.paas.beam.array_pattern import ArrayPattern
from deckrun.programs.paas.beam.beam_warnings import beam_warnings
from deckrun.programs.paas.beam.window import aperture_figures, transform_aperture
from deckrun.programs.paas.deck import DISPLAYS, ArrayDeck
from deckrun.programs.paas.extensions import Monte
from deckrun.programs.paas.modules import DESIGNED, Fft2dx, Pdfestr, Plary, Shape, TaperKind, Tbls
from deckrun.programs.paas.weights.designs import BAYLISS_FAULT, least_nbar
from deckrun.programs.paas.weights.weight_tables import tabulate_weighting
from deckrun.programs.protocol import LEGACY_FAULT, RunOptions


def run(deck: ArrayDeck, options: RunOptions) -> Result:
    """Return the job's scalar results and tables. The main table is `far_field`, or without FFT2DX `aperture`."""
    if isinstance(deck.modules[0], Tbls):
        return tabulate_weighting(deck, deck.modules[0], options.model)
    legacy = options.model == "legacy"
    loading = load(deck.loader, legacy)
    shown: dict[str, Table] = {}
    for index, (module, aperture) in enumerate(zip(deck.modules, stages(deck, loading), strict=True)):
        if isinstance(module, DISPLAYS) and (name := deck.table_shown_at(index)) not in ("far_field", *shown):
            shown[name] = _aperture_table(name, aperture)
        elif isinstance(module, Pdfestr):
            shown["density"] = _density_table(module, deck.loader, loading, aperture)
    figures, warnings = aperture_figures(aperture.currents), list(_design_warnings(deck, legacy))
    if not figures["active_elements"]:
        warnings.append(deck.message("modules.1", "the aperture has no active element", "no-elements"))
    if not deck.first(Fft2dx):
        main = shown.pop("aperture", None) or _aperture_table("aperture", aperture)
        return Result(deck, options.model, figures, (main, *shown.values()), tuple(warnings))
    pattern = ArrayPattern(aperture, deck)
    beam, beam_figures, tables = transform_aperture(pattern, options.model)
    figures = beam_figures | figures
    if figures["active_elements"]:
        warnings += (
            deck.message(deck.path_of(Fft2dx), *why) for why in beam_warnings(pattern, beam, tables[0], options.model)
        )
    if deck.first(Monte):
        from deckrun.programs.paas.random.monte_carlo import run_trials

        study = run_trials(deck, loading, options)
        figures |= study.figures
        tables += study.tables
        warnings += study.warnings
    return Result(deck, options.model, figures, (*tables, *shown.values()), tuple(warnings))


def _aperture_table(name: str, aperture: ArrayAperture) -> Table:
    k, j = np.indices(aperture.currents.shape, np.int32).reshape(2, -1) + 1
    currents = aperture.currents.ravel() + 0.0  # −0 becomes 0
    columns: dict[str, NDArray[Any]] = {"j": j, "k": k, "re": currents.real, "im": currents.imag}
    if aperture.offsets is not None:
        names = ("dx_wavelengths", "dy_wavelengths", "dz_wavelengths")
        columns |= dict(zip(names, aperture.offsets.reshape(3, -1), strict=True))
    return Table(name, columns, ("j", "k"))


def _density_table(module: Pdfestr, loader: Plary, loading: Loading, aperture: ArrayAperture) -> Table:
    """Count in rings of equal width, out to the farthest place in PLARY's outline."""
    x, y = element_positions(loader)
    inside = loading.aperture.present
    distance = np.hypot(x, y[:, None])[inside]
    reach = (loader.radius if loader.shape == Shape.CIRCLE else distance.max(initial=0)) or 1.0
    ring = np.minimum((distance / reach * module.rings).astype(int), module.rings - 1)
    design = loading.aperture.currents != 0 if loading.probability is None else loading.probability
    places, active, expected = (
        np.bincount(ring, weights[inside], module.rings) for weights in (inside, aperture.currents != 0, design)
    )
    edges, divisor = np.linspace(0, reach, module.rings + 1), np.where(places > 0, places, np.nan)
    columns: dict[str, NDArray[Any]] = {
        "ring": np.arange(1, module.rings + 1),
        "inner_radius": edges[:-1],
        "outer_radius": edges[1:],
        "places": places.astype(int),
        "active": active.astype(int),
        "share": active / divisor,
        "probability": expected / divisor,
    }
    return Table("density", columns, ("ring",))


def _design_warnings(deck: ArrayDeck, legacy: bool) -> Iterator[Message]:
    loader = deck.loader
    if loader.weighting not in DESIGNED or not loader.sidelobe_db or not loader.nbar:
        return
    taper = TaperKind(loader.weighting)
    least = least_nbar(taper, loader.sidelobe_db)
    if loader.shape == Shape.RECTANGLE:
        # Along a line, σ is greatest at NBAR = 2A² + ½.
        least = max(least, round(2 * level_parameter(loader.sidelobe_db) ** 2 + 0.5))
    if loader.nbar < least:
        text = f"{loader.sidelobe_db:g} dB calls for an NBAR of {least} or more; with fewer the sidelobes stand higher"
        yield deck.message("modules.1.nbar", text, "small-nbar")
    if not legacy:
        return
    if loader.shape != Shape.CIRCLE:
        fault = (
            "on a rectangle or an ellipse the original multiplies two circular weightings, so the sidelobes miss "
            "their design level; --model corrected reaches it"
        )
        yield Message(fault, Place(deck.origin.name), LEGACY_FAULT)
    elif taper == TaperKind.BAYLISS:
        yield Message(f"{BAYLISS_FAULT}; --model corrected has neither fault", Place(deck.origin.name), LEGACY_FAULT)
