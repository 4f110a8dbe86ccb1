"""The pattern files of other tools, each known by its content."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from deckrun.patterns.blocks import PatternText
from deckrun.patterns.formats import cst, feko, grasp, hfss, mininec, msi, nec, nsma, radio_mobile, splat, stk
from deckrun.patterns.formats.unread import unread_format
from deckrun.patterns.samples import Samples

__all__ = ["PatternFormat", "format_of", "unread_format"]


class PatternFormat(Protocol):
    """What the module of each format offers."""

    @property
    def KIND(self) -> str:
        """The format's name, as messages give it."""

    def read(self, text: PatternText, /) -> Samples:
        """Return the rows of a file that has been recognised, or raise an InputError."""


def format_of(lines: Sequence[str], name: str = "") -> PatternFormat | None:
    """Return the module that reads a file, if it is in any of the formats. Ask `unread_format` first."""
    for module in (cst, feko, stk, nsma, msi, grasp, hfss, mininec, nec):
        if module.recognise(lines):
            return module
    if radio_mobile.recognise(lines, name):
        return radio_mobile
    return splat if splat.recognise(lines, name) else None
