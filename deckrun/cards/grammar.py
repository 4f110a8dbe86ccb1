"""The lark parsers, each built once from the grammar file beside its reader."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from pathlib import Path

from lark import Lark


@cache
def parser(package: str, file_name: str, *start_rules: str) -> Lark:
    """Return an LALR parser for the grammar `file_name` in `package`. The start rule is `start` unless named."""
    path = Path(import_module(package).__path__[0], file_name)
    return Lark(path.read_text(encoding="utf-8"), parser="lalr", start=list(start_rules) or "start")
