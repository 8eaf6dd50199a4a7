"""Reduce a correlation sum to as many cells as a figure can show, and lose no sidelobe.

A cell holds the largest ``|R|`` among its shifts, so it is 0 only if all of them are exactly 0.
"""

from typing import NamedTuple

import numpy as np

from zcaq_core.algebra.correlation import scan
from zcaq_core.algebra.zero_zones import zone
from zcaq_core.model.alphabet import Array
from zcaq_core.model.codeset import CodeSet

# Up to this many sidelobes are also listed one by one, so that each can have a mark.
FEW = 256


class Cells(NamedTuple):
    """The sidelobes of a set, cell by cell. The origin is left out."""

    edges: tuple[Array, Array]  # along t1 and t2, halfway between shifts
    sizes: Array
    few: Array | None  # a row (t1, t2, |R|) for each sidelobe, unless there are many

    @property
    def centres(self) -> list[Array]:
        """The middle of each cell, along t1 and t2."""
        return [(edges[1:] + edges[:-1]) / 2 for edges in self.edges]

    @property
    def pooled(self) -> bool:
        """Whether some cell holds more than one shift."""
        return any(np.diff(edges).max() > 1 for edges in self.edges)


def cell_edges(side: int, clear: int, most: int) -> Array:
    """Cut the shifts ``|t| < side`` into about ``most`` cells at most, symmetric about 0.

    One cut is at the edge of the zone, ``|t| < clear``, so that no sidelobe seems to lie inside
    it, unless that would leave a cell too thin to see.

    >>> cell_edges(12, 8, most=5).tolist()
    [-12.5, -7.5, -2.5, 2.5, 7.5, 12.5]
    """
    step = -(-(2 * side - 1) // most)
    inner = max(clear, step // 2 + 1) - 0.5
    count = 2 * round((2 * inner / step - 1) / 2) + 1
    inside = np.floor(np.linspace(-inner, inner, count + 1)[count // 2 + 1 : -1]) + 0.5
    right = np.concatenate([inside, np.arange(inner, side - 1 + step, step)])
    return np.concatenate([-right[::-1], right])


def pool(codes: CodeSet, most: tuple[int, int]) -> Cells:
    """Return the sidelobes in about ``most`` cells along t1 and t2, a block at a time."""
    shape, clear = (*codes.shape, 1), (*zone(codes), 1)
    down, across = (cell_edges(shape[k], clear[k], most[k]) for k in (0, 1))

    def reduce(t1: slice, t2: Array, sums: Array) -> tuple[Array, Array, Array, Array]:
        sizes = np.abs(sums)
        if t1.start == 0:
            sizes[0, t2 == 0] = 0
        shifts = np.arange(t1.start, t1.stop)
        rows, tops = np.unique(np.searchsorted(down, shifts) - 1, return_index=True)
        columns, lefts = np.unique(np.searchsorted(across, t2) - 1, return_index=True)
        largest = np.maximum.reduceat(np.maximum.reduceat(sizes, lefts, axis=1), tops)
        i, j = np.divmod(np.flatnonzero(sizes)[: FEW + 1], len(t2))
        return rows, columns, largest, np.column_stack([shifts[i], t2[j], sizes[i, j]])

    blocks = scan(codes, reduce)
    half = np.zeros((len(down) - 1, len(across) - 1))
    for rows, columns, largest, _ in blocks:
        np.maximum.at(half, np.ix_(rows, columns), largest)
    # |R(-t1, -t2)| = |R(t1, t2)|, and the scan covers t1 >= 0.
    listed = np.concatenate([block[3] for block in blocks])
    listed = np.concatenate([listed, listed[listed[:, 0] > 0] * [-1, -1, 1]])
    sizes = np.maximum(half, half[::-1, ::-1])
    return Cells((down, across), sizes, listed if len(listed) <= FEW else None)
