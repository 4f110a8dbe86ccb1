"""What the heading of a column says about it."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from deckrun.patterns.blocks import NUMBER
from deckrun.patterns.samples import FREQUENCY, HZ_PER_UNIT, PHI, THETA, TOTAL, UNNAMED
from deckrun.patterns.tables.options import DB, DEGREES, FIELD, LOSS, POWER, RADIANS

ANGLE, LEVEL, REAL, IMAGINARY, OTHER = "angle", "level", "re", "im", "other"
"""With FREQUENCY, these are the roles of a column. One whose heading says nothing has none."""
LINEAR = "linear"
"""The scale of a level that is field or power, and does not say which."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_NAMED_ANGLES = {
    **dict.fromkeys(_words("theta θ th"), THETA),
    **dict.fromkeys(_words("phi φ ϕ"), PHI),
    **dict.fromkeys(_words("azimuth azimut azim azi az bearing"), "azimuth"),
    **dict.fromkeys(_words("elevation elev ele el"), "elevation"),
}
_ANGLES = _words("angle angles ang angulo angolo winkel position pos rotation heading direction turntable")
_DEGREES, _RADIANS = _words("deg degs degree degrees grad °"), _words("rad rads radian radians")
_DECIBELS = re.compile(r"db(?:[idmcrvw]|i[cl]|[uµμ]v|mv)?|decibels?")
_LOSSES = _words("loss attenuation atten att down")
_FIELDS = _words("field voltage volt volts etheta ephi mag magnitude amplitude amp ampl abs")
_POWERS = _words("power pwr intensity gain directivity dir")
_LEVELS = _words("level pegel signal pattern response rssi s21 s12 value co copol cross xpol")
_VOLTS, _WATTS = _words("v mv uv µv μv volt volts voltage"), _words("w mw uw µw μw nw watt watts")
_LINEAR = _words("linear lin ratio % percent")
_OTHERS = _words(
    "phase arg axial ax vswr swr return s11 s22 time timestamp date temp temperature index idx id no nr "
    "sample point row tilt error std sigma uncertainty noise remark comment note unnamed polarization polarisation pol"
)
_UNITS = _DEGREES | _RADIANS | _VOLTS | _WATTS | _LINEAR | frozenset(HZ_PER_UNIT) | {"m"}
_ASSIGNMENT = re.compile(rf"(freq\w*|theta|phi)\s*=\s*['\"]?({NUMBER})\s*([a-z°]*)['\"]?", re.IGNORECASE)
_A_FREQUENCY = re.compile(rf"(?<![\d.])({NUMBER})\s*([kMG]?Hz)", re.IGNORECASE)
_SOLVER_UNIT = re.compile(r"(?:Theta|Phi) *\[deg\.?\]")


class Meaning(NamedTuple):
    """What is known of a column. An empty string is not known."""

    role: str = ""
    name: str = ""
    """Of an angle, such as `theta`; of a level, its polarisation."""
    scale: str = ""
    """Degrees or radians; one of the scales of `--level`, or LINEAR; or the unit of a frequency."""
    likely_scale: str = ""
    """The scale that a level has if it is linear, by its quantity alone."""
    fixed: tuple[tuple[str, float], ...] = ()
    """The frequency in Hz, theta or phi that hold for the whole of a column of levels."""
    is_vague: bool = False
    """Whether the heading is no more than a unit, such as `dB`."""


