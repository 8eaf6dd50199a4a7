"""results.csv."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from zcaq_core.services.files import atomic_write
from zcaq_core.services.printing import printable
from zcaq_core.services.studies.values import cell_text


@contextmanager
def csv_writer(path: Path) -> Iterator[Callable[[Iterable[object]], object]]:
    """Give a function that writes one row. The file appears when the block ends."""
    with atomic_write(path) as file:
        text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
        writer = csv.writer(text, lineterminator="\n")
        try:
            yield lambda cells: writer.writerow(map(csv_cell, cells))
        finally:
            text.detach()


def csv_cell(value: object) -> str:
    """Write a value so that no spreadsheet takes it for a formula.

    >>> csv_cell("=1+1"), csv_cell(-1.5)
    ("'=1+1", '-1.5')
    """
    text = cell_text(value)
    if not isinstance(value, str):
        return text
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
