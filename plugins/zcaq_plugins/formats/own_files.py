"""Read the text, NPZ and MAT files that zcaq wrote, going by their header and never by a guess."""

import json
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from zcaq_core import Codebook, CodeSet
from zcaq_core.formats import Found, ReadError, restore, stated_shape
from zcaq_plugins.common.wording import size_text
from zcaq_plugins.formats import saved_text
from zcaq_plugins.formats.infer.arrangement import arrange
from zcaq_plugins.formats.infer.meaning import SAVED, Maker, interpret
from zcaq_plugins.formats.infer.passages import read_text
from zcaq_plugins.formats.latex import latex_rows
from zcaq_plugins.formats.options import HEADER, Options
from zcaq_plugins.formats.refusals import some
from zcaq_plugins.formats.tables import Array, Codes, Table, Variables

_AS_SAVED = "as zcaq saved them"


def from_text(text: str, stamp: Mapping[str, Any], options: Options) -> Found:
    """Read stamped text: strictly, or if it was edited, as any text of the stated size."""
    stated = as_stamped(options, stamp)
    if stamp["phases"] or not (options.phases or options.tolerance):
        rows = latex_rows if text[:300].lstrip().startswith("%") else saved_text.saved_rows
        codes = saved_text.read_saved(rows(text), stamp)
        if codes is not None:
            return unaltered(Found(codes, _AS_SAVED), options)
    [tables] = read_text(text, attrs.evolve(stated, layout="rows"))
    values, _ = arrange(tables, "rows")
    shape = stated_shape(stamp)
    if values.shape != (np.prod(shape[:-1]), shape[-1]):
        what = "codebook" if stamp["users"] else "set"
        raise ReadError(
            f"line 1 states a {what} of {size_text(shape)}, but there are {len(values)} rows of "
            f"{values.shape[1]}. If the file was edited and is not cut short, delete that line."
        )
    return Found(_made(interpret(tables, stated), values.reshape(shape), stamp), _AS_SAVED)


def as_stamped(options: Options, stamp: Mapping[str, Any]) -> Options:
    """Add to the user's options what the first line of a text states."""
    if stamp["phases"] and options.phases and options.phases % stamp["phases"]:
        raise ReadError(f"line 1 states {stamp['phases']} phases, which --phases rules out.")
    phases = stamp["phases"] or options.phases
    return attrs.evolve(_as_saved(options, stamp), header=False, index=False, phases=phases)


def _as_saved(options: Options, header: Mapping[str, Any]) -> Options:
    tolerance = options.tolerance or header.get("tolerance") or None
    any_modulus = options.any_modulus or saved_text.has_any_modulus(header)
    return attrs.evolve(options, tolerance=tolerance, any_modulus=any_modulus)


def take_header(variables: Variables) -> Mapping[str, Any] | None:
    """Take zcaq's own header out of ``variables``, if it is there."""
    lines = variables.get(HEADER)
    if not isinstance(lines, list):
        return None
    del variables[HEADER]
    try:
        header = json.loads("".join(lines))
    except (ValueError, RecursionError):
        return None
    if not isinstance(header, dict) or header.get("format") != "zcaq":
        return None
    stated_shape(header)
    return header


def from_array(table: Table, header: Mapping[str, Any], options: Options) -> Found | None:
    """Return what the array of an NPZ or MAT file holds, if it has the stated shape."""
    shape = stated_shape(header)
    # NumPy has the users and members first. MATLAB has them last, and drops last axes of length 1.
    counts = 2 if _has_users(header) else 1
    axes = list(range(len(shape)))
    if table.name not in ("entries", "array"):
        axes = axes[counts:] + axes[:counts][::-1]
    sides = [shape[axis] for axis in axes]
    if sides != [*table.values.shape, 1, 1][: max(len(sides), table.values.ndim)]:
        return None
    values = table.values.reshape(sides).transpose(np.argsort(axes))
    exact = attrs.evolve(_as_saved(options, header), numbers=SAVED)
    return restore(header, _made(interpret([table], exact), values, header))


def _has_users(header: Mapping[str, Any]) -> bool:
    return bool(header["version"] > 1 and header.get("users"))


def _made(make: Maker, values: Array, header: Mapping[str, Any]) -> Codes:
    codes = make(values, Codebook if _has_users(header) else CodeSet)
    if not (codes.unimodular or saved_text.has_any_modulus(header)):
        raise ReadError(
            "zcaq saved entries of modulus 1 here, and some now have another. If the file was "
            "edited on purpose, delete zcaq's header from it."
        )
    return codes


def unaltered(found: Found, options: Options) -> Found:
    """Return what was read strictly, and tell the user of flags that cannot apply to it."""
    keys = "layout", "variables", "line", "symbols", "tolerance", "numbers", "bits"
    unused = [key for key in keys if getattr(options, key)]
    if unused:
        options.note(f"zcaq's own file is exact, so {some(unused)} had no effect.")
    return found
