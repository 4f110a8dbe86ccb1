"""Files of other antenna tools that hold no pattern, or none that deckrun reads. Their numbers could pass for one."""

from __future__ import annotations

import re
from collections.abc import Sequence

from deckrun.patterns.blocks import NUMBER, OPENING_LINES, PatternText
from deckrun.patterns.formats import feko, mininec, nec, stk

_TICRA_MARK = "++++"
"""The line that ends the text at the top of several of TICRA's files."""
_GRID_SETTINGS = re.compile(r"1\n(?:-?\d+\s+){3}\d+$")
_EXCITATION = re.compile(rf"\S+(?:\s+{NUMBER}){{2}}$")
_TOUCHSTONE_OPTIONS = re.compile(r"#\s*[KMG]?HZ\s+[SYZGH]\s+(?:DB|MA|RI)\s+R\b", re.IGNORECASE)
_EZNEC_TITLE = re.compile(r'"?EZNEC\b')


def unread_format(lines: Sequence[str]) -> str | None:
    """Return what a file is, in words that follow "this is", if it is known and is not read."""
    opening = [line[:200].strip() for line in lines[:OPENING_LINES] if line.strip()]
    if not opening:
        return None
    if _EZNEC_TITLE.match(opening[0]) and any("Src #" in line and "SWR" in line for line in opening):
        return "a table of impedances from EZNEC"
    if any(map(_TOUCHSTONE_OPTIONS.match, opening)):
        return "a Touchstone file of network parameters"
    return _ticra_file(opening) or _stk_file(opening) or _feko_file(opening) or _listing(PatternText("", lines))


def _ticra_file(opening: list[str]) -> str | None:
    after = opening[opening.index(_TICRA_MARK) + 1 :] if _TICRA_MARK in opening else []
    if _GRID_SETTINGS.match("\n".join(after[:2])):
        return "a GRASP field grid (.grd), which is not read, though GRASP's cuts (.cut) are"
    # An element's name may be a number, but it is no angle with a decimal point.
    if after and all(map(_EXCITATION.match, after[:2])) and not re.match(r"[-+]?\d*\.", after[0]):
        return "an array's excitations for TICRA's tools (.exi)"
    return None


def _stk_file(opening: list[str]) -> str | None:
    keywords = stk.keywords_of(opening)
    if "ieee1979" in keywords:
        return "an STK antenna pattern in the IEEE1979 form, which is not read"
    if keywords & {"azelpattern", "elazpattern"}:
        return "an STK antenna pattern in azimuth and elevation, which is not read, though one in theta and phi is"
    return "an STK file of a kind that is not read" if keywords and not stk.recognise(opening) else None


def _feko_file(opening: list[str]) -> str | None:
    file_type = next((found[1].lower() for line in opening if (found := feko.FILE_TYPE.match(line))), None)
    if file_type is None:
        return None
    if file_type != "far field":
        return "a Feko near field" if "near field" in file_type else "a Feko file that holds no far field"
    results = {line.partition(":")[2].strip().lower() for line in opening if line.lower().startswith("#result type")}
    return "a Feko radar cross-section" if results == {"rcs"} else None


def _listing(text: PatternText) -> str | None:
    if mininec.recognise(text.lines):
        return None if text.find(mininec.HEADING) else "a MININEC listing with no pattern"
    if not nec.has_title(text.lines):
        return None
    patterns, cross_sections = nec.pattern_headings(text)
    if patterns:
        return None
    if cross_sections:
        return "a NEC-2 listing of a scattering cross-section, excited by a plane wave"
    return "a NEC-2 listing with no radiation pattern (its deck needs an RP card)"
