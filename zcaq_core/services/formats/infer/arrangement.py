"""Decide which axis of some tables counts the members, and which the users of a codebook."""

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array
from zcaq_core.model.errors import counted, size_text
from zcaq_core.model.limits import require_entries
from zcaq_core.services.formats.infer.tables import Table
from zcaq_core.services.formats.options import Layout, Options
from zcaq_core.services.formats.refusals import ReadError, way

_ROWS = "one in each row (for columns, give --layout columns)"
_COLUMNS = "one in each column (for rows, give --layout rows)"


def arrange_users(groups: list[list[Table]], options: Options) -> tuple[Array, str] | None:
    """Return a codebook's numbers, users first, and how they lay; or `None` if there is none."""
    tables, users, layout = groups[0], options.users, options.layout
    first = tables[0]
    if len(groups) > 1:
        return _of_sets(groups, layout, users) if users else None
    if first.values.ndim == 4 and len(tables) == 1:
        values, how = first.values, "with the users along the first axis (or --layout pages)"
        if (layout or first.habit) == "pages":
            values, how = values.transpose(3, 2, 0, 1), "as L x N x M x K (or --layout arrays)"
        return share(values.reshape(-1, *values.shape[2:]), users or len(values)), how
    if len(tables) > 1 and all(table.values.ndim == 3 for table in tables):
        if users or (first.owner and first.owner == tables[-1].owner):
            return _of_sets([[table] for table in tables], layout, users or len(tables))
        ways = [
            way("each is a user's set", users=len(tables)),
            way("they are unrelated", layout="sets"),
        ]
        raise ReadError(
            f"{first.name} and {tables[1].name} each hold a set.", ways=ways, doubt=True
        )
    if len(first.cell) == 2 and min(first.cell) > 1 and len(tables) == np.prod(first.cell):
        return _of_cell(tables, options)
    if users is None:
        return None
    if len(tables) == 1 and len(first.sides) == first.values.ndim == 2 and layout is None:
        layout = _side_of_members(first, users)
    matrices = _matrices(tables, users, layout)
    if len(matrices) == users > 1 and layout not in ("arrays", "pages"):
        values, how = _of_sets([[table] for table in matrices], layout, users)
        return values, f"a matrix for each user (for one array each, give --layout arrays), {how}"
    return _of_sets(groups, layout, users)


def _side_of_members(table: Table, users: int) -> Layout | None:
    """Return the rows, or refuse, where a tall table may only be tall for its many users."""
    rows, columns = table.values.shape
    members, rest = divmod(rows, users)
    if rows <= columns or rest:
        return None
    if table.habit == "lines":
        return "rows"
    if members < columns or members == columns <= users:
        raise _rows_or_columns(f"the table is {rows}x{columns}.")
    return None


def _rows_or_columns(problem: str) -> ReadError:
    ways = [way(f"the sequences are its {side}", layout=side) for side in ("rows", "columns")]
    return ReadError(problem, ways=ways, doubt=True)


def _matrices(tables: list[Table], users: int, layout: Layout | None) -> list[Table]:
    """Return the matrices that there are, which could each be a user's set of sequences."""
    first = tables[0]
    if len(tables) > 1 or first.values.ndim != 3:
        return tables if all(len(table.sides) == 2 for table in tables) else []
    usual, other = (-1, 0) if first.habit == "pages" else (0, -1)
    axis, shape = usual, first.values.shape
    if shape[usual] != users == shape[other] and layout not in ("arrays", "pages"):
        axis = other
        if layout is None and shape[usual] % users == 0:
            ways = [
                way(f"each user has a matrix, with sequences in its {s}", layout=s)
                for s in ("rows", "columns")
            ]
            ways.append(way("the members are arrays", layout=first.habit or "arrays"))
            problem = f"{first.name} is {size_text(shape)}, so either end could count the users."
            raise ReadError(problem, ways=ways, doubt=True)
    stack = np.moveaxis(first.values, axis, 0)
    return [attrs.evolve(first, values=matrix, habit=None) for matrix in stack]


