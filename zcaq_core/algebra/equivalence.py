"""One representative for each class of equivalent sets.

The steps between neighbouring entries make the operations simple. A unit factor leaves them
alone, ``~`` reverses them, and a ramp multiplies them all by w. So a member is its *slope*, the
first step on each axis, and its *outline*, the other steps over the slope, which no ramp changes.
"""

import numpy as np

from zcaq_core.algebra.columns import as_arrays
from zcaq_core.model.alphabet import Array, add_digits, negate_digits
from zcaq_core.model.codebook import Codebook, as_codes
from zcaq_core.model.codes import describe, remembered
from zcaq_core.model.codeset import CodeSet, SetLike
from zcaq_core.model.errors import ZcaqError

# Unrestricted phases are rounded to this many steps in a turn.
_GRID = 2**16


def canonical(codes: SetLike) -> CodeSet:
    """Return the set that stands for all those equivalent to this one.

    Sets are equivalent if these operations, which keep the Type-I zones and the PMEPR, turn one
    into the other: reordering the members; a unit factor on one member; conjugating and reversing
    one member; conjugating all; and multiplying entry i of every member by ``w**i``. For arrays
    that is ``v**i * w**j``, and a reversal is on both axes.

    The factors and w are any units. Between two sets over q phases they can only be q-th roots of
    unity, so the classes within each alphabet are the usual ones.

    Args:
        codes: A set, or bare entries. Unrestricted phases are rounded to within 5e-5, unless the
            set is equivalent to one over q phases.

    Returns:
        An equivalent set, over the smallest alphabet in the class. The results for two sets are
        equal exactly when the sets are equivalent, and can be hashed to count classes.

    Raises:
        ZcaqError: It is a codebook, or its tolerance leaves the rounding of a phase in doubt.
            ``zcaq compare`` decides equivalence for those too.

    Examples:
        >>> pair = canonical([[1, 1, 1, -1], [1, 1, -1, 1]])
        >>> pair == canonical([[1, 1j, 1, -1j], [-1, -1j, 1, -1j]])
        True
        >>> pair == canonical([[1, 1, 1, 1], [1, 1, -1, 1]])
        False
    """
    given = as_codes(codes)
    if isinstance(given, Codebook):
        raise ZcaqError(
            "a codebook has no canonical form, since an operation on one member changes its cross "
            "sums. Take one user's set, book[k], or give two codebooks to 'zcaq compare'."
        )
    if not given.unimodular:
        raise ZcaqError(f"a canonical form needs entries of modulus 1, got {describe(given)}.")
    if given.phases is not None:
        return _exact_form(given)
    # Taking out a ramp multiplies the error of its first step.
    error = 2 * sum(given.shape) * given.tolerance
    level = _levelled(as_arrays(given), None).reshape(given._data.shape)
    if error <= 0.01 and (exact := CodeSet.from_values(level, tolerance=max(error, 1e-9))).phases:
        return canonical(exact)
    rounded = np.exp(2j * np.pi * _on_grid(_least(given), error) / _GRID)
    return CodeSet(rounded, None, np.pi / _GRID + error)


@remembered
def _exact_form(codes: CodeSet) -> CodeSet:
    return CodeSet._of(_least(codes), codes.phases)


def _least(codes: CodeSet) -> Array:
    """Return the stored entries of the equivalent set that sorts first."""
    data, q = as_arrays(codes), codes.phases
    conjugate, backwards = _inverse(data, q), np.s_[:, ::-1, ::-1]
    # The axes are: whether all are conjugated, whether ~ is applied, and the member.
    forms = np.array([[data, conjugate[backwards]], [conjugate, data[backwards]]])

    def digits(stored: Array) -> Array:
        return stored if q else _on_grid(stored, 4 * codes.tolerance)

    slopes = _slopes(forms, q)
    ranks = _ranks(digits(_outlines(forms, slopes, q)))

    def keys(conjugated: int, slope: Array) -> Array:
        left = digits(_over(slopes[conjugated], slope, q))
        return np.asarray((ranks[conjugated] * _GRID + left[..., 0]) * _GRID + left[..., 1])

    def sorted_keys(choice: tuple[int, Array]) -> bytes:
        return np.sort(keys(*choice).min(axis=0)).astype(">i8").tobytes()

    conjugated, slope = min(_choices(ranks, slopes, q), key=sorted_keys)
    best = keys(conjugated, slope)
    order = np.argsort(best.min(axis=0))
    members = forms[conjugated, best.argmin(axis=0)[order], order]
    return _levelled(members, q).reshape(codes._data.shape)


