"""What the words round a pattern's rows say about its frequency, its cut and its polarisation.

Form decides, so that unknown words withhold a match. A number with a unit of frequency or angle is a statement,
whatever stands round it. So is a setting, `name: value`, unless its name or its whole value is known to be harmless.
A harmless name does not excuse a value that says something else. Other text is a title.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence

from deckrun.patterns.samples import BAND, BARE_NUMBER, FREQUENCY, HZ_PER_UNIT, PLANE, POLARISATION, Statement
from deckrun.patterns.vocabulary import (
    AIRCRAFT_PLANES,
    DECIBELS,
    DEGREE_WORDS,
    FREQUENCY_WORDS,
    HZ_PER_WORD,
    NAMED_ANGLES,
    NEUTRAL_WORDS,
    POLARISATION_WORD,
    POLARISATIONS,
    RADIAN_WORDS,
    SURE_POLARISATIONS,
    word_set,
    words_in,
)
from deckrun.physics.constants import LIGHT_SPEED_M_S

_HARMLESS_SETTINGS = word_set(
    "date datum time timestamp day year created modified saved exported generated started finished operator engineer "
    "author user technician tester by name title subject description comment comments note notes remark remarks "
    "project customer company organisation organization laboratory lab site location facility job id serial sn number "
    "no nr version revision rev software firmware instrument analyzer analyser vna manufacturer file filename format "
    "temperature temp humidity pressure weather distance points rows samples count averages averaging unit units "
    "columns figure fig table page report copyright licence license sep excitation exc status port calibration "
    "normalized normalised normalization normalisation smoothing bediener bearbeiter opérateur operador operatore "
    "detector preamp preamplifier attenuator attenuation trigger gate gating controller dwell impedance"
)
"""A name that ends in one of these is harmless, as `Operator name` and `Measured by` are."""
_HARMLESS_SUBJECTS = word_set(
    "antenna aut dut device model type source probe cable range chamber test run set sheet data measurement pattern "
    "height length size diameter min minimum max maximum mean average peak gain directivity efficiency vswr power "
    "reference ref transmit receive tx rx port channel trace parameter positioner turntable aircraft scale x y axis "
    "receiver sweep standard method factor averaging calibration smoothing"
)
"""A name that is made of these alone is harmless."""
_HARMLESS_NAMES = {
    "ground plane", "work order", "purchase order", "trace mode", "sweep mode", "trigger mode", "detector mode",
    "scan direction", "sweep direction", "rotation direction",
}  # fmt: skip
"""These are harmless, though `plane`, `mode` or `direction` alone is not."""
_TUNED_OR_TURNED = word_set("source probe receiver positioner turntable axis")
"""A number alone, as the setting of one of these, may be its frequency or its angle."""
_BEFORE_A_NUMBER = AIRCRAFT_PLANES | word_set(
    "cone cut fc fo cw carrier tuned tilt tilted inclined rotated turned banked rolled pitched yawed skew squint"
)
"""The number that follows one of these may be a frequency or an angle, though it has no unit."""
_SWITCHES = word_set("on off yes no true false none auto automatic manual enabled disabled internal external")
_OTHER_UNITS = word_set("s sec seconds ms us µs μs ns minutes ohm ohms ω rpm hpa kpa mbar w mw kw watts volts mv kg")
"""A value that is a switch's position, or has one of these units, is no frequency, cut or polarisation."""
_OF_THE_RECEIVER = word_set("bandwidth bw rbw vbw ifbw if rate span step clock timebase")
_OF_THE_SWEEP = word_set(
    "step steps increment increments resolution interval intervals spacing every start stop end span speed "
    "beamwidth hpbw width peak max maximum min minimum accuracy temperature temp phase latitude longitude"
)
"""A frequency or an angle that stands beside one of these is not that of the pattern."""
_ORIENTATION = re.compile(
    r"(?:^|[,;(])\s*(?:vertical|horizontal|circular|cross|h|v)\s*(?:$|[,;)])"
    r"|\b(?:horn|probe|source)\W+(?:(?:is|was|set)\s)?(?:vertical|horizontal)",
    re.IGNORECASE,
)
"""Standing alone, or said of the range's own antenna, one of these may name a polarisation or a plane."""
_LINKS = word_set("angle of at by to is was cut fixed constant cone plane in")
_BANDS_GHZ = {
    "hf": (0.003, 0.03), "vhf": (0.03, 0.3), "uhf": (0.3, 3), "l": (1, 2), "s": (2, 4), "c": (4, 8), "x": (8, 12),
    "ku": (12, 18), "k": (18, 27), "ka": (27, 40), "v": (40, 75), "w": (75, 110),
}  # fmt: skip
"""The letter bands of IEEE Std 521, with the ITU's UHF."""
_BAND = re.compile(rf"\b({'|'.join(_BANDS_GHZ)})[- ]band\b", re.IGNORECASE)
_SERVICES_GHZ = {"wifi": (2.4, 7.125), "wlan": (2.4, 7.125), "bluetooth": (2.4, 2.4835)}
_SERVICE = re.compile(r"\b(?:wi-?fi|wlan|bluetooth)\b", re.IGNORECASE)
_BAND_SHARE = 0.1
"""A band that is named by a round wavelength, as the 23 cm band is, lies this close to it (chosen)."""
_SHORT_GHZ = re.compile(r"(?<![\w.-])(?:(\d+)\.(\d+) ?G|(\d\d?)G(\d+))\b")
"""As in 2.4G and 2G4."""
_PLANES = "roll|pitch|yaw|elevation|azimuth|xy|xz|yz"
_PLANE_SYNONYMS = {
    "horizontal": "yaw", "horizon": "yaw", "vertical": "elevation", "transverse": "roll", "longitudinal": "pitch",
}  # fmt: skip
_PLANE = re.compile(
    rf"\b({_PLANES})[- ](?:plane|cut|pattern)|\b({'|'.join(_PLANE_SYNONYMS)})[- ](?:plane|cut)"
    rf"|(?:plane|cut|(?:scan|sweep) axis)\W+({_PLANES})\W*$",
    re.IGNORECASE,
)
_LONE_PLANE = re.compile(r"\b(roll|pitch|yaw)\b(?!-| over\b|[^\d,;]{0,12}\d)", re.IGNORECASE)
"""With a number after it, such a word is an attitude and no plane."""
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATE_CLOCK_OR_PATH = re.compile(
    r"(?<![\d.])(?:\d{1,4}([-/.])\d\d?\1\d{2,4}T?|\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m\b|Z| UTC|[-+]\d\d:\d\d)?)"
    rf"|\b(?:\d\d?[- ]{_MONTH}[- ]\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}})|\b(?:https?|[a-z]):(?=[\\/])"
    r"|\b(?:GPIB|TCPIP|USB|ASRL)\d*::[\w.:]*",
    re.IGNORECASE,
)
_SWEPT_RANGE = re.compile(
    r"(?<![\d.])[-+]?[\d.]{1,9} ?(?:°|deg\w*)? ?(?:to|\.\.+|…) ?[-+]?[\d.]+ ?(?:°|deg\w*)"
    r"|\b0 ?[-–] ?(?:180|3[56]\d) ?(?:°|deg\w*)"
    r"|(?:\b360|±[\d.]+) ?(?:°|deg\w*)",
    re.IGNORECASE,
)
_STILL_RANGE = re.compile(r"(?<![-\d.])(-?[\d.]{1,9}) ?°? ?to ?\1(?![\d.])")
_QUANTITY = re.compile(
    r"(?<![\d.])(?!(?<=s)[12]{2}(?!\d))(?:(?P<low>\d+(?:\.\d+)?)(?:[-–]| to ))?"
    r"(?P<number>[-+]?(?:\d{1,3}(?:[, ]\d{3})+(?:\.\d+)?(?!\d)|\d+(?:[.,]\d+|\.)?|\.\d+)(?:[ed][-+]?\d{1,2}(?!\d))?)"
    r"(?:[-\s,;_'\"(\[]{0,9}(?P<unit>(?:°|º|[^\W\d_]+)(?: ?[CFK]\b)?))?",
    re.IGNORECASE,
)
_SPELLED_OUT = re.compile(r"(?:ty|teen|one|two|three|four|five|six|seven|eight|nine|ten) (?:degrees|\w*hertz|[kmg]hz)")
_NEXT_SETTING = re.compile(r"(?:[,;|\t]|(?<![:=\s])\s\s)\s{0,80}(?=[^\W\d][^:=,;|\t]{0,40}[:=])")
_NAME_AND_VALUE = (
    re.compile(r"([^:=]*[^\W\d][^:=]*)[:=](.*)"),
    re.compile(r"\W*([^\W\d][^,;|\t]*)(?:[;|\t]|,(?! ))(.*)"),
    re.compile(r"\W*([^\W\d]\S*(?: \S+)?)\s{2,}(\S+)"),
    re.compile(r"\W*([^\W\d]+) ([-+]?\d+\.\d+)"),
)
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "inches": 0.0254}
_LONGEST_TEXT = 1000
_MOST_SHOWN = 80


