"""The workers of a Dask cluster, which may grow, shrink or vanish while a batch runs."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress

from engine.errors import FlingstepError

_TIMEOUT_S = 10
_log = logging.getLogger("flingstep")


class ClusterError(FlingstepError):
    """The Dask cluster cannot be used."""


@contextmanager
def cluster_workers(scheduler: str) -> Iterator[tuple[Executor, Callable[[], int]]]:
    """An executor, and a function giving how many tasks to keep in it. Both raise ClusterError."""
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError("A scheduler needs Dask: install Flingstep with its extra [dask].") from None
    try:
        client = Client(scheduler, timeout=_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ClusterError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    had_workers = True

    def width() -> int:
        nonlocal had_workers
        try:
            threads: int = sum(client.sync(client.scheduler.ncores, callback_timeout=_TIMEOUT_S).values())
        except Exception:
            # What is raised depends on how far the client has got in noticing.
            raise ClusterError(f"the Dask scheduler at {scheduler} was lost; run again to go on") from None
        if had_workers and not threads:
            _log.warning("flingstep: the Dask scheduler at %s has no workers; waiting for one", scheduler)
        had_workers = bool(threads)
        return max(2 * threads, 2)

    try:
        yield client.get_executor(pure=False), width
    finally:
        with suppress(Exception):
            client.close(timeout=_TIMEOUT_S)
