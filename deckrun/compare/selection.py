"""What the user of `diff` asks to compare, and how closely."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from deckrun.core.errors import DeckrunError
from deckrun.printouts.printed import printed_number
from deckrun.printouts.sheet import Sheet
from deckrun.printouts.tolerance import Criteria, Tolerance

_LOWEST_FLOOR_DB = -100


@dataclass(frozen=True)
class Selection:
    """The user's tolerances, and choice of columns and rows.

    Columns are named as they are, or by their ending (`db` covers `peak_db` and `mean_dbi`), or as `field` or `all`.
    """

    tolerances: Mapping[str, float | str]
    columns: tuple[str, ...]
    where: Mapping[str, float | str]
    floor_db: float | None = None
    """How far under its peak a pattern file is compared, as a level below 0."""

    def __post_init__(self) -> None:
        if self.floor_db is not None and not _LOWEST_FLOOR_DB <= self.floor_db < 0:
            raise DeckrunError(
                f"the floor is a level under the peak, from {_LOWEST_FLOOR_DB} to below 0 dB, not {self.floor_db:g}"
            )
        object.__setattr__(self, "where", {name.lower(): value for name, value in self.where.items()})

    def as_options(self) -> tuple[str, ...]:
        """Return what was asked for, as the command's options."""
        return (
            *(f"--tolerance {name}={amount}" for name, amount in self.tolerances.items()),
            *([f"--columns {','.join(self.columns)}"] if self.columns else []),
            *(f"--where {name}={value}" for name, value in self.where.items()),
            *([f"--floor {self.floor_db:g}"] if self.floor_db is not None else []),
        )

    def require_known(self, sheets: Iterable[Sheet]) -> None:
        """Raise if a name fits nothing, since a misspelt option would silently change what passes."""
        sheets = list(sheets)
        columns = dict.fromkeys(name for sheet in sheets for name in sheet.columns)
        for name in (*self.tolerances, *self.columns):
            if sheets and not any(_covers(name, column, sheet) for sheet in sheets for column in sheet.columns):
                raise DeckrunError(f"there is no column {name!r} to compare; there are {', '.join(columns)}")
        if sheets:
            self.require_keys(name for sheet in sheets for name in sheet.keys)

    def require_keys(self, known: Iterable[str]) -> None:
        """Raise if `where` names a key that is not known."""
        keys = dict.fromkeys(known)
        for name in self.where:
            if name not in keys:
                raise DeckrunError(f"there is no key {name!r} to choose rows by; there are {', '.join(keys) or 'none'}")

    def criteria(self, defaults: Criteria, sheet: Sheet) -> Criteria:
        """Return `defaults` with the user's tolerances, of which the last given counts, and choice of columns."""
        given = {
            column: _tolerance(name, amount)
            for name, amount in self.tolerances.items()
            for column in sheet.columns
            if _covers(name, column, sheet)
        }
        only = tuple(column for column in sheet.columns if any(_covers(name, column, sheet) for name in self.columns))
        return replace(defaults, tolerances={**defaults.tolerances, **given}, only=only if self.columns else None)

    def rows(self, sheet: Sheet) -> Sheet:
        """Return the rows that `where` asks for. A table that lacks one of its keys is not narrowed by that one."""
        for name, value in self.where.items():
            if (key := sheet.keys.get(name)) is not None:
                number = printed_number(str(value))[0]
                wanted = str(value).strip().upper() if math.isnan(number) else f"{number:.9g}".upper()
                sheet = sheet.take(np.strings.upper(key.as_text()) == wanted)
        return sheet


EVERYTHING = Selection({}, (), {})


def _covers(name: str, column: str, sheet: Sheet) -> bool:
    name = name.lower()
    is_field = column in ("re", "im", *sheet.rules.field_columns)
    endings = ("_db", "_dbi") if name == "db" else f"_{name}"
    return name in (column, "all") or column.endswith(endings) or (name == "field" and is_field)


def _tolerance(name: str, amount: float | str) -> Tolerance:
    text = str(amount).strip()
    number = printed_number(text.removesuffix("%"))[0]
    if not number >= 0:
        raise DeckrunError(f"the tolerance of {name} must be a number or a percentage, zero or more, not {text!r}")
    return Tolerance(relative=number / 100) if text.endswith("%") else Tolerance(absolute=number)
