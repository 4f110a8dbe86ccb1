"""The manifests of golden/: which deck replays each published table, how closely, and with what known differences."""

from __future__ import annotations

import csv
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from deckrun.cards.file_bytes import load_bytes
from deckrun.cards.text import decode_lines
from deckrun.compare.program_tables import rules_of
from deckrun.core.bundled import data_folder
from deckrun.core.errors import InputError, Message, Place
from deckrun.printouts.sheet import Column, Sheet
from deckrun.printouts.table_rules import TableRules
from deckrun.printouts.tolerance import Criteria, Tolerance

_FORMAT = 1


@dataclass(frozen=True)
class ColumnRule:
    """How one printed column is compared, and with which computed one."""

    computed: str
    tolerance: Tolerance
    fine: Tolerance | None = None
    """A stricter tolerance. The rows within it are counted, but it does not decide whether a cell matches."""
    at: Mapping[str, str | float] = field(default_factory=dict)
    """Further keys, where one printed row stands for several computed rows."""


@dataclass(frozen=True)
class KnownCell:
    """A cell that is known not to match. `size` is None where the model gives no value."""

    keys: tuple[str | float, ...]
    column: str
    size: float | None
    reason: str
    is_explained: bool = True
    """Whether `reason` gives the cause, and does not only describe the difference."""


@dataclass(frozen=True)
class Fit:
    """Cells whose match rests on a constant that was fitted to them. With no `rows` or `columns`, it covers all."""

    reason: str
    rows: Sequence[Sequence[str | float]] = ()
    columns: Sequence[str] = ()


@dataclass(frozen=True)
class Part:
    """One file of published numbers, and the computed table that it is compared with."""

    file: Path
    result: str
    keys: tuple[str, ...]
    columns: Mapping[str, ColumnRule]
    decks: tuple[str, ...] = ()
    model: str = "legacy"
    select: Mapping[str, str] = field(default_factory=dict)
    plot: Mapping[str, str] = field(default_factory=dict)
    rules: TableRules = field(default_factory=TableRules)
    """The program's own rules for the computed table."""
    known: tuple[KnownCell, ...] = ()
    fitted: tuple[Fit, ...] = ()

    def criteria(self, *, fine: bool = False) -> Criteria:
        tolerances = {name: (fine and rule.fine) or rule.tolerance for name, rule in self.columns.items()}
        own = self.rules.criteria
        periods = {
            name: own.periods[rule.computed] for name, rule in self.columns.items() if rule.computed in own.periods
        }
        return Criteria(tolerances, periods, own.null)

    def published(self) -> Sheet:
        """Return the numbers as printed. An empty cell is unreadable."""
        reader = csv.DictReader(decode_lines(load_bytes(self.file)[1], str(self.file)))
        for name in (*self.keys, *self.columns, *self.select):
            if name not in (reader.fieldnames or ()):
                raise InputError(Message(f"there is no column {name!r}", Place(str(self.file), 1)))
        rows = {line: row for line, row in enumerate(reader, 2) if self.select.items() <= row.items()}
        keys = {name: Column.exact_key([row[name] for row in rows.values()]) for name in self.keys}
        columns = {name: Column.printed([row[name] or None for row in rows.values()]) for name in self.columns}
        return Sheet(self.result, keys, columns, np.array(list(rows), int), rules=self.rules)


@dataclass(frozen=True)
class PublishedTable:
    """One table of a document. `cells` is how many must be compared, so that a lost row cannot pass."""

    program: str
    name: str
    source: str
    cells: int
    parts: tuple[Part, ...]
    note: str = ""
    fine_rows: int | None = None
    """How many rows at least must lie within the fine tolerances."""

    @property
    def full_name(self) -> str:
        return f"{self.program}/{self.name}"


@dataclass(frozen=True)
class Manifest:
    """The published tables of one program's document."""

    program: str
    document: str
    transcription: str
    tables: tuple[PublishedTable, ...]
    fault: str = ""
    """The chief fault of the original, which a match reproduces."""
    corrected: str = ""
    """What the corrected model is tested against, since no published table covers it."""


def read_manifest(program: str) -> Manifest:
    """Return the manifest of `program`. One that has no folder in golden/ has no published tables."""
    path = data_folder("golden") / program / "manifest.toml"
    if not path.parent.is_dir():
        return Manifest(program, "", "", ())
    try:
        entries = tomllib.loads("\n".join(decode_lines(load_bytes(path)[1], str(path))))
        if entries.pop("format") != _FORMAT:
            raise ValueError(f"expected format = {_FORMAT}")
        tables = tuple(_table(program, path.parent, **entry) for entry in entries.pop("table"))
        return Manifest(program, tables=tables, **entries)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(Message(f"this is no valid manifest: {error}", Place(str(path)))) from error


def _table(program: str, folder: Path, part: list[dict[str, Any]], **entries: Any) -> PublishedTable:
    return PublishedTable(program, parts=tuple(_part(program, folder, entry) for entry in part), **entries)


def _part(program: str, folder: Path, entry: dict[str, Any]) -> Part:
    rules = rules_of(program)[entry["result"]]
    if not entry.get("decks") and "deck" not in entry["keys"]:
        raise ValueError(f'the part {entry["file"]} names no deck; expected a list of decks, or "deck" among its keys')
    converted = {
        "file": folder / entry["file"],
        "keys": tuple(entry["keys"]),
        "decks": tuple(entry.get("decks", ())),
        "columns": {
            name: _rule(rules.criteria, **{"computed": name, **rule}) for name, rule in entry["columns"].items()
        },
        "rules": rules,
        "fitted": tuple(Fit(**group) for group in entry.get("fitted", ())),
        "known": tuple(
            KnownCell(
                tuple(keys),
                column,
                None if size == "missing" else float(size),
                group["reason"],
                group.get("explained", True),
            )
            for group in entry.get("known", ())
            for *keys, column, size in group["cells"]
        ),
    }
    return Part(**{**entry, **converted})


def _rule(
    defaults: Criteria,
    computed: str,
    fine: dict[str, float] | None = None,
    at: dict[str, str | float] | None = None,
    **amounts: float,
) -> ColumnRule:
    tolerance = Tolerance(**amounts) if amounts else defaults.tolerance(computed)
    return ColumnRule(computed, tolerance, Tolerance(**fine) if fine else None, at or {})
