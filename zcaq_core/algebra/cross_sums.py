"""The cross sums of K users, aperiodic or wrapped round.

``C_kl(t)`` is the sum, over members and positions, of ``X[k, m, i] * conj(X[l, m, i + t])``. With
``wrap`` = 1 the sum is periodic, ``C(t) + C(t - L)``, and with -1 it is odd-periodic. A wrapped sum
comes from a transform with no padding, so it is tested for zero only once it is whole.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy import fft

from zcaq_core.algebra.blocks import fast_length, in_blocks, slices
from zcaq_core.algebra.exactness import (
    cleaned,
    lattice,
    other_powers,
    overlap,
    settle,
    settled_directly,
    surely_nonzero,
    vanishes_at,
    whole,
    whole_moduli,
)
from zcaq_core.algebra.structure import few_members, largest_by_slots, product_factors
from zcaq_core.algebra.transforms import NOISE, decoder, has_few_columns, of_few_columns
from zcaq_core.model.alphabet import Array
from zcaq_core.model.codebook import Codebook, all_members, users_of
from zcaq_core.model.codes import remembered
from zcaq_core.model.codeset import CodeSet

# Complex numbers held at once: the spectra of a group of users, and the sums of a tile of pairs.
GROUP_ENTRIES, TILE_ENTRIES = 2**25, 2**16
# Past this many users, one Gram matrix beats a pass for each pair of outer products.
_MOST_PAIRED_USERS = 16
# A product of matrices with fewer rows than this spends its time on starting up.
_LEAST_SIDE = 14

# For k = l (0) or not (1): some of the shifts, and the largest abs(C_kl) at each of them.
_Block = tuple[int, tuple[slice, slice | Array], Array]


class Occupied(NamedTuple):
    """Where some sum is not zero, by ``(abs(t1), abs(t2))``, and the largest cross sum."""

    own: Array
    cross: Array
    cross_peak: float


class _Transform:
    """From stored entries to spectra and back, for one size, wrap and power of the root."""

    def __init__(self, codes: CodeSet | Codebook, wrap: int, power: int) -> None:
        rows, width = sides = (*codes.shape, 1)[:2]
        self.data = codes._data.reshape(users_of(codes), codes.count, rows, width)
        self.decode = decoder(codes, power)
        self.noise = NOISE * codes.energy
        self.real = codes.phases == 2 and wrap >= 0
        self.sizes = [n if wrap else fast_length(2 * n - 1) for n in sides]
        self.axes = (-1, -2) if width > 1 else (-2,)
        self.lengths = [self.sizes[axis] for axis in self.axes]
        self.spectrum = (self.sizes[0] // 2 + 1 if self.real else self.sizes[0], self.sizes[1])
        self.bins = math.prod(self.spectrum)
        self.t1, self.t2 = np.arange(1 - rows, rows), np.arange(1 - width, width)
        # Half a turn over the length makes the terms that wrap round change their sign.
        self.twist = np.exp(1j * np.pi * self.t1 / rows)[:, None] if wrap < 0 else None

    def forward(self, stored: Array) -> Array:
        values = self.decode(stored)
        if self.twist is not None:
            values = values * self.twist[len(self.t1) // 2 :]
        return (fft.rfftn if self.real else fft.fftn)(values, self.lengths, self.axes)

    def back(self, products: Array) -> Array:
        return (fft.irfftn if self.real else fft.ifftn)(products, self.lengths, self.axes)

    def centred(self, sums: Array) -> Array:
        return sums[self.t1 % self.sizes[0]][:, self.t2 % self.sizes[1]]

    def pair_sum(self, k: int, j: int) -> Array:
        """Return ``C_kj`` with the origin in the middle, a few members at a time."""
        total = np.zeros(self.spectrum, complex)
        for part in slices(self.data.shape[1], self.bins):
            left = self.forward(self.data[k, part])
            total += (left.conj() * (left if j == k else self.forward(self.data[j, part]))).sum(0)
        sums = self.centred(self.back(total)).conj()
        return sums if self.twist is None else sums * self.twist


def cross_sum(codes: CodeSet | Codebook, k: int, j: int, wrap: int) -> Array:
    """Return ``C_kj`` as ``(2L - 1, 2N - 1)``, with exact zeros and the origin in the middle."""
    transform, q = _Transform(codes, wrap, 1), codes.phases
    sums, t1, t2, data = transform.pair_sum(k, j), transform.t1, transform.t2, transform.data
    nonzero = np.abs(sums) > surely_nonzero(codes, t1, t2, wrap)

    def large(power: int) -> Array:
        return np.asarray(np.abs(_Transform(codes, wrap, power).pair_sum(k, j)) > 0.5)

    if wrap or not q or not settled_directly(nonzero, (t1[-1], t2[-1]), data[k], data[j], q):
        settle(nonzero, codes._roots, large)
    return cleaned(sums, nonzero, codes)


@remembered
def occupied(codes: CodeSet | Codebook, wrap: int) -> Occupied:
    """Mark the shifts at which a user's own sum, or the cross sum of two users, is not zero."""
    marks, peak = _evident(codes, wrap)
    nonzero = marks.copy()
    settle(nonzero, codes._roots, lambda power: _large(codes, wrap, power)[0])
    own, cross = nonzero[0], np.asarray(nonzero[1:].any(axis=0))
    own[0, 0] = False
    return Occupied(own, cross, max(peak, np.finfo(float).tiny) if cross.any() else 0.0)


