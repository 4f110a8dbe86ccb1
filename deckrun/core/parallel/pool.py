"""loky's worker processes, with a second try for the tasks that are lost when one of them dies.

loky starts each worker as a new interpreter that does not import the user's script, so no `__main__` guard is needed on
any system. Its workers share one pipe for their answers, and one that is killed halfway through a long answer would
leave the reader waiting for ever. So each answer goes into a file, and the pipe carries only a few bytes.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any, Generic, TypeVar

from loky import ProcessPoolExecutor
from loky.backend.context import LokyContext
from loky.backend.process import LokyProcess

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_PARENT_CHECK_SECONDS = 0.2


class _WorkerProcess(LokyProcess):
    def kill(self) -> None:
        """End the worker, which has no children.

        loky looks for them with psutil or pgrep, and calls this where both are missing. Its own `kill` fails on POSIX,
        in the thread that the pool then waits for.
        """
        if sys.platform == "win32":
            self.terminate()
        elif self.exitcode is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)


class _WorkerContext(LokyContext):
    Process = _WorkerProcess


@dataclass
class _Submitted(Generic[Task]):
    task: Task
    answer_file: Path
    future: Future[None]
    is_second_try: bool = False

    def is_lost(self) -> bool:
        """Wait for the task, and say whether a worker's death took it."""
        return isinstance(self.future.exception(), BrokenExecutor)


class WorkerPool(Generic[Task, Answer]):
    """Runs one function on tasks, and hands back the answers in the order of submission."""

    def __init__(self, function: Callable[[Task], Answer], workers: int) -> None:
        self._function, self._workers = function, workers
        self._folder = tempfile.mkdtemp(prefix="deckrun-")
        self._answer_files = (Path(self._folder, str(number)) for number in count())
        self._submitted: deque[_Submitted[Task]] = deque()
        self._executor: Any = None
        _hush_loky()

    @property
    def has_tasks(self) -> bool:
        return bool(self._submitted)

    def submit(self, task: Task) -> None:
        answer_file = next(self._answer_files)
        self._submitted.append(_Submitted(task, answer_file, self._start(task, answer_file)))

    def oldest(self) -> Future[Answer]:
        """Wait for the oldest task, and return its settled future."""
        _hush_loky()
        if self._submitted[0].is_lost() and not self._submitted[0].is_second_try:
            self._try_lost_tasks_again()
        oldest = self._submitted.popleft()
        error = oldest.future.exception()
        if error is None:
            error, answer = pickle.loads(oldest.answer_file.read_bytes())
            oldest.answer_file.unlink()
        future: Future[Answer] = Future()
        if error is None:
            future.set_result(answer)
        else:
            future.set_exception(error)
        return future

    def close(self) -> None:
        """End the workers, without waiting for their tasks."""
        with _signals_held():
            self._end_workers()
            shutil.rmtree(self._folder, ignore_errors=True)

    def _try_lost_tasks_again(self) -> None:
        """Run each lost task by itself. One that kills its worker again then takes no other with it."""
        lost = [submitted for submitted in self._submitted if submitted.is_lost() and not submitted.is_second_try]
        self._end_workers()
        for submitted in lost:
            submitted.future, submitted.is_second_try = self._start(submitted.task, submitted.answer_file), True
            if submitted.is_lost():
                self._end_workers()

    def _start(self, task: Task, answer_file: Path) -> Future[None]:
        if self._executor is None:
            if os.name == "posix":
                # loky would start this with the first worker, and starting it lifts the mask of `_signals_held`.
                with _signals_held():
                    resource_tracker.ensure_running()
            one_thread = {name: os.environ.get(name, "1") for name in _THREAD_VARIABLES}
            self._executor = ProcessPoolExecutor(
                self._workers,
                context=_WorkerContext(),
                initializer=_prepare_worker,
                initargs=(os.getpid(), self._folder),
                env=one_thread,
            )
        try:
            with _signals_held():
                return self._executor.submit(_answer_to_file, self._function, task, answer_file)
        except BrokenExecutor as error:
            future: Future[None] = Future()
            future.set_exception(error)
            return future

    def _end_workers(self) -> None:
        if self._executor is not None:
            executor, self._executor = self._executor, None
            _hush_loky()
            executor.shutdown(kill_workers=True)


def _hush_loky() -> None:
    """Hide two warnings that are no news to a user: that loky has renewed a worker whose memory had grown, and that it
    cannot look for a worker's children.

    This is done again and again, since a task that draws in a thread of this process puts back the filters it found.
    """
    for start in ("A worker stopped while some jobs", "Failed to kill subprocesses"):
        warnings.filterwarnings("ignore", message=start, module="loky")


@contextmanager
def _signals_held() -> Iterator[None]:
    """Hold back Ctrl-C and SIGTERM, which would leave loky's locks taken or its threads half started.

    Python runs a handler in the main thread whichever thread the signal reached, so a mask alone is not enough.
    """
    arrived: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    handled = [number for number in _ENDING_SIGNALS if is_main and callable(signal.getsignal(number))]
    handlers = {number: signal.signal(number, lambda number, _: arrived.append(number)) for number in handled}
    # A worker that starts meanwhile inherits the mask, and so cannot be interrupted before it is ready.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS) if hasattr(signal, "pthread_sigmask") else None
    try:
        yield
    finally:
        if mask is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if arrived:
            signal.raise_signal(arrived[0])


def _answer_to_file(function: Callable[[Task], Answer], task: Task, answer_file: Path) -> None:
    outcome: tuple[Exception | None, Answer | None]
    try:
        outcome = None, function(task)
    except Exception as error:
        outcome = error, None
    with answer_file.open("wb") as stream:
        pickle.dump(outcome, stream, pickle.HIGHEST_PROTOCOL)


def _prepare_worker(parent_id: int, folder: str) -> None:
    # A terminal sends Ctrl-C to every process of the group. The parent alone answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING_SIGNALS)
    threading.Thread(target=_leave_with_parent, args=(parent_id, folder), daemon=True).start()


def _leave_with_parent(parent_id: int, folder: str) -> None:
    """End this worker if the parent is killed, and so cannot end it."""
    parent = multiprocessing.parent_process()
    if os.name == "nt" and parent:
        parent.join()
    else:
        while os.getppid() == parent_id:
            time.sleep(_PARENT_CHECK_SECONDS)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)
