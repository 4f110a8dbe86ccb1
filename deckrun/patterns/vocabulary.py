"""The words that a table's reader knows. A word that is on no list can never earn a match, only withhold one."""

from __future__ import annotations

import re

from deckrun.patterns.samples import (
    CO_POL,
    CROSS_POL,
    HORIZONTAL_POL,
    HZ_PER_UNIT,
    LHCP,
    LUDWIG_X,
    LUDWIG_Y,
    PHI,
    RHCP,
    THETA,
    TOTAL,
    VERTICAL_POL,
)

AZIMUTH, ELEVATION, ZENITH = "azimuth", "elevation", "zenith"


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _spellings(words_by_name: dict[str, str]) -> dict[str, str]:
    return {word: name for name, words in words_by_name.items() for word in words.split()}


NAMED_ANGLES = _spellings(
    {
        THETA: "theta θ th",
        PHI: "phi φ ϕ",
        AZIMUTH: "azimuth azimut azim azi az bearing",
        ELEVATION: "elevation elev ele el",
        ZENITH: "zenith",
    }
)
SURE_POLARISATIONS = _spellings(
    {
        THETA: "etheta eth eθ",
        PHI: "ephi eph eφ eϕ",
        VERTICAL_POL: "vpol vv",
        HORIZONTAL_POL: "hpol hh",
        RHCP: "rhcp rcp rhc",
        LHCP: "lhcp lcp lhc",
        LUDWIG_X: "l3x",
        LUDWIG_Y: "l3y",
        CO_POL: "copol copolar",
        CROSS_POL: "xpol xpolar crosspol crosspolar cxpol",
    }
)
"""These name a polarisation wherever they stand."""
POLARISATIONS = SURE_POLARISATIONS | _spellings(
    {
        TOTAL: "total tot",
        THETA: "theta θ th",
        PHI: "phi φ ϕ",
        VERTICAL_POL: "vertical vertically verti vert ver v vp ev",
        HORIZONTAL_POL: "horizontal horizontally horiz hori horz hor h hp eh",
        RHCP: "right rh",
        LHCP: "left lh",
        CO_POL: "co",
        CROSS_POL: "cross xp cx",
    }
)
"""These do so in the heading of a level, or beside the word polarisation."""
POLARISATION_WORD = re.compile(r"pols?|polari[sz]\w*|\w+polar(?:i[sz]\w*)?|\w{3,}pol|component")
DEGREE_WORDS = word_set("deg degs degree degrees degré degrés grad grados gradi graus ° º")
RADIAN_WORDS = word_set("rad rads radian radians")
AIRCRAFT_PLANES = word_set("roll pitch yaw")
FREQUENCY_WORDS = word_set("f freq frequency frequencies frequenz fréquence frecuencia frequenza")
HZ_PER_WORD = HZ_PER_UNIT | {
    word: hz
    for hz, words in (
        (1.0, "hertz cps гц"),
        (1e3, "kilohertz kilocycles kc кгц"),
        (1e6, "megahertz megacycles mc mcs мгц"),
        (1e9, "gigahertz gigacycles gc kmc ггц"),
        (1e12, "thz terahertz"),
    )
    for word in words.split()
}
DECIBELS = re.compile(r"db(?:[idmcrvw]|i[cl]|[uµμ]v|mv)?|decibels?")
NEUTRAL_WORDS = word_set(
    "a an the of at in on to for from by with and re per is vs versus e r s "
    "antenna ant aut dut test tested measured measurement meas computed calculated calc predicted simulated sim theory "
    "theoretical model reference ref raw data result results corrected calibrated cal smoothed average averaged avg "
    "mean normalized normalised norm relative rel absolute realized realised received receiver rx tx peak max maximum "
    "log far field farfield ff radiation radiated pattern patterns plot cut scan sweep plane polar range chamber "
    "flight run trace channel ch port col column var series gain level levels amplitude magnitude power strength rf "
    "angle angles dipole monopole horn slot blade patch array aircraft pod isotropic ieee lin linear part"
)
"""These say nothing of a frequency, a cut or a polarisation."""


def words_in(text: str) -> list[str]:
    """Return the words of a text, in lower case. `GainTotal` and `gain_db` are two each, and `E-theta` is one."""
    # HFSS's rE is a field, and no real part.
    parted = re.sub(r"\brE(?![a-z])|(?<=\()(?i:re(?=theta|phi|total|l3|[rl]hcp|[xyz]\)))", "field E ", text)
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?=dB)", " ", parted).lower()
    parted = re.sub(r"(?<![^\W_])e[-_ ]?(theta|th|θ|phi|ph|φ|ϕ|[xyz])(?![^\W\d_])", r"e\1", parted)
    parted = re.sub(r"(?<![^\W_])x[-_ ]?pol[a-z]*", "xpol", parted)
    parted = re.sub(r"l(?:udwig)?[-_ ]?3[-_ ]?([xy])(?![a-z])", r" l3\1", parted)
    return re.findall(r"s[12]{2}|l3[xy]|[°º%]|[^\W\d_º]+", parted)
