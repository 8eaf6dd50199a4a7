"""Correlation sums whose zeros are exact.

``R(t1, t2)`` is the sum, over members and positions, of ``X[i, j] * conj(X[i + t1, j + t2])``.

A q-ary sum is an algebraic integer. Unless it is zero, the product of its conjugates is a whole
number other than zero, so at least one conjugate has modulus 1 or more. The conjugates are the
same sum with the root of unity raised to each power coprime to q. So a sum is zero exactly when
all of those are under 1/2, and rounding errors of 3e-6 at worst cannot blur that.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from zcaq_core.algebra.blocks import in_blocks
from zcaq_core.algebra.columns import as_arrays
from zcaq_core.algebra.transforms import NOISE, HalfSum, half_sum
from zcaq_core.model.alphabet import Array
from zcaq_core.model.codeset import CodeSet, SetLike, as_codeset, remembered

T = TypeVar("T")


class Sidelobes(NamedTuple):
    """The sizes of R over every shift but the origin."""

    peak: float  # the largest abs(R)
    total: float  # the sum of abs(R)
    energy: float  # the sum of abs(R)**2


def scan(codes: CodeSet, visit: Callable[[slice, Array, Array], T]) -> list[T]:
    """Call ``visit(t1, t2, sums)`` on blocks that cover every nonzero sum with ``t1 >= 0``.

    ``t1`` is a slice, ``t2`` an ascending array, and ``sums`` is 0 exactly where R is zero.
    """
    half = half_sum(codes)
    rows = codes.shape[0]
    unseen = _nonzero_conjugates(codes)
    if unseen is not None:
        half = _at_every_shift(half, unseen.shape[1])

    def block(part: slice) -> T:
        sums = half.rows(part)
        if codes.phases in (2, 4):
            sums = np.rint(sums) + 0.0
        elif unseen is not None:
            sums = np.where((np.abs(sums) > 0.5) | unseen[part], sums, 0)
        else:
            sums = np.where(np.abs(sums) > _threshold(codes, part, half.shifts), sums, 0)
        if part.start == 0:
            sums[0, half.shifts == 0] = codes._data.size
        return visit(part, half.shifts, sums)

    return in_blocks(block, rows, len(half.shifts))


def _threshold(codes: CodeSet, t1: slice, t2: Array) -> Array | float:
    """Return the size below which a sum counts as zero, where no conjugates are needed."""
    if codes.phases is not None:
        return 0.5
    count, rows, width = as_arrays(codes).shape
    terms = count * np.outer(rows - np.arange(t1.start, t1.stop), width - np.abs(t2))
    # On a long set the worst case would pass the size of one term, and hide a wrong entry.
    return np.asarray(np.minimum(2 * codes.tolerance * terms, 0.5) + NOISE * codes._data.size)


def _nonzero_conjugates(codes: CodeSet) -> Array | None:
    """Mark the shifts at which another conjugate of R is large; `None` if R has no others."""
    q = codes.phases or 1
    powers = [k for k in range(2, q // 2 + 1) if math.gcd(k, q) == 1]
    if not powers:
        return None
    _, rows, width = as_arrays(codes).shape
    large = np.zeros((rows, 2 * width - 1), bool)

    def mark(part: slice) -> None:
        large[part, half.shifts + width - 1] |= np.abs(half.rows(part)) > 0.5

    for power in powers:
        half = half_sum(codes, power)
        in_blocks(mark, rows, len(half.shifts))
    return large


def _at_every_shift(half: HalfSum, count: int) -> HalfSum:
    def rows(part: slice) -> Array:
        sums = np.zeros((part.stop - part.start, count), complex)
        sums[:, half.shifts + count // 2] = half.rows(part)
        return sums

    return HalfSum(np.arange(count) - count // 2, rows)


def correlation_sum(codes: SetLike) -> Array:
    """Return R at every shift, with the origin in the middle: ``(2L-1,)`` or ``(2L-1, 2N-1)``.

    Binary sums are int64 and the rest complex128. Binary and quaternary sums are exact. For other
    alphabets the zeros are exact, and the rest are within ``1e-14 * R(0)``.

    >>> correlation_sum([[1, 1j]]).imag.tolist()
    [1.0, 0.0, -1.0]
    """
    codes = as_codeset(codes)
    _, rows, width = as_arrays(codes).shape
    full = np.zeros((2 * rows - 1, 2 * width - 1), np.int64 if codes.phases == 2 else complex)
    below, above = full[rows - 1 :], full[rows - 1 :: -1, ::-1]

    def fill(t1: slice, t2: Array, sums: Array) -> None:
        where = slice(None) if len(t2) == full.shape[1] else t2 + width - 1
        above[t1, where] = sums if codes.phases == 2 else sums.conj() + 0.0
        below[t1, where] = sums

    scan(codes, fill)
    return full if len(codes.shape) == 2 else full[:, 0]


def sidelobes(codes: SetLike) -> Sidelobes:
    """Return the ``peak``, ``total`` and ``energy`` of ``abs(R)`` away from the origin."""
    return _sidelobes(as_codeset(codes))


@remembered
def _sidelobes(codes: CodeSet) -> Sidelobes:

    def summarise(t1: slice, t2: Array, sums: Array) -> tuple[float, float, float]:
        # Each shift with t1 > 0 stands for its mirror image too.
        weight = np.where(np.arange(t1.start, t1.stop) == 0, 1, 2)
        if t1.start == 0:
            sums[0, t2 == 0] = 0
        size, square = np.abs(sums), (sums * sums.conj()).real
        return size.max(), (weight * size.sum(axis=1)).sum(), (weight * square.sum(axis=1)).sum()

    peaks, totals, energies = zip(*scan(codes, summarise), strict=True)
    return Sidelobes(float(max(peaks)), math.fsum(totals), math.fsum(energies))
