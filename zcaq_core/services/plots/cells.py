"""Reduce a correlation sum to as many cells as a figure can show, and lose no sidelobe.

A cell holds the largest ``|R|`` among its shifts, so it is 0 only if all of them are exactly 0.
"""

import itertools
from typing import NamedTuple

import numpy as np

from zcaq_core.algebra.correlation import correlation_sum, scan
from zcaq_core.algebra.cross_sums import largest_sums, occupied
from zcaq_core.algebra.kinds import TYPE1, Kind
from zcaq_core.algebra.zero_zones import zone
from zcaq_core.model.alphabet import Array
from zcaq_core.model.codebook import Codebook
from zcaq_core.model.codeset import CodeSet

# Up to this many sidelobes are also listed one by one, so that each can have a mark.
FEW = 256

Band = tuple[float, float]


class Cells(NamedTuple):
    """The moduli of a sum, cell by cell. The origin of a user's own sum is left out."""

    edges: tuple[Array, Array]  # along t1 and t2, halfway between shifts
    sizes: Array
    few: Array | None  # a row (t1, t2, |R|) for each sidelobe, unless there are many

    @property
    def centres(self) -> list[Array]:
        """The middle of each cell, along t1 and t2."""
        return [(edges[1:] + edges[:-1]) / 2 for edges in self.edges]

    @property
    def peak(self) -> float:
        """The largest modulus."""
        return float(self.sizes.max())

    @property
    def pooled(self) -> bool:
        """Whether some cell holds more than one shift."""
        return any(np.diff(edges).max() > 1 for edges in self.edges)

    @property
    def stems(self) -> tuple[Array, Array]:
        """For sequences, the shift and size of each sidelobe, or of each cell if they are many."""
        if self.few is not None:
            return self.few[:, 0], self.few[:, 2]
        sizes = self.sizes[:, 0]
        return self.centres[0][sizes > 0], sizes[sizes > 0]

    def mirrored(self) -> "Cells":
        """Turn the cells of ``C_kl`` into those of ``C_lk``."""
        few = None if self.few is None else self.few * [-1, -1, 1]
        return Cells(self.edges, self.sizes[::-1, ::-1], few)


class Panels(NamedTuple):
    """The sums of a codebook, with ``cells[g, h]`` for the users of group g against group h."""

    cells: dict[tuple[int, int], Cells]
    own_peak: float
    cross_peak: float


def zone_bands(codes: CodeSet | Codebook, kind: Kind) -> list[Band]:
    """Return the ends of each run of shifts that the zone of sequences holds to zero."""
    (width,) = zone(codes, kind.name)
    shifts = kind.own_shifts if isinstance(codes, CodeSet) else kind.shifts
    return _bands(codes.shape[0], shifts(codes.shape[0], width)) if width else []


def tail_bands(codes: CodeSet | Codebook, kind: Kind) -> list[Band]:
    """Return the ends of each run on which the zone holds a second sum to zero."""
    (width,) = zone(codes, kind.name)
    return _bands(codes.shape[0], [kind.tail(codes.shape[0], width)])


def _bands(length: int, parts: list[range]) -> list[Band]:
    """Turn runs of ``abs(t)``, which may overlap, into separate runs of t."""
    held = np.zeros(length + 1, bool)
    for part in parts:
        held[part.start : part.stop] = True
    ends = np.flatnonzero(np.diff(np.concatenate([held[:0:-1], held]))) - length + 0.5
    return [(low, high) for low, high in ends.reshape(-1, 2).tolist()]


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


def _edges(codes: CodeSet | Codebook, kind: Kind, most: tuple[int, int]) -> tuple[Array, Array]:
    shape, clear = (*codes.shape, 1), (*zone(codes, kind.name), 1)
    down, across = (cell_edges(shape[k], clear[k], most[k]) for k in (0, 1))
    if len(codes.shape) == 1 and (kind is not TYPE1 or isinstance(codes, Codebook)):
        # A stem is seen however thin its cell, so every end of the zone can be a cut.
        cuts = np.ravel(zone_bands(codes, kind) + tail_bands(codes, kind))
        down = np.union1d(down.clip(0.5 - shape[0], shape[0] - 0.5), cuts)
    return down, across


def _pool_table(sizes: Array, edges: tuple[Array, Array]) -> Cells:
    """Reduce ``(2L - 1, 2N - 1)`` moduli, with the origin in the middle."""
    middle = np.array(sizes.shape) // 2
    tops, lefts = (np.ceil(edges[k][:-1] + middle[k]).clip(0).astype(int) for k in (0, 1))
    largest = np.maximum.reduceat(np.maximum.reduceat(sizes, lefts, axis=1), tops)
    if np.count_nonzero(sizes) > FEW:
        return Cells(edges, largest, None)
    return Cells(edges, largest, np.column_stack([np.argwhere(sizes) - middle, sizes[sizes > 0]]))


def pool_second(codes: CodeSet, kind: Kind, edges: tuple[Array, Array]) -> Cells:
    """Return the second sum of a kind that has one, in the cells of the first."""
    sums = correlation_sum(codes, kind.partner(codes))
    return _pool_table(np.abs(sums)[:, None].astype(float), edges)


def pool_users(book: Codebook, kind: Kind, groups: list[range], most: tuple[int, int]) -> Panels:
    """Return the sums of each group of users with each, keeping the largest over their pairs."""
    edges, cells, peaks = _edges(book, kind, most), {}, np.zeros(2)
    nothing = Cells(edges, np.zeros([len(each) - 1 for each in edges]), np.zeros((0, 3)))
    # Measuring the zone has found whether any sum is left to compute.
    own, cross, _ = occupied(book, kind.wrap)
    for g, h in itertools.combinations_with_replacement(range(len(groups)), 2):
        cells[g, h] = nothing
        if cross.any() or (g == h and own.any()):
            sizes = largest_sums(book, kind.wrap, groups[g], groups[h])
            peaks = np.maximum(peaks, sizes.max(axis=(1, 2)))
            cells[g, h] = _pool_table(sizes.max(axis=0), edges)
        cells[h, g] = cells[g, h].mirrored()
    return Panels(cells, *peaks.tolist())


def pool(codes: CodeSet, most: tuple[int, int], kind: Kind = TYPE1) -> Cells:
    """Return the sidelobes of a set in about ``most`` cells along t1 and t2."""
    down, across = _edges(codes, kind, most)
    if kind.wrap:
        return _pool_table(largest_sums(codes, kind.wrap, range(1), range(1))[0], (down, across))

    def reduce(t1: slice, t2: Array, sums: Array) -> tuple[Array, Array, Array, Array]:
        sizes = np.abs(sums)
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
