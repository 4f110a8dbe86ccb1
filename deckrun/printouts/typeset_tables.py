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
    only_with: str = ""
    """A column that only some jobs compute, and without which this layout is not printed."""

    def is_for(self, result: Result) -> bool:
        """Say whether a result has the table that this layout prints."""
        return self.name in result and (not self.only_with or self.only_with in result[self.name])

    def lines(self, values: Mapping[str, NDArray[Any]], caption_end: str = "") -> Iterator[str]:
        """Yield the printed table, with those of its columns that `values` has. Each keeps its width for a block of
        rows."""
        yield f"\n{self.caption}{caption_end}\n\n"
        columns = [column for column in self.columns if column.name in values]
        widths = [len(column.heading) for column in columns]
        for start in range(0, len(values[self.columns[0].name]), _ROWS_AT_ONCE):
            block = [_cells(values[column.name][start : start + _ROWS_AT_ONCE], column.style) for column in columns]
            widths = [max(width, *map(len, cells)) for width, cells in zip(widths, block, strict=True)]
            row = "".join(f"%{width + 3}s" for width in widths) + "\n"
            if not start:
                yield row % tuple(column.heading for column in columns)
            yield "".join(row % cells for cells in zip(*block, strict=True))


def banner(study: str, result: Result) -> str:
    """Return the lines that open a job. Their labels keep a user's title from being read back as a row."""
    title = f"{TITLE_LABEL} {printable(result.title)}\n" if result.title else ""
    return f"{STUDY_LABEL} {study}, {result.model} model\n{title}"


def _cells(values: NDArray[Any], style: str) -> list[str]:
    if values.dtype.kind != "f":
        return [str(value) for value in values.tolist()]
    return [NO_VALUE if math.isnan(value) else format(value, f"z{style}") for value in values.tolist()]
