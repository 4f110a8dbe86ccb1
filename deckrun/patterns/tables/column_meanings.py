"""What the heading of a column says about it. A column is known to be no level only if its whole heading is known."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from deckrun.patterns.samples import (
    CARTESIAN,
    FREQUENCY,
    HZ_PER_UNIT,
    PHI,
    POLARISATION,
    THETA,
    TOTAL,
    UNNAMED,
    Statement,
)
from deckrun.patterns.statements import bare_numbers_in, quantities_in, statements_in
from deckrun.patterns.tables.options import DB, DEGREES, FIELD, LOSS, POWER, RADIANS
from deckrun.patterns.vocabulary import (
    AIRCRAFT_PLANES,
    DECIBELS,
    DEGREE_WORDS,
    FREQUENCY_WORDS,
    NAMED_ANGLES,
    NEUTRAL_WORDS,
    POLARISATION_WORD,
    POLARISATIONS,
    RADIAN_WORDS,
    SURE_POLARISATIONS,
    word_set,
    words_in,
)

ANGLE, LEVEL, REAL, IMAGINARY, PHASE = "angle", "level", "re", "im", "phase"
INDEX, OTHER, REMARK, FOREIGN = "index", "other", "remark", "foreign"
"""With FREQUENCY and POLARISATION, these are the roles of a column. OTHER is known to be no level. FOREIGN is known
only to be no angle. A column whose heading says nothing has no role."""
LINEAR = "linear"
"""The scale of a level that is field or power, and does not say which."""

_ANGLES = word_set("angle angles ang angulo ángulo angolo winkel position pos rotation heading direction turntable")
_LOSSES = word_set("loss attenuation atten att down")
_FIELDS = word_set("field voltage volt volts etheta ephi eth eph ex ey ez mag magnitude amplitude amp ampl abs")
_POWERS = word_set("power pwr intensity gain directivity dir gewinn ganancia guadagno leistung puissance potencia")
_LEVELS = word_set(
    "level pegel niveau nivel livello signal pattern response rssi s21 s12 value co cross measured computed"
)
_QUANTITIES = _LOSSES | _FIELDS | _POWERS | _LEVELS | frozenset(SURE_POLARISATIONS)
_VOLTS_DB = {"volt": 0, "volts": 0, "voltage": 0, "kv": 60, "mv": -60, "uv": -120, "µv": -120, "μv": -120, "nv": -180}
_WATTS_DB = {"w": 0, "watt": 0, "watts": 0, "kw": 30, "mw": -30, "uw": -60, "µw": -60, "μw": -60, "nw": -90}
_REFERENCES_DB = {"dbw": 30, "dbd": 2.15, "dbv": 120, "dbmv": 60}
"""What each adds to be in dBm, dBi or dBµV."""
_LINEAR = word_set("linear lin ratio % percent")
_PHASES = word_set("phase phases arg pha phs ph")
_INDICES = word_set("index idx id no nr n number num sample point row step element elem unnamed count")
_REMARKS = word_set("remark remarks comment comments note notes status operator date")
_OTHERS = word_set("time timestamp clock elapsed utc temp temperature humidity pressure vswr swr tilt sense")
_OTHERS_IN_DB = word_set("axial ax ar return s11 s22 error err std stdev sigma uncertainty noise")
_OTHER_UNITS = word_set("s sec secs seconds ms us ns min minutes hours hh mm ss m cm km ft ohm ohms hpa kg celsius")
_CALENDAR = word_set("hour day days week month year")
_UNITS = DEGREE_WORDS | RADIAN_WORDS | _LINEAR | {*_VOLTS_DB, *_WATTS_DB, *HZ_PER_UNIT, "v", "m"}
_PARTS = {"re": REAL, "real": REAL, "im": IMAGINARY, "imag": IMAGINARY, "imaginary": IMAGINARY}
_LEVEL_WORDS = _QUANTITIES | _UNITS | NEUTRAL_WORDS | {*POLARISATIONS, *_PARTS, *FREQUENCY_WORDS, "hand", "circular"}
_ANGLE_WORDS = (
    _ANGLES | _UNITS | NEUTRAL_WORDS | AIRCRAFT_PLANES | {*NAMED_ANGLES, "axis", "positioner", "table", "off"}
)
_ANGLE_WORDS |= word_set("boresight aspect look observation stage actual commanded true")
_HEADING_WORDS = _ANGLE_WORDS | _LEVEL_WORDS
_GAIN_UNITS = word_set("dbi dbd dbic dbil")
_COUNTED = re.compile(
    r"(?:run|trace|ch|channel|port|ant|antenna|test|col|column|var|series|log|s)[ _#]?\d+|l3|ludwig.?3"
)
_SOLVER_UNIT = re.compile(r"(?:Theta|Phi) *\[(?:deg|rad)\.?\]")
_SOLUTION = re.compile(r"(?<=\]) - .*")
"""What follows HFSS's dash names the solution and its variables."""
_LONGEST_HEADING = 500


