"""Ways to make sets from sets. They keep an exact alphabet exact, and integer phases small."""

import math
from collections.abc import Sequence

import numpy as np

from zcaq_core.algebra.zero_zones import zone
from zcaq_core.model import alphabet
from zcaq_core.model.alphabet import Array
from zcaq_core.model.codes import Common, describe
from zcaq_core.model.codeset import CodeSet, SetLike, as_codeset
from zcaq_core.model.errors import ZcaqError
from zcaq_core.model.limits import require_entries
from zcaq_core.model.storing import DEFAULT_TOLERANCE

_MINUS = CodeSet.from_values([[-1]])


def members(codes: SetLike) -> list[CodeSet]:
    """Split a set into sets of one member each. `gather` puts them back together.

    Args:
        codes: A set, or bare entries.

    Returns:
        One set for each member, in order.

    Examples:
        >>> a, b = members([[1, 1], [1, -1]])
        >>> b[0].tolist()
        [1.0, -1.0]
    """
    codes = as_codeset(codes)
    return [CodeSet._part_of(codes, member[None]) for member in codes._data]


def distinct(codes: SetLike) -> bool:
    """Tell whether no two members are equal.

    Args:
        codes: A set, or bare entries.

    Returns:
        `False` if any two are equal, or for unrestricted phases equal within the tolerance.

    Examples:
        >>> distinct([[1, 1], [1, -1]]), distinct([[1, 1], [1, 1]])
        (True, False)
    """
    codes = as_codeset(codes)
    if codes.phases is not None:
        return len({member.tobytes() for member in codes._data}) == codes.count
    values = codes._data.reshape(codes.count, -1)
    gaps = (np.abs(values[:m] - values[m]).max(axis=1) for m in range(1, codes.count))
    return all(gap.min() > _slack(codes) for gap in gaps)


def _slack(codes: CodeSet) -> float:
    """Return how far apart two stored numbers may be, and still stand for one entry."""
    return 2 * (codes.tolerance or DEFAULT_TOLERANCE * codes._peak)


def gather(*sets: SetLike) -> CodeSet:
    """Put the members of several sets into one.

    Args:
        *sets: Sets of one size, over any alphabets.

    Returns:
        A set with all their members, in order.

    Examples:
        >>> gather([[1, 1]], [[1, 1j], [1, -1]])
        <CodeSet: 3 quaternary sequences of length 2>
    """
    return _concatenate(sets, 0)


def concatenate(*sets: SetLike, axis: int = 0) -> CodeSet:
    """Join sets end to end, member by member: ``x | y | ...``.

    Args:
        *sets: Sets with the same number of members.
        axis: 0 to join downwards, or 1 to join arrays side by side.

    Returns:
        The set of the joined members.

    Examples:
        >>> concatenate([[1], [1]], [[1], [-1]]).digits.tolist()
        [[0, 0], [0, 1]]
    """
    return _concatenate(sets, axis + 1)


def _concatenate(given: Sequence[SetLike], axis: int) -> CodeSet:
    sets = [as_codeset(each) for each in given]
    require_entries(sum(each._data.size for each in sets))
    common = Common.of(sets)
    try:
        data = np.concatenate(common.data, axis)
    except ValueError:
        sizes = "; ".join(map(describe, sets))
        raise ZcaqError(f"these sets do not fit together: {sizes}.") from None
    return CodeSet._part_of(common, data)


def negate(codes: SetLike) -> CodeSet:
    """Change the sign of every entry.

    Args:
        codes: A set, or bare entries.

    Returns:
        ``-x`` for each member x. An odd alphabet doubles.

    Examples:
        >>> negate([[1, 1, -1]])[0].tolist()
        [-1.0, -1.0, 1.0]
    """
    codes = as_codeset(codes)
    common = Common.of([codes, _MINUS])
    return CodeSet._part_of(common, common.times(*common.data))


def tilde(codes: SetLike) -> CodeSet:
    """Conjugate each member, and reverse it on every axis.

    Args:
        codes: A set, or bare entries.

    Returns:
        ``x~`` for each member x, which has the same autocorrelation.

    Examples:
        >>> tilde([[1, 1j, -1]]) == zcaq.CodeSet.from_values([[-1, -1j, 1]])
        True
    """
    codes = as_codeset(codes)
    data = np.flip(codes._data, tuple(range(1, codes._data.ndim)))
    data = data.conj() if codes.phases is None else alphabet.negate_digits(data, codes.phases)
    return CodeSet._all_of(codes, data)


