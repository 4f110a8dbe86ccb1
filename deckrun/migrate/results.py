"""Writing results as listings, CSV, JSON or NPZ."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import IO

from deckrun import api
from deckrun.errors import DeckrunError
from deckrun.output.files import PathName, atomic_write, refuse_overwrite
from deckrun.output.suffixes import require_format, required_format
from deckrun.programs import PROGRAMS
from deckrun.result import Result

SUFFIX_BY_FORMAT = {"listing": ".lst", "csv": ".csv", "json": ".json"}


def save(result: Result, path: PathName) -> None:
    """Write `result` whole to a `.json` or `.npz` file, or its main table to a `.csv`."""
    from deckrun.output.saved import write_npz

    api.require_type(result, Result, "deckrun.run(deck)")
    output_format = required_format(path, ("json", "npz", "csv"), "a saved result")
    refuse_overwrite([path], [result.deck.origin.name])
    with atomic_write(path, binary=output_format == "npz") as stream:
        if output_format == "npz":
            write_npz(result, stream)
        else:
            write_results([result], output_format, stream)


def write_results(
    results: Iterable[Result], output_format: str, stream: IO[str], *, table: str | None = None, numbered: bool = False
) -> None:
    """Write each result as it comes, as `listing`, `csv` or `json`.

    `table` keeps that table alone. With `numbered`, CSV rows start with the number of their job.
    """
    require_writable(output_format, table)
    if output_format == "listing":
        for index, result in enumerate(results):
            stream.write("\n" if index else "")
            stream.writelines(PROGRAMS[result.program].listing(result))
        return
    from deckrun.output.saved import main_table, write_json, write_tables

    if table is not None:
        results = (replace(result, tables=(result[table],)) for result in results)
    if output_format == "csv":
        write_tables(map(main_table, results), stream, numbered=numbered)
    else:
        for result in results:
            write_json(result, stream)


def require_writable(output_format: str, table: str | None = None) -> None:
    """Raise unless results can be written so."""
    require_format(output_format, tuple(SUFFIX_BY_FORMAT))
    if table is not None and output_format == "listing":
        raise DeckrunError("a listing holds every table; to choose one, add --format csv or --format json")