class Meaning(NamedTuple):
    """What is known of a column. An empty string is not known."""

    role: str = ""
    name: str = ""
    """Of an angle, such as `theta`; of a level or a phase, its polarisation."""
    scale: str = ""
    """Degrees or radians; one of the scales of `--level`, or LINEAR; or the unit of a frequency."""
    likely_scale: str = ""
    """The scale that a level has if it is linear, by its quantity alone."""
    fixed: tuple[tuple[str, float], ...] = ()
    """The frequency in Hz, or the angle, that holds for the whole of a column of levels."""
    is_vague: bool = False
    """Whether the heading is no more than a unit, such as `dB`."""
    unit_db: float | None = None
    """What the unit adds to the level, as −60 for mV. None if it has no unit."""
    statements: tuple[Statement, ...] = ()
    """What else the heading states."""
    doubts: tuple[Statement, ...] = ()
    """The words and numbers that qualify a level and are not understood. Whoever names the column vouches for them."""


@lru_cache(maxsize=1024)
def meaning_of(heading: str) -> Meaning:
    """Return what a heading says, as in `Gain (dBi)` or `dB(GainTotal) [] - Freq='1GHz' Theta='90deg'`."""
    # A unit in brackets is that of the column, and not of a number before it, as in `Axis 1 (deg)`.
    stated, rest = quantities_in(
        re.sub(r"(?<=\d)(?=[ _]?[(\[](?!.?Hz))|(?<=\d)(?=_db)", "~", heading[:_LONGEST_HEADING])
    )
    rest = _SOLUTION.sub("", rest)
    fixed = {
        item.subject: float(item.values[0])
        for item in stated
        if item.subject in (THETA, PHI) or (item.subject == FREQUENCY and len(item.values) < len(HZ_PER_UNIT))
    }
    meaning = _meaning(rest, is_fixed=bool(fixed))
    if meaning.role in (LEVEL, REAL, IMAGINARY, PHASE):
        stated = [item for item in stated if item.subject not in fixed]
        return meaning._replace(fixed=tuple(fixed.items()), statements=tuple(stated))
    if meaning.role != POLARISATION and words_in(rest):
        stated += [item for item in statements_in(rest, 0) if item.subject == POLARISATION]
    return meaning._replace(statements=tuple(stated))


def is_unit(heading: str) -> bool:
    """Say whether a heading holds nothing but a unit, as in a second row of headings."""
    return all(word in _UNITS or word in _OTHER_UNITS or DECIBELS.fullmatch(word) for word in words_in(heading))


def has_unknown_words(heading: str) -> bool:
    """Say whether the heading of an angle, or one that gives no role, has an unknown word, as `Crank angle` has."""
    words = words_in(quantities_in(_SOLUTION.sub("", heading[:_LONGEST_HEADING]))[1])
    return any(len(word) > 1 and word not in _HEADING_WORDS and not DECIBELS.fullmatch(word) for word in words)


def is_from_solver(heading: str) -> bool:
    """Say whether an angle is headed as in the reports of HFSS and the text export of CST."""
    return bool(_SOLVER_UNIT.fullmatch(heading.strip()))


def _meaning(heading: str, *, is_fixed: bool) -> Meaning:
    words = _words_of(heading)
    angle_unit = DEGREES if words & DEGREE_WORDS else RADIANS if words & RADIAN_WORDS else ""
    is_db = any(map(DECIBELS.fullmatch, words))
    quantities = words & _QUANTITIES
    if role := _role_of_no_level(words, is_db=is_db):
        return Meaning(role)
    # HFSS writes a phase as `ang_deg(rETheta)`.
    is_angle_of_field = angle_unit and words & (_FIELDS | {"s21", "s12"}) and not words & (_ANGLES - {"ang", "angle"})
    if not is_db and (words & _PHASES or is_angle_of_field):
        is_known = angle_unit or words <= _LEVEL_WORDS | _PHASES | {"unwrapped"}
        return Meaning(PHASE, _polarisation(words), angle_unit) if is_known else Meaning(FOREIGN)
    if words & {*FREQUENCY_WORDS, *HZ_PER_UNIT} and not (quantities or is_db or is_fixed):
        return Meaning(FREQUENCY, scale=min(words & HZ_PER_UNIT.keys(), default=""))
    is_angle = bool(words & _ANGLES or angle_unit) and not is_db and not words & (_POWERS | _FIELDS)
    is_polarised = _polarisation(words - NAMED_ANGLES.keys()) != UNNAMED
    has_unit = is_db or bool(words & {*_VOLTS_DB, *_WATTS_DB, *_LINEAR})
    part = "" if is_db else next((_PARTS[word] for word in sorted(words & _PARTS.keys())), "")
    part = "" if words & {"to", "max", "peak"} else part
    if not is_angle and (quantities or has_unit or part or is_polarised or (is_fixed and not words & {*NAMED_ANGLES})):
        return _level(heading, words, is_db=is_db)._replace(role=part or LEVEL)
    angles = {NAMED_ANGLES[word] for word in words & NAMED_ANGLES.keys()}
    if angles or is_angle:
        return Meaning(ANGLE, angles.pop() if len(angles) == 1 else ANGLE, angle_unit)
    if any(map(POLARISATION_WORD.fullmatch, words)):
        return Meaning(POLARISATION)
    is_foreign = words & (_INDICES | _OTHERS | _OTHERS_IN_DB | _OTHER_UNITS | _REMARKS | _CALENDAR)
    return Meaning(FOREIGN if is_foreign else "")


