"""The words round a deck's data, which parameter lists and typed answers share: titles, comments and remarks."""

from __future__ import annotations

import re

_TITLE = re.compile(r"\s*TITLE(?:\s*=\s*(['\"]?)(.*)\1|(?:\s*:|\s|$)(.*))", re.IGNORECASE)
_COMMENT = re.compile(r"\s*(?:[*#!]|$)|C(?:\s|$)", re.IGNORECASE)
_END = re.compile(r"\s*(?:END|STOP|QUIT)", re.IGNORECASE)
_REMARK = re.compile(r"(?<=[^\s=,]\s\s)\s*+([A-Z(].*)", re.IGNORECASE)
_DAMAGED_NUMBER = re.compile(r"(?:[-+.\dOLI|]+|[ED][-+]?\d*|NAN|INF)(?![^\s,;!#])(?!\s+[A-Z]{2})", re.IGNORECASE)
_UNIT = re.compile(r"\(?(?:[KMG]?HZ|[CM]?M|MET(?:ER|RE)S?|INCH(?:ES)?|FT|FEET|RAD(?:IANS?)?|PERCENT)\)?", re.IGNORECASE)


def title_on(line: str) -> str | None:
    """Return the title if `line` is a TITLE card."""
    found = _TITLE.fullmatch(line)
    return (found[2] or found[3] or "").strip() if found else None


def is_comment(line: str) -> bool:
    """Say whether `line` is blank, opens with `*`, `#` or `!`, or has Fortran's lone C in column 1."""
    return bool(_COMMENT.match(line))


def is_end(line: str) -> bool:
    """Say whether `line` only marks the end of a job."""
    return bool(_END.fullmatch(line))


def remark_start(line: str) -> int | None:
    """Return the index of the remark that follows the items on `line`, after two blanks or more."""
    # Looking only past the last mark of data keeps the search linear in the length of the line.
    found = _REMARK.search(line, max(map(line.rfind, "=$&")) + 1)
    return None if found is None or is_damaged_number(found[1]) else found.start(1)


def is_damaged_number(text: str) -> bool:
    """Say whether `text` opens with a badly scanned number, such as `l.5`. `E plane` is a remark."""
    return bool(_DAMAGED_NUMBER.match(text))


def could_matter(remark: str) -> bool:
    """Say whether `remark` may have been meant as data: it holds a digit, or is a unit that no one will convert."""
    return bool(re.search(r"\d", remark) or _UNIT.fullmatch(remark))
