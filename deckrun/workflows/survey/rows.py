"""A survey's row for each file, and their counts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from deckrun.compare.account import Verdict
from deckrun.core.overviews import counted
from deckrun.identify.kinds import Kind

Status = Literal["ok", "warning", "broken"]
_KIND_NAMES: dict[Kind, str] = {
    "deck": "deck",
    "printout": "printout",
    "result": "saved result",
    "pattern": "pattern",
    "other": "other file",
}


@dataclass(frozen=True)
class SurveyedFile:
    """What one file is. docs/survey.md defines each field."""

    path: str
    kind: Kind
    program: str | None
    title: str
    status: Status
    same_as: str | None
    deck: str | None
    verdict: Verdict | None
    messages: tuple[str, ...]
    sha256: str | None
    decks: tuple[str, ...] = ()

    @property
    def is_urgent(self) -> bool:
        """Whether it is a printout that differs, or a file that is broken."""
        return self.verdict == "different" or self.status == "broken"


class Tally:
    """The counts of some rows."""

    def __init__(self, rows: Iterable[SurveyedFile]) -> None:
        rows = list(rows)
        self._kinds = Counter(row.kind for row in rows)
        verdicts = Counter(row.verdict for row in rows if row.kind == "printout")
        self.decks, self.printouts = self._kinds["deck"], self._kinds["printout"]
        self.copies = sum(row.kind == "deck" and row.same_as is not None for row in rows)
        self.broken_decks = sum(row.kind == "deck" and row.status == "broken" for row in rows)
        self.other_broken = sum(row.kind != "deck" and row.status == "broken" for row in rows)
        self.matching, self.partial, self.different = verdicts["match"], verdicts["partial"], verdicts["different"]
        self.unjudged = verdicts[None]

    @property
    def ok(self) -> bool:
        return not self.broken_decks and not self.different

    @property
    def tone(self) -> str:
        """The verdict whose colour the conclusion takes. It is `match` only if printouts match and nothing is amiss."""
        is_whole = self.matching == self.printouts > 0 and not self.other_broken
        return "different" if not self.ok else "match" if is_whole else "partial"

    @property
    def contents(self) -> str:
        """How many files there are of each kind."""
        kinds = ", ".join(counted(self._kinds[kind], name) for kind, name in _KIND_NAMES.items() if self._kinds[kind])
        return f"{counted(self._kinds.total(), 'file')}: {kinds}" if kinds else "0 files"

    @property
    def conclusion(self) -> str:
        """The verdicts, in a few sentences."""
        verdicts = {
            "matching": self.matching,
            "matching in part": self.partial,
            "DIFFERENT": self.different,
            "with no verdict": self.unjudged,
        }
        printouts = ", ".join(f"{count:,} {words}" for words, count in verdicts.items() if count)
        states = {"sound": self.decks - self.broken_decks, "BROKEN": self.broken_decks}
        decks = [f"{count:,} {state}" for state, count in states.items() if count]
        rest = f" {counted(self.other_broken, 'other file')} could not be read." if self.other_broken else ""
        return f"Printouts: {printouts or 'none'}. Decks: {', '.join(decks) or 'none'}.{rest}"
