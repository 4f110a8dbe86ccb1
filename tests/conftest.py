"""What every test may use: the command line in this process, and seeded property tests."""

import gc
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import deckrun
from deckrun.cli.main import main

# The tests already share the cores; threads that wait for one make small matrices slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spare the garbage collector from walking again and again through all that the tests have imported."""
    gc.freeze()
    gc.set_threshold(20_000)


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run `deckrun` with the given arguments, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def scans():
    return Path(__file__).parent / "programs" / "scans"


@pytest.fixture(scope="session")
def elevation():
    """The 747 of Table A-2."""
    return deckrun.run(deckrun.read("osuap/b04-747-elevation"))


@pytest.fixture
def saved(tmp_path):
    """Write text, or a list of lines, to a file and return its path."""

    def write(content, name="side.txt", encoding="utf-8"):
        text = content if isinstance(content, str) else "\n".join(content) + "\n"
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def verification():
    return deckrun.verify()


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the record of written files out of the user's cache. matplotlib keeps its fonts where they are."""
    import matplotlib

    os.environ["MPLCONFIGDIR"] = matplotlib.get_cachedir()
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def eager_workers(monkeypatch):
    """Start workers for the smallest job."""
    monkeypatch.setattr("deckrun.core.parallel.WORKER_START_SECONDS", 0)
