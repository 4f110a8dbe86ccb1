"""Mangulis listings, and Table I as the report prints it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from deckrun.printouts.printed import PrintedTable
from deckrun.printouts.typeset_reader import has_caption, number_of, read_tables, sections
from deckrun.programs.mangulis.listing import LAYOUTS

_DEGREES = re.compile(r"[°º$]|\^\\circ")


def recognise(lines: Sequence[str]) -> bool:
    return has_caption(lines, LAYOUTS)


def read(lines: Sequence[str]) -> list[PrintedTable]:
    return read_tables(sections([_DEGREES.sub("", line) for line in lines], LAYOUTS), number_of)
