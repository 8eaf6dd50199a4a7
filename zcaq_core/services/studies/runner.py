"""Run a study from end to end: read it, do what the store lacks, and write the results."""

import itertools
import logging
import os
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import NamedTuple

from zcaq_core.model.errors import ZcaqError, listing
from zcaq_core.registry.registry import active, names_of
from zcaq_core.services.files import make_directory, require_writable
from zcaq_core.services.parallel.digests import STORE_FILE
from zcaq_core.services.parallel.pool import unwinding_on_sigterm
from zcaq_core.services.progress import progress
from zcaq_core.services.studies.report.outputs import FILES, write_outputs
from zcaq_core.services.studies.report.summary import Summary
from zcaq_core.services.studies.run.ledger import Ledger, Row
from zcaq_core.services.studies.run.manifest import differences, manifest_of, missing_plugin_files
from zcaq_core.services.studies.run.measuring import FAILED, Result
from zcaq_core.services.studies.run.staleness import Fingerprints
from zcaq_core.services.studies.run.store import Store, open_store
from zcaq_core.services.studies.run.workers import Keep, Workers
from zcaq_core.services.studies.spec.study_file import read_study
from zcaq_core.services.studies.spec.validation import checked

log = logging.getLogger("zcaq")


class Outcome(NamedTuple):
    """The summary of a run, how many of its points were not stored yet, and what it wrote.

    Attributes:
        unwritten: Why the files could not be written. The caller shows the summary, and raises it.
    """

    summary: Summary
    computed: int
    files: list[Path]
    unwritten: ZcaqError | None


def run_study(
    source: object,
    out: str | os.PathLike[str] | None,
    workers: Workers = Workers(),  # noqa: B008
    *,
    show: bool = True,
    each_row: Callable[[Row], object] = lambda row: None,
) -> Outcome:
    """Run a study. No row is kept in memory, except by ``each_row``."""
    registry = active()
    written = read_study(source, registry)
    code = Fingerprints.of(registry)
    if written.manifest and (missing := missing_plugin_files(written.manifest, code)):
        flags = " ".join(f"--plugin {name}" for name in missing)
        log.warning("a manifest holds no code, and this one was written with %s; add that.", flags)
    plan = checked(written.study, written.origin, names_of(registry))
    folder = None if out is None else _writable_folder(out)
    with open_store(folder and folder / STORE_FILE, code.current) as store:
        if store.outdated:
            log.info("code has changed, so the stored results that depend on it are dropped.")
        ledger, summary = Ledger(plan, store), Summary(plan)
        with progress("planning", plan.size, show=show) as advance:
            total = store.enqueue(ledger.to_do(advance))
        manifest = manifest_of(plan, code, ledger.files)
        if written.manifest and (changes := list(differences(written.manifest, manifest))):
            log.warning("since the manifest was written, %s.", listing(changes))
        if total:
            with (
                nullcontext() if workers.in_this_process else unwinding_on_sigterm(),
                _storing(store, folder, total, show) as keep,
            ):
                workers.measure(store, registry, code, keep)
        with progress("writing", plan.size, show=show) as advance:

            def each_in_turn() -> Iterator[Row]:
                for row in ledger.rows():
                    summary.add(row)
                    each_row(row)
                    advance(1)
                    yield row

            rows = each_in_turn()
            try:
                files = write_outputs(folder, rows, summary, manifest)
            except ZcaqError as error:
                deque(rows, maxlen=0)
                log.warning("every result is kept in %s; the same command writes them.", folder)
                return Outcome(summary, ledger.missing, [], error)
    return Outcome(summary, ledger.missing, files, None)


def _writable_folder(out: str | os.PathLike[str]) -> Path:
    folder = make_directory(out)
    # Of a read-only folder, SQLite would say no more than "disk I/O error".
    for name in (STORE_FILE, *FILES):
        require_writable(folder / name)
    return folder


@contextmanager
def _storing(store: Store, folder: Path | None, total: int, show: bool) -> Iterator[Keep]:
    """Give the function that stores results. If the run is cut short, say what is kept."""
    stored: int | None = None

    def keep(batch: list[list[Result]]) -> None:
        nonlocal stored
        store.add(itertools.chain.from_iterable(batch))
        whole = [results for results in batch if all(each.status != FAILED for each in results)]
        stored = (stored or 0) + len(whole)
        advance(len(batch))

    try:
        with progress("measuring", total, show=show) as advance:
            yield keep
    except BaseException as error:
        if folder and (stored is not None or isinstance(error, KeyboardInterrupt)):
            share = f"{stored or 0:,} of this run's {total:,} points"
            log.warning("%s are stored in %s; the same command carries on.", share, folder)
        raise
