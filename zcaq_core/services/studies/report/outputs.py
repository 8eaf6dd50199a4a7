"""Write everything that a study gives into its directory."""

import importlib
import json
import logging
import os
import pickle
import re
import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from zcaq_core.model.errors import ZcaqError, cause
from zcaq_core.services.files import atomic_write
from zcaq_core.services.studies.report.page import Picture, page
from zcaq_core.services.studies.report.spreadsheet import csv_writer
from zcaq_core.services.studies.report.summary import Summary
from zcaq_core.services.studies.report.tex_tables import write_tables
from zcaq_core.services.studies.run.ledger import Row

# Each is tried before the study starts.
FILES = ("results.csv", "table.tex", "report.html", "manifest.json", "summary.tex", "grid.tex")


def write_outputs(
    folder: Path | None, rows: Iterable[Row], summary: Summary, manifest: Mapping[str, Any]
) -> list[Path]:
    """Go through ``rows`` once, which fills ``summary``, and return the files that were written."""
    if folder is None:
        deque(rows, maxlen=0)
        return []
    paths = [folder / name for name in FILES]
    results, table, report, record, *others = paths
    # The columns and their widths are known only after the last row, so the rows wait on disk.
    with _spooled(rows, folder) as again:
        with csv_writer(results) as write_csv:
            write_csv(summary.columns)
            for row in again():
                write_csv(summary.cells(row))
        write_tables([table, *others], summary, again)
    _remove_figures(record)
    pictures = _pictures(folder, summary)
    figures = [picture.file for picture in pictures]
    with atomic_write(report) as file:
        file.write(page(summary, pictures, manifest).encode(errors="backslashreplace"))
    with atomic_write(record) as file:
        file.write(json.dumps({**manifest, "figures": figures}, indent=1).encode() + b"\n")
    return [*paths, *(folder / name for name in figures)]


@contextmanager
def _spooled(rows: Iterable[Row], folder: Path) -> Iterator[Callable[[], Iterator[Row]]]:
    """Put the rows in a file with no name, and give a function that reads them from the start."""

    def again() -> Iterator[Row]:
        end = spool.seek(0, os.SEEK_END)
        spool.seek(0)
        while spool.tell() < end:
            yield pickle.load(spool)

    try:
        with tempfile.TemporaryFile(dir=folder) as spool:
            for row in rows:
                pickle.dump(row, spool)
            yield again
    except OSError as error:
        raise ZcaqError(f"cannot write in {folder}: {error.strerror or error}.") from None


def _pictures(folder: Path, summary: Summary) -> list[Picture]:
    """Write the figures. A fault in matplotlib must not cost the report and the manifest."""
    try:
        # Here, so that matplotlib's half a second is not paid before a mistake is reported. The
        # plots come first, because they import it whatever MPLBACKEND says.
        importlib.import_module("zcaq_core.services.plots")
        from zcaq_core.services.studies.report.figures import write_figures

        return write_figures(folder, summary)
    except Exception as error:
        logging.getLogger("zcaq").warning("the figures are left out: %s", cause(error))
        return []


def _remove_figures(manifest: Path) -> None:
    """Remove the figures that the last run lists, so that none outlives its results."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        for name in json.loads(manifest.read_bytes())["figures"]:
            if re.fullmatch(r"\w+\.pdf", name):
                manifest.with_name(name).unlink(missing_ok=True)
