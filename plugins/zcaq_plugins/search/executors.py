"""Where shards run: on this machine's threads, or on a Dask cluster."""

import itertools
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from zcaq_core import ZcaqError
from zcaq_core.commands import require_extra, worker_pool
from zcaq_plugins.search.findings import Findings
from zcaq_plugins.search.shards import SMALLEST_MEMORY, Plan, Shard, capacity_of

_SECONDS_TO_STOP = 2.0


class Assignment(NamedTuple):
    """A shard, by its number in the plan, with the other arguments of `join.search_shard`."""

    number: int
    plan: Plan
    shard: Shard
    capacity: int
    known: Findings

    def __str__(self) -> str:
        return f"shard {self.number + 1}"


class Workers(NamedTuple):
    """Threads that search shards.

    Attributes:
        cores: How many there are.
        capacity: How many words each may hold on a side.
        search: Yields the number and the findings of each assignment, in any order. It takes only a
            few at a time, so that each starts from the best that is known.
    """

    cores: int
    capacity: int
    search: Callable[[Iterable[Assignment]], Iterator[tuple[int, Findings]]]


@contextmanager
def threads(jobs: int | None, memory: float) -> Iterator[Workers]:
    """Give ``jobs`` threads, by default one for each core, that share ``memory`` bytes."""
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    cores = min(len(usable) or os.cpu_count() or 1, int(memory // SMALLEST_MEMORY))
    cores, stop = min(jobs or cores, cores), threading.Event()
    pool = ThreadPoolExecutor(cores)

    def search(assignments: Iterable[Assignment]) -> Iterator[tuple[int, Findings]]:
        running: deque[tuple[int, Future[Findings]]] = deque()
        for assignment in assignments:
            running.append((assignment.number, pool.submit(_run, assignment, stop)))
            if len(running) == 3 * cores:
                number, future = running.popleft()
                yield number, future.result()
        for number, future in running:
            yield number, future.result()

    try:
        yield Workers(cores, capacity_of(memory / cores), search)
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)
        # A thread that is compiling does not see the signal, and is not worth waiting for.
        waiting = threading.Thread(target=pool.shutdown, daemon=True)
        waiting.start()
        waiting.join(_SECONDS_TO_STOP)


@contextmanager
def cluster(address: str, memory: float) -> Iterator[Workers]:
    """Give the threads of a Dask cluster. Each worker may use ``memory`` bytes."""
    with worker_pool(_start, scheduler=address) as pool:

        def search(assignments: Iterable[Assignment]) -> Iterator[tuple[int, Findings]]:
            for assignment, found, failure in itertools.chain.from_iterable(pool.map(assignments)):
                if failure:
                    raise ZcaqError(
                        f"{assignment} failed: {failure.rstrip('.')}. Each worker needs room for "
                        "--memory."
                    )
                yield assignment.number, found

        counts = pool.threads()
        yield Workers(sum(counts), capacity_of(memory / max(counts)), search)


def _start() -> Callable[[Assignment], Findings]:
    require_extra("numba", "search", "a search")
    return _run


def _run(assignment: Assignment, stop: threading.Event | None = None) -> Findings:
    from zcaq_plugins.search.join import search_shard

    _, plan, shard, capacity, known = assignment
    return search_shard(plan, shard, capacity, known, stop)
