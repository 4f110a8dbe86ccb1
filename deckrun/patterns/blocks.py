"""Reading the blocks of numbers that pattern files are made of."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import InputError, Message, Place
from deckrun.patterns.samples import BAND, BARE_NUMBER, FREQUENCY, HZ_PER_UNIT, Statement
from deckrun.patterns.statements import statements_in
from deckrun.physics.array_types import Complexes, Reals
from deckrun.printouts.printed import printed_number

OPENING_LINES = 100
"""How many lines are searched for the words by which a format is known."""
NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[EeDd][-+]?[0-9]{1,3})?"
_LARGEST = 1e100
"""No angle, field or level is larger, and the square of this is still a number."""
_LONGEST_HEADING = 1000
_LAST_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]*(?:[Ee][-+]?[0-9]*)?)?$")
_ROWS_ABOVE = 10
_STARTS_AS_A_ROW = re.compile(r"\s*(?:[-+*.0-9]*[*0-9]|NAN)", re.IGNORECASE)
_FREQUENCY = re.compile(r"\s*(\S+?)\s*[(\[]?([kMG]?Hz)?[)\]]?\s*", re.IGNORECASE)
_EXPORT_REMARK = re.compile(r"\bdeckrun \d\S*, \w+ \w+ model")
_MOST_LEFT_OVER = 5
_LONGEST_QUOTE = 40


class Rows(NamedTuple):
    """The numbers of a block, with the line of each row."""

    lines: NDArray[np.int64]
    values: Reals
    missing: int = 0

    def complex_pair(self, first_column: int) -> tuple[Complexes, Complexes]:
        """Return two complex columns, from four real ones."""
        parts = self.values[:, first_column : first_column + 4].T
        return parts[0] + 1j * parts[1], parts[2] + 1j * parts[3]


class PatternText(NamedTuple):
    """The lines of a pattern file. Their indices count from 0."""

    name: str
    lines: Sequence[str]

    def error(self, index: int, text: str, field: str = "") -> InputError:
        """Return an error at a line, or at the last if the file ends before it."""
        index = min(index, len(self.lines) - 1)
        return InputError(Message(text, Place(self.name, index + 1, field=field, text=self.lines[index])))

    def find(self, pattern: re.Pattern[str]) -> list[int]:
        """Return the lines that start with `pattern`."""
        return [index for index, line in enumerate(self.lines) if pattern.match(line, 0, _LONGEST_HEADING)]

    def filled(self, start: int, end: int | None = None) -> list[int]:
        """Return the lines of a range that are not blank."""
        return [index for index, line in enumerate(self.lines[start:end], start) if line and not line.isspace()]

    def section(self, start: int, next_section: re.Pattern[str]) -> list[int]:
        """Return the lines from `start` to the last row before `next_section`. Text among the rows is a damaged row."""
        indices, count = [], 0
        for index in range(start, len(self.lines)):
            line = self.lines[index]
            if next_section.match(line, 0, _LONGEST_HEADING):
                break
            if line and not line.isspace():
                indices.append(index)
                count = len(indices) if _STARTS_AS_A_ROW.match(line, 0, _LONGEST_HEADING) else count
        return indices[:count]

    def left_over(self, indices: Sequence[int]) -> tuple[str, ...]:
        """Return a phrase for each of the first few lines that were not understood."""
        quotes = {index: self.lines[index].strip()[:_LONGEST_QUOTE] for index in sorted(indices)[:_MOST_LEFT_OVER]}
        return tuple(f"line {index + 1} ({quote!r})" for index, quote in quotes.items())

    def statements(self, indices: Sequence[int], *, only_frequency: bool = False) -> tuple[Statement, ...]:
        """Return the frequencies, cuts and polarisations that comments name. Their other words are harmless.

        An export's remark, and the notes straight under it, describe the model and are not searched.
        """
        found: dict[str, list[Statement]] = {}
        own_line = -2
        for index in indices:
            line = self.lines[index]
            if _EXPORT_REMARK.search(line) or (index == own_line + 1 and line[:2] == self.lines[own_line][:2]):
                own_line = index
            elif line not in found:
                found[line] = statements_in(line, index + 1)
        named = [item for items in found.values() for item in items if item.subject not in ("", BARE_NUMBER)]
        return tuple(item for item in named if not only_frequency or item.subject in (FREQUENCY, BAND))

    def frequency_hz(self, index: int, text: str, usual_unit: str) -> float:
        """Return the value of `text`, which is a frequency with or without its unit."""
        found = _FREQUENCY.fullmatch(text[:_LONGEST_HEADING])
        number, unit = (found[1], found[2] or usual_unit) if found else (text.strip(), usual_unit)
        return self.number(index, number, "frequency") * HZ_PER_UNIT[unit.lower()]

    def vector(self, index: int, text: str, field: str) -> Reals:
        """Return the value of `text`, which is x, y and z."""
        values = numbers_in([text.strip().strip("()") or "?"], 3)[0]
        if np.isnan(values).any():
            raise self.error(index, f"expected three numbers, found {text[:_LONGEST_QUOTE]!r}", field)
        return np.asarray(values)

    def number(self, index: int, text: str, field: str) -> float:
        """Return the value of `text`, which stands on a line of headings."""
        value = printed_number(text.replace(",", "."))[0]
        if not abs(value) < _LARGEST:
            raise self.error(index, f"expected a number, found {text[:40]!r}", field)
        return value

    def row_count(self, index: int, text: str, field: str) -> int:
        """Return the value of `text`, which counts rows."""
        value = self.number(index, text, field)
        if value < 1 or not value.is_integer():
            raise self.error(index, f"expected a whole number, 1 or more, found {text[:40]!r}", field)
        return int(value)

    def rows(self, indices: Sequence[int], width: int, promised: int | None = None, heading: int = 0) -> Rows:
        """Return `width` numbers from each line. A damaged row is NaN.

        If the line `heading` has promised a count of rows, fewer are counted as missing, and more are an error.
        """
        if promised is not None and len(indices) > promised:
            raise self.error(indices[promised], f"line {heading + 1} promises {promised:,} rows, and this is one more")
        values = numbers_in([self.lines[index] for index in indices], width)
        return Rows(np.array(indices, int) + 1, values, 0 if promised is None else promised - len(indices))

    def require_whole(self, rows: Rows, heading: int) -> None:
        """Raise if a block inside the file has lost rows. Where rows carry no angles, nothing says which."""
        if rows.missing:
            found = len(rows.lines)
            raise self.error(heading, f"expected {found + rows.missing:,} rows after this line, found {found:,}")


def with_cut_number_marked(text: str) -> str:
    """Make a file's last number NaN if no line end follows it, and it has fewer decimals than all those above it."""
    endings = [_LAST_NUMBER.search(line[-40:]) for line in text.rsplit("\n", _ROWS_ABOVE + 1)[-_ROWS_ABOVE - 1 :]]
    above = {len(found[1] or "") if found else None for found in endings[:-1]}
    last = endings[-1] if len(endings) > _ROWS_ABOVE else None
    if last and len(above) == 1 and len(last[1] or "") < (above.pop() or 0):
        return text[: -len(last[0])] + "NaN"
    return text


def numbers_in(lines: Sequence[str], width: int) -> Reals:
    """Return a row of `width` numbers for each line, or of NaN if the line holds anything else."""
    values = np.empty((0, width))
    if lines:
        with suppress(ValueError):
            values = np.loadtxt(lines, comments=None, ndmin=2)
    if values.shape != (len(lines), width):
        values = np.array([_row(line, width) for line in lines]).reshape(-1, width)
    return np.where(np.abs(values) < _LARGEST, values, np.nan)


def _row(line: str, width: int) -> list[float]:
    """A comma is a decimal mark where blanks alone give the right count of numbers. Otherwise it parts them."""
    words = [word.strip(",;").replace(",", ".") for word in line.split()]
    if len(words) != width:
        words = line.replace(",", " ").replace(";", " ").split()
    return [printed_number(word)[0] for word in words] if len(words) == width else [np.nan] * width
