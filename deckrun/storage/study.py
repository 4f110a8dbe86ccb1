"""Reading a TOML study: one deck, or several under `[[jobs]]`."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import Any

from deckrun.cards.log import ReadingLog
from deckrun.cards.text import decode, without_fence
from deckrun.core.errors import InputError, Message, Place
from deckrun.core.schema import Deck
from deckrun.core.version import __version__
from deckrun.storage.openings import VERSION_KEY
from deckrun.storage.records import DeckBuilder
from deckrun.storage.values import shown

FORMAT_VERSION = 1
JOBS_KEY = "jobs"

_SYNTAX_CAUSES = (
    (r"[“”‘’„]", "a word processor's curly quotes? Type plain ones"),
    (r"[^\x00-\x7f]", "a blank or minus sign pasted from a document? Type it again"),
    (r"=\s*[-+]?\d+,\d", "a decimal comma? Write a point, or put a list in [ ]"),
    (r"=\s*[-+]?(?:\d+\.(?!\d)|\.\d)", "TOML wants a digit on each side of the point"),
    (r"=\s*[-+]?[\d.]+[dD][-+]?\d", "TOML writes an exponent with e"),
    (r"(?i)=\s*\.?(?:t|f|true|false)\.?\s*(?:#|$)", "write true or false, in lower case"),
    (r"=\s*[A-Za-z]", "text needs quotes"),
    (r'=\s*"[^"]*\\', "a backslash in text is written twice"),
)


def read_study(data: bytes, name: str) -> list[Deck]:
    """Return the decks of a study, or raise an InputError with every fault in it."""
    from deckrun.storage.toml_places import key_places

    text, warnings = decode(data, name)
    text = without_fence(text)
    content = _parse(text, name, is_unicode=not warnings)
    places = key_places(text, name)
    locate = partial(_locate, places, name)
    require_known_version(content.pop(VERSION_KEY, FORMAT_VERSION), FORMAT_VERSION, locate("", VERSION_KEY))
    log = ReadingLog(name)
    log.pass_on(warnings)
    decks = [
        DeckBuilder(log, partial(locate, prefix)).deck(job.pop("program", None), job)
        for prefix, job in _jobs(content, partial(locate, "")).items()
    ]
    log.raise_errors()
    return [deck for deck in decks if deck]


def require_known_version(version: object, newest: int, place: Place) -> None:
    """Raise unless `version` numbers a stored format that this release reads."""
    if isinstance(version, bool) or not isinstance(version, int | float) or version % 1 or version < 1:
        raise InputError(Message(f"expected a format version such as {newest}, found {shown(version)}", place))
    if version > newest:
        text = f"this file has format version {shown(version)}, and deckrun {__version__} reads up to {newest}"
        raise InputError(Message(f"{text}; upgrade deckrun", place))


def _jobs(content: dict[str, Any], locate: partial[Place]) -> dict[str, dict[str, Any]]:
    """Return each job's keys, by the prefix of their paths."""
    if JOBS_KEY not in content:
        return {"": content}
    jobs = content.pop(JOBS_KEY)
    if not isinstance(jobs, list) or not jobs or not all(isinstance(job, dict) for job in jobs):
        raise InputError(Message(f"expected one or more tables, each headed [[{JOBS_KEY}]]", locate(JOBS_KEY)))
    if content:
        raise InputError(*(Message(f"this key belongs under a [[{JOBS_KEY}]] header", locate(key)) for key in content))
    return {f"{JOBS_KEY}.{number}.": job for number, job in enumerate(jobs, 1)}


def _parse(text: str, name: str, is_unicode: bool) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        found = re.fullmatch(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", str(error), re.DOTALL)
        if not found:
            raise InputError(Message("a value is too long or too deeply nested", Place(name))) from error
        lines = text.rstrip("\n").split("\n")
        number = min(int(found[2] or len(lines)), len(lines))
        line = lines[number - 1]
        key = re.match(r"\s*([\w.]+)\s*=", line)
        place = Place(name, number, int(found[3] or len(line)), field=key[1] if key else "", text=line)
        statement = line.partition(" #")[0]
        cause = next((cause for pattern, cause in _SYNTAX_CAUSES if re.search(pattern, statement)), "")
        if not is_unicode and not line.isascii():
            cause = "save the file as UTF-8"
        if "overwrite" in found[1]:
            cause = "the key is given twice"
        fault = found[1][0].lower() + found[1][1:]
        raise InputError(Message(f"this is not valid TOML: {cause or fault}", place)) from error


def _locate(places: dict[str, Place], name: str, prefix: str, path: str) -> Place:
    nearest = (prefix + path).rstrip(".")
    while nearest and nearest not in places:
        nearest = nearest.rpartition(".")[0]
    return replace(places.get(nearest, Place(name)), field=path)