def transpose(codes: SetLike) -> CodeSet:
    """Swap rows and columns.

    Args:
        codes: A set, or bare entries.

    Returns:
        A set of arrays. A sequence is a column, so it becomes a ``1 x L`` array.

    Examples:
        >>> transpose([[1, 1, -1]]).shape
        (1, 3)
    """
    codes = as_codeset(codes)
    data = codes._data.reshape(codes.count, codes.shape[0], -1)
    return CodeSet._all_of(codes, data.swapaxes(1, 2))


def reshape(codes: SetLike, *shape: int) -> CodeSet:
    """Lay each member's entries out in another shape, row by row as NumPy does.

    Args:
        codes: A set, or bare entries.
        *shape: A length, or rows and columns, with as many entries as a member has.

    Returns:
        The reshaped set.

    Examples:
        >>> reshape([[1, 1, 1, -1]], 2, 2).digits.tolist()
        [[[0, 0], [0, 1]]]
    """
    codes = as_codeset(codes)
    if len(shape) not in (1, 2) or min(shape) < 1 or math.prod(shape) != math.prod(codes.shape):
        raise ZcaqError(f"{describe(codes)} cannot take the shape {shape}.")
    return CodeSet._all_of(codes, codes._data.reshape(codes.count, *shape))


def kron(coarse: SetLike, fine: SetLike) -> CodeSet:
    """Take the Kronecker product, member by member.

    A set of one member serves for all. Beside an array, a sequence counts as a column.

    Args:
        coarse: The left factor: each of its entries scales a whole copy of the right one.
        fine: The right factor.

    Returns:
        The set of the products.

    Examples:
        >>> kron([[1, -1]], [[1, 1, -1]]).digits.tolist()
        [[0, 0, 1, 1, 1, 0]]
    """
    coarse, fine = as_codeset(coarse), as_codeset(fine)
    count = max(coarse.count, fine.count)
    if {coarse.count, fine.count} - {1, count}:
        raise ZcaqError(f"cannot multiply {describe(coarse)} by {describe(fine)}.")
    (r1, c1), (r2, c2) = (*coarse.shape, 1)[:2], (*fine.shape, 1)[:2]
    shape = (r1 * r2, c1 * c2)[: max(len(coarse.shape), len(fine.shape))]
    require_entries(count, *shape)
    common = Common.of([coarse, fine])
    left, right = common.data
    product = common.times(left.reshape(-1, r1, 1, c1, 1), right.reshape(-1, 1, r2, 1, c2))
    tolerance = coarse.tolerance * fine._peak + fine.tolerance * coarse._peak
    if common.unimodular:
        tolerance = max(tolerance, common.tolerance)
    return CodeSet._of(product.reshape(count, *shape), common.phases, tolerance, common.unimodular)


def outer(down: SetLike, across: SetLike) -> CodeSet:
    """Take the outer product of sequences, member by member. A set of one member serves for all.

    Args:
        down: The sequences u, which run down the columns.
        across: The sequences w, which run along the rows.

    Returns:
        The arrays ``u[i] * w[j]``.

    Examples:
        >>> outer([[1, -1]], [[1, 1, -1]]).digits.tolist()
        [[[0, 0, 1], [1, 1, 0]]]
    """
    down, across = as_codeset(down), as_codeset(across)
    if len(down.shape) + len(across.shape) != 2:
        raise ZcaqError("an outer product needs sequences; for arrays, use kron.")
    return kron(down, transpose(across))


def sign_related(pair: SetLike) -> bool:
    """Tell whether a set is a pair with ``a = +-b`` at every position.

    Args:
        pair: A set, or bare entries.

    Returns:
        `True` for every binary pair, and `False` for any set that is not a pair.

    Examples:
        >>> sign_related([[1, 1j], [1, -1j]]), sign_related([[1, 1j], [1, 1]])
        (True, False)
    """
    pair = as_codeset(pair)
    if pair.count != 2:
        return False
    a, b = members(pair)
    return bool((_agree(a, b) | _agree(a, negate(b))).all())


