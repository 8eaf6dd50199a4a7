"""Pick the set out of a workspace: the named arrays of a MAT, NPZ, HDF5 or JSON file."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import TypeAlias

import attrs
import numpy as np

from zcaq_core.model.errors import ZcaqError, size_text
from zcaq_core.services.formats.infer.meaning import is_unimodular
from zcaq_core.services.formats.infer.tables import Table
from zcaq_core.services.formats.options import Options, some
from zcaq_core.services.formats.text.parsing import read_members

# Numbers, lines of text, or `None` for a kind of variable that cannot hold a set.
Variables: TypeAlias = dict[str, Table | list[str] | None]

# The variable in which zcaq saves its header.
HEADER = "zcaq"

# A string that is a sequence, perhaps with a slip in it, and not a title or a date.
_TYPED = re.compile(
    r"[\[( ]*(?:[-+\u2212]|[0-9ij][-+0-9ij,. \])]*$(?<![0-9]{4}-[0-9]{2}-[0-9]{2}))"
)


def saved_header(variables: Variables) -> Mapping[str, object] | None:
    """Take zcaq's own header out of ``variables``, if it is there."""
    lines = variables.get(HEADER)
    if not isinstance(lines, list):
        return None
    del variables[HEADER]
    try:
        header = json.loads("".join(lines))
    except (ValueError, RecursionError):
        return None
    return header if isinstance(header, dict) and header.get("format") == "zcaq" else None


def remarks(variables: Variables) -> str:
    """Return the names of the first variables, with the value of each that is a single number."""
    return "; ".join(
        f"{name}={value.values.item():g}"
        if isinstance(value, Table) and value.values.size == 1
        else name
        for name, value in list(variables.items())[:64]
    )


def choose(variables: Variables, options: Options) -> list[Table]:
    """Return the variables that make up the set, and say which were left out."""
    names = list(variables)
    if options.variables:
        chosen = [
            [n for n in names if attrs.evolve(options, variables=v).wants(n)]
            for v in options.variables
        ]
        for wanted, found in zip(options.variables, chosen, strict=True):
            if not found:
                raise ZcaqError(f"there is no variable {wanted!r}. It has {some(names) or 'none'}.")
        names = [name for found in chosen for name in found]
    values = [variables[name] for name in names]
    tables = [each for each in values if isinstance(each, Table) and each.values.size]
    texts = [line for each in values if isinstance(each, list) for line in each]
    if not options.variables and (len(variables) > 1 or not tables):
        tables = _likely([table for table in tables if table.values.size > 1], options)
    if not tables:
        if typed := [text for text in texts if _TYPED.match(text)]:
            return read_members(typed, options)
        raise ZcaqError("there is no array of numbers in it.")
    if len(variables) > 1:
        rest = ", and no other variable" * (len(variables) > len(tables))
        options.note(f"took {some(table.name for table in tables)}{rest}; --variable chooses.")
    return tables


def _likely(tables: list[Table], options: Options) -> list[Table]:
    """Keep the arrays that could be entries, if they agree on a shape."""
    by_shape: dict[tuple[int, ...], list[Table]] = defaultdict(list)
    for table in tables:
        by_shape[tuple(side for side in table.values.shape if side > 1)].append(table)
    # An array of the same shape stays even if it is not unimodular: it may have a slip in it.
    groups = [group for group in by_shape.values() if any(is_unimodular(t, options) for t in group)]
    groups = [[table for table in group if not _is_axis(table)] for group in groups] or [
        *by_shape.values()
    ]
    if len(groups) > 1:
        sizes = (f"{t.name} ({size_text(t.values.shape)})" for group in groups for t in group)
        raise ZcaqError(
            f"the variables {some(sizes, 12)} differ in size; name each member of the set with "
            "--variable."
        )
    return groups[0] if groups else []


def _is_axis(table: Table) -> bool:
    flat = table.values.reshape(-1)
    return flat.size > 2 and flat.dtype.kind != "c" and bool(np.all(flat[1:] > flat[:-1]))
