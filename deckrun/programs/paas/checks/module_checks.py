"""What each module's parameters demand of one another. Paths are relative to the module."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import singledispatch

from deckrun.core.schema import Finding, Parameter, parameters_of
from deckrun.programs.paas.deck import Module
from deckrun.programs.paas.extensions import SPACING_WAVELENGTHS, Elemnt, Radiator
from deckrun.programs.paas.modules import (
    BLOCK,
    DESIGNED,
    Distribution,
    Filmod,
    H3dpl,
    Plary,
    Rnderr,
    Shape,
    TaperKind,
    Tbls,
)

BAYLISS_DB = (15, 80)
"""Bayliss's fitted scale factor vanishes near 8 dB, and has a pole between 86 and 88 dB."""
_HIGHEST_USUAL_GHZ = 300  # where the millimetre waves end
MAX_TABLE_COLUMNS = 1000
_MOST_USUAL_NBARS = 18  # without NBAR, a table runs from 3 to 20 at most
_USED_BY = {
    "pedestal": (TaperKind.COSINE,),
    "cosine_power": (TaperKind.COSINE,),
    "kaiser_constant": (TaperKind.KAISER,),
    "bessel_peak": (TaperKind.BESSEL,),
    "bessel_scale": (TaperKind.BESSEL,),
    "cubic_peak": (TaperKind.CUBIC,),
    "sidelobe_db": DESIGNED,
    "nbar": DESIGNED,
}


@singledispatch
def check_module(module: object) -> Iterator[Finding]:
    """Yield the errors and warnings of one module."""
    return iter(())


