"""A survey as text for a terminal, and as CSV and JSON for other programs."""

from __future__ import annotations

import io
import json
from collections.abc import Sequence
from dataclasses import asdict, fields

import numpy as np
from tabulate import tabulate

from deckrun.core.errors import printable
from deckrun.core.result import Table
from deckrun.storage.csv_tables import write_tables
from deckrun.workflows.survey.rows import SurveyedFile, Tally

_SCHEMA = 1
_HEADS = ("file", "kind", "program", "title", "status", "finding")
_WIDEST_TITLE = 40
_SHOWN_MESSAGES = 3


def as_text(rows: Sequence[SurveyedFile]) -> str:
    """Return a line for each file, then the messages of each that is not simply sound, then the verdicts."""
    cells = [(row.path, row.kind, row.program or "", _short(row.title), row.status, _finding(row)) for row in rows]
    table = tabulate([list(map(printable, line)) for line in cells], _HEADS, disable_numparse=True)
    parts = [table] if rows else []
    remarks = []
    # What matters most stands last, where a terminal still shows it.
    for row in sorted(rows, key=lambda row: row.is_urgent):
        if row.status != "ok" or (row.kind == "deck" and row.messages) or len(row.decks) > 1:
            remarks += [f"{row.path}:", *(f"  {message}" for message in _some(row.messages))]
    if remarks:
        parts.append("\n".join(map(printable, remarks)))
    tally = Tally(rows)
    return "\n\n".join([*parts, f"{tally.contents}.\n{tally.conclusion}\n"])


def as_json(rows: Sequence[SurveyedFile]) -> str:
    """Return every row, as strict JSON."""
    return json.dumps({"schema": _SCHEMA, "files": list(map(asdict, rows))}, indent=1) + "\n"


def as_csv(rows: Sequence[SurveyedFile]) -> str:
    """Return every row under one header, with its messages in one cell."""
    columns = {}
    for name in (field.name for field in fields(SurveyedFile)):
        values = (getattr(row, name) or "" for row in rows)
        texts = [printable(value if isinstance(value, str) else " | ".join(value)) for value in values]
        columns[name] = np.array(texts, object)
    text = io.StringIO()
    write_tables([Table("files", columns)], text)
    return text.getvalue()


def _short(title: str) -> str:
    return title if len(title) <= _WIDEST_TITLE else f"{title[: _WIDEST_TITLE - 3]}..."


def _some(messages: Sequence[str]) -> Sequence[str]:
    left = len(messages) - _SHOWN_MESSAGES
    return messages if left < 2 else [*messages[:_SHOWN_MESSAGES], f"and {left} more, which --format json lists"]


def _finding(row: SurveyedFile) -> str:
    findings = [f"same as {row.same_as}"] if row.same_as else []
    if row.kind == "printout" and row.status != "broken":
        verdict = "DIFFERENT" if row.verdict == "different" else row.verdict or "no verdict"
        others = f" and {len(row.decks) - 1:,} more" if len(row.decks) > 1 else ""
        findings.insert(0, f"{verdict}: {row.deck}{others}" if row.deck else "no deck found")
    elif row.kind != "deck" and row.status == "ok":
        findings += row.messages[:1]
    return "; ".join(findings)
