"""Worker processes that may be killed at any moment.

ProcessPoolExecutor's workers share one pipe, so it waits for ever if one dies halfway through an answer, and loses
all its work if one dies at all. Here each worker has a pipe of its own, and a death costs only the task in hand.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from functools import partial
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class WorkerPool(Executor):
    """An executor whose shutdown waits for no task. Workers also end if this process is killed."""

    def __init__(self, count: int) -> None:
        self._processes: list[multiprocessing.Process] = []
        self._pipes: list[Any] = []
        self._idle: SimpleQueue[Any] = SimpleQueue()
        # All are started before any thread is, since forking a process that has threads is unsafe.
        for _ in range(count):
            ours, theirs = multiprocessing.Pipe()
            process = multiprocessing.Process(target=_serve, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._processes.append(process)
            self._pipes.append(ours)
            self._idle.put(ours)
        self._alive = count
        self._lock = threading.Lock()
        self._threads = ThreadPoolExecutor(count)

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        return self._threads.submit(self._ask, partial(function, *arguments, **options))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for process in self._processes:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process, pipe in zip(self._processes, self._pipes, strict=True):
            process.join()
            pipe.close()

    def _ask(self, task: Callable[[], Any]) -> Any:
        pipe = self._idle.get()
        try:
            pipe.send(task)
            error, answer = pipe.recv()
        except (EOFError, OSError) as loss:
            with self._lock:
                self._alive -= 1
                # The last dead pipe stays in the queue, so that later tasks fail instead of waiting.
                pipe = pipe if self._alive <= 0 else None
            raise BrokenExecutor("a worker was killed") from loss
        finally:
            if pipe is not None:
                self._idle.put(pipe)
        if error is not None:
            raise error
        return answer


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