def statements_in(text: str, line: int) -> list[Statement]:
    """Return what a line of text states. A title, a date or a harmless setting states nothing."""
    shown = " ".join(text.split()).strip(",;")[:_MOST_SHOWN]
    if len(text) > _LONGEST_TEXT:
        return [Statement("", (), shown, line)]
    plain = text.replace('"', "").replace("\N{FULLWIDTH COLON}", ":")
    # A comma that has a blank after it is one of prose, so a date that fills a cell must not leave a blank.
    plain = _DATE_CLOCK_OR_PATH.sub("\0", plain).replace(",\0,", ",,").replace("\0", " ").strip(" \t,;")
    found = [statement for name, value in _settings(plain) for statement in _of_setting(name, value)]
    return list(dict.fromkeys(statement._replace(words=shown, line=line) for statement in found))


def is_known_setting(name: str) -> bool:
    """Say whether every word of a name is that of a harmless setting, or of the polarisation."""
    words = [word for word in words_in(name) if not _is_unit(word)]
    return bool(words) and all(word in _HARMLESS_SETTINGS or POLARISATION_WORD.fullmatch(word) for word in words)


def is_name_of_setting(text: str) -> bool:
    """Say whether a text is a known name: of a harmless setting, or of the frequency, the cut or the polarisation."""
    words = words_in(text)
    is_of_the_pattern = {"cut", "plane", *FREQUENCY_WORDS, *NAMED_ANGLES} & set(words)
    return bool(is_of_the_pattern) or _is_harmless(words) or is_known_setting(text)


