"""The rules of docs/architecture.md that import-linter cannot hold."""

import ast
import re
from collections import Counter
from pathlib import Path

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.core.errors import BAD_INPUT
from deckrun.programs.registry import PROGRAMS

PACKAGE = Path(deckrun.__file__).parent


def texts_in(path):
    """Yield the string constants of a module, but not its docstrings."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_outside_its_folder_only_the_registry_names_a_program():
    named = re.compile(rf"\b({'|'.join(PROGRAMS)})\b", re.IGNORECASE)
    outside = [path for path in PACKAGE.rglob("*.py") if not PROGRAMS.keys() & set(path.relative_to(PACKAGE).parts)]
    # The examples of --help run bundled decks, by their names.
    naming = {path.name for path in outside for text in texts_in(path) if named.search(text) and "deckrun " not in text}
    assert naming == {"registry.py"}


def test_every_warning_of_the_bundled_decks_has_a_code_and_does_not_repeat_its_place():
    decks = [deck for name in bundled_decks() if "monte" not in name for deck in deckrun.read_all(name)]
    warnings = [(deck.origin.name, warning) for deck in decks for warning in deckrun.run(deck).warnings]
    assert len(warnings) > 30
    assert not [warning for name, warning in warnings if warning.code == BAD_INPUT or name in warning.text]


def test_only_compare_finds_the_published_tables():
    readers = {path for path in PACKAGE.rglob("*.py") if '"golden"' in path.read_text(encoding="utf-8")}
    assert {path.relative_to(PACKAGE).parts[0] for path in readers} == {"compare"}


def test_every_public_name_exists_and_is_documented():
    manual = (PACKAGE.parent / "docs" / "api.md").read_text(encoding="utf-8")
    for name in deckrun.__all__:
        assert getattr(deckrun, name).__doc__
        assert name in manual


def test_no_folder_is_crowded():
    folders = Counter(path.parent for path in PACKAGE.rglob("*.py") if path.name != "__init__.py")
    assert len(folders) > 40 and max(folders.values()) <= 15, folders.most_common(1)


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py"))
    names = Counter(node.name.lstrip("_") for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert len(names) > 300 and [name for name, count in names.items() if count > 1] == []


def test_only_the_command_line_prints():
    prints = re.compile(r"(?<![\w.])print\(|sys\.std(?:out|err)|tqdm")
    printers = {path for path in PACKAGE.rglob("*.py") if prints.search(path.read_text(encoding="utf-8"))}
    assert {path.relative_to(PACKAGE).parts[0] for path in printers} == {"cli"}
