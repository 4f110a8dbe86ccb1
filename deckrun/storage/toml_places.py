"""Where each key of a TOML document stands. No TOML library reports that."""

from __future__ import annotations

import re
import tomllib
from collections import Counter
from typing import NamedTuple

from deckrun.core.errors import Place

_TOKEN = re.compile(
    r'''#.*|"""(?:[^"\\]|\\(?s:.)|"(?!""))*+"{3,5}|"(?:[^"\\\n]|\\.)*+"'''
    r"""|'''(?s:.*?)'{3,5}|'[^'\n]*'|[][{}=,\n]|[^][{}=,\s#"']+"""
)


class _TomlStatement(NamedTuple):
    line: int
    line_start: int
    """The offset in the text at which its first line starts."""
    tokens: list[re.Match[str]]


def key_places(text: str, name: str) -> dict[str, Place]:
    """Return the place of each header and value of valid TOML, by path. An inline table counts as one value."""
    lines = text.split("\n")
    places: dict[str, Place] = {}
    table_counts: Counter[str] = Counter()
    table = ""
    for line, line_start, tokens in _statements(text):
        words = [token[0] for token in tokens]
        if words[0] == "[":
            is_array = words[1] == "["
            *parents, last = _keys("".join(words).strip("[]"))
            table = ""
            for key in parents:
                table = _join(table, key)
                table = _join(table, str(table_counts[table])) if table_counts[table] else table
            table = _join(table, last)
            if is_array:
                places.setdefault(table, Place(name, line, text=lines[line - 1]))
                table_counts[table] += 1
                table = _join(table, str(table_counts[table]))
            path, value = table, tokens
        else:
            equals = words.index("=")
            path, value = _join(table, *_keys("".join(words[:equals]))), tokens[equals + 1 :]
        last_column = min(value[-1].end() - line_start, len(lines[line - 1]))
        places[path] = Place(name, line, value[0].start() - line_start + 1, last_column, text=lines[line - 1])
    return places


def _statements(text: str) -> list[_TomlStatement]:
    """Return each header or assignment, which may run over several lines."""
    statements: list[_TomlStatement] = []
    line, line_start, depth, is_open = 1, 0, 0, False
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word == "\n":
            is_open = depth > 0
            line_start = token.end()
        elif not word.startswith("#"):
            if not is_open:
                statements.append(_TomlStatement(line, line_start, []))
                is_open = True
            statements[-1].tokens.append(token)
            depth += (word in ("[", "{")) - (word in ("]", "}"))
        line += word.count("\n")
    return statements


def _keys(dotted: str) -> list[str]:
    if "'" not in dotted and '"' not in dotted:
        return dotted.split(".")
    keys, nested = [], tomllib.loads(f"{dotted} = 0")
    while nested:
        key, nested = nested.popitem()
        keys.append(key)
    return keys


def _join(*steps: str) -> str:
    return ".".join(step for step in steps if step)
