"""Read what zcaq itself wrote, going by its header and never by a guess."""

import json
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array, within
from zcaq_core.model.codebook import Built
from zcaq_core.model.codes import describe
from zcaq_core.model.errors import size_text
from zcaq_core.services.formats import record, saved_text
from zcaq_core.services.formats.infer.arrangement import arrange
from zcaq_core.services.formats.infer.meaning import Maker, interpret
from zcaq_core.services.formats.infer.tables import Table, Variables
from zcaq_core.services.formats.infer.users import for_users
from zcaq_core.services.formats.latex import latex_rows
from zcaq_core.services.formats.options import HEADER, Options
from zcaq_core.services.formats.refusals import ReadError, some
from zcaq_core.services.formats.text.parsing import read_text


def from_text(text: str, stamp: Mapping[str, Any], options: Options) -> Built:
    """Read stamped text: strictly, or if it was edited, as any text of the stated size."""
    stated = as_stamped(options, stamp)
    if stamp["phases"] or not (options.phases or options.tolerance):
        rows = latex_rows if text[:300].lstrip().startswith("%") else saved_text.saved_rows
        if (codes := saved_text.read_saved(rows(text), stamp)) is not None:
            return unaltered(codes, options)
    [tables] = read_text(text, attrs.evolve(stated, layout="rows"))
    values, _ = arrange(tables, "rows")
    shape = record.stated_shape(stamp)
    if values.shape != (np.prod(shape[:-1]), shape[-1]):
        what = "codebook" if stamp["users"] else "set"
        raise ReadError(
            f"line 1 states a {what} of {size_text(shape)}, but there are {len(values)} rows of "
            f"{values.shape[1]}. If the file was edited and is not cut short, delete that line."
        )
    return _made(interpret(tables, stated), values.reshape(shape), stamp)


def as_stamped(options: Options, stamp: Mapping[str, Any]) -> Options:
    """Add to the user's options what the first line of a text states."""
    if stamp["phases"] and not within(stamp["phases"], options.phases):
        raise ReadError(f"line 1 states {stamp['phases']} phases, which --phases rules out.")
    phases, tolerance = stamp["phases"] or options.phases, options.tolerance or stamp["tolerance"]
    return attrs.evolve(options, header=False, index=False, phases=phases, tolerance=tolerance)


def take_header(variables: Variables) -> Mapping[str, Any] | None:
    """Take zcaq's own header out of ``variables``, if it is there."""
    if not isinstance(lines := variables.get(HEADER), list):
        return None
    del variables[HEADER]
    try:
        header = json.loads("".join(lines))
    except (ValueError, RecursionError):
        return None
    if not isinstance(header, dict) or header.get("format") != "zcaq":
        return None
    record.require_version(header.get("version"))
    return header


def from_array(table: Table, header: Mapping[str, Any], options: Options) -> Built | None:
    """Return what the array of an NPZ or MAT file holds, if it has the stated shape."""
    shape = record.stated_shape(header)
    # NPZ has the users and members first. MATLAB has them last, and drops last axes of length 1.
    counts = 1 if header["version"] == record.SET_VERSION else 2
    axes = list(range(len(shape)))
    if table.name != "entries":
        axes = axes[counts:] + axes[:counts][::-1]
    sides = [shape[axis] for axis in axes]
    if sides != [*table.values.shape, 1, 1][: max(len(sides), table.values.ndim)]:
        return None
    values = table.values.reshape(sides).transpose(np.argsort(axes))
    tolerance = header.get("tolerance") if values.dtype == complex else None
    exact = attrs.evolve(options, numbers="entries", tolerance=options.tolerance or tolerance)
    return record.labelled(_made(interpret([table], exact), values, header), header, options)


def _made(make: Maker, values: Array, header: Mapping[str, Any]) -> Built:
    if header["version"] == record.SET_VERSION:
        return make(values)
    return for_users(make(values.reshape(-1, *values.shape[2:])), len(values))


def unaltered(codes: Built, options: Options) -> Built:
    """Return what was read strictly, and tell the user of flags that cannot apply to it."""
    if not within(codes.phases, options.phases):
        raise ReadError(f"it holds {describe(codes)}, which --phases {options.phases} rules out.")
    keys = "layout", "variables", "line", "symbols", "tolerance", "numbers", "bits"
    if unused := [key for key in keys if getattr(options, key)]:
        options.note(f"zcaq's own file is exact, so {some(unused)} had no effect.")
    return codes
