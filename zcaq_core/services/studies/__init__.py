"""Comparative studies: measure some recipes over a grid, and write a paper's tables and figures.

Data flows one way: `spec` makes a plan, `run` measures the points that the store lacks, and
`report` writes every row. `runner` calls the three in turn.
"""

import logging
import os
from collections.abc import Mapping
from typing import Any

from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.run.measuring import FAILED
from zcaq_core.services.studies.run.workers import Workers
from zcaq_core.services.studies.runner import run_study

__all__ = ["study"]


def study(
    source: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
    timeout: float | None = None,
) -> list[dict[str, Any]]:
    """Run a study, and return the rows of its results as records that pandas accepts.

    A point that fails is a record with the status ``failed``, and raises no error.

    Args:
        source: A study file, a manifest, the name of a ready study, or a study as a dict.
        out: A directory for the report and the stored results. Left out, nothing is kept.
        jobs: How many local processes to use.
        scheduler: The address of a Dask scheduler to use instead.
        progress: Whether to show progress on standard error.
        timeout: The seconds after which a point fails. With it, even one job is another process.

    Returns:
        A dict for each point, with the columns of ``results.csv``.

    Examples:
        >>> records = study({"recipes": ["liu({L})"], "metrics": ["zone"], "grid": {"L": [24, 25]}})
        >>> [(each["recipe"], each["status"], each["zone"]) for each in records]
        [('liu(24)', 'ok', (16,)), ('liu(25)', 'unavailable', None)]
    """
    rows: list[Row] = []
    workers = Workers(jobs, scheduler, timeout)
    outcome = run_study(source, out, workers, show=progress, each_row=rows.append)
    if outcome.unwritten:
        raise outcome.unwritten
    if outcome.summary.total(FAILED):
        logging.getLogger("zcaq").warning("%s", outcome.summary.complaint())
    columns = outcome.summary.columns
    return [dict(zip(columns, outcome.summary.cells(row), strict=True)) for row in rows]