def _words_of(heading: str) -> frozenset[str]:
    """Return the words of a heading. V is the volt only where it stands as a unit: `Gain V` is vertical."""
    words = frozenset(words_in(heading))
    if any(map(DECIBELS.fullmatch, words)):
        return frozenset(words_in(re.sub(r"\bV/m\b", "", heading)))
    if words & _POWERS:
        return words
    words = frozenset(words_in(re.sub(r"\b[Vv]/m\b|(?<=[(\[])\s*[Vv]\s*(?=[)\]])", " volt ", heading)))
    has_unit = words & {*_VOLTS_DB, *_WATTS_DB, *_LINEAR} - {"voltage"}
    is_volts = "v" in words and not has_unit and bool(words & (_FIELDS | {"level", "signal"}))
    return words - {"v"} | {"volt"} if is_volts else words


def _role_of_no_level(words: frozenset[str], *, is_db: bool) -> str:
    """Return the role of a column whose every word is known, and is not of a level: `No`, but not `No radome (dB)`."""
    rest = {word for word in words if not DECIBELS.fullmatch(word)} - _UNITS - _OTHER_UNITS - {"c", "f", "k", "of"}
    if rest & _OTHERS_IN_DB and rest <= _OTHERS_IN_DB | {"loss", "floor", "dev", "value", "mag", "gain", "phase"}:
        return OTHER
    if not rest or is_db:
        return ""
    if rest & _OTHERS and rest <= _OTHERS | _REMARKS | {"t", "stamp", "ambient", "air", "relative", "local", "angle"}:
        return OTHER
    return INDEX if rest <= _INDICES else REMARK if rest <= _REMARKS else ""


def _polarisations(words: frozenset[str]) -> set[str]:
    names = {POLARISATIONS[word] for word in words & POLARISATIONS.keys()}
    return names | {axis for axis in CARTESIAN if f"e{axis}" in words or (axis in words and words & _POWERS)}


def _polarisation(words: frozenset[str]) -> str:
    """Return the polarisation that a heading names. `Co-pol RHCP` is RHCP, and CST's `Abs(Dir.)` is the total."""
    names = _polarisations(words)
    names = names - {POLARISATIONS["co"]} or names
    if not names and "abs" in words and words & {"dir", "gain", "e", "grlz"}:
        return TOTAL
    return min(names, default=UNNAMED)


def _level(heading: str, words: frozenset[str], *, is_db: bool) -> Meaning:
    name, quantities = _polarisation(words), words & _QUANTITIES
    units_db = {**_VOLTS_DB, **_WATTS_DB, **_REFERENCES_DB, "%": -40 if words & _FIELDS else -20}
    unit_db = min((units_db[word] for word in words & units_db.keys()), key=lambda db: -abs(db), default=None)
    unknown = {word for word in words - _LEVEL_WORDS - {name, "grlz"} if not DECIBELS.fullmatch(word)}
    of_polarisation = set(filter(POLARISATION_WORD.fullmatch, unknown))
    # Beside a known quantity an unknown word qualifies it. Alone it is the quantity, and only dBi shows that is gain.
    is_gain = bool(words & _GAIN_UNITS) and not quantities
    is_named_otherwise = any(len(word) > 1 or quantities for word in unknown - of_polarisation) and not is_gain
    is_in_doubt = is_named_otherwise or bool(of_polarisation and name == UNNAMED)
    is_in_doubt |= len(_polarisations(words) - {POLARISATIONS["co"]}) > 1 or (
        bool(words & {"circular", "dbic"}) and name == UNNAMED
    )
    doubts = [Statement("", (), "", 0)] if is_in_doubt else bare_numbers_in(_COUNTED.sub("", heading.lower()))
    scale, likely_scale = _level_scales(heading, words, is_db=is_db)
    is_vague = not quantities - {"measured", "computed"}
    return Meaning(LEVEL, name, scale, likely_scale, is_vague=is_vague, unit_db=unit_db, doubts=tuple(doubts))


def _level_scales(heading: str, words: frozenset[str], *, is_db: bool) -> tuple[str, str]:
    """Return the scale that a heading states, and the one that its quantity has when it is linear."""
    if words & _LOSSES:
        return (LINEAR if words & _LINEAR and not is_db else LOSS), ""
    if is_db:
        return DB, ""
    if words & {*_VOLTS_DB, *_WATTS_DB}:
        return (FIELD if words & _VOLTS_DB.keys() else POWER), ""
    likely = POWER if words & (_POWERS | {"grlz"}) else FIELD if words & _FIELDS else ""
    # HFSS gives a ratio an empty unit.
    is_linear = bool(words & _LINEAR) or bool(re.search(r"\[\s*\]", heading))
    return (likely or LINEAR) if is_linear else "", likely
