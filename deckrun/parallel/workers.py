"""Worker processes that may be killed at any moment.

ProcessPoolExecutor's workers share one pipe, so it waits for ever if one dies halfway through an answer, and loses
all its work if one dies at all. Here each worker has a pipe of its own, and a death costs only the task in hand.
"""

from __future__ import annotations

import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from functools import partial
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

_JOIN_SECONDS = 0.2
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class WorkerPool(Executor):
    """An executor whose shutdown waits for no task. Workers also end if this process is killed."""

    def __init__(self, count: int) -> None:
        self._tasks: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._deaths = itertools.count(1)
        self._processes: list[multiprocessing.Process] = []
        self._threads: list[threading.Thread] = []
        for _ in range(count):
            ours, theirs = multiprocessing.Pipe()
            self._processes.append(multiprocessing.Process(target=_serve, args=(theirs,), daemon=True))
            self._processes[-1].start()
            theirs.close()
            self._threads.append(threading.Thread(target=self._feed, args=(ours,), daemon=True))
        # Threads start last, since forking a process that has them is unsafe.
        for thread in self._threads:
            thread.start()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._tasks.put((future, partial(function, *arguments, **options)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for process in self._processes:
            process.kill()
            self._tasks.put(None)
        for process, thread in zip(self._processes, self._threads, strict=True):
            process.join()
            # Ctrl-C can strike while this thread holds a future's lock, which the other then never gets.
            thread.join(_JOIN_SECONDS)

    def _feed(self, pipe: Connection) -> None:
        """Pass tasks to one worker. The last thread to lose its worker stays, to fail the tasks that remain."""
        is_last = False
        with pipe:
            for future, task in iter(self._tasks.get, None):
                if future.set_running_or_notify_cancel() and not _ask(pipe, task, future) and not is_last:
                    is_last = next(self._deaths) == len(self._processes)
                    if not is_last:
                        return


def _ask(pipe: Connection, task: Callable[[], Any], future: Future[Any]) -> bool:
    """Settle `future` with a worker's answer, and say whether the worker still lives."""
    try:
        pipe.send(task)
        error, answer = pipe.recv()
    except (EOFError, OSError):
        future.set_exception(BrokenExecutor("a worker was killed"))
        return False
    except Exception as unpicklable:
        error = unpicklable
    if error is None:
        future.set_result(answer)
    else:
        future.set_exception(error)
    return True


def _serve(pipe: Connection) -> None:
    # Ctrl-C reaches every process of the group; the parent alone answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for variable in _THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    try:
        while True:
            pipe.send(_outcome(pipe.recv()))
    except (EOFError, OSError):
        return


def _outcome(task: Callable[[], Any]) -> tuple[Exception | None, Any]:
    try:
        return None, task()
    except Exception as error:
        return error, None


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