def _agree(a: CodeSet, b: CodeSet) -> Array:
    common = Common.of([a, b])
    x, y = common.data
    return np.asarray(x == y if common.phases else np.abs(x - y) <= max(_slack(a), _slack(b)))


def turyn_product(pair: SetLike, signs: SetLike, *, pair_is_coarse: bool = True) -> CodeSet:
    """Stretch a pair by another: ``(a (x) u + b~ (x) v, b (x) u - a~ (x) v)``.

    Here ``u, v = (x +- y) / 2``. If (x, y) is a Golay pair of length M, an (L, Z) pair becomes
    an (LM, ZM) pair.

    Args:
        pair: Any pair (a, b) of sequences or arrays.
        signs: A `sign_related` pair (x, y).
        pair_is_coarse: With `False`, the factors of each Kronecker product change places.

    Returns:
        The longer pair.

    Examples:
        >>> zone(turyn_product(zcaq.build("liu(12)"), zcaq.build("golay(10)")))
        (80,)
    """
    pair, signs = as_codeset(pair), as_codeset(signs)
    if pair.count != 2 or not sign_related(signs):
        raise ZcaqError(
            "a Turyn product needs a pair, and then a pair (x, y) with x = +-y at every position; "
            f"got {describe(pair)} and {describe(signs)}."
        )
    (a, b), (x, y) = members(pair), members(signs)
    mate = gather(tilde(b), negate(tilde(a)))
    # At each position one of u and v is x and the other 0, so the sum is a choice.
    return _choose(pair, mate, x, ~_agree(x, y)[0], pair_is_coarse)


def _choose(usual: CodeSet, other: CodeSet, scale: CodeSet, where: Array, coarse: bool) -> CodeSet:
    """Return ``usual (x) scale``, but ``other (x) scale`` where scale is marked in ``where``."""
    everywhere = CodeSet(np.zeros((1, *usual.shape), np.uint8), 2)
    marks = CodeSet(where[None].view(np.uint8), 2)
    first, second, choice = (
        kron(left, right) if coarse else kron(right, left)
        for left, right in [(usual, scale), (other, scale), (everywhere, marks)]
    )
    common = Common.of([first, second])
    data, replacement = common.data
    np.copyto(data, replacement, where=choice._data.view(bool))
    return CodeSet._part_of(common, data)


def join_pairs(first: SetLike, second: SetLike, golay: SetLike) -> CodeSet:
    """Join two pairs of any alphabet by a binary Golay pair. The three sizes multiply.

    ```text
    p = (x + y)/2    s = (x - y)/2    u = (p + s~)/2    w = (p - s~)/2
    e = a (x) u + b (x) w             f = a (x) w~ - b (x) u~
    ( c (x) e + d~ (x) f ,  d (x) e - c~ (x) f )
    ```

    Args:
        first: The pair (a, b), of sequences or arrays.
        second: The pair (c, d).
        golay: A binary Golay pair (x, y) longer than 1.

    Returns:
        A pair, which is a Golay pair if ``first`` and ``second`` are.

    Examples:
        >>> zone(join_pairs(zcaq.build("golay(3)"), zcaq.build("golay(5)"), zcaq.build("golay(2)")))
        (30,)
    """
    first, second, golay = as_codeset(first), as_codeset(second), as_codeset(golay)
    if {first.count, second.count, golay.count} != {2}:
        raise ZcaqError("joining needs three pairs.")
    if golay.phases != 2 or math.prod(golay.shape) < 2 or zone(golay) != golay.shape:
        raise ZcaqError("the joining pair must be a binary Golay pair longer than 1.")
    (x, y), (a, b) = golay, members(first)
    p, s = (x + y) / 2, np.flip(x - y) / 2
    u, w = (p + s) / 2, (p - s) / 2
    # Exactly one of u, w, u~ and w~ is +-1 at each position. So (e + f, e - f) is a sign-related
    # pair, and the last line is its Turyn product with (c, d).
    e, f = u + w, np.flip(w - u)
    signs = CodeSet.from_values([e + f, e - f])
    return turyn_product(second, _choose(a, b, signs, (w != 0) | (np.flip(u) != 0), coarse=True))