def is_date_or_clock(text: str) -> bool:
    return not _DATE_CLOCK_OR_PATH.sub("", text).strip()


def quantities_in(text: str) -> tuple[list[Statement], str]:
    """Return the frequencies and angles that a text states, and the text without them or any harmless quantity."""
    text = _SWEPT_RANGE.sub(" ", _STILL_RANGE.sub(r"\1", text))
    text = re.sub(r"\b[Ff]0(?=[ :=]+\d)", "fo", _SHORT_GHZ.sub(r"\1\3.\2\4 GHz", text))
    bands_ghz = [_BANDS_GHZ[letter.lower()] for letter in _BAND.findall(text)]
    bands_ghz += [_SERVICES_GHZ[name.lower().replace("-", "")] for name in _SERVICE.findall(text)]
    planes = ["".join(names).lower() for names in _PLANE.findall(text)]
    found = [_stated(BAND, 1e9 * low, 1e9 * high) for low, high in bands_ghz]
    found += [_stated(PLANE, _PLANE_SYNONYMS.get(name, name)) for name in planes]
    if _SPELLED_OUT.search(text.lower()):
        found.append(_stated(""))
    text = _PLANE.sub(" ", _BAND.sub(" ", text))
    rest, start = "", 0
    for quantity in _QUANTITY.finditer(text):
        before = text[start : quantity.start()]
        statements = _of_quantity(quantity, words_in(before), words_in(text[quantity.end() :])[:1])
        if statements is None:
            continue
        found += statements
        # The name of an angle goes with its number, so that it is not read again as that of a polarisation.
        is_named = any(statement.subject in NAMED_ANGLES for statement in statements)
        rest += re.sub(rf"(?i)(?:{'|'.join(NAMED_ANGLES)})\W*$", "", before) if is_named else before
        unit = (quantity["unit"] or "").lower()
        has_unit = (_is_unit(unit) or unit in _OTHER_UNITS) and not DECIBELS.fullmatch(unit)
        start = quantity.end() if has_unit else quantity.end("number")
        rest += " "
    return found, rest + text[start:]


def bare_numbers_in(text: str) -> list[Statement]:
    """Return a statement for each number in a text that does not say what they are."""
    return [_stated(BARE_NUMBER, *_readings(found["number"])) for found in _QUANTITY.finditer(text)]