def _of_cell(tables: list[Table], options: Options) -> tuple[Array, str] | None:
    """Read a cell of several rows and columns, whose members come column by column."""
    (rows, columns), users, layout = tables[0].cell, options.users, options.layout
    if layout is None and (users is None or users == rows == columns):
        ways = [
            way("each row is a user", users=rows, layout="rows"),
            way("each column is a user", users=columns, layout="columns"),
        ]
        ways += [] if users else [way("all are members of one set", layout=tables[0].as_member)]
        raise ReadError(f"{tables[0].owner} is a {rows}x{columns} cell.", ways=ways, doubt=True)
    if users is None:
        return None
    by_rows = users == rows and layout != "columns"
    if by_rows:
        tables = [table for row in range(rows) for table in tables[row::rows]]
    values, _ = arrange(tables, None)
    return share(values, users), "row by row" if by_rows else "column by column"


def _of_sets(groups: list[list[Table]], layout: Layout | None, users: int) -> tuple[Array, str]:
    arranged = [arrange(group, layout) for group in groups]
    for group, (values, _) in zip(groups, arranged, strict=True):
        if values.shape != arranged[0][0].shape:
            raise ReadError(
                f"the sets of a codebook must be alike, but that of {group[0].name} is "
                f"{size_text(values.shape)} and that of {groups[0][0].name} is "
                f"{size_text(arranged[0][0].shape)}."
            )
    return share(np.concatenate([values for values, _ in arranged]), users), arranged[0][1]


def share(members: Array, users: int) -> Array:
    """Deal the members out in order, so that each user has as many."""
    if len(members) % users:
        raise ReadError(f"{users:,} users cannot share {counted(len(members), 'member')} equally.")
    return members.reshape(users, -1, *members.shape[1:])


def arrange(tables: list[Table], layout: Layout | None) -> tuple[Array, str]:
    """Return the numbers as ``(M, L)`` or ``(M, L, N)``, and a phrase that says how they lay."""
    require_entries(sum(table.values.size for table in tables))
    first = tables[0]
    layout = None if layout in ("sets", "lines", "wrapped") else layout
    for table in tables:
        if table.values.ndim > 3 or (table.values.ndim == 3 and len(tables) > 1):
            raise ReadError(
                f"{table.name} is {size_text(table.values.shape)}, but a set has at most three "
                "axes in all, and a codebook four."
            )
    if first.values.ndim == 3:
        if layout in ("rows", "columns"):
            ways = [
                way("the first counts the arrays", layout="arrays"),
                way("the last does", layout="pages"),
            ]
            raise ReadError(f"{first.name} has three axes.", ways=ways)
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
    hint = f"--layout sets, or --users {len(tables)} for a codebook"
    other = "" if layout else f" (if each is a set of sequences, give {hint})"
    return np.array(matrices), f"one in each {'block' if first.line else 'variable'}{other}"


def _along_longer_side(table: Table) -> tuple[Array, str]:
    values = table.values
    rows, columns = values.shape
    square = rows == columns and table.habit != "rows" and not np.array_equal(values, values.T)
    # A column is seldom typed down the letters of words.
    if square or (table.habit == "lines" and rows > columns > 2):
        error = _rows_or_columns(f"the table is {'square, ' if square else ''}{rows}x{columns}.")
        error.ways.append(way("it is one array", layout="arrays"))
        raise error
    return (values, _ROWS) if rows <= columns else (values.T, _COLUMNS)


def _require_alike(tables: list[Table], shapes: list[tuple[int, ...]]) -> None:
    for table, shape in zip(tables, shapes, strict=True):
        if shape == shapes[0]:
            continue
        first, other = tables[0].name, table.name
        if len(shape) == 1:
            size = counted(shape[0], "symbol")
            raise ReadError(f"{other} has {size} and {first} has {shapes[0][0]}.")
        if table.line is not None:
            first, other = f"the one on {first}", f"the block on {other}"
        ways = [way("they are one table", layout="rows"), way("each is a set", layout="sets")]
        # One block that is one row out has lost or gained it.
        slip = len(set(shapes)) == 2 and np.abs(np.subtract(shape, shapes[0])).sum() == 1
        problem = f"{other} is {size_text(shape)} and {first} is {size_text(shapes[0])}."
        raise ReadError(problem, ways=[] if slip and len(tables) > 2 else ways)
