"""Imports follow the arrows of docs/architecture.md."""

import ast
from pathlib import Path

import pytest

import deckrun
from deckrun.programs import PROGRAMS

PACKAGE = Path(deckrun.__file__).parent
CORE = {"errors", "schema", "result", "bundled", "parallel", "__version__"}
MAY_IMPORT = {
    "physics": set(),
    "cards": CORE,
    "output": CORE | {"physics"},
    "programs": CORE | {"cards", "physics", "output"},
    "migrate": CORE | {"cards", "physics", "output", "programs", "api"},
    "compare": CORE | {"cards", "physics", "output", "programs", "api", "migrate"},
}


def imports(path):
    """Yield the parts after `deckrun` of every name that a module imports."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if parts[0] == "deckrun":
                    yield parts[1:]


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(layer):
    used = {parts[0] for path in (PACKAGE / layer).rglob("*.py") for parts in imports(path)}
    assert used
    assert used <= MAY_IMPORT[layer] | {layer}


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_program_imports_no_sister(program):
    paths = list((PACKAGE / "programs" / program).rglob("*.py"))
    used = {parts[1] for path in paths for parts in imports(path) if parts[0] == "programs"}
    assert used & set(PROGRAMS) == {program}


def test_only_compare_finds_the_published_tables():
    readers = {path for path in PACKAGE.rglob("*.py") if '"golden"' in path.read_text(encoding="utf-8")}
    assert {path.relative_to(PACKAGE).parts[0] for path in readers} == {"compare"}


def test_every_public_name_exists_and_is_documented():
    manual = (PACKAGE.parent / "docs" / "api.md").read_text(encoding="utf-8")
    for name in deckrun.__all__:
        assert getattr(deckrun, name).__doc__
        assert name in manual
