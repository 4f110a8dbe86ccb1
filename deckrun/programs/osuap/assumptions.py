"""What a run takes for granted about the aircraft, in the words that its listing, plot and files carry."""

from __future__ import annotations

from deckrun.core.schema import parameters_of
from deckrun.programs.osuap.airframe.ends import assumed_keys, ends_of
from deckrun.programs.osuap.deck import AircraftDeck


def assumptions(deck: AircraftDeck, model: str) -> list[str]:
    """Return phrases that follow the word "Assumes"."""
    is_endless = model == "legacy" or deck.endless
    fuselage = ["an endless fuselage"] if is_endless else assumed_ends(deck)
    way_up = "+X is up (UP=-x is for a deck that was written upside down)" if deck.up == "+x" else "-X is up"
    nacelle_words = "that the nacelles are absent" if model == "legacy" else "closed nacelles without pylons"
    nacelles = [nacelle_words] if deck.nacelles else []
    return [
        *fuselage,
        *nacelles,
        "thin, perfectly conducting plates, and short antennas without loss",
        f"that {way_up}",
    ]


def assumed_ends(deck: AircraftDeck) -> list[str]:
    """Return a phrase that gives the assumed dimensions as the settings that would change them, if there are any."""
    ends, specs = ends_of(deck), {declared.name: declared.spec for declared in parameters_of(AircraftDeck)}
    settings = [f"{specs[key].symbol}={getattr(ends, key):.6g}{specs[key].unit}" for key in assumed_keys(deck)]
    how = "set these assumed values with --set or in the study, or set ENDLESS=true"
    return [f"a fuselage with {' '.join(settings)}, which the deck does not give ({how})"] if settings else []