def largest_cross_sum(codes: CodeSet | Codebook, wrap: int) -> float:
    """Return the cross peak. Where some cross sum is plainly not zero, no doubt needs settling."""
    marks, peak = _evident(codes, wrap)
    return peak if marks[1:].any() else occupied(codes, wrap).cross_peak


def spoilt(codes: CodeSet | Codebook, wrap: int) -> Array:
    """Mark the shifts at which some sum is not zero, as far as any zone depends on them.

    In a large alphabet, `occupied` repeats its work for hundreds of conjugates. Zones need only
    the shifts that no marked one cuts off, and it is often far quicker to count the terms there.
    """
    marks = _evident(codes, wrap)[0].copy()
    marks[0, 0, 0] = False
    evident = np.asarray(marks.any(axis=0))
    if codes.phases and len(codes.shape) == 1:
        near = ~np.logical_or.accumulate(evident[:, 0])
        far = ~np.logical_or.accumulate(evident[::-1, 0])[::-1]
        shifts = np.flatnonzero(near if wrap else near | far).tolist()
        quicker = len(shifts) * codes.count < len(other_powers(codes.phases))
        digits = codes._data.reshape(users_of(codes), codes.count, -1)
        if quicker and all(vanishes_at(digits, codes.phases, t, wrap) for t in shifts):
            return evident
    own, cross, _ = occupied(codes, wrap)
    return np.asarray(own | cross)


@remembered
def _evident(codes: CodeSet | Codebook, wrap: int) -> tuple[Array, float]:
    """Mark the sums that are plainly not zero, and find the largest cross sum."""
    marks, peak = _large(codes, wrap, 1)
    return marks, float(_exact_moduli(np.array(peak), codes))


def _large(codes: CodeSet | Codebook, wrap: int, power: int) -> tuple[Array, float]:
    """Mark the own and the cross sums that are large under one power of the root."""
    rows, width = (*codes.shape, 1)[:2]
    t1, t2 = np.arange(1 - rows, rows), np.arange(1 - width, width)
    everyone, peak = range(users_of(codes)), 0.0
    least = surely_nonzero(codes, t1, t2, wrap) if power == 1 else 0.5
    marks = np.zeros((min(2, users_of(codes)), len(t1), len(t2)), bool)
    for cross, where, sizes in _blocks(codes, wrap, power, everyone, everyone):
        marks[cross][where] |= sizes > np.broadcast_to(least, marks.shape[1:])[where]
        if cross:
            peak = max(peak, float(sizes.max(initial=0)))
    marks = marks[:, rows - 1 :] | marks[:, rows - 1 :: -1]
    return marks[:, :, width - 1 :] | marks[:, :, width - 1 :: -1], peak


def largest_sums(codes: CodeSet | Codebook, wrap: int, ours: range, theirs: range) -> Array:
    """Return the largest ``abs(C_kl)`` at each shift, for k in ``ours`` and l in ``theirs``.

    The ranges are equal or disjoint. The result is ``(2, 2L - 1, 2N - 1)``: first the users' own
    sums without their origin, then the cross sums. It is 0 only where every sum is exactly zero.
    """
    rows, width = (*codes.shape, 1)[:2]
    t1, t2 = np.arange(1 - rows, rows), np.arange(1 - width, width)

    def table(power: int) -> Array:
        sizes = _table(codes, wrap, power, ours, theirs)
        sizes[0, rows - 1, width - 1] = 0
        return sizes

    sizes = table(1)
    nonzero = sizes > surely_nonzero(codes, t1, t2, wrap)
    settle(nonzero, codes._roots, lambda power: table(power) > 0.5)
    exact = _exact_moduli(sizes, codes)
    return np.where(nonzero, np.maximum(exact, np.finfo(float).tiny), 0)


