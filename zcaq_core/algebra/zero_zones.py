"""Zero-correlation zones.

A zone Z1 x Z2 means R = 0 for all ``|t1| < Z1`` and ``|t2| < Z2`` but the origin. Shifts of mixed
sign count, and a set can have several maximal zones.
"""

import math

import numpy as np

from zcaq_core.algebra.columns import as_arrays
from zcaq_core.algebra.correlation import scan
from zcaq_core.model.alphabet import Array
from zcaq_core.model.claims import Size, SizeLike, as_size
from zcaq_core.model.codeset import CodeSet, SetLike, as_codeset, describe, remembered
from zcaq_core.model.errors import ZcaqError, size_text


@remembered
def _clear_widths(codes: CodeSet) -> Array:
    """For each ``t1 >= 0``, return the least ``|t2|`` with a sidelobe, or N if there is none."""
    width = as_arrays(codes).shape[2]

    def nearest(t1: slice, t2: Array, sums: Array) -> Array:
        nonzero = sums != 0
        if t1.start == 0:
            nonzero[0, t2 == 0] = False
        distance = np.broadcast_to(np.abs(t2).astype(np.int32), sums.shape)
        return np.asarray(distance.min(axis=1, where=nonzero, initial=width))

    return np.concatenate(scan(codes, nearest))


def zones(codes: SetLike) -> list[Size]:
    """Return every maximal zone, the flattest first.

    >>> zones(CodeSet.from_values([[[1, -1, -1], [1, 1, 1]], [[1, 1, -1], [-1, 1, -1]]]))
    [(1, 3), (2, 1)]
    """
    codes = as_codeset(codes)
    widths = np.minimum.accumulate(_clear_widths(codes))
    corners = np.flatnonzero(widths > np.append(widths[1:], 0))
    return [(int(t1) + 1, int(widths[t1]))[: len(codes.shape)] for t1 in corners]


def zone(codes: SetLike) -> Size:
    """Return the zone of largest area; of two with the same area, the taller."""
    return max(zones(codes), key=lambda sides: (math.prod(sides), sides))


def first_violation(codes: SetLike, zone: SizeLike) -> tuple[Size, complex] | None:
    """Return the first shift inside ``zone`` where R is not zero, with R there, or `None`.

    Shifts are taken by ``t1`` from 0 up, then by ``|t2|``, the positive one first.

    >>> first_violation(CodeSet.from_values([[1, 1, 1], [1, -1, 1]]), 3)
    ((2,), 2)
    """
    codes = as_codeset(codes)
    wanted = as_size(zone, "a zone")
    if len(wanted) != len(codes.shape) or any(np.greater(wanted, codes.shape)):
        raise ZcaqError(
            f"a zone of {size_text(wanted)} does not fit {describe(codes)}; "
            f"the largest is {size_text(codes.shape)}."
        )
    widths = _clear_widths(codes)[: wanted[0]]
    spoilt = np.flatnonzero(widths < (*wanted, 1)[1])
    if not spoilt.size:
        return None
    row, distance = int(spoilt[0]), int(widths[spoilt[0]])

    def look(t1: slice, t2: Array, sums: Array) -> list[tuple[int, complex]]:
        if not t1.start <= row < t1.stop:
            return []
        line = sums[row - t1.start]
        return [(int(t2[j]), line[j]) for j in np.flatnonzero((abs(t2) == distance) & (line != 0))]

    column, value = [hit for hits in scan(codes, look) for hit in hits][-1]
    exact = round(value.real) if codes.phases == 2 else complex(value)
    return (row, column)[: len(wanted)], exact


def violation_text(shift: Size, value: complex) -> str:
    """Describe the result of `first_violation`."""
    number = f"{value.real:.10g}" if value.imag == 0 else f"{value:.10g}"
    where = shift if len(shift) == 2 else shift[0]
    return f"the correlation sum at shift {where} is {number}, not 0"
