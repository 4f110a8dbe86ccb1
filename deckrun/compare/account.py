"""The account of a comparison, and the one function that makes a verdict of it."""

from __future__ import annotations

from collections.abc import Collection
from typing import Literal, NamedTuple

Verdict = Literal["match", "partial", "different"]
VERDICT_WORDS: dict[Verdict, str] = {"match": "Match", "partial": "Partial match", "different": "DIFFERENT"}


class ComparisonAccount(NamedTuple):
    """What became of all that two sides hold, be they printouts, results, tables or pattern files."""

    compared: int
    different: int
    unreadable: int
    unpaired: int
    unreadable_cells: int
    left_over: tuple[str, ...]
    """Whatever else was neither compared, nor checked, nor known to be harmless."""

    @property
    def reservations(self) -> list[str]:
        """Whatever keeps agreement from being a whole match."""
        counted = {
            f"{self.unreadable:,} more could not be read": self.unreadable,
            f"{self.unpaired:,} more had no partner": self.unpaired,
            f"{self.unreadable_cells:,} of their cells could not be read": self.unreadable_cells,
        }
        return [*(text for text, count in counted.items() if count), *self.left_over]


def verdict_of(account: ComparisonAccount) -> Verdict:
    """Return `match` only if rows were compared, all of them agree, and nothing is left over."""
    if account.different:
        return "different"
    return "match" if account.compared and not account.reservations else "partial"


def verdict_of_parts(verdicts: Collection[Verdict | None]) -> Verdict:
    """Return the verdict of a whole file. A part that was not judged has None."""
    if "different" in verdicts:
        return "different"
    return "match" if set(verdicts) == {"match"} else "partial"
