"""Tables as a paper sets them: a caption, column headings and rows. One layout serves printing and reading back."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from deckrun.core.errors import printable

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from deckrun.core.result import Result

NO_VALUE = "none"
STUDY_LABEL, TITLE_LABEL = "Study:", "Title:"
_ROWS_AT_ONCE = 10_000


class TypesetColumn(NamedTuple):
    """A column of a table, its heading, and its Python format. The default format shows a deck's value in full."""

    name: str
    heading: str
    style: str = ".12g"


class TypesetLayout(NamedTuple):
    """How the table `name` is printed. Its first `key_count` columns tell the rows apart."""

    name: str
    caption: str
    key_count: int
    columns: tuple[TypesetColumn, ...]

    def lines(self, values: Mapping[str, NDArray[Any]], caption_end: str = "") -> Iterator[str]:
        """Yield the printed table. Its columns keep their width for each block of rows."""
        yield f"\n{self.caption}{caption_end}\n\n"
        widths = [len(column.heading) for column in self.columns]
        for start in range(0, len(values[self.columns[0].name]), _ROWS_AT_ONCE):
            block = [
                _cells(values[column.name][start : start + _ROWS_AT_ONCE], column.style) for column in self.columns
            ]
            widths = [max(width, *map(len, cells)) for width, cells in zip(widths, block, strict=True)]
            row = "".join(f"%{width + 3}s" for width in widths) + "\n"
            if not start:
                yield row % tuple(column.heading for column in self.columns)
            yield "".join(row % cells for cells in zip(*block, strict=True))


def banner(study: str, result: Result) -> str:
    """Return the lines that open a job. Their labels keep a user's title from being read back as a row."""
    title = f"{TITLE_LABEL} {printable(result.title)}\n" if result.title else ""
    return f"{STUDY_LABEL} {study}, {result.model} model\n{title}"


def _cells(values: NDArray[Any], style: str) -> list[str]:
    if values.dtype.kind != "f":
        return [str(value) for value in values.tolist()]
    return [NO_VALUE if math.isnan(value) else format(value, f"z{style}") for value in values.tolist()]
