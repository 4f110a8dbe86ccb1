"""What the top of a printout says about its job, so that it can be held against a deck's."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from deckrun.core.caveats import Caveat

NOTE_MARK = "!! "
"""Opens each line of a listing's caveat. A reader passes over such a line, so its numbers are never taken for a row."""
_NOTE_COLUMNS = 100
_MODEL = re.compile(r"(?:^ *|, (?:\w+ )?)(legacy|corrected) model\b", re.IGNORECASE)
_LABELLED_TITLE = re.compile(r" *title:? +(\S.*)", re.IGNORECASE)


class JobHeading(NamedTuple):
    """Each holds a value for every job of a file, and is empty where the file does not say."""

    titles: tuple[str, ...] = ()
    models: tuple[str, ...] = ()
    axes_deg: tuple[tuple[float, float], ...] = ()
    """The theta and phi of the axis about which a pattern is cut."""
    caveat: str = ""
    """Why the printout may differ from today's run of its own deck."""


def note_lines(caveat: Caveat) -> str:
    """Return the assumptions and warnings of a corrected listing. A legacy one keeps the original's layout."""
    texts = caveat.details() if caveat.model != "legacy" else []
    lines = (line for text in texts for line in textwrap.wrap(text, _NOTE_COLUMNS, subsequent_indent="  "))
    return "".join(f"{NOTE_MARK}{line}\n" for line in lines)


def labelled_heading(lines: Sequence[str]) -> JobHeading:
    """Return the titles that stand after the word Title, and the models that are named."""
    titles = [found[1] for line in lines if (found := _LABELLED_TITLE.match(line))]
    return JobHeading(tuple(titles), models_named(line for line in lines if not _LABELLED_TITLE.match(line)))


def is_title_line(line: str, title: str) -> bool:
    """Say whether a line holds this title alone, or after the word Title."""
    labelled = _LABELLED_TITLE.match(line)
    return title.strip() in (line.strip(), labelled and labelled[1].strip())


def models_named(lines: Iterable[str]) -> tuple[str, ...]:
    """Return each model that deckrun has named in a listing or an export."""
    return tuple(dict.fromkeys(found[1].lower() for line in lines if (found := _MODEL.search(line))))
