"""Decide which correlation sums are exactly zero.

A q-ary sum is an algebraic integer. Unless it is zero, the product of its conjugates is a whole
number other than zero, so at least one conjugate has modulus 1 or more. The conjugates are the
same sum with the root of unity raised to each power coprime to q. So a sum is zero exactly when
all of those are under 1/2, and rounding errors of 3e-6 at worst cannot blur that. A sum that is
well above the rounding error is not zero, and needs no conjugates.

Zeros among the entries change none of that. A sum of Gaussian integers is one too, so rounding
decides it. Only the other alphabets need a tolerance.
"""

import math
from collections.abc import Callable

import numpy as np

from zcaq_core.algebra.transforms import NOISE
from zcaq_core.model.alphabet import Array, add_digits, negate_digits
from zcaq_core.model.codes import Codes, remembered

# In the time that one term takes in a direct sum: starting such a sum, and transforming an entry.
_COST_OF_A_SUM, _COST_OF_AN_ENTRY = 10_000, 20


def other_powers(phases: int | None) -> list[int]:
    """Return the powers of the root that give the other conjugates, up to complex conjugation."""
    q = phases or 1
    return [k for k in range(2, q // 2 + 1) if math.gcd(k, q) == 1]


def surely_nonzero(codes: Codes, t1: Array, t2: Array, wrap: int = 0) -> Array | float:
    """Return the size above which a sum at these shifts is not zero.

    Below it the sum is zero, unless the alphabet has `other_powers`.
    """
    rows, width = (*codes.shape, 1)[:2]
    size = codes.count * rows * width
    if other_powers(codes._roots):
        return 1e-9 + 1000 * NOISE * size
    if codes._roots or lattice(codes):
        return 0.5 * (lattice(codes) or 1)
    terms = size if wrap else codes.count * np.outer(rows - np.abs(t1), width - np.abs(t2))
    return allowance(codes, terms)


def allowance(codes: Codes, terms: Array | int) -> Array:
    """Return how large the tolerance and rounding can make a sum of so many terms that is zero."""
    total, energy = _totals(codes)
    # An entry's error is multiplied by the modulus of the entry that it meets.
    errors = 2 * codes.tolerance * np.minimum(terms * codes._peak, total)
    # On a long set the worst case would pass the size of one term, and hide a wrong entry.
    return np.asarray(np.minimum(errors, codes._peak**2 / 2) + NOISE * energy)


@remembered
def _totals(codes: Codes) -> tuple[float, float]:
    """Return the sum of the moduli of the weakest user, and the energy of the strongest."""
    if codes.unimodular:
        return codes.energy, codes.energy
    sizes = np.abs(codes._data).reshape(-1, codes.count * math.prod(codes.shape))
    return float(sizes.sum(axis=1).min()), float(np.square(sizes).sum(axis=1).max())


def lattice(codes: Codes) -> float | None:
    """Return the number of which every sum is a Gaussian integer multiple, if there is one."""
    if codes._moduli and codes._moduli.step:
        return codes._moduli.step**2
    return 1.0 if codes.phases in (2, 4) else None


def settle(nonzero: Array, phases: int | None, large: Callable[[int], Array]) -> None:
    """Add to the marks in ``nonzero`` those of ``large(power)``, while any sum is in doubt."""
    for power in other_powers(phases):
        if nonzero.all():
            return
        nonzero |= large(power)


def settled_directly(nonzero: Array, origin: tuple[int, int], x: Array, y: Array, q: int) -> bool:
    """Test each unmarked aperiodic sum by counting its terms, if that is cheaper than `settle`.

    ``x`` and ``y`` are digits ``(M, L, N)``, and shift (0, 0) is at ``nonzero[origin]``.
    """
    count, rows, width = x.shape
    powers = other_powers(q)
    budget = _COST_OF_AN_ENTRY * x.size * len(powers)
    if (nonzero.size - np.count_nonzero(nonzero)) * _COST_OF_A_SUM > budget:
        return False
    places = np.argwhere(~nonzero)
    shifts = places - origin
    if count * ([rows, width] - np.abs(shifts)).prod(axis=1).sum() > budget:
        return False
    for place, shift in zip(places, shifts, strict=True):
        left, right = overlap(x, y, shift)
        terms = np.bincount(add_digits(left, negate_digits(right, q), q).ravel(), minlength=q)
        # The transform of the counts holds the sum under every power of the root.
        nonzero[tuple(place)] = np.abs(np.fft.fft(terms)[[1, *powers]]).max() > 0.5
    return True


def vanishes_at(digits: Array, q: int, shift: int, wrap: int) -> bool:
    """Tell by counting terms whether every sum of users ``(K, M, L)`` is zero at a shift from 0 up.

    The counts of the powers of the root are a polynomial. Its product with ``x**(q/p) - 1``, for
    every prime p in q, is zero modulo ``x**q - 1`` exactly when the sum is zero.
    """
    users, _, length = digits.shape
    factors = [p for p in range(2, q + 1) if q % p == 0]
    primes = [p for p in factors if all(p % smaller for smaller in factors if smaller < p)]
    turned = negate_digits(np.roll(digits, -shift, axis=2), q)
    # A term that wraps round has the weight of the kind: 0, 1 or -1.
    weights = np.where(np.arange(length) < length - shift, 1.0, wrap)
    weights = np.broadcast_to(weights, digits.shape).ravel()
    rows = np.arange(users)[:, None, None] * q
    for k in range(users):
        terms = add_digits(digits[k], turned, q) + rows
        counts = np.bincount(terms.ravel(), weights, users * q).reshape(users, q)
        if shift == 0:
            counts[k] = 0
        for p in primes:
            counts = counts - np.roll(counts, q // p, axis=1)
        if counts.any():
            return False
    return True


def overlap(x: Array, y: Array, shift: Array | tuple[int, ...]) -> tuple[Array, Array]:
    """Return ``x[..., i, j]`` and ``y[..., i + t1, j + t2]``, wherever both exist."""
    left, right = (
        [
            slice(max(0, sign * t), n + min(0, sign * t))
            for t, n in zip(shift, x.shape[-2:], strict=True)
        ]
        for sign in (-1, 1)
    )
    return x[..., left[0], left[1]], y[..., right[0], right[1]]


def whole(sums: Array, unit: float) -> Array:
    """Round sums to the Gaussian integer multiples of ``unit``."""
    if unit == 1:
        return np.asarray(np.rint(sums) + 0.0)
    return np.asarray(np.rint(sums / unit) * unit + 0.0)


def whole_moduli(sizes: Array, unit: float) -> Array:
    """Round the moduli of such sums. The square of each is whole, as far as doubles can tell."""
    steps = sizes / unit
    return np.where(steps < 2**20, np.sqrt(np.rint(steps**2)) * unit, sizes)


def cleaned(sums: Array, nonzero: Array, codes: Codes) -> Array:
    """Return sums that are 0 exactly where they are not marked, and whole where they must be."""
    unit = lattice(codes)
    if unit:
        return whole(sums, unit)
    # A sum can be too small for rounding to leave anything of it.
    return np.where(nonzero, np.where(sums == 0, np.finfo(float).tiny, sums), 0)
