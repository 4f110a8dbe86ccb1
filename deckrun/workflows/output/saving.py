"""Writing results as listings, CSV, JSON, NPZ or MAT-files."""

from __future__ import annotations

import io
from collections.abc import Iterable
from typing import IO, Any

from deckrun.core.arguments import checks_arguments
from deckrun.core.errors import DeckrunError, Message, printable
from deckrun.core.files import PathName
from deckrun.core.result import Result
from deckrun.programs.registry import PROGRAMS
from deckrun.workflows.output.suffixes import required_format
from deckrun.workflows.output.writing import Outputs

SUFFIX_BY_FORMAT = {"listing": ".lst", "csv": ".csv", "json": ".json", "mat": ".mat"}
BINARY_FORMATS = ("npz", "mat")


@checks_arguments
def save(result: Result, path: PathName) -> tuple[Message, ...]:
    """Write `result` whole to a `.json`, `.npz` or `.mat` file, or its main table to a `.csv`.

    A file in the way is replaced only if it is empty, or deckrun wrote it and nobody has changed it. Any other is kept
    as `NAME.~1~`, and the warning that says so is returned.
    """
    output_format = required_format(path, ("json", "csv", *BINARY_FORMATS), "a saved result")
    with Outputs([result.deck.origin.name]) as outputs:
        outputs.claim(path)
        with outputs.open(path, binary=output_format in BINARY_FORMATS) as stream:
            write_results([result], output_format, stream)
    return outputs.warnings


def write_results(
    results: Iterable[Result], output_format: str, stream: IO[Any], *, numbered: bool = False, named: bool = False
) -> None:
    """Write each result as it comes, as `listing`, `csv` or `json`; or as `mat`, or one as `npz`, to a stream of bytes.

    With `numbered`, CSV rows start with the number of their job. With `named`, each result names its deck's file.
    """
    if output_format == "listing":
        for index, result in enumerate(results):
            stream.write("\n" if index else "")
            stream.write(file_heading(result.deck.origin.name) if named else "")
            stream.writelines(PROGRAMS[result.program].listing.listing(result))
        return
    if output_format == "mat":
        from deckrun.storage.mat_results import write_mat

        write_mat(results, stream, named=named)
        return
    from deckrun.storage.csv_tables import main_table, with_file_column, write_tables
    from deckrun.storage.json_results import write_json
    from deckrun.storage.npz_results import write_npz

    if output_format == "csv":
        write_tables(
            (with_file_column(result) if named else main_table(result) for result in results), stream, numbered=numbered
        )
        return
    for result in results:
        if output_format == "npz":
            write_npz(result, stream)
        else:
            write_json(result, stream, named=named)


def file_content(results: Iterable[Result], output_format: str, *, numbered: bool, named: bool) -> bytes:
    """Return the bytes of the file that `write_results` would make."""
    stream = io.BytesIO() if output_format in BINARY_FORMATS else io.StringIO()
    write_results(results, output_format, stream, numbered=numbered, named=named)
    content = stream.getvalue()
    return content if isinstance(content, bytes) else content.encode(errors="replace")


def file_heading(name: str) -> str:
    """Return the line that names the file of the listing below it, in the form that `head` uses."""
    return f"==> {printable(name)} <==\n"


def require_writable(output_format: str, table: str | None = None) -> None:
    """Raise unless results can be written so."""
    if table is not None and output_format == "listing":
        raise DeckrunError("a listing holds every table; to choose one, add --format csv or --format json")
