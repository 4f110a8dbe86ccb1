"""Writing results as listings, CSV, JSON or NPZ."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import IO, Any

from deckrun.errors import DeckrunError, require_type
from deckrun.files import PathName, atomic_write, refuse_overwrite
from deckrun.programs.registry import PROGRAMS
from deckrun.result import Result
from deckrun.workflows.suffixes import required_format

SUFFIX_BY_FORMAT = {"listing": ".lst", "csv": ".csv", "json": ".json"}


def save(result: Result, path: PathName) -> None:
    """Write `result` whole to a `.json` or `.npz` file, or its main table to a `.csv`."""
    require_type(result, Result, "deckrun.run(deck)")
    output_format = required_format(path, ("json", "npz", "csv"), "a saved result")
    refuse_overwrite([path], [result.deck.origin.name])
    with atomic_write(path, binary=output_format == "npz") as stream:
        write_results([result], output_format, stream)


def write_results(
    results: Iterable[Result], output_format: str, stream: IO[Any], *, table: str | None = None, numbered: bool = False
) -> None:
    """Write each result as it comes, as `listing`, `csv` or `json`; or one result as `npz`, to a stream of bytes.

    `table` keeps that table alone. With `numbered`, CSV rows start with the number of their job.
    """
    require_writable(output_format, table)
    if output_format == "listing":
        for index, result in enumerate(results):
            stream.write("\n" if index else "")
            stream.writelines(PROGRAMS[result.program].listing.listing(result))
        return
    from deckrun.storage.csv_tables import main_table, write_tables
    from deckrun.storage.json_results import write_json
    from deckrun.storage.npz_results import write_npz

    if table is not None:
        results = (replace(result, tables=(result[table],)) for result in results)
    if output_format == "csv":
        write_tables(map(main_table, results), stream, numbered=numbered)
        return
    for result in results:
        (write_npz if output_format == "npz" else write_json)(result, stream)


def require_writable(output_format: str, table: str | None = None) -> None:
    """Raise unless results can be written so."""
    if table is not None and output_format == "listing":
        raise DeckrunError("a listing holds every table; to choose one, add --format csv or --format json")
