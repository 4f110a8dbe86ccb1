"""Running many small jobs on any executor, in order and in flat memory."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from typing import TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")

IN_FLIGHT_PER_WORKER = 8


def futures_in_order(
    function: Callable[[Task], Answer], tasks: Iterable[Task], executor: Executor | None, in_flight: int
) -> Generator[Future[Answer]]:
    """Yield the future of `function` for each task, with at most `in_flight` submitted and not yet yielded.

    Without an executor each task runs here, when its turn comes. Closing the generator cancels the rest.
    """
    if executor is None:
        yield from (_run_here(function, task) for task in tasks)
        return
    pending: deque[Future[Answer]] = deque()
    try:
        for task in tasks:
            pending.append(_submit(executor, function, task))
            if len(pending) >= in_flight:
                yield pending.popleft()
        while pending:
            yield pending.popleft()
    finally:
        for future in pending:
            future.cancel()


@contextmanager
def process_pool(workers: int) -> Iterator[Executor | None]:
    """Yield a pool whose workers end with this process however it ends, or None if one worker is enough."""
    if workers < 2:
        yield None
        return
    from deckrun.parallel.workers import WorkerPool

    pool = WorkerPool(workers)
    try:
        yield pool
    finally:
        pool.shutdown()


def _run_here(function: Callable[[Task], Answer], task: Task) -> Future[Answer]:
    future: Future[Answer] = Future()
    try:
        future.set_result(function(task))
    except Exception as error:
        future.set_exception(error)
    return future


def _submit(executor: Executor, function: Callable[[Task], Answer], task: Task) -> Future[Answer]:
    try:
        return executor.submit(function, task)
    except BrokenExecutor as error:
        future: Future[Answer] = Future()
        future.set_exception(error)
        return future
