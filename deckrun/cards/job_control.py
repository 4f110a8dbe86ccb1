"""Telling data from the UNIVAC, GCOS and IBM job control round it."""

from __future__ import annotations

import re

_GCOS_VERBS = (
    "DATA|DKEND|ENDJOB|EXECUTE|FILE|FORTRAN|FORTY|GMAP|IDENT|INCODE|LIBRARY|LIMITS|OBJECT|OPTION|PRMFL|PROGRAM|"
    "SELECTA?|SNUMB|SYSOUT|TAPE[79]?|USERID"
)
# A GCOS card has its verb in column 8, or at least after a blank; NAMELIST's `$NAME` has none.
# A Markdown fence wraps a pasted deck just as job control does, and `~` is SIMH's end-of-file card.
_CONTROL = re.compile(
    rf"```|~(?:EO[FIR])?$|@|//|/\*|\*\*\*EOF|\$\s+(?:{_GCOS_VERBS})\b|\$ {{6}}[A-Z][^=$]*$", re.IGNORECASE
)
_COMPILE = re.compile(r"@(?:FOR|FTN|ASM|MAP)\b|\$\s+(?:FORTRAN|FORTY|GMAP|OBJECT)\b|//(?:FORT|LKED)\.", re.IGNORECASE)
_EXECUTE = re.compile(r"@XQT\b|\$\s+EXECUTE\b|//GO\.", re.IGNORECASE)


def data_lines(lines: list[str]) -> list[int]:
    """Return the indices of the lines that are neither job control nor the source of a program to be executed."""
    kept: list[int] = []
    source_code: set[int] = set()
    unexecuted: list[int] = []
    compiling = False
    for index, line in enumerate(lines):
        if _CONTROL.match(line):
            compiling = bool(_COMPILE.match(line))
            if _EXECUTE.match(line):
                source_code.update(unexecuted)
                unexecuted.clear()
            continue
        kept.append(index)
        if compiling:
            unexecuted.append(index)
    return [index for index in kept if index not in source_code]
