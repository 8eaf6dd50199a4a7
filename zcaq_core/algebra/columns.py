"""Find the columns of a set that are equal up to a unit factor.

Product constructions have very few distinct columns, and both the correlation sum and the PMEPR
then need only 1D transforms. The structure is found from the entries and never from the recipe,
so a set from a file is as fast as a built one, and a tampered one is not trusted.
"""

from typing import NamedTuple

import numpy as np

from zcaq_core.model.alphabet import Array, add_digits, negate_digits
from zcaq_core.model.codes import remembered
from zcaq_core.model.codeset import CodeSet, SetLike, as_codeset

# Unrestricted columns count as equal only when rounding alone can explain the difference.
_ROUNDING = 4e-15


class Columns(NamedTuple):
    """Column n of member m is ``shapes[which[m, n]]`` times the phase of its first entry."""

    shapes: Array  # (K, L), stored as the set stores its entries; each starts with +1 or zeros
    which: Array  # (M, N)


def as_arrays(codes: CodeSet) -> Array:
    """Return the stored entries as ``(M, L, N)``. A sequence counts as a single column."""
    return codes._data.reshape(codes.count, codes.shape[0], -1)


@remembered
def columns(codes: CodeSet) -> Columns:
    """Sort the columns of a set into classes."""
    data, q = as_arrays(codes), codes.phases
    count, rows, width = data.shape
    if not codes.unimodular:
        return _of_any_modulus(data)
    if q is None:
        level = data * data[:, :1].conj()
        products = bool(np.abs(level - level[:, :, :1]).max() <= _ROUNDING)
    else:
        level = add_digits(data, negate_digits(data[:, :1], q), q)
        products = all((member == member[:, :1]).all() for member in level) if width > 1 else True
    candidates = level[:, :, 0] if products else _turned(level).reshape(-1, rows)
    shapes, which = _unique_rows(candidates, q)
    return Columns(shapes, np.broadcast_to(which.reshape(count, -1), (count, width)))


def _of_any_modulus(data: Array) -> Columns:
    """Sort columns by their first entry that is not zero. A column of zeros stays as it is."""
    count, rows, width = data.shape
    every = _turned(data).reshape(-1, rows)
    first = every[np.arange(len(every)), (every != 0).argmax(axis=1), None]
    level = every * np.exp(-1j * np.angle(first))
    # Each column is compared on its own scale, so that no faint one is taken for another.
    peaks = np.abs(every).max(axis=1, keepdims=True)
    scaled = np.divide(level, peaks, out=np.zeros_like(level), where=peaks > 0)
    logarithms = np.log(peaks, out=np.zeros_like(peaks), where=peaks > 0)
    _, which = _unique_rows(np.hstack([scaled, logarithms / 1000]), None)
    _, examples = np.unique(which, return_index=True)
    return Columns(level[examples], which.reshape(count, width))


def distinct_columns(codes: SetLike) -> CodeSet:
    """List the columns of a set, counting once those that are equal up to a unit factor.

    Args:
        codes: A set, or bare entries.

    Returns:
        The columns as a set of sequences, each turned so that its first entry that is not zero
            is positive.

    Examples:
        >>> distinct_columns([[[1, -1, 1], [1, -1, -1]]]).count
        2
    """
    codes = as_codeset(codes)
    return CodeSet._of(columns(codes).shapes, codes.phases, 2 * codes.tolerance, codes.unimodular)


def _turned(data: Array) -> Array:
    """Swap the last two axes, a band of rows at a time so that the cache holds the strides."""
    turned = np.empty((data.shape[0], data.shape[2], data.shape[1]), data.dtype)
    for start in range(0, data.shape[1], 64):
        turned[:, :, start : start + 64] = data[:, start : start + 64].swapaxes(1, 2)
    return turned


def _unique_rows(rows: Array, phases: int | None) -> tuple[Array, Array]:
    keys = np.ascontiguousarray(rows)
    if phases is None:
        keys = np.round(keys, 12) + 0.0
    elif phases == 2:
        keys = np.packbits(keys, axis=1)
    whole_rows = keys.view(f"V{keys.shape[1] * keys.itemsize}").reshape(-1)
    _, first, which = np.unique(whole_rows, return_index=True, return_inverse=True)
    shapes = rows[first]
    if phases is None and np.abs(shapes[which] - rows).max() > _ROUNDING:
        return np.ascontiguousarray(rows), np.arange(len(rows))
    return shapes, which
