"""Write everything that a study gives into its directory."""

import importlib
import json
import logging
import re
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from zcaq_core.model.errors import cause
from zcaq_core.services.files import atomic_write
from zcaq_core.services.studies.report.listing import latex_writer
from zcaq_core.services.studies.report.page import Picture, page
from zcaq_core.services.studies.report.spreadsheet import csv_writer
from zcaq_core.services.studies.report.summary import Summary
from zcaq_core.services.studies.run.ledger import Row

# Each is tried before the study starts.
FILES = ("results.csv", "table.tex", "report.html", "manifest.json")


def write_outputs(
    folder: Path | None, rows: Iterable[Row], summary: Summary, manifest: Mapping[str, Any]
) -> list[Path]:
    """Go through ``rows`` once, which fills ``summary``, and return the files that were written."""
    if folder is None:
        deque(rows, maxlen=0)
        return []
    paths = [folder / name for name in FILES]
    results, table, report, record = paths
    with csv_writer(results) as write_csv, latex_writer(table, summary.plan) as write_latex:
        write_csv(summary.plan.columns)
        for row in rows:
            write_csv(row.cells())
            write_latex(row)
    _remove_figures(record)
    pictures = _pictures(folder, summary)
    figures = [picture.file for picture in pictures]
    with atomic_write(report) as file:
        file.write(page(summary, pictures, manifest).encode(errors="backslashreplace"))
    with atomic_write(record) as file:
        file.write(json.dumps({**manifest, "figures": figures}, indent=1).encode() + b"\n")
    return [*paths, *(folder / name for name in figures)]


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
