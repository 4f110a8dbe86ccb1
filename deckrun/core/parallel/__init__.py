"""Running many tasks in order and in flat memory: here, on worker processes, or on any executor."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import closing
from itertools import islice
from typing import TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")

DEFAULT_IN_FLIGHT = 64
"""How many tasks a user's executor is given at a time."""
WORKER_START_SECONDS = 1.0
"""About what it costs to start workers, each of which imports numpy. Less work than this is quicker without them."""

_IN_FLIGHT_PER_WORKER = 4
_GLANCE_SECONDS = 0.05
_TIMED_TASKS = 3


def futures_in_order(
    function: Callable[[Task], Answer],
    tasks: Iterable[Task],
    count: int,
    workers: int | Executor,
    in_flight: int = DEFAULT_IN_FLIGHT,
) -> Generator[Future[Answer]]:
    """Yield the future of `function` for each of `count` tasks. Closing the generator cancels the rest.

    `workers` is the most processes to start, or an executor, which is given at most `in_flight` tasks at a time.
    """
    if not isinstance(workers, int):
        yield from _on_executor(function, iter(tasks), workers, in_flight)
    elif min(workers, count) < 2:
        yield from (_settled(Future(), function, task) for task in tasks)
    else:
        yield from _here_then_on_workers(function, iter(tasks), count, workers)


def _here_then_on_workers(
    function: Callable[[Task], Answer], tasks: Iterator[Task], count: int, workers: int
) -> Iterator[Future[Answer]]:
    """Run the tasks here until the job proves to be long enough for workers.

    Each task runs in a thread, so that the workers can be started even while a long one is still running. The time
    counted is the processor's, since a busy machine is no reason to start more processes.
    """
    started = time.process_time()
    recent_seconds: deque[float] = deque(maxlen=_TIMED_TASKS)
    for number, task in enumerate(tasks, 1):
        future: Future[Answer] = Future()
        task_started = time.process_time()
        threading.Thread(target=_settled, args=(future, function, task), daemon=True).start()
        tasks_left, is_done = count - number, False
        # The quickest of several tasks has paid for no import, and so can tell early that a job is long.
        least_to_come = min(recent_seconds) * tasks_left if len(recent_seconds) == _TIMED_TASKS else 0
        while not is_done:
            is_done = bool(wait([future], timeout=_GLANCE_SECONDS).done)
            spent = time.process_time() - started
            if max(least_to_come, min(spent, spent / number * tasks_left)) > WORKER_START_SECONDS:
                yield from _on_workers(function, future, tasks, min(workers, tasks_left))
                return
        recent_seconds.append(time.process_time() - task_started)
        yield future


def _on_workers(
    function: Callable[[Task], Answer], running_here: Future[Answer], tasks: Iterator[Task], workers: int
) -> Iterator[Future[Answer]]:
    from deckrun.core.parallel.pool import WorkerPool

    with closing(WorkerPool(function, workers)) as pool:
        for task in islice(tasks, workers * _IN_FLIGHT_PER_WORKER):
            pool.submit(task)
        yield running_here
        while pool.has_tasks:
            yield pool.oldest()
            for task in islice(tasks, 1):
                pool.submit(task)


def _on_executor(
    function: Callable[[Task], Answer], tasks: Iterator[Task], executor: Executor, in_flight: int
) -> Iterator[Future[Answer]]:
    pending: deque[Future[Answer]] = deque()
    try:
        for task in tasks:
            pending.append(_submitted(executor, function, task))
            if len(pending) >= in_flight:
                yield pending.popleft()
        while pending:
            yield pending.popleft()
    finally:
        for future in pending:
            future.cancel()


def _settled(future: Future[Answer], function: Callable[[Task], Answer], task: Task) -> Future[Answer]:
    try:
        future.set_result(function(task))
    except Exception as error:
        future.set_exception(error)
    return future


def _submitted(executor: Executor, function: Callable[[Task], Answer], task: Task) -> Future[Answer]:
    try:
        return executor.submit(function, task)
    except BrokenExecutor as error:
        future: Future[Answer] = Future()
        future.set_exception(error)
        return future
