"""What each SIMS program takes for granted."""

from __future__ import annotations

from deckrun.programs.sims.deck import SimsDeck

_OPTICS = "geometrical optics, with no diffraction by rims or struts"
_FEED = "a symmetric feed with Hansen's pattern, and no power behind 90 degrees"
_APERTURE = "a circular aperture many wavelengths across, with Hansen's distribution"
_UNIFORM = "a uniform circular aperture"
_BY_PROGRAM = {
    "CASS": (_OPTICS,),
    "EDGE": (_FEED,),
    "FEED": (_FEED,),
    "SPILL": (_OPTICS, _FEED),
    "POL": (_OPTICS, _FEED),
    "BES": (_UNIFORM,),
    "BES2": (_UNIFORM,),
    "INTER": (_UNIFORM,),
    "ALPHA": (_UNIFORM,),
    "J1BEAM": (_APERTURE,),
    "HTABLE": (_APERTURE,),
    "BLOCKAGE": (_APERTURE,),
    "BUDGET": (_OPTICS, _FEED, _APERTURE),
    "MAXANGLE": (_OPTICS, _FEED, _APERTURE),
    "OFFSET": (_OPTICS,),
}


def assumptions(deck: SimsDeck, model: str) -> tuple[str, ...]:
    return _BY_PROGRAM.get(deck.job.keyword, ())
