"""Structure that makes the cross sums of a large codebook quick to find.

As in `columns`, it is found from the entries and never from the recipe.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from zcaq_core.algebra.columns import columns
from zcaq_core.algebra.transforms import decoder
from zcaq_core.model.alphabet import Array, add_digits, negate_digits
from zcaq_core.model.codebook import Codebook
from zcaq_core.model.codeset import CodeSet

# With fewer users or members, transforms are quick.
_LEAST_SIDE = 64
_MOST_SLOTS = 2**12
_MOST_USERS, _MOST_MEMBERS = 128, 8
# In the time that transforms spend on one member at one shift of one pair: a term here, and the
# inverse transform there.
_COST_OF_A_TERM, _COST_OF_A_SHIFT = 100, 60


def product_factors(book: CodeSet | Codebook) -> tuple[Codebook, Codebook] | None:
    """Return F and G, if member (m, p) of user (k, j) is the outer product ``F[k, m] o G[j, p]``.

    Each cross sum is then one of F's, down the columns, times one of G's.
    """
    data, q = book._data, book.phases
    if data.ndim != 4 or not q:
        return None
    users, count = ([n for n in range(1, side + 1) if side % n == 0] for side in data.shape[:2])
    for j, p in itertools.product(users, count):
        parts = data.reshape(len(data) // j, j, -1, p, *book.shape)
        down = parts[:, :1, :, :1, :, :1]
        across = add_digits(parts[:1, :, :1, :, :1], negate_digits(data[0, 0, :1, :1], q), q)
        # One entry of each member rules out nearly every wrong split.
        corners = add_digits(down[..., -1, :], across[..., -1], q) == parts[..., -1, -1:]
        if corners.all() and np.array_equal(add_digits(down, across, q), parts):
            return Codebook(down[:, 0, :, 0, :, 0], q), Codebook(across[0, :, 0, :, 0], q)
    return None


def few_members(book: CodeSet | Codebook) -> tuple[Array, Array, Array] | None:
    """Return the D members that differ by more than a unit factor, if they are few.

    Every sum is then a combination of their D * D cross sums. The distinct combinations follow,
    one in each row: first those of the users' own sums, and then those of users k < l.
    """
    users, count = book._data.shape[:2]
    if book.phases not in (2, 4) or users > _MOST_USERS:
        return None
    entries = book._data.reshape(users * count, -1)
    shapes, which = columns(CodeSet(entries, book.phases))
    if len(shapes) > _MOST_MEMBERS:
        return None
    chosen = which.reshape(users, count, 1) == np.arange(len(shapes))
    units = chosen * decoder(book)(entries[:, :1]).reshape(users, count, 1)
    weights = np.einsum("kmd,lme->klde", units.conj(), units, optimize=True)
    weights = weights.reshape(users, users, -1) + 0.0
    own, cross = weights[np.diag_indices(users)], weights[np.triu_indices(users, 1)]
    own, cross = np.unique(own, axis=0), np.unique(cross, axis=0)
    return (shapes.reshape(-1, *book.shape), own, cross) if len(cross) <= users else None


def largest_by_slots(book: CodeSet | Codebook, wrap: int) -> Array | None:
    """Return the largest own and cross sums of users k <= l, as ``(2, 2L - 1, 1)``, if that pays.

    A slot is the M entries that one user has at one position, and ``C_kl(t)`` adds up the inner
    products of slot i of user k with slot i + t of user l. In a codebook that rests on Hadamard
    matrices, few slots differ by more than a unit factor, and most of those are orthogonal.
    """
    if book._data.ndim != 3 or not isinstance(book, Codebook) or book.phases not in (2, 4):
        return None
    users, count, length = book._data.shape
    if min(users, count) < _LEAST_SIDE:
        return None
    (shapes, which), decode = columns(CodeSet(book._data, book.phases)), decoder(book)
    if len(shapes) > min(4 * count, _MOST_SLOTS):
        return None
    distinct = decode(shapes)
    products = distinct @ distinct.conj().T
    uses = np.bincount(which.ravel()).astype(float)
    terms = uses @ (products != 0) @ uses
    if _COST_OF_A_TERM * terms > users**2 * length * (count + _COST_OF_A_SHIFT):
        return None
    largest = np.zeros((2, 2 * length - 1))
    for sums in _sums_of_each_user(products, which, decode(book._data[:, 0])):
        if wrap:
            sums[:, length:] += wrap * sums[:, : length - 1]
            sums[:, : length - 1] = sums[:, length:]
        sizes = np.abs(sums)
        np.maximum(largest, [sizes[0], sizes[1:].max(axis=0, initial=0)], out=largest)
    return largest[:, :, None]


def _sums_of_each_user(products: Array, which: Array, units: Array) -> Iterator[Array]:
    """For each k, yield ``C_kl`` for l >= k. A slot is its unit times the shape that it names."""
    from scipy.sparse import csr_array

    users, length = which.shape
    shifts = 2 * length - 1
    # Where the term of each slot goes among a user's sums, if it meets that user's first slot.
    places = np.add.outer(np.arange(users) * shifts, np.arange(length - 1, shifts))
    slots = csr_array((units.conj().ravel(), (which.ravel(), places.ravel())))
    meetings = csr_array(products) @ slots
    for k in range(users):
        terms = meetings[which[k]].tocoo()
        values, cells = terms.data * units[k, terms.row], terms.col - terms.row
        sums: Array = np.bincount(cells, values.real, users * shifts)
        if np.iscomplexobj(values):
            sums = sums + 1j * np.bincount(cells, values.imag, users * shifts)
        yield sums.reshape(users, shifts)[k:]