def _table(codes: CodeSet | Codebook, wrap: int, power: int, ours: range, theirs: range) -> Array:
    """Return the largest own sums and cross sums at each shift, under one power of the root."""
    rows, width = (*codes.shape, 1)[:2]
    sizes = np.zeros((2, 2 * rows - 1, 2 * width - 1))
    mirror = sizes[:, ::-1, ::-1]
    passes = [(sizes, ours, theirs)]
    if ours != theirs and _goes_by_columns(codes, wrap):
        passes.append((mirror, theirs, ours))
    for target, left, right in passes:
        for cross, where, block in _blocks(codes, wrap, power, left, right):
            target[cross][where] = np.maximum(target[cross][where], block)
    return np.maximum(sizes, mirror) if ours == theirs else sizes


def _by_structure(book: CodeSet | Codebook, wrap: int, power: int) -> Array | None:
    """Return what `_table` gives for all users, or half of it, if the entries offer a short cut."""
    factors = product_factors(book)
    if factors is None:
        by_members = _by_members(book, wrap)
        return largest_by_slots(book, wrap) if by_members is None else by_members
    down, across = (_table(f, wrap, power, range(f.users), range(f.users)) for f in factors)
    across = across.swapaxes(1, 2)
    # Two users differ in one factor at least.
    cross = np.maximum(down[1] * across.max(axis=0), down[0] * across[1])
    return np.stack([down[0] * across[0], cross])


def _by_members(book: CodeSet | Codebook, wrap: int) -> Array | None:
    transform = _Transform(book, wrap, 1)
    found = few_members(book) if transform.bins <= TILE_ENTRIES else None
    if found is None:
        return None
    members, *combinations = found
    spectra = transform.forward(members.reshape(-1, *transform.data.shape[2:]))
    products = (spectra.conj()[:, None] * spectra).reshape(-1, *transform.spectrum)
    sums = (transform.back(np.tensordot(each, products, 1)) for each in combinations)
    return np.stack([transform.centred(np.abs(each).max(axis=0)) for each in sums])


def _exact_moduli(sizes: Array, codes: CodeSet | Codebook) -> Array:
    """Take the rounding error out of the moduli of sums, where the alphabet allows that."""
    unit = lattice(codes)
    if codes.phases == 2:
        return whole(sizes, 1)
    return whole_moduli(sizes, unit) if unit else sizes


def _goes_by_columns(codes: CodeSet | Codebook, wrap: int) -> bool:
    """Tell whether `_blocks` takes the route for outer products, which covers only t1 >= 0."""
    few = users_of(codes) <= _MOST_PAIRED_USERS
    return not wrap and few and has_few_columns(all_members(codes))


def _blocks(
    codes: CodeSet | Codebook, wrap: int, power: int, ours: range, theirs: range
) -> Iterator[_Block]:
    """Cover these pairs of users, by the cheapest route. ``C_lk`` is the mirror of ``C_kl``."""
    count, rows = codes.count, codes.shape[0]
    transform = _Transform(codes, wrap, power)
    everywhere = (slice(None), slice(None))
    many = len(ours) == users_of(codes) > _MOST_PAIRED_USERS
    quick = _by_structure(codes, wrap, power) if many else None
    if quick is not None:
        for cross, sizes in enumerate(quick):
            yield cross, everywhere, sizes
    elif _goes_by_columns(codes, wrap):
        for k, j in itertools.product(ours, theirs):
            half = of_few_columns(
                all_members(codes), power, *(slice(u * count, (u + 1) * count) for u in (k, j))
            )
            for part in slices(rows, len(half.shifts)):
                t1 = slice(rows - 1 + part.start, rows - 1 + part.stop)
                yield int(k != j), (t1, half.shifts + transform.t2[-1]), np.abs(half.rows(part))
    elif len(ours) == len(theirs) == 1 or count * transform.bins > GROUP_ENTRIES:
        for k, j in itertools.product(ours, theirs):
            if k <= j or ours != theirs:
                yield int(k != j), everywhere, np.abs(transform.pair_sum(k, j))
    else:
        for cross, sizes in _by_gram_matrix(transform, ours, theirs):
            yield cross, everywhere, transform.centred(sizes)


