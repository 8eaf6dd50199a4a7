"""Where shards run: on this machine's threads, or on a Dask cluster."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from zcaq_core import ZcaqError
from zcaq_core.commands import dask_client, require_extra
from zcaq_plugins.search.findings import Findings
from zcaq_plugins.search.plan import SMALLEST_MEMORY, Plan, Shard, capacity_of

_SECONDS_FOR_A_WORKER = 30
_RESUME = "The same command resumes the search."


class Workers(NamedTuple):
    """Threads that search shards.

    Attributes:
        cores: How many there are.
        capacity: How many words each may hold on a side.
        submit: Takes the arguments of `join.search_shard`, and returns a future.
    """

    cores: int
    capacity: int
    submit: Callable[[Plan, Shard, int, Findings], Any]


@contextmanager
def threads(jobs: int | None, memory: float) -> Iterator[Workers]:
    """Give ``jobs`` threads, by default one for each core, that share ``memory`` bytes."""
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    cores = min(len(usable) or os.cpu_count() or 1, int(memory // SMALLEST_MEMORY))
    cores, stop = min(jobs or cores, cores), threading.Event()
    with ThreadPoolExecutor(cores) as pool:
        try:
            yield Workers(cores, capacity_of(memory / cores), partial(pool.submit, _run, stop=stop))
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str, memory: float) -> Iterator[Workers]:
    """Give the threads of a Dask cluster. Each worker process may use ``memory`` bytes."""
    with dask_client(address) as client:
        try:
            client.wait_for_workers(1, timeout=_SECONDS_FOR_A_WORKER)
        except TimeoutError:
            raise ZcaqError(
                f"the scheduler at {address} has no workers; start one with 'dask worker ADDRESS'."
            ) from None
        counts = client.nthreads().values()
        submit = partial(client.submit, _run, pure=False)
        try:
            yield Workers(sum(counts), capacity_of(memory / max(counts)), submit)
        except ZcaqError:
            raise
        except CancelledError:
            raise ZcaqError(f"lost the scheduler at {address}. {_RESUME}") from None
        except Exception as error:
            cause = f"{type(error).__name__}: {' '.join(str(error).split()).rstrip('.')}"
            raise ZcaqError(
                f"the cluster at {address} failed with {cause}. Each worker needs this version of "
                f"zcaq, with the extra 'search', and room for --memory. {_RESUME}"
            ) from None


def _run(*arguments: Any, stop: threading.Event | None = None) -> Findings:
    require_extra("numba", "search", "a search")
    from zcaq_plugins.search.join import search_shard

    plan, shard, capacity, known = arguments
    return search_shard(plan, shard, capacity, known, stop)