def meaning_of(heading: str) -> Meaning:
    """Return what a heading says, as in `Gain (dBi)` or `dB(GainTotal) [] - Freq='1GHz' Theta='90deg'`."""
    fixed, heading = _fixed_values(heading)
    words = words_in(heading)
    angle_unit = DEGREES if words & _DEGREES else RADIANS if words & _RADIANS else ""
    angles = [_NAMED_ANGLES[word] for word in sorted(words & _NAMED_ANGLES.keys())]
    words |= {"field"} if angles and "e" in words else set()
    component = TOTAL if words & {"total", "tot"} or {"abs", "dir"} <= words else UNNAMED
    component = next((name for name in (THETA, PHI) if name in angles or f"e{name}" in words), component)
    is_db = any(map(_DECIBELS.fullmatch, words))
    quantities = words & (_LOSSES | _FIELDS | _POWERS | _LEVELS)
    if words & _OTHERS or (angle_unit and quantities and not is_db and not words & _ANGLES and "gain" not in words):
        return Meaning(OTHER)
    if words & {"f", "freq", "frequency", "frequenz", *HZ_PER_UNIT} and not (quantities or is_db):
        return Meaning(FREQUENCY, scale=min(words & HZ_PER_UNIT.keys(), default=""))
    if words & {"re", "real", "im", "imag", "imaginary"} and not re.search(r"\brE|\bre\.? +(?:to|max|peak)", heading):
        return Meaning(REAL if words & {"re", "real"} else IMAGINARY, component, fixed=fixed)
    if is_db or quantities or words & (_VOLTS | _WATTS | _LINEAR) or (fixed and not angle_unit) or "rE" in heading:
        scale, likely_scale = _level_scales(heading, words, is_db=is_db)
        return Meaning(LEVEL, component, scale, likely_scale, fixed, is_vague=not quantities)
    if angles or angle_unit or words & _ANGLES:
        return Meaning(ANGLE, angles[0] if len(angles) == 1 else ANGLE, angle_unit)
    return Meaning()


def words_in(heading: str) -> frozenset[str]:
    """Return the words of a heading, in lower case. `GainTotal` and `gain_db` are two each."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?=dB)|(?<=rE)(?=[A-Z])", " ", heading)
    return frozenset(re.findall(r"s[12]{2}|[^\W\d_]+|[%°]", parted.lower()))


def is_unit(heading: str) -> bool:
    """Say whether a heading holds nothing but a unit, as in a second row of headings."""
    return all(word in _UNITS or _DECIBELS.fullmatch(word) for word in words_in(heading))


def is_from_solver(heading: str) -> bool:
    """Say whether an angle is headed as in the reports of HFSS and the text export of CST."""
    return bool(_SOLVER_UNIT.fullmatch(heading.strip()))


def _level_scales(heading: str, words: frozenset[str], *, is_db: bool) -> tuple[str, str]:
    """Return the scale that a heading states, and the one that its quantity has when it is linear."""
    if words & _LOSSES:
        return (LINEAR if words & _LINEAR and not is_db else LOSS), ""
    if is_db:
        return DB, ""
    if words & _VOLTS or words & _WATTS:
        return (FIELD if words & _VOLTS else POWER), ""
    likely = POWER if words & _POWERS else FIELD if words & _FIELDS or "rE" in heading else ""
    # HFSS gives a ratio an empty unit.
    is_linear = bool(words & _LINEAR) or bool(re.search(r"\[\s*\]", heading))
    return (likely or LINEAR) if is_linear else "", likely


def _fixed_values(heading: str) -> tuple[tuple[tuple[str, float], ...], str]:
    """Return the values that a heading fixes, and the rest of it."""
    fixed = {}
    for name, number, unit in _ASSIGNMENT.findall(heading):
        value = float(number.upper().replace("D", "E"))
        if name.lower() in (THETA, PHI):
            fixed[name.lower()] = math.degrees(value) if unit.lower() in _RADIANS else value
        elif unit.lower() in HZ_PER_UNIT:
            fixed[FREQUENCY] = value * HZ_PER_UNIT[unit.lower()]
    heading = _ASSIGNMENT.sub(" ", heading)
    if found := _A_FREQUENCY.search(heading):
        fixed[FREQUENCY] = float(found[1].upper().replace("D", "E")) * HZ_PER_UNIT[found[2].lower()]
    # What follows HFSS's dash names the solution and its variables.
    return tuple(fixed.items()), re.sub(r"(?<=\]) - .*", "", _A_FREQUENCY.sub(" ", heading))
