"""Run a study from end to end: read it, do what the store lacks, and write the results."""

import itertools
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from zcaq_core.model.errors import ZcaqError, listing
from zcaq_core.registry.registry import Registry, active, names_of
from zcaq_core.services.files import make_directory
from zcaq_core.services.progress import progress
from zcaq_core.services.studies.report.outputs import write_outputs
from zcaq_core.services.studies.report.summary import Summary
from zcaq_core.services.studies.run.dependencies import Dependencies
from zcaq_core.services.studies.run.ledger import Ledger, Row
from zcaq_core.services.studies.run.manifest import differences, manifest_of
from zcaq_core.services.studies.run.measuring import Result, Task, measured
from zcaq_core.services.studies.run.staleness import STORE_FILE, Fingerprints
from zcaq_core.services.studies.run.store import open_store
from zcaq_core.services.studies.spec.study_file import read_study
from zcaq_core.services.studies.spec.validation import checked

MAX_JOBS = 1024

log = logging.getLogger("zcaq")


class Outcome(NamedTuple):
    """The summary of a run, how many of its points were not stored yet, and what it wrote."""

    summary: Summary
    computed: int
    files: list[Path]


def run_study(
    source: object,
    out: str | os.PathLike[str] | None,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    show: bool = True,
    each_row: Callable[[Row], object] = lambda row: None,
) -> Outcome:
    """Run a study. No row is kept in memory, except by ``each_row``."""
    _require_workers(jobs, scheduler)
    registry = active()
    written = read_study(source, registry)
    plan = checked(written.study, written.origin, names_of(registry))
    code = Fingerprints.of(registry)
    folder = None if out is None else make_directory(out)
    with _resumable(folder), open_store(folder and folder / STORE_FILE, code.current) as store:
        if store.outdated:
            log.info("code has changed, so the stored results that depend on it are dropped.")
        ledger, summary = Ledger(plan, store), Summary(plan)
        with progress("planning", plan.size, show=show) as advance:
            total = store.enqueue(ledger.to_do(advance))
        manifest = manifest_of(plan, code, ledger.files)
        if written.manifest and (changes := list(differences(written.manifest, manifest))):
            log.warning("since the manifest was written, %s.", listing(changes))
        if total:
            # Even a last point gets a process of its own, in which it is free to crash.
            jobs = min(jobs, max(total, 2))
            with (
                _results(store.queued(), registry, code, jobs, scheduler) as batches,
                progress("measuring", total, show=show) as advance,
            ):
                for batch in batches:
                    store.add(itertools.chain.from_iterable(batch))
                    advance(len(batch))
        with progress("writing", plan.size, show=show) as advance:

            def rows() -> Iterator[Row]:
                for row in ledger.rows():
                    summary.add(row)
                    each_row(row)
                    advance(1)
                    yield row

            files = write_outputs(folder, rows(), summary, manifest)
    return Outcome(summary, ledger.missing, files)


def _require_workers(jobs: object, scheduler: str | None) -> None:
    if isinstance(jobs, bool) or not isinstance(jobs, int) or not 1 <= jobs <= MAX_JOBS:
        raise ZcaqError(f"jobs must be a whole number from 1 to {MAX_JOBS}, got {jobs!r}.")
    if scheduler is not None and jobs != 1:
        raise ZcaqError("give jobs or a scheduler, not both: a cluster has its own workers.")


@contextmanager
def _results(
    tasks: Iterator[Task], registry: Registry, code: Fingerprints, jobs: int, scheduler: str | None
) -> Iterator[Iterator[list[list[Result]]]]:
    """Give the results of the tasks in batches, from wherever they are to run."""
    here = partial(measured, dependencies=Dependencies(names_of(registry).plugins))
    if jobs == 1 and scheduler is None:
        yield ([here(task)] for task in tasks)
        return
    from zcaq_core.services.studies.run.batches import in_batches
    from zcaq_core.services.studies.run.remote import Setup
    from zcaq_core.services.studies.run.workers import cluster_workers, local_workers

    setup = Setup.of(registry, code)
    pool = local_workers(setup, jobs) if scheduler is None else cluster_workers(setup, scheduler)
    with pool as workers:
        yield in_batches(tasks, workers, here)


@contextmanager
def _resumable(folder: Path | None) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        if folder is not None:
            log.warning("the results so far are kept in %s; the same command carries on.", folder)
        raise