def _choices(ranks: Array, slopes: Array, q: int | None) -> list[tuple[int, Array]]:
    """Return a few ways to conjugate and to take out a slope, the same for equivalent sets.

    They level a member of the rarest outline, and as many such members at once as can be.
    """
    rarest = ranks == np.bincount(ranks.reshape(-1)).argmin()
    found = [
        (int(times), conjugated, slope)
        for conjugated in (0, 1)
        for slope, times in zip(
            *np.unique(slopes[conjugated][rarest[conjugated]], axis=0, return_counts=True),
            strict=True,
        )
    ]
    # Unrestricted slopes are equal or not by the chance of rounding, so all of them are tried.
    most = max(times for times, _, _ in found) if q else 1
    return [(conjugated, slope) for times, conjugated, slope in found if times >= most]


def _slopes(members: Array, q: int | None) -> Array:
    """Return the first step down and the first across. On a side of length 1 it is +1."""
    down, across = members[..., :2, 0][..., -1], members[..., 0, :2][..., -1]
    return _over(np.stack([down, across], axis=-1), members[..., 0, :1], q)


def _outlines(members: Array, slopes: Array, q: int | None) -> Array:
    """Return the steps down every column and along the first row, over the slope."""
    down = _over(members[..., 1:, :], members[..., :-1, :], q).reshape(*members.shape[:-2], -1)
    across = _over(members[..., 0, 1:], members[..., 0, :-1], q)
    return np.concatenate([_over(down, slopes[..., :1], q), _over(across, slopes[..., 1:], q)], -1)


def _ranks(digits: Array) -> Array:
    """Number the distinct rows in dictionary order, which is the same in every wider alphabet."""
    if not digits.size:
        return np.zeros(digits.shape[:-1], np.int64)
    rows = np.ascontiguousarray(digits, digits.dtype.newbyteorder(">"))
    whole_rows = rows.view(f"V{rows.shape[-1] * rows.itemsize}").reshape(-1)
    return np.unique(whole_rows, return_inverse=True)[1].reshape(digits.shape[:-1])


def _levelled(members: Array, q: int | None) -> Array:
    """Start every member with +1, and take the slope of the first out of all of them."""
    level = _over(members, members[:, :1, :1], q)
    indices = np.arange(members.shape[1])[:, None], np.arange(members.shape[2])
    for slope, index in zip(_slopes(members[0], q), indices, strict=True):
        ramp = (index * int(slope) % q) if q else np.exp(1j * np.angle(slope) * index)
        level = _over(level, ramp.astype(level.dtype), q)
    return level


def _inverse(stored: Array, q: int | None) -> Array:
    return negate_digits(stored, q) if q else stored.conj()


def _over(top: Array, bottom: Array, q: int | None) -> Array:
    """Divide stored entries."""
    return add_digits(top, _inverse(bottom, q), q) if q else np.asarray(top * bottom.conj())


def _on_grid(values: Array, error: float) -> Array:
    """Round phases to the grid, provided that an equivalent set must round the same way."""
    steps = np.angle(values) * (_GRID / (2 * np.pi))
    nearest = np.rint(steps)
    if (np.abs(steps - nearest) > 0.5 - error * _GRID / (2 * np.pi)).any():
        raise ZcaqError(
            "these unrestricted phases are not precise enough for a canonical form. "
            "'zcaq compare' tells whether two such sets are equivalent within their tolerance."
        )
    return np.asarray(nearest % _GRID, np.uint16)
