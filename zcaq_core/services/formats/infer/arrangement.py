"""Decide which axis of some tables counts the members of the set."""

from collections.abc import Iterator

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array
from zcaq_core.model.errors import ZcaqError, size_text
from zcaq_core.model.limits import require_entries
from zcaq_core.services.formats.infer.tables import Table
from zcaq_core.services.formats.options import Layout

_ROWS = "one in each row (for columns, give --layout columns)"
_COLUMNS = "one in each column (for rows, give --layout rows)"


def separate(tables: list[Table]) -> Iterator[list[Table]]:
    """Make a set of each matrix, for the layout ``sets``."""
    for table in tables:
        if table.values.ndim == 3:
            stack = np.moveaxis(table.values, -1, 0) if table.habit == "pages" else table.values
            yield from ([attrs.evolve(table, values=each, habit=None)] for each in stack)
        else:
            yield [table]


def arrange(tables: list[Table], layout: Layout | None) -> tuple[Array, str]:
    """Return the numbers as ``(M, L)`` or ``(M, L, N)``, and a phrase that says how they lay."""
    require_entries(sum(table.values.size for table in tables))
    first = tables[0]
    for table in tables:
        if table.values.ndim > 3 or (table.values.ndim == 3 and len(tables) > 1):
            raise ZcaqError(
                f"{table.name} is {size_text(table.values.shape)}, but a set has at most three "
                "axes in all. If there are several sets, choose one with --variable."
            )
    if first.values.ndim == 3:
        if layout in ("rows", "columns"):
            raise ZcaqError(f"{first.name} has three axes, so give --layout arrays or pages.")
        if (layout or first.habit) == "pages":
            how = "along the last axis (for the first, give --layout arrays)"
            return np.moveaxis(first.values, -1, 0), how
        return first.values, "along the first axis (for the last, give --layout pages)"
    matrices = [np.atleast_2d(table.values) for table in tables]
    if layout in ("rows", "columns"):
        matrices = [each if layout == "rows" else each.T for each in matrices]
        _require_alike(tables, [each.shape[1:] for each in matrices])
        return np.concatenate(matrices), f"one in each {layout[:-1]}"
    if layout is None and first.habit == "sets" and len(tables) == 1:
        return matrices[0], "one in each word (to join the words, give --layout rows)"
    if layout is None and all(1 in each.shape for each in matrices):
        _require_alike(tables, [(each.size,) for each in matrices])
        how = "one in each list" if first.line else "one in each variable"
        return np.array([each.reshape(-1) for each in matrices]), how
    if layout is None and len(tables) == 1:
        return _along_longer_side(first)
    _require_alike(tables, [each.shape for each in matrices])
    other = "" if layout else " (if each is a set of sequences, give --layout sets)"
    return np.array(matrices), f"one in each {'block' if first.line else 'variable'}{other}"


def _along_longer_side(table: Table) -> tuple[Array, str]:
    values = table.values
    rows, columns = values.shape
    if rows == columns and table.habit != "rows" and not np.array_equal(values, values.T):
        raise ZcaqError(
            f"the table is square, {rows}x{columns}, so the sequences could be its rows or its "
            "columns; give --layout rows, --layout columns or, for one array, --layout arrays."
        )
    return (values, _ROWS) if rows <= columns else (values.T, _COLUMNS)


def _require_alike(tables: list[Table], shapes: list[tuple[int, ...]]) -> None:
    for table, shape in zip(tables, shapes, strict=True):
        if shape == shapes[0]:
            continue
        first, other = tables[0].name, table.name
        if len(shape) == 1:
            size = f"{shape[0]} symbol{'s' * (shape[0] > 1)}"
            raise ZcaqError(f"{other} has {size} and {first} has {shapes[0][0]}.")
        if table.line is not None:
            first, other = f"the one on {first}", f"the block on {other}"
        raise ZcaqError(
            f"{other} is {size_text(shape)} and {first} is {size_text(shapes[0])}. If they are "
            "one table, give --layout rows or --layout columns; if each is a set, --layout sets."
        )
