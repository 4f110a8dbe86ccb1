import os
from concurrent.futures import BrokenExecutor

import pytest

from deckrun.parallel import futures_in_order, process_pool


@pytest.mark.parametrize("workers", [1, 3])
def test_answers_and_errors_come_in_order(workers):
    with process_pool(workers) as pool:
        futures = list(futures_in_order(int, [*map(str, range(50)), "x"], pool, 4))
        assert [future.result() for future in futures[:-1]] == list(range(50))
        assert isinstance(futures[-1].exception(), ValueError)


def test_a_dead_worker_costs_only_its_own_task():
    with process_pool(2) as pool:
        assert isinstance(pool.submit(os._exit, 1).exception(), BrokenExecutor)
        assert list(pool.map(abs, range(-9, 0))) == list(range(9, 0, -1))
        pool.submit(os._exit, 1).exception()
        assert all(isinstance(pool.submit(abs, 1).exception(), BrokenExecutor) for _ in range(3))


def test_leaving_does_not_wait_for_large_answers():
    with process_pool(2) as pool:
        futures = [pool.submit(bytes, 2**22) for _ in range(200)]
        assert len(futures[0].result()) == 2**22
    assert isinstance(futures[-1].exception(), BrokenExecutor)