@check_module.register
def _plary(module: Plary) -> Iterator[Finding]:
    case = f"IAPTFL={module.shape}"
    if module.shape == Shape.CIRCLE:
        yield from _needed(module, ["radius"], case)
        yield from unused(module, ["width", "height", "half_span_j", "half_span_k"], case)
        if module.weighting == TaperKind.CUBIC:
            yield Finding("weighting", "the cubic weighting is for a rectangle, IAPTFL=3, not for a circle")
    else:
        yield from _needed(module, ["width", "height"], case)
        yield from unused(module, ["radius", "weighting_radius"], case)
        if module.weighting == TaperKind.CUBIC and module.shape == Shape.ELLIPSE:
            text = "the original allowed the cubic weighting on a rectangle alone; here it is cut to the ellipse"
            yield Finding("weighting", text, warning="cubic-on-ellipse")
    fields = zip("JK", ("width", "height"), module.half_axes, (module.blocks_j, module.blocks_k), strict=True)
    for axis, name, half_axis, blocks in fields:
        if 2 * half_axis > BLOCK * blocks:
            name, most = ("radius", BLOCK * blocks // 2) if module.shape == Shape.CIRCLE else (name, BLOCK * blocks)
            text = (
                f"the aperture exceeds its field: LR{axis}={blocks} allows {_symbol(module, name)} up to {most}, "
                f"and {getattr(module, name):g} needs LR{axis}={math.ceil(2 * half_axis / BLOCK)}"
            )
            yield Finding(name, text)
    if module.weighting in DESIGNED:
        yield from _needed(module, ["nbar"], f"IWTFLG={module.weighting}")
    yield from _weighting(module, [module.sidelobe_db] if module.sidelobe_db else [])
    if module.bessel_error_deg:
        yield from _needed(module, ["bessel_error_scale"], "BESERR")
    else:
        yield from unused(module, ["bessel_error_scale"], "BESERR=0")
    if module.weighting == TaperKind.UNIFORM:
        spans = ["weighting_radius"] if module.shape == Shape.CIRCLE else ["half_span_j", "half_span_k"]
        yield from unused(module, spans, "IWTFLG=0")
    if module.thinning is None:
        yield from unused(module, ["seed", "second_seed"], "no XKK")


@check_module.register
def _tbls(module: Tbls) -> Iterator[Finding]:
    yield from _weighting(module, module.sidelobe_db)
    if module.weighting == TaperKind.BESSEL:
        yield from _needed(module, ["weighting_radius"], f"IWTFLG={module.weighting}")
    for name in ("sidelobe_db", "nbar"):
        if len(set(getattr(module, name))) < len(getattr(module, name)):
            yield Finding(name, "expected each value once")
    if len(module.sidelobe_db) * (len(module.nbar) or _MOST_USUAL_NBARS) > MAX_TABLE_COLUMNS:
        yield Finding("sidelobe_db", f"a table may have at most {MAX_TABLE_COLUMNS:,} columns")


def _weighting(module: Plary | Tbls, levels_db: Iterable[float]) -> Iterator[Finding]:
    case = f"IWTFLG={module.weighting}"
    used = [name for name, tapers in _USED_BY.items() if module.weighting in tapers]
    yield from _needed(module, [name for name in used if name != "nbar"], case)
    yield from unused(module, [name for name in _USED_BY if name not in used], case)
    if module.weighting != TaperKind.BAYLISS:
        return
    low, high = BAYLISS_DB
    if outside := [level for level in levels_db if not low <= level <= high]:
        text = f"a Bayliss level must be from {low} to {high} dB, not {outside[0]:g}: the formula has a pole near 87 dB"
        yield Finding("sidelobe_db", text)


@check_module.register
def _rnderr(module: Rnderr) -> Iterator[Finding]:
    case = f"NTYPE={module.distribution}"
    if module.distribution == Distribution.GAUSSIAN:
        yield from unused(module, ["uniform_mean_deg", "uniform_width_deg"], case)
        if not module.gaussian_sigma_deg:
            yield from unused(module, ["correlation_radius"], "GSDEV=0")
        return
    yield from unused(module, ["gaussian_mean_deg", "gaussian_sigma_deg"], f"{case}; Gaussian errors are NTYPE=2")
    if module.correlation_radius is not None:
        yield Finding("correlation_radius", "correlated phase errors are Gaussian; give NTYPE=2 and GSDEV")


@check_module.register
def _filmod(module: Filmod) -> Iterator[Finding]:
    if module.hole_radius is not None:
        yield from _needed(module, ["centre_j", "centre_k"], "a hole")
    elif module.centre_j or module.centre_k:
        yield from _needed(module, ["hole_radius"], "a hole")
    elif not module.edits:
        yield Finding("", "this FILMOD has no hole and no block list, so it changes nothing", warning="no-effect")
    for number, edit in enumerate(module.edits, 1):
        if len(edit.first) != 2 or len(edit.last) != 2:
            yield Finding(f"edits.{number}", "expected two indices in `first` and two in `last`")
        elif edit.first[0] > edit.last[0] or edit.first[1] > edit.last[1]:
            yield Finding(f"edits.{number}.last", "a range must run from the lower indices to the higher")


@check_module.register
def _h3dpl(module: H3dpl) -> Iterator[Finding]:
    if module.top is not None and module.top <= module.bottom:
        yield Finding("top", f"TH must be above TL, which is {module.bottom:g}")
    yield from unused(module, ["lflag", "icflg", "ipad"], "deckrun: the report does not say what it did")


@check_module.register
def _elemnt(module: Elemnt) -> Iterator[Finding]:
    if module.kind != Radiator.COSINE:
        yield from unused(module, ["cosine_exponent"], f"IELEM={module.kind}")
    if module.height_wavelengths is not None and not module.is_dipole:
        yield Finding("height_wavelengths", "a ground plane is for dipoles; give IELEM=2 or IELEM=3")
    if module.scan_theta_deg is None:
        yield from unused(module, ["scan_phi_deg"], "no THETA0")
    in_mm = [axis for axis in "jk" if getattr(module, f"spacing_{axis}_mm") is not None]
    if in_mm:
        yield from _needed(module, ["frequency_ghz"], f"D{in_mm[0].upper()}MM")
    least, most = SPACING_WAVELENGTHS
    for axis, spacing in zip("jk", module.spacings, strict=True):
        if not least <= spacing <= most:
            text = f"at {module.frequency_ghz:g} GHz this is {spacing:.4g} wavelengths; expected {least} to {most}"
            yield Finding(f"spacing_{axis}_mm", f"{text}. FREQ is in GHz, and D{axis.upper()}MM in millimetres")
    if not in_mm and (module.frequency_ghz or 0) > _HIGHEST_USUAL_GHZ:
        text = f"FREQ is in GHz; if {module.frequency_ghz:g} MHz was meant, give {(module.frequency_ghz or 0) / 1000:g}"
        yield Finding("frequency_ghz", text, warning="frequency-in-mhz")


def _declared(module: Module) -> tuple[Parameter, ...]:
    record_type: type = type(module)
    return parameters_of(record_type)


def _symbol(module: Module, name: str) -> str:
    return next(declared.spec.symbol for declared in _declared(module) if declared.name == name)


def _needed(module: Module, names: list[str], case: str) -> Iterator[Finding]:
    for declared in _declared(module):
        if declared.name in names and getattr(module, declared.name) in (None, ()):
            yield Finding(declared.name, f"{case} needs {declared.spec.symbol}, the {declared.spec.about}")


def unused(module: Module, names: list[str], case: str) -> Iterator[Finding]:
    """Yield a warning for each of the named values that is not at its default, though `case` ignores it."""
    for declared in _declared(module):
        if declared.name in names and getattr(module, declared.name) != declared.default:
            yield Finding(declared.name, f"{declared.spec.symbol} has no effect with {case}", warning="no-effect")
