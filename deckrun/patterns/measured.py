"""A measured pattern: a plain file of two columns, angle in degrees and level in dB."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deckrun.errors import InputError, Message, Place
from deckrun.printouts.printed import PrintedTable, printed_number
from deckrun.printouts.rules import Cuts, TableRules
from deckrun.printouts.sheet import Sheet, printed_sheet

MEASUREMENT = "measurement"
_COMMENT = re.compile(r"#|!|%|//|^\s*[;*`]")
_NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[EeDd][-+]?[0-9]+)?"
_TWO_NUMBERS = re.compile(rf"""[\s"']*{_NUMBER}["']?[\s,;]["'\s,;]*{_NUMBER}[\s"',;]*""")
_REMARK = re.compile(r"""(?<=[0-9.])["']?[,;\t] *["']?[^\W\d_]""")
_UNIT = re.compile(r"(?<=[0-9.]) ?(?:°|deg\b|dB[icm]?\b)", re.IGNORECASE)
_DAMAGED_ROW = re.compile(rf"\s*[-+]?[0-9]\S*[\s,;]+{_NUMBER}\s*|\s*{_NUMBER}[\s,;]+[-+]?[0-9]\S*\s*")
_ANGLE_WORD = re.compile(r"angle|deg|phi|theta|azim|elev", re.IGNORECASE)
_LEVEL_WORD = re.compile(r"db|gain|level", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"(?<![a-z])(rad|radians?|linear)(?![a-z])", re.IGNORECASE)
_SAMPLE_LINES = 200
_LONGEST_LINE = 200
_MAX_DEGREES = 720
_MAX_DB = 1000


def looks_measured(lines: Sequence[str]) -> bool:
    """Say whether most lines hold just two numbers."""
    sample = [text[:_LONGEST_LINE] for _, text in _data_lines(lines)[:_SAMPLE_LINES]]
    pairs = sum(bool(_TWO_NUMBERS.fullmatch(text)) for text in sample)
    return pairs >= 2 and 2 * pairs > len(sample)


def read_measurement(lines: Sequence[str], name: str) -> Sheet:
    """Return the measurement as a sheet with the key `angle` and the column `db`. Headings above it are skipped."""
    data = _data_lines(lines)
    start = next(index for index, (_, text) in enumerate(data) if _TWO_NUMBERS.fullmatch(text[:_LONGEST_LINE]))
    while start and _DAMAGED_ROW.fullmatch(data[start - 1][1][:_LONGEST_LINE]):
        start -= 1
    for number, text in data[:start][-1:]:
        if _OTHER_UNIT.search(text):
            raise InputError(Message("expected angles in degrees and levels in dB", Place(name, number, text=text)))
    headings = [heads for _, text in data[:start] if len(heads := _fields(text)) >= 2]
    level_first = any(_LEVEL_WORD.search(first) and _ANGLE_WORD.search(second) for first, second, *_ in headings)
    table = PrintedTable(MEASUREMENT, ("angle",), ("db",))
    for number, text in data[start:]:
        fields = _fields(text)[:: -1 if level_first else 1]
        values = [printed_number(field)[0] for field in fields]
        if len(fields) != 2 or not abs(values[0]) <= _MAX_DEGREES or abs(values[1]) > _MAX_DB:
            cause = "; with decimal commas, part the columns by ; or a tab" if text.count(",") > 1 else ""
            expected = f"expected an angle within ±{_MAX_DEGREES} degrees and a level within ±{_MAX_DB} dB{cause}"
            raise InputError(Message(expected, Place(name, number, text=text)))
        table.add(number, values[:1], fields[1:])
    sheet = replace(printed_sheet(table), rules=TableRules(pattern=Cuts("angle")))
    return sheet.take(np.argsort(sheet.keys["angle"].values, kind="stable"))


def _data_lines(lines: Sequence[str]) -> list[tuple[int, str]]:
    uncommented = map(_without_remark, lines)
    return [(number, text) for number, text in enumerate(uncommented, 1) if text.strip(" \t\f,;")]


def _without_remark(line: str) -> str:
    """Cut off a comment, units, or a third column of words."""
    text = _UNIT.sub("", _COMMENT.split(line, maxsplit=1)[0])
    start = _REMARK.split(text, maxsplit=1)[0]
    return start if _TWO_NUMBERS.fullmatch(start[:_LONGEST_LINE]) else text


def _fields(text: str) -> list[str]:
    """Split a line. Where something else parts the columns, a comma is a decimal mark."""
    text = re.sub("[\"']", "", text).strip().rstrip(",;\t ")
    if ";" in text or "\t" in text.replace(",\t", ","):
        return [field.strip().replace(",", ".") for field in re.split(r"[;\t]+", text)]
    if re.search(r"[^,\s] +[^,\s]", text) and not _ANGLE_WORD.search(text):
        return [field.strip(",").replace(",", ".") for field in text.split()]
    return [field.strip() for field in text.split(",")] if "," in text else text.split()
