"""Computing what an exchange format needs from a deck, and writing it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import IO

from deckrun import api
from deckrun.core.arguments import checks_arguments
from deckrun.core.errors import DeckrunError, InputError, Message, Place
from deckrun.core.files import PathName
from deckrun.core.schema import Deck
from deckrun.core.version import __version__
from deckrun.patterns.formats import cst, feko, grasp, hfss, msi, nec
from deckrun.patterns.formats.exchange import Heading
from deckrun.patterns.sphere_field import FarField, FieldGrid, Planes, mean_power
from deckrun.programs.protocol import require_model
from deckrun.programs.registry import PROGRAMS
from deckrun.workflows.output.saving import BINARY_FORMATS, write_results
from deckrun.workflows.output.suffixes import EXCHANGE, GEOMETRY, MESHES, require_format, required_format
from deckrun.workflows.output.writing import Outputs

FORMATS = (*EXCHANGE, *GEOMETRY, *BINARY_FORMATS)
FINEST_STEP_DEG = 0.1
COARSEST_STEP_DEG = 90.0
NOMINAL_FREQUENCY_GHZ = 0.3
_POWER_TOLERANCE_DB = 0.5
_SPHERE_WRITERS = {
    "cut": grasp.write_cut,
    "ffs": cst.write_ffs,
    "ffd": hfss.write_ffd,
    "ffe": feko.write_ffe,
    "nec": nec.write_nec,
}

_Writer = Callable[[IO[str]], None]


@checks_arguments
def export(
    deck: api.DeckLike,
    path: PathName,
    model: str = "legacy",
    *,
    format: str | None = None,
    step_deg: float | None = None,
    frequency_ghz: float | None = None,
    cells: float | None = None,
) -> tuple[Message, ...]:
    """Compute the pattern of `deck`, write it for another tool, and return the warnings.

    `format` is `cut`, `ffs`, `ffd`, `ffe`, `msi`, `nec`, `npz` or `mat`; by default the suffix of `path` tells.
    `step_deg` is the step of a whole sphere, 1 by default. `frequency_ghz` labels a deck written in wavelengths.

    The formats `nec-deck`, `stl`, `nas` and `msh` hold the metal instead, with `cells` in a wavelength.
    """
    deck = api.as_deck(deck)
    with Outputs([deck.origin.name]) as outputs:
        outputs.claim(path)
        warnings = write_export(deck, outputs, path, model, format, step_deg, frequency_ghz, cells)
    return warnings + outputs.warnings


def write_export(
    deck: Deck,
    outputs: Outputs,
    path: PathName,
    model: str,
    format: str | None,
    step_deg: float | None,
    frequency_ghz: float | None,
    cells: float | None,
    tell: Callable[[str], None] = lambda line: None,
) -> tuple[Message, ...]:
    """Write to a path that has been claimed, `tell` what a file of geometry holds, and return the warnings."""
    format = format or required_format(path, FORMATS, "an export")
    require_format(format, FORMATS)
    require_model(model)
    _require_options(format, step_deg, frequency_ghz, cells)
    field = api.far_field(deck, model)
    if format in BINARY_FORMATS:
        result = api.run(deck, model)
        result = replace(result, warnings=field.with_caveats(result.warnings)) if field else result
        with outputs.open(path, binary=True) as stream:
            write_results([result], format, stream)
        return result.warnings
    if field is None:
        text = f"a {deck.program} deck has no far field and no geometry; its tables can go to .npz"
        raise InputError(Message(text, Place(deck.origin.name)))
    warnings: list[Message] = []
    frequency_hz = 1e9 * _frequency_ghz(field, frequency_ghz, warnings if format != "cut" else [])
    if format in GEOMETRY:
        from deckrun.workflows.export.metal import write_geometry

        return *warnings, *write_geometry(deck, model, outputs, path, format, frequency_hz, step_deg, cells, tell)

    def heading(remark: str) -> Heading:
        """Call this when every warning is in."""
        if peak := field.peak:
            where = f"theta {peak.theta_deg:.2f} and phi {peak.phi_deg:.2f}"
            remark += f", peak of {10 * math.log10(peak.directivity):.2f} dBi at {where}"
        notes = PROGRAMS[deck.program].caveat(deck, model, warnings).details()
        remark = f"deckrun {__version__}, {deck.program} {model} model, {remark}"
        return Heading(deck.title, remark, frequency_hz, notes)

    write: _Writer
    if format == "msi":
        planes = field.principal_planes()
        warnings += [*field.warnings(), *_narrow_beam_warnings(deck, planes)]
        remark = f"{field.frame.words}, horizontal angle clockwise from the front seen from above"
        write = partial(msi.write_msi, heading(remark), planes)
    elif format == "cut" and step_deg is None and (cuts := field.own_cuts()):
        warnings += cuts.warnings
        write = partial(grasp.write_cut, heading(cuts.remark), cuts.grid, conical=cuts.conical)
    else:
        sphere = field.sphere(step_deg or 1.0)
        warnings += [*sphere.warnings, *_sampling_warnings(deck, sphere.grid)]
        write = partial(_SPHERE_WRITERS[format], heading(sphere.remark), sphere.grid)
    with outputs.open(path) as stream:
        write(stream)
    return tuple(warnings)


def _require_options(format: str, step_deg: float | None, frequency_ghz: float | None, cells: float | None) -> None:
    if cells is not None and format not in GEOMETRY:
        raise DeckrunError(f"the {format} format holds a pattern, so it takes no cells; .nec, .stl, .nas and .msh do")
    if step_deg is not None and format in MESHES:
        raise DeckrunError(f"the {format} format holds no pattern, so it takes no step")
    if step_deg is not None and format in ("msi", *BINARY_FORMATS):
        angles = "its own angles" if format == "msi" else "the deck's own directions"
        raise DeckrunError(f"the {format} format has {angles}, so it takes no step")
    # NEC-2 prints angles to two decimals.
    is_step = step_deg is None or (
        FINEST_STEP_DEG <= step_deg <= COARSEST_STEP_DEG
        and all(math.isclose(count, round(count)) for count in (180 / step_deg, 100 * step_deg))
    )
    if not is_step:
        rule = f"from {FINEST_STEP_DEG:g} to {COARSEST_STEP_DEG:g} degrees, divide 180, and have at most two decimals"
        raise DeckrunError(f"the step must be {rule}; found {step_deg:g}")
    if frequency_ghz is not None and format in ("cut", *BINARY_FORMATS):
        raise DeckrunError(f"the {format} format takes no frequency")
    if frequency_ghz is not None and not 1e-6 <= frequency_ghz <= 1e6:
        raise DeckrunError(f"the frequency must be from 1e-06 to 1e+06 GHz, not {frequency_ghz:g}")


def _frequency_ghz(field: FarField, given: float | None, warnings: list[Message]) -> float:
    place = Place(field.name)
    if field.frequency_ghz is not None:
        if given not in (None, field.frequency_ghz):
            raise InputError(Message("the deck has a frequency of its own; change it with --set FREQ=...", place))
        return field.frequency_ghz
    if given is None:
        text = (
            f"the deck is in wavelengths, so the file says {NOMINAL_FREQUENCY_GHZ:g} GHz; --frequency-ghz changes that"
        )
        warnings.append(Message(text, place, "nominal-frequency"))
    return given or NOMINAL_FREQUENCY_GHZ


def _narrow_beam_warnings(deck: Deck, planes: Planes) -> list[Message]:
    missed_db = 10 * math.log10(planes.peak / max(planes.horizontal.max(), planes.vertical.max()))
    if missed_db <= _POWER_TOLERANCE_DB:
        return []
    text = f"the beam falls between the whole degrees of an MSI file, whose least loss is {missed_db:.1f} dB"
    return [Message(f"{text}; GAIN is the true peak", Place(deck.origin.name), "coarse-step")]


def _sampling_warnings(deck: Deck, sphere: FieldGrid) -> list[Message]:
    """A directivity averages to 1, so samples that do not have missed lobes."""
    error_db = 10 * math.log10(max(mean_power(sphere), 1e-30))
    if abs(error_db) <= _POWER_TOLERANCE_DB:
        return []
    text = f"the step is too coarse for this pattern: its samples miss the total power by {error_db:+.1f} dB"
    return [Message(f"{text}; give a finer --step", Place(deck.origin.name), "coarse-step")]
