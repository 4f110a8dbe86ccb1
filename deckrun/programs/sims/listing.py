"""The teletype roll: each prompt, the answer typed after it, and the program's reply.

The scan has lost the blanks between free-format numbers, so those are chosen. Stars stand where there is no value.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, cast

from deckrun.core.caveats import Caveat
from deckrun.core.errors import printable
from deckrun.core.result import Result, Table
from deckrun.printouts.fortran import Fixed
from deckrun.printouts.job_heading import note_lines
from deckrun.programs.sims import roll_columns
from deckrun.programs.sims.assumptions import assumptions
from deckrun.programs.sims.deck import Bes, BesEnvelope, Cass, Edge, Inter, J1Beam, Pol, SimsDeck, Spill
from deckrun.programs.sims.reader import punch_heading
from deckrun.programs.sims.reader.answers import spell_answer
from deckrun.programs.sims.roll_columns import RollColumn

Row = dict[str, Any]

_GAP = "    "
_FREE_DIGITS = 10
_SMALLEST_PLAIN = 0.01
# The machine printed most exact decimal ties, such as 0.0375, downward.
_TIES_DOWN = 1 - 1e-12


def listing(result: Result) -> Iterator[str]:
    """Yield the job's heading, then its dialogue."""
    deck = cast("SimsDeck", result.deck)
    job = deck.job
    yield (
        punch_heading(replace(deck, title=printable(deck.title)))
        + ("CORRECTED MODEL\n" if result.model == "corrected" else "")
        + note_lines(Caveat.of(result, assumptions))
        + "\n"
    )
    if job.opening:
        yield f"{job.opening.text} {spell_answer(job.opening_answer())}\n"
    if job.prompt is None:
        yield from replies(result)
        return
    for values, reply in zip(job.answers(), replies(result), strict=True):
        yield f"{job.prompt.text} {spell_answer(values)}\n{reply}"


def replies(result: Result) -> Iterator[str]:
    """Yield what the program prints after each answer, or all that it prints if it asks nothing."""
    job = cast("SimsDeck", result.deck).job
    rows = _rows(result.tables[0])
    match job:
        case Cass():
            yield from _cass(job, rows, _rows(result["dishes"]), _TIES_DOWN if result.model == "legacy" else 1)
        case Edge():
            yield from map(_edge, _batches(rows, len(job.edge_tapers_db)))
        case Bes() | BesEnvelope():
            yield from (f"\n{free_format(row['integral'])}\n\n" for row in rows)
        case Inter():
            yield from map(_inter, rows)
        case J1Beam():
            yield from (_j1beam(row, result.model) for row in rows)
        case Spill() | Pol():
            for block in _batches(rows, len(job.edge_angles_deg)):
                if len(job.edge_tapers_db) > 1:
                    yield f"EDGE TAPER {block[0]['edge_taper_db']:g} DB\n"
                yield _lines(roll_columns.FEED_LINES[job.keyword].columns, block) + "\n"
        case _:
            layouts = roll_columns.PAPER[job.keyword]
            for layout in (whole.among(result[whole.table]) for whole in layouts if whole.table in result):
                rows = _rows(result[layout.table])
                for block in _batches(rows, 1 if layout.answer else len(rows)):
                    yield f"{layout.heading()}\n{_lines(layout.columns, block)}\n"


def free_format(value: float) -> str:
    """Return a number as DISPLAY printed it: `3`, `0.28742515`, `3.041263871`, `4.230522494E-04`."""
    if not math.isfinite(value):
        return "*****"
    if value == 0:
        return "0"
    if not _SMALLEST_PLAIN <= abs(value) < 10 ** (_FREE_DIGITS - 1):
        return f"{value:.{_FREE_DIGITS - 1}E}"
    return f"{value:.{_FREE_DIGITS - len(str(int(abs(value))))}f}".rstrip("0").rstrip(".")


def _rows(table: Table) -> list[Row]:
    columns = (column.tolist() for column in table.columns.values())
    return [dict(zip(table.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def _batches(rows: list[Row], size: int) -> list[list[Row]]:
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def _cell(column: RollColumn, value: Any) -> str:
    """Return a field that starts with a blank, so that no two numbers touch."""
    room = column.width - 1
    if isinstance(value, str | int) and column.decimals == 0:
        text = str(value).upper()
    elif not math.isfinite(value):
        text = "*****"
    elif column.is_key and abs(round(value, column.decimals) - value) > 1e-9 * abs(value):
        text = f"{value:.10G}"
    else:
        text = Fixed(room, column.decimals)(value if round(value, column.decimals) else 0)
    return f" {text:>{room}}"


def _lines(columns: Iterable[RollColumn], rows: list[Row]) -> str:
    return "".join("".join(_cell(column, row[column.name]) for column in columns) + "\n" for row in rows)


def _display(*values: float) -> str:
    return _GAP.join(map(free_format, values))


def _cass(job: Cass, rows: list[Row], dishes: list[Row], nudge: float) -> Iterator[str]:
    lengths = [column.name for column in roll_columns.CASS_ROW if not column.is_key]
    blocks = iter(_batches(rows, len(job.subreflector_ratios)))
    for one_answer in _batches(dishes, len(job.focal_ratios)):
        reply = ""
        for dish in one_answer:
            block = [row | {name: row[name] * nudge for name in lengths} for row in next(blocks)]
            reply += f"\nFOD,FED,DSD0 {_display(dish['f_over_d'], dish['fe_over_d'], dish['dsd0'])}\n\n"
            reply += _lines(roll_columns.CASS_ROW, block)
        yield f"{reply}\n\n"


def _edge(line: list[Row]) -> str:
    errors = "".join(f"ERROR FLAG & RESIDUE {_display(row['flag'], row['residual'])}\n" for row in line if row["flag"])
    diameters = "".join(_cell(roll_columns.EDGE_DIAMETER, row["df_over_lambda"]) for row in line)
    return f"{errors}{_cell(roll_columns.EDGE_ANGLE, line[0]['theta_f_deg'])}{diameters}\n"


def _inter(row: Row) -> str:
    error = f"ERROR FLAG {row['flag']}\n" if row["flag"] else ""
    return f"{error}{_display(row['root'], row['residual'])}\n\n"


def _j1beam(row: Row, model: str) -> str:
    # A true hole can draw the null below u = H, where x is imaginary.
    null = _display(row["null_x"], row["residual"], row["flag"])
    if model == "corrected":
        null = f"NULL AT U {free_format(row['null_u'])}"
    shift = f"{roll_columns.NULL_SHIFT.label} {_lines([roll_columns.NULL_SHIFT], [row])}"
    return f"{null}\n{shift}{_lines(roll_columns.BEAM_ROW, [row])}\n"
