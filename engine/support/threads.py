"""Shares work between cores, and keeps linear algebra on one where its matrices are too small for more."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_MOST_THREADS = 4


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_threads(work: Callable[[Item], Answer], items: Iterable[Item]) -> Iterator[Answer]:
    """`map` for work that numpy does outside the interpreter's lock. Few answers are held at a time."""
    count = min(usable_cores(), _MOST_THREADS)
    running: deque[Future[Answer]] = deque()
    with one_blas_thread(), ThreadPoolExecutor(count) as pool:
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) > count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def one_blas_thread() -> AbstractContextManager[Any]:
    """Idle BLAS threads spin, so on a busy machine several are many times slower than one."""
    limit: AbstractContextManager[Any] = _controller().limit(limits=1, user_api="blas")
    return limit


def one_blas_thread_from_now_on() -> None:
    """For Flingstep's own processes. Libraries loaded later, and child processes, read the environment."""
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    if "numpy" in sys.modules:
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
