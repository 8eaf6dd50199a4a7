"""The cross sums of K users in floating point, by the cheapest route that the entries allow.

`cross_sums` defines them, and decides which of them are exactly zero.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy import fft

from zcaq_core.algebra.blocks import fast_length, in_blocks, slices
from zcaq_core.algebra.structure import few_members, largest_by_slots, product_factors
from zcaq_core.algebra.transforms import NOISE, decoder, has_few_columns, of_few_columns
from zcaq_core.model.alphabet import Array
from zcaq_core.model.codebook import Codebook, all_members, users_of
from zcaq_core.model.codeset import CodeSet

# Complex numbers held at once: the spectra of a group of users, and the sums of a tile of pairs.
GROUP_ENTRIES, TILE_ENTRIES = 2**25, 2**16
# Past this many users, one Gram matrix beats a pass for each pair of outer products.
_MOST_PAIRED_USERS = 16
# A product of matrices with fewer rows than this spends its time on starting up.
_LEAST_SIDE = 14

# For k = l (0) or not (1): some of the shifts, and the largest abs(C_kl) at each of them.
_Block = tuple[int, tuple[slice, slice | Array], Array]


class Transform:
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
        """Return the spectrum of each member."""
        values = self.decode(stored)
        if self.twist is not None:
            values = values * self.twist[len(self.t1) // 2 :]
        return (fft.rfftn if self.real else fft.fftn)(values, self.lengths, self.axes)

    def back(self, products: Array) -> Array:
        """Turn products of spectra into sums, with the origin first."""
        return (fft.irfftn if self.real else fft.ifftn)(products, self.lengths, self.axes)

    def centred(self, sums: Array) -> Array:
        """Put the origin in the middle."""
        return sums[self.t1 % self.sizes[0]][:, self.t2 % self.sizes[1]]

    def pair_sum(self, k: int, j: int) -> Array:
        """Return ``C_kj`` with the origin in the middle, a few members at a time."""
        total = np.zeros(self.spectrum, complex)
        for part in slices(self.data.shape[1], self.bins):
            left = self.forward(self.data[k, part])
            total += (left.conj() * (left if j == k else self.forward(self.data[j, part]))).sum(0)
        sums = self.centred(self.back(total)).conj()
        return sums if self.twist is None else sums * self.twist


def table_of_sums(
    codes: CodeSet | Codebook, wrap: int, power: int, ours: range, theirs: range
) -> Array:
    """Return the largest own sums and cross sums at each shift, under one power of the root."""
    rows, width = (*codes.shape, 1)[:2]
    sizes = np.zeros((2, 2 * rows - 1, 2 * width - 1))
    mirror = sizes[:, ::-1, ::-1]
    passes = [(sizes, ours, theirs)]
    if ours != theirs and _goes_by_columns(codes, wrap):
        passes.append((mirror, theirs, ours))
    for target, left, right in passes:
        for cross, where, block in blocks_of_sums(codes, wrap, power, left, right):
            target[cross][where] = np.maximum(target[cross][where], block)
    return np.maximum(sizes, mirror) if ours == theirs else sizes


def _by_structure(book: CodeSet | Codebook, wrap: int, power: int) -> Array | None:
    """Return the `table_of_sums` of all users, or half of it, if the entries offer a short cut."""
    factors = product_factors(book)
    if factors is None:
        by_members = _by_members(book, wrap)
        return largest_by_slots(book, wrap) if by_members is None else by_members
    down, across = (table_of_sums(f, wrap, power, range(f.users), range(f.users)) for f in factors)
    across = across.swapaxes(1, 2)
    # Two users differ in one factor at least.
    cross = np.maximum(down[1] * across.max(axis=0), down[0] * across[1])
    return np.stack([down[0] * across[0], cross])


def _by_members(book: CodeSet | Codebook, wrap: int) -> Array | None:
    transform = Transform(book, wrap, 1)
    found = few_members(book) if transform.bins <= TILE_ENTRIES else None
    if found is None:
        return None
    members, *combinations = found
    spectra = transform.forward(members.reshape(-1, *transform.data.shape[2:]))
    products = (spectra.conj()[:, None] * spectra).reshape(-1, *transform.spectrum)
    sums = (transform.back(np.tensordot(each, products, 1)) for each in combinations)
    return np.stack([transform.centred(np.abs(each).max(axis=0)) for each in sums])


def _goes_by_columns(codes: CodeSet | Codebook, wrap: int) -> bool:
    """Tell whether `blocks_of_sums` takes the route for outer products, which has only t1 >= 0."""
    few = users_of(codes) <= _MOST_PAIRED_USERS
    return not wrap and few and has_few_columns(all_members(codes))


def blocks_of_sums(
    codes: CodeSet | Codebook, wrap: int, power: int, ours: range, theirs: range
) -> Iterator[_Block]:
    """Cover these pairs of users, by the cheapest route. ``C_lk`` is the mirror of ``C_kl``."""
    count, rows = codes.count, codes.shape[0]
    transform = Transform(codes, wrap, power)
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
    transform: Transform, ours: range, theirs: range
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


def _spectra(transform: Transform, users: Array) -> Array:
    """Return ``(frequency, user, member)``, which is a stack of matrices."""
    members = users.reshape(-1, *users.shape[2:])
    spectra = np.empty((transform.bins, len(members)), complex)

    def fill(part: slice) -> None:
        spectra[:, part] = transform.forward(members[part]).reshape(-1, transform.bins).T

    in_blocks(fill, len(members), 2 * transform.bins)
    return spectra.reshape(transform.bins, *users.shape[:2])


def _tiles(transform: Transform, left: Array, right: Array) -> Iterator[tuple[int, Array]]:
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