def _stated(subject: str, *values: float | str) -> Statement:
    return Statement(subject, values, "", 0)


def _settings(text: str) -> Iterator[tuple[str, str]]:
    """Yield the name and the value of each setting on a line. A title is a value with no name."""
    for piece in _NEXT_SETTING.split(text):
        found = next(filter(None, (form.fullmatch(piece) for form in _NAME_AND_VALUE)), None)
        name, value = found.groups() if found else ("", piece)
        while further := re.search(r"([^\W\d]\w*)\s*[:=]", value):
            yield name, value[: further.start()]
            name, value = further[1], value[further.end() :]
        yield name, value


def _of_setting(name: str, value: str) -> list[Statement]:
    if not name and not words_in(value):
        return bare_numbers_in(value)
    found, rest = quantities_in(f"{name} : {value}")
    name_words, rest = words_in(name), rest.rpartition(" : ")[2]
    words = words_in(rest)
    if name_words[:1] in (["peak"], ["max"], ["maximum"]):
        found = [statement for statement in found if statement.subject in (FREQUENCY, BAND)]
    if any(map(POLARISATION_WORD.fullmatch, name_words)) and not POLARISATIONS.keys() & set(name_words):
        named = [_stated(POLARISATION, POLARISATIONS[word]) for word in words if word in POLARISATIONS]
        fillers = {"hand", "handed", "circular", "cp"} if named else set()
        unknown = [word for word in words if word not in POLARISATIONS and word not in fillers]
        return found + named + ([] if _is_empty(unknown, rest) else [_stated("")])
    found += _polarisations_in([*words_in(quantities_in(name)[1]), *words])
    found += [_stated(PLANE, plane.lower()) for plane in _LONE_PLANE.findall(value)]
    if _ORIENTATION.search(rest) and not {"unit", "units", "revision", "rev", "version"} & set(name_words):
        found.append(_stated(""))
    if not words and _TUNED_OR_TURNED & set(name_words[-1:]):
        found += bare_numbers_in(rest)
    if name and not _is_harmless(name_words):
        unknown = [word for word in words if word not in SURE_POLARISATIONS and word not in _SWITCHES]
        found += [] if _is_empty(unknown, rest) else [_stated("")]
    return found


def _is_empty(words: Sequence[str], text: str) -> bool:
    """Say whether what remains of a value says nothing."""
    is_neutral = all(word in NEUTRAL_WORDS or _is_unit(word) or POLARISATION_WORD.fullmatch(word) for word in words)
    is_letter = len(words) == 1 and len(words[0]) == 1
    return is_neutral and not is_letter and not re.search(r"(?<![^\W_])\d", text)


def _is_harmless(name_words: Sequence[str]) -> bool:
    words = [word for word in name_words if not _is_unit(word) and word not in ("of", "the", "under")]
    if " ".join(words) in _HARMLESS_NAMES:
        return True
    known = _HARMLESS_SETTINGS | _HARMLESS_SUBJECTS | _OF_THE_SWEEP | _OF_THE_RECEIVER
    is_of_the_pattern = bool({"cut", "plane", "band", *FREQUENCY_WORDS} & set(words))
    return bool(words) and not is_of_the_pattern and (words[-1] in _HARMLESS_SETTINGS or known >= set(words))


def _is_unit(word: str) -> bool:
    is_temperature = bool(re.fullmatch(r"(?:°|º|deg\w*) ?[cfk]", word))
    is_listed = word in HZ_PER_WORD or word in DEGREE_WORDS or word in RADIAN_WORDS or word in _METRES
    return is_listed or is_temperature or bool(DECIBELS.fullmatch(word))


def _polarisations_in(words: Sequence[str]) -> Iterator[Statement]:
    """Yield the polarisations that running text names. `vertical` alone may as well be a plane or a monopole."""
    for place, word in enumerate(words):
        near = words[max(place - 3, 0) : place + 3]
        is_hand = word in ("right", "left") and "circular" in "".join(near)
        if word in SURE_POLARISATIONS or is_hand:
            yield _stated(POLARISATION, POLARISATIONS[word])
        elif POLARISATION_WORD.fullmatch(word) or (word == "polar" and words[place - 1] in ("co", "cross")):
            names = [POLARISATIONS[other] for other in near if other in POLARISATIONS]
            yield from (_stated(POLARISATION, name) for name in names)
            if not names and not {"linear", "linearly"} & set(near):
                yield _stated("")
        elif word == "slant":
            yield _stated("")


