"""Keep workers fed with batches, a few at a time, so that memory does not grow with the study."""

import itertools
import logging
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait

from zcaq_core.services.studies.run.measuring import Result, Task, failure
from zcaq_core.services.studies.run.remote import Reply
from zcaq_core.services.studies.run.workers import Workers

_SECONDS_AIMED_AT = 0.25
_LARGEST_BATCH = 512
_SECONDS_BETWEEN_COUNTS = 2.0

log = logging.getLogger("zcaq")


def in_batches(
    tasks: Iterator[Task], workers: Workers, here: Callable[[Task], list[Result]]
) -> Iterator[list[list[Result]]]:
    """Yield the results of each batch as it ends, task by task.

    The tasks of a batch whose worker died are tried again on their own, halved until the one that
    kills a worker is found. That one fails. A task whose files the worker cannot see runs ``here``.
    """
    returned: deque[Task] = deque()
    suspects: list[list[Task]] = []
    running: dict[Future[Reply], list[Task]] = {}
    size, slots, counted, told = 1, 0, -_SECONDS_BETWEEN_COUNTS, False
    on_trial: Future[Reply] | None = None
    while True:
        if time.monotonic() - counted > _SECONDS_BETWEEN_COUNTS:
            slots, counted = workers.slots(), time.monotonic()
        if suspects and not running:
            on_trial = workers.submit(batch := suspects.pop())
            running[on_trial] = batch
        while not suspects and on_trial not in running and len(running) < 2 * max(slots, 1):
            batch = [returned.popleft() for _ in range(min(size, len(returned)))]
            if not (batch := batch + list(itertools.islice(tasks, size - len(batch)))):
                break
            running[workers.submit(batch)] = batch
        if not running:
            return
        for future in wait(running, _SECONDS_BETWEEN_COUNTS, FIRST_COMPLETED).done:
            batch = running.pop(future)
            if (reply := workers.reply(future)) is None:
                if future is on_trial and len(batch) == 1:
                    yield [
                        failure(batch[0], "the process that worked on it crashed or was killed.")
                    ]
                else:
                    half = len(batch) // 2
                    suspects += filter(None, [batch[half:], batch[:half]])
                continue
            done = len(reply.results)
            returned.extend(batch[done:])
            fitting = int(_SECONDS_AIMED_AT * done / max(reply.seconds, 1e-6))
            size = max(1, min(fitting, 2 * size, _LARGEST_BATCH))
            yield [results for results in reply.results if results is not None]
            for task in (t for t, each in zip(batch, reply.results, strict=False) if each is None):
                if not told:
                    log.info("a worker cannot see %s; such points run here.", task.files[0][0])
                told = True
                yield [here(task)]
