"""Workers: order, deaths, small jobs, scripts without a guard, and a cluster."""

import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor
from functools import partial

import numpy as np
import pytest

import deckrun
from deckrun.core.parallel import futures_in_order

# Workers cannot import the tests, so each task is text for eval.
PID = "__import__('os').getpid()"
DIE = "__import__('os')._exit(1)"
COUPLED = """PLARY IAPTFL=3 NWIDTH=128 NHIGH=96 LRJ=LRK=8
ELEMNT IELEM=3 HEIGHT=0.25
RNDERR NTYPE=1 UUEXT=20.0
COUPLE RGEN=75.0
FFT2DX -
MONTE NTRIAL=4
"""


def evaluated(tasks, workers=2):
    futures = futures_in_order(partial(eval), tasks, len(tasks), workers)
    return [future.exception() or future.result() for future in futures]


@pytest.mark.parametrize("workers", [1, 3])
def test_answers_and_errors_come_in_order(eager_workers, workers):
    *answers, error, process = evaluated([*map(str, range(50)), "1 / 0", PID], workers)
    assert (answers, type(error), process == os.getpid()) == (list(range(50)), ZeroDivisionError, workers == 1)


def test_a_small_job_starts_no_workers():
    assert evaluated([PID] * 50, 8) == [os.getpid()] * 50


def test_a_task_lost_with_its_worker_is_run_again(eager_workers, tmp_path):
    mark = str(tmp_path / "died")
    dies_once = f"7 if __import__('os').path.exists({mark!r}) else (open({mark!r}, 'w').close(), {DIE})"
    assert evaluated(["0", "1", dies_once, *map(str, range(20))]) == [0, 1, 7, *range(20)]


def test_a_task_that_always_kills_its_worker_is_tried_twice_and_fails_alone(eager_workers, tmp_path):
    tally = str(tmp_path / "tries")
    first, lost, *rest = evaluated(["0", f"open({tally!r}, 'ab', 0).write(b'x'), {DIE}", *map(str, range(20))])
    assert (first, isinstance(lost, BrokenExecutor), rest) == (0, True, list(range(20)))
    assert (tmp_path / "tries").read_text() == "xx"


def test_leaving_waits_for_no_task_and_leaves_no_file(eager_workers, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    tasks = ["0", "bytes(2**22)", "bytes(2**22)", *["__import__('time').sleep(3600)"] * 9]
    futures = futures_in_order(partial(eval), tasks, len(tasks), 2)
    assert (next(futures).result(), len(next(futures).result())) == (0, 2**22)
    futures.close()
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_script_needs_no_guard_and_workers_change_no_figure(tmp_path):
    """`spawn` is how Windows and macOS start processes."""
    (tmp_path / "script.py").write_text(f"""
import multiprocessing, sys, numpy, deckrun, deckrun.core.parallel
multiprocessing.set_start_method("spawn")
deckrun.core.parallel.WORKER_START_SECONDS = 0
deck, = deckrun.parse({COUPLED!r})
one, two = (deckrun.run(deck, workers=count).figures for count in (1, 2))
print([name for name in one if one[name] != two[name]], "loky" in sys.modules)
""")
    environment = {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    done = subprocess.run([sys.executable, tmp_path / "script.py"], env=environment, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[] True\n", "")


@pytest.mark.slow
def test_sweeps_batches_and_trials_run_on_a_dask_cluster(tmp_path):
    from distributed import Client, LocalCluster, get_task_stream

    dipole, monte = (
        deckrun.read("reddy/half-wave"),
        deckrun.with_settings(deckrun.read("paas/run21-monte"), {"NTRIAL": 150}),
    )
    (tmp_path / "in").mkdir()
    for name, text in {"a": "DIPOLE D=0.5", "b": "DIPOLE D=O.5"}.items():
        (tmp_path / "in" / name).write_text(text)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        executor = client.get_executor()
        swept = deckrun.sweep(dipole, {"D": [0.5, 1]}, "corrected", executor=executor)
        good, bad = deckrun.run_batch(tmp_path / "in", tmp_path / "out", executor=executor)
        with get_task_stream(client) as stream:
            trials = deckrun.run(monte, executor=executor)["trials"]
    assert swept.summary["beamwidth_3db_deg"] == pytest.approx([78.08, 47.84], abs=0.01)
    assert (good.files, type(bad.error)) == ((tmp_path / "out" / "a.lst",), deckrun.InputError)
    assert len(stream.data) > 1
    np.testing.assert_array_equal(trials["peak_sidelobe_db"], deckrun.run(monte)["trials"]["peak_sidelobe_db"])


@pytest.mark.skipif(os.name != "posix", reason="only POSIX can mask a signal")
def test_ctrl_c_does_not_reach_a_worker_that_is_still_starting():
    script = """
import psutil, signal, time
from deckrun.core.parallel.pool import WorkerPool
signal.signal(signal.SIGINT, signal.default_int_handler)
pool = WorkerPool(abs, 1)
pool.submit(-1)
children = psutil.Process().children()
for child in 20 * children:
    child.send_signal(signal.SIGINT)
    time.sleep(0.002)
print(pool.oldest().result(), all(child.is_running() for child in children))
pool.close()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("1 True\n", "")


def test_a_run_ends_where_there_is_neither_psutil_nor_pgrep():
    """loky kills workers when a job ends, when one of them dies, and when the reader leaves."""
    script = f"""
import functools, sys
sys.modules["psutil"] = None
import deckrun.core.parallel as parallel
from deckrun.cli.main import main
parallel.WORKER_START_SECONDS = 0
tasks = ["0", {DIE!r}, "2", "__import__('time').sleep(3600)"]
futures = parallel.futures_in_order(functools.partial(eval), tasks[:3], 3, 2)
assert [future.exception() is None for future in futures] == [True, False, True]
futures = parallel.futures_in_order(functools.partial(eval), tasks[::3] * 2, 4, 2)
next(futures)
futures.close()
sys.exit(main(["run", "paas/run21-monte", "--set", "NTRIAL=40", "--jobs", "2"]))
"""
    environment = os.environ | {"PATH": "", "PYTHONPATH": os.path.dirname(deckrun.__path__[0])}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=120)
    assert (done.returncode, "MEDIAN PEAK SIDELOBE" in done.stdout) == (0, True), done.stderr
    assert not any(word in done.stderr for word in ("Traceback", "loky", "psutil")), done.stderr