def _of_quantity(quantity: re.Match[str], before: list[str], after: list[str]) -> list[Statement] | None:
    """Return what a number states: nothing if it is known to be harmless, and None if it has no known meaning."""
    unit, values = (quantity["unit"] or "").lower(), _readings(quantity["number"])
    if _is_of_another_dimension(quantity, before):
        return []
    if not _is_unit(unit):
        unit, after = (before[-1] if before and _is_unit(before[-1]) else ""), []
    near = [word for word in before if not _is_unit(word)][-2:]
    name = next((word for word in reversed(before) if not _is_unit(word) and word not in _LINKS), "")
    if name in ("wavelength", "lambda", "λ") and unit in _METRES and values[0] > 0:
        return [_stated(FREQUENCY, LIGHT_SPEED_M_S / (values[0] * _METRES[unit]))]
    if after == ["band"] and unit in _METRES and values[0] > 0:
        middle_hz = LIGHT_SPEED_M_S / (values[0] * _METRES[unit])
        return [_stated(BAND, middle_hz * (1 - _BAND_SHARE), middle_hz * (1 + _BAND_SHARE))]
    is_touching = quantity.start() > 0 and quantity.string[quantity.start() - 1] in "-"
    is_frequency = name in FREQUENCY_WORDS and (name != "f" or quantity.string[: quantity.start()].rstrip()[-1] in ":=")
    if unit in HZ_PER_WORD or (not unit and is_frequency and not is_touching):
        if _OF_THE_RECEIVER & set(near):
            return []
        factors = [HZ_PER_WORD[unit]] if unit else HZ_PER_UNIT.values()
        # 2,450 GHz has a decimal comma, and 2,450 MHz has none.
        readings = values[::-1] if unit == "ghz" else values
        if unit and quantity["low"] and float(quantity["low"]) < values[0]:
            return [_stated(BAND, *(edge * HZ_PER_WORD[unit] for edge in (float(quantity["low"]), values[0])))]
        return [_stated(FREQUENCY, *(abs(value) * factor for value in readings for factor in factors))]
    if unit in DEGREE_WORDS | RADIAN_WORDS or (not unit and name in NAMED_ANGLES):
        if _OF_THE_SWEEP & {*near, *after}:
            return []
        name = after[0] if name not in NAMED_ANGLES and after else name
        angle_deg = math.degrees(values[-1]) if unit in RADIAN_WORDS else values[-1]
        return [_stated(NAMED_ANGLES[name], angle_deg) if name in NAMED_ANGLES else _stated("")]
    is_set_at = near[-1:] in (["at"], ["to"]) and bool((_TUNED_OR_TURNED | NAMED_ANGLES.keys()) & set(near))
    if not unit and ("cone" in near or name in _BEFORE_A_NUMBER or _BEFORE_A_NUMBER & set(near[-1:]) or is_set_at):
        return [_stated(BARE_NUMBER, *values)]
    return [] if unit and unit not in _METRES else None


def _is_of_another_dimension(quantity: re.Match[str], before: list[str]) -> bool:
    """Say whether a number is a time, a power or the like. The S of `Freq 2400, S. Jones` is no second."""
    if {*FREQUENCY_WORDS, *NAMED_ANGLES, *_BEFORE_A_NUMBER} & set(before[-2:]):
        return False
    if quantity["unit"]:
        unit = re.match(r" ?([^\W\d]+)(?![\w/]|\. )", quantity.string[quantity.end("number") :])
        return bool(unit and unit[1].lower() in _OTHER_UNITS)
    # The unit may stand in the name, as in `Delay (ms): 100`. One letter there could be anything.
    return bool(before) and before[-1] in _OTHER_UNITS and len(before[-1]) > 1


def _readings(number: str) -> tuple[float, ...]:
    """Return what a number may be. In `1,000` the comma may part the thousands, or be a decimal mark."""
    number = number.lower().replace("d", "e")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", number):
        return float(number.replace(",", "")), float(number.replace(",", "."))
    if re.match(r"[-+]?[1-9]\d{0,2}(?:[, ]\d{3})+(?!\d)", number) or not re.fullmatch(r"[^,. ]*,[^,. ]*", number):
        return (float(re.sub("[, ]", "", number)),)
    return (float(number.replace(",", ".")),)
