"""Write everything that a study gives into its directory."""

import json
from collections import deque
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from zcaq_core.services.files import atomic_write
from zcaq_core.services.studies.rows import Row
from zcaq_core.services.studies.spreadsheet import csv_writer
from zcaq_core.services.studies.summary import Summary


def write_outputs(
    folder: Path | None, rows: Iterable[Row], summary: Summary, manifest: Mapping[str, Any]
) -> list[Path]:
    """Go through ``rows`` once, which fills ``summary``, and return the files that were written."""
    if folder is None:
        deque(rows, maxlen=0)
        return []
    with csv_writer(folder / "results.csv") as write:
        write(summary.plan.columns)
        for row in rows:
            write(row.cells())
    with atomic_write(folder / "manifest.json") as file:
        file.write(json.dumps(manifest, indent=1).encode() + b"\n")
    return [folder / "results.csv", folder / "manifest.json"]
