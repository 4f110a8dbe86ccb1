"""How a result, a table or a verdict shows itself at a prompt and in a notebook: in a few lines, as text or HTML."""

from __future__ import annotations

import html
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from deckrun.core.errors import Message, printable

_MOST_ROWS = 12
_ROWS_AT_EACH_END = 4
_MOST_REMARKS = 5
_LONGEST_REMARK = 200
_LONGEST_CELL = 60
_GAP = "..."


class Overview(NamedTuple):
    """A heading, a small table, and some remarks. Any of it may be a user's text, and is shown as text."""

    heading: str
    columns: Mapping[str, Any] = {}
    """Sequences or arrays of one length. Of many rows only the first and the last are shown."""
    remarks: Sequence[str] = ()
    most_rows: int = _MOST_ROWS

    def as_text(self) -> str:
        return "\n".join(filter(None, [printable(self.heading), self._table("simple"), *self._remarks()]))

    def as_html(self) -> str:
        heading = f"<p><strong>{html.escape(printable(self.heading))}</strong></p>"
        remarks = "".join(f"<p>{html.escape(remark)}</p>" for remark in self._remarks())
        # The first class keeps Jupyter from typesetting what stands between dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{heading}{self._table("html")}{remarks}</div>'

    def _table(self, style: str) -> str:
        from tabulate import tabulate

        if not any(map(len, self.columns.values())):
            return ""
        cells = {printable(name): self._cells(column) for name, column in self.columns.items()}
        sides = ["left" if isinstance(column[0], str) else "right" for column in self.columns.values()]
        return str(tabulate(cells, "keys", style, disable_numparse=True, colalign=sides))

    def _cells(self, column: Any) -> list[str]:
        if len(column) <= self.most_rows:
            return list(map(_cell, column))
        return [*map(_cell, column[:_ROWS_AT_EACH_END]), _GAP, *map(_cell, column[-_ROWS_AT_EACH_END:])]

    def _remarks(self) -> list[str]:
        shown = [_shortened(remark, _LONGEST_REMARK) for remark in self.remarks[:_MOST_REMARKS]]
        left_out = len(self.remarks) - len(shown)
        return [*shown, f"and {left_out:,} more"] if left_out else shown


class HasOverview:
    """Gives a class its repr and its HTML form. A dataclass must be declared with `repr=False`."""

    def _overview(self) -> Overview:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._overview().as_text()

    def _repr_html_(self) -> str:
        return self._overview().as_html()


def by_attribute(items: Iterable[object], *names: str) -> dict[str, list[Any]]:
    """Return a row for each item, with a column for each of the attributes named."""
    rows = list(items)
    return {name: [getattr(item, name) for item in rows] for name in names}


def warned(warnings: Iterable[Message]) -> list[str]:
    """Return a remark for each distinct warning."""
    return list(dict.fromkeys(f"warning: {warning.text}" for warning in warnings))


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, as `1 deck` or `2,000 decks`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    return f"{value:.6g}" if isinstance(value, float) else _shortened(str(value), _LONGEST_CELL)


def _shortened(text: str, most: int) -> str:
    return printable(text if len(text) <= most else text[: most - len(_GAP)] + _GAP)
