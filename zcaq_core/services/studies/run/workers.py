"""Where batches run: in local processes, or on a Dask cluster. Both are an `Executor`."""

import logging
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import types
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, Protocol

from zcaq_core.model.errors import PluginError, ZcaqError, cause
from zcaq_core.services.cluster import dask_client
from zcaq_core.services.studies.run.measuring import Task
from zcaq_core.services.studies.run.remote import Reply, Setup, work

log = logging.getLogger("zcaq")


class Workers(Protocol):
    """Something that takes batches."""

    def slots(self) -> int:
        """Return how many batches can run at once, at the moment."""

    def submit(self, tasks: Sequence[Task]) -> "Future[Reply]":
        """Start a batch."""

    def reply(self, future: "Future[Reply]") -> Reply | None:
        """Return the reply to a batch that is over, or `None` if its worker died."""


@contextmanager
def local_workers(setup: Setup, jobs: int) -> Iterator[Workers]:
    """Give processes that end with the block, or with this process however it ends."""
    pool = _Pool(setup, jobs)
    try:
        # Were they unable to start, each point in turn would be blamed for the crash.
        if None in [pool.reply(future) for future in [pool.submit([]) for _ in range(jobs)]]:
            raise ZcaqError("the local processes died as they started; try fewer jobs, or one.")
        yield pool
    finally:
        pool.close()


class _Pool:
    def __init__(self, setup: Setup, jobs: int) -> None:
        self.setup, self.jobs = setup, jobs
        self.open()

    def open(self) -> None:
        # Forking is not safe once NumPy has started threads.
        context = multiprocessing.get_context("spawn")
        self.watched, self.lifeline = context.Pipe(duplex=False)
        self.executor = ProcessPoolExecutor(self.jobs, context, _serve, (self.watched,))

    def close(self) -> None:
        self.lifeline.close()
        self.executor.shutdown()
        self.watched.close()

    def slots(self) -> int:
        return self.jobs

    def submit(self, tasks: Sequence[Task]) -> "Future[Reply]":
        with suppress(BrokenExecutor), _quiet_start():
            return self.executor.submit(work, self.setup, tasks)
        self.close()
        self.open()
        with _quiet_start():
            return self.executor.submit(work, self.setup, tasks)

    def reply(self, future: "Future[Reply]") -> Reply | None:
        if isinstance(future.exception(), BrokenExecutor):
            return None
        if (reply := future.result()).problem:
            raise PluginError(f"a local process cannot run this study: {reply.problem}.")
        return reply


@contextmanager
def _quiet_start() -> Iterator[None]:
    """Start processes that neither run the user's script again nor see Ctrl-C as they start."""
    script, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
    mask = getattr(signal, "pthread_sigmask", None)
    before = mask and mask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        sys.modules["__main__"] = script
        if mask:
            mask(signal.SIG_SETMASK, before)


def _serve(lifeline: Connection) -> None:
    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.basicConfig(format="note: %(message)s")
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def cluster_workers(setup: Setup, address: str) -> Iterator[Workers]:
    """Give the workers of a Dask cluster, once those that are there have shown the same plugins."""
    with dask_client(address) as client:
        cluster = _Cluster(setup, client)
        cluster.check()
        yield cluster


class _Batch(NamedTuple):
    """Does its work as it is unpickled.

    Dask's scheduler unpickles every function that passes through it. Given only `pickle.loads`
    and bytes, it needs no zcaq, and a worker that has none answers with a plain error.
    """

    setup: Setup
    tasks: Sequence[Task]

    def __reduce__(self) -> tuple[Any, ...]:
        return work, (self.setup, self.tasks)


class _Cluster:
    def __init__(self, setup: Setup, client: Any) -> None:
        self.setup, self.client = setup, client
        self.executor = client.get_executor(pure=False)
        self.waiting = False

    def check(self) -> None:
        replies = self.client.run(pickle.loads, self.packed([]), on_error="return")
        faults = [
            f"{address}: {_fault(reply)}."
            for address, reply in sorted(replies.items())
            # One that died meanwhile is the scheduler's business.
            if not isinstance(reply, OSError) and _fault(reply)
        ]
        if faults:
            head = f"{len(faults)} of {len(replies)} workers cannot run this study. {_ADVICE}"
            raise PluginError("\n  ".join([head, *faults[:10]]))

    def packed(self, tasks: Sequence[Task]) -> bytes:
        return pickle.dumps(_Batch(self.setup, tasks))

    def slots(self) -> int:
        try:
            threads: int = sum(self.client.nthreads().values())
        except Exception as error:
            raise ZcaqError(f"lost the Dask scheduler: {cause(error)}") from None
        if not threads and not self.waiting:
            log.warning("the cluster has no workers; waiting for some.")
        self.waiting = not threads
        return threads

    def submit(self, tasks: Sequence[Task]) -> "Future[Reply]":
        try:
            future: Future[Reply] = self.executor.submit(pickle.loads, self.packed(tasks))
        except Exception as error:
            raise ZcaqError(f"lost the Dask scheduler: {cause(error)}") from None
        return future

    def reply(self, future: "Future[Reply]") -> Reply | None:
        from distributed import KilledWorker

        if future.cancelled():
            raise ZcaqError("lost the Dask scheduler, or it cancelled the work.")
        if isinstance(error := future.exception(), KilledWorker):
            return None
        if fault := _fault(error or future.result()):
            self.check()
            raise PluginError(f"a worker cannot run this study: {fault}. {_ADVICE}")
        return future.result()


_ADVICE = "Install the same zcaq and plugins on each, or leave a plugin out with --disable."


def _fault(reply: Reply | BaseException) -> str | None:
    if isinstance(reply, ImportError | AttributeError):
        return f"it lacks this version of zcaq ({cause(reply)})"
    return cause(reply) if isinstance(reply, BaseException) else reply.problem
