"""The sheets of a workbook, `.xlsx`, `.xls` or `.ods`, as grids of cells."""

from __future__ import annotations

import io
import re
import shlex
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from deckrun.cards.file_bytes import MAX_FILE_BYTES
from deckrun.core.errors import InputError, Message, Place
from deckrun.patterns.samples import Statement
from deckrun.patterns.statements import statements_in
from deckrun.patterns.tables.layout import Aside, TableLayout, layout_of, with_values_named
from deckrun.patterns.tables.splitting import CellGrid, TableLine

MAX_CELLS = 10_000_000
"""Counted from the first cell to the farthest, since the library sets memory aside for all that lie between."""
_ZIP_MARK, _COMPOUND_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_SIGNS = (b"xl/workbook.", b"application/vnd.oasis.opendocument.spreadsheet")
_COMPOUND_SIGNS = ("Workbook".encode("utf-16-le"), "Book\0".encode("utf-16-le"))
_COMMENTS = re.compile(r"xl/comments[^.]*\.xml")
_CELL_NAME = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})([0-9]{1,9})"')


class SheetTable(NamedTuple):
    """The table of one sheet, and what the rest of its workbook states."""

    title: str
    layout: TableLayout
    statements: tuple[Statement, ...]
    """Those of the sheets that hold no table, and of the comments on cells."""
    other_tables: tuple[str, ...]
    """The titles of the sheets that were not chosen."""


def is_workbook(data: bytes) -> bool:
    signs = (
        _WORKBOOK_SIGNS if data.startswith(_ZIP_MARK) else _COMPOUND_SIGNS if data.startswith(_COMPOUND_MARK) else ()
    )
    return any(sign in data for sign in signs)


def sheet_tables(data: bytes, name: str) -> dict[str, TableLayout]:
    """Return the table of each sheet that holds one."""
    return _tables(_sheets(data, name))


def _tables(sheets: dict[str, CellGrid]) -> dict[str, TableLayout]:
    return {title: layout for title, grid in sheets.items() if (layout := layout_of(grid))}


def table_of_workbook(data: bytes, name: str, sheet: str | None) -> SheetTable:
    """Return the table of the sheet that is asked for, or of the only one that holds a table."""
    sheets = _sheets(data, name)
    layouts = _tables(sheets)
    if not layouts:
        raise InputError(Message("no sheet of this workbook holds a table of numbers", Place(name)))
    wanted = [title for title in layouts if sheet is None or title.strip().lower() == sheet.strip().lower()]
    if len(wanted) != 1:
        example = shlex.quote(f"sheet={next(iter(layouts))}")
        text = f"the sheets with a table are {', '.join(layouts)}; choose with --where {example}"
        raise InputError(Message(text, Place(name)))
    stated = [item for title in sheets if title not in layouts for item in _stated_on_sheet(title, sheets[title])]
    others = tuple(title for title in layouts if title != wanted[0])
    return SheetTable(wanted[0], layouts[wanted[0]], (*stated, *_stated_in_comments(data, name)), others)


def _stated_on_sheet(title: str, grid: CellGrid) -> Iterator[Statement]:
    for aside in with_values_named([Aside(0, line.number, line.text) for line in grid.lines]):
        yield from (item._replace(words=f"sheet {title}: {item.words}") for item in aside.statements)


def _stated_in_comments(data: bytes, name: str) -> Iterator[Statement]:
    """Yield what the comments on the cells of an `.xlsx` file state, on whichever sheet they are."""
    if not data.startswith(_ZIP_MARK):
        return
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = [ElementTree.fromstring(archive.read(p)) for p in archive.namelist() if _COMMENTS.fullmatch(p)]
    except (ElementTree.ParseError, zipfile.BadZipFile, zlib.error, LookupError, ValueError) as error:
        raise InputError(Message("the comments of this workbook are damaged", Place(name))) from error
    for comment in (comment for part in parts for comment in part.iterfind(".//{*}comment")):
        cell = comment.get("ref", "")[:12]
        row = int(re.sub("[^0-9]", "", cell) or 1)
        for text in "".join(run.text or "" for run in comment.iterfind(".//{*}t")).splitlines():
            yield from (item._replace(words=f"comment on {cell}: {item.words}") for item in statements_in(text, row))


def _sheets(data: bytes, name: str) -> dict[str, CellGrid]:
    """Return each sheet by its name. A formula gives the value that was last saved with it."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(_ZIP_MARK):
            _refuse_too_large(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in book.sheet_names}
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # The library is written in Rust, whose panics are no Exception.
        text = f"this workbook is damaged, or locked by a password ({str(error)[:80]})"
        raise InputError(Message(text, Place(name))) from error
    return {title: _grid(rows) for title, rows in sheets.items()}


def _refuse_too_large(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(
                Message(f"the workbook unpacks to more than {MAX_FILE_BYTES // 2**20} MB, the limit", Place(name))
            )
        for sheet in (entry for entry in archive.namelist() if entry.startswith("xl/worksheets/")):
            cells = _CELL_NAME.findall(archive.read(sheet))
            letters = max({letters for letters, _ in cells}, key=lambda letters: (len(letters), letters), default=b"")
            columns = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
            if columns * max((int(row) for _, row in cells), default=0) > MAX_CELLS:
                raise InputError(Message(f"a sheet spans more than {MAX_CELLS:,} cells, the limit", Place(name)))


def _grid(rows: Sequence[Sequence[object]]) -> CellGrid:
    texts = [[str(cell).removesuffix(".0").replace("−", "-") for cell in row] for row in rows]
    lines = [TableLine(number, cells, "\t".join(cells).strip()) for number, cells in enumerate(texts, 1)]
    return CellGrid([line for line in lines if line.text], None)