def _by_gram_matrix(
    transform: _Transform, ours: range, theirs: range
) -> Iterator[tuple[int, Array]]:
    """Transform each member once, and invert the upper half of each frequency's Gram matrix."""
    step = GROUP_ENTRIES // (transform.data.shape[1] * transform.bins)

    def group(first: int, users: range) -> Array:
        return _spectra(transform, transform.data[first : min(first + step, users.stop)])

    for first in ours[::step]:
        left = group(first, ours)
        for second in theirs[::step]:
            if second >= first or ours != theirs:
                yield from _tiles(
                    transform, left, left if second == first else group(second, theirs)
                )


def _spectra(transform: _Transform, users: Array) -> Array:
    """Return ``(frequency, user, member)``, which is a stack of matrices."""
    members = users.reshape(-1, *users.shape[2:])
    spectra = np.empty((transform.bins, len(members)), complex)

    def fill(part: slice) -> None:
        spectra[:, part] = transform.forward(members[part]).reshape(-1, transform.bins).T

    in_blocks(fill, len(members), 2 * transform.bins)
    return spectra.reshape(transform.bins, *users.shape[:2])


def _tiles(transform: _Transform, left: Array, right: Array) -> Iterator[tuple[int, Array]]:
    """Yield the largest sums of the users in ``left`` with those in ``right``, a band at a time."""
    # A tile should fit the cache, but a product over many members gains more from being wide.
    snug = math.sqrt(TILE_ENTRIES / transform.bins)
    side = max(1, round(np.clip(max(left.shape[2] / 4, _LEAST_SIDE), snug, 8 * snug)))

    def largest(gram: Array, pairs: Array) -> Array:
        sums = transform.back(gram[:, pairs].T.reshape(-1, *transform.spectrum))
        return np.asarray(np.abs(sums).max(axis=0, initial=0))

    def bands(part: slice) -> list[tuple[int, Array]]:
        own, cross = np.zeros((2, *transform.sizes))
        for k in range(part.start * side, part.stop * side, side):
            ours = left[:, k : k + side].conj()
            for j in range(k if right is left else 0, right.shape[1], side):
                gram = ours @ right[:, j : j + side].swapaxes(1, 2)
                # Many pairs have no cross sum at any shift, and need no inverse transform.
                parts = gram.view(float)
                power = np.einsum("fkj,fkj->kj", parts, parts).reshape(len(parts[0]), -1, 2).sum(2)
                pairs = power > transform.bins * transform.noise**2 / 2
                if right is left and j == k:
                    np.maximum(own, largest(gram, np.eye(len(pairs), dtype=bool)), out=own)
                    pairs = np.triu(pairs, 1)
                if pairs.any():
                    np.maximum(cross, largest(gram, pairs), out=cross)
        return [(0, own), (1, cross)]

    cost = side * right.shape[1] * transform.bins
    return itertools.chain.from_iterable(in_blocks(bands, -(-left.shape[1] // side), cost))


def first_pair_at(
    codes: CodeSet | Codebook, shift: tuple[int, int], wrap: int
) -> tuple[tuple[int, int], complex] | None:
    """Return the first users k <= l whose sum at one shift is not zero, and that sum."""
    data = _Transform(codes, wrap, 1).data
    users, _, rows, width = data.shape
    # A wrapped sum has a second part on each axis along which it is shifted.
    parts = [
        [(t, 1)] + ([(t - int(math.copysign(n, t)), wrap)] if wrap and t else [])
        for t, n in zip(shift, (rows, width), strict=True)
    ]

    def sums(power: int) -> Array:
        decode, total = decoder(codes, power), np.zeros((users, users), complex)
        for (t1, down), (t2, across) in itertools.product(*parts):
            for some in slices(codes.count, users * rows * width):
                x, y = overlap(data[:, some], data[:, some], (t1, t2))
                x, y = (decode(np.ascontiguousarray(each)).reshape(users, -1) for each in (x, y))
                total += down * across * (x @ y.conj().T)
        return total

    values = sums(1)
    least = surely_nonzero(codes, np.array(shift[:1]), np.array(shift[1:]), wrap)
    conjugates = (np.abs(sums(power)) > 0.5 for power in other_powers(codes._roots))
    for nonzero in itertools.chain([np.abs(values) > least], conjugates):
        for k, j in np.argwhere(np.triu(nonzero, int(shift == (0, 0))))[:1].tolist():
            return (k, j), complex(cleaned(values[k, j], nonzero[k, j], codes))
    return None
